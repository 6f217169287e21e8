#!/usr/bin/env python3
"""A thread keeps a clock in row 1, while the main loop shows each button in row 2. Enter ends it."""

import threading
import time

import lcdterm


def show_time(lcd: lcdterm.Display, stop: threading.Event) -> None:
    while not stop.is_set():
        lcd.write(time.strftime("%H:%M:%S"), row=1, align="center")
        stop.wait(1 - time.time() % 1)


with lcdterm.Display() as lcd, lcd.layer() as layer:
    stop = threading.Event()
    clock = threading.Thread(target=show_time, args=(layer, stop))
    clock.start()
    try:
        layer.key(timeout=0)  # From now on the presses come to this program.
        layer.write("Press a button", row=2)
        while (key := layer.key()) != "enter":
            layer.write(f"Pressed {key}", row=2)
    finally:
        stop.set()
        clock.join()
