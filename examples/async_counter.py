#!/usr/bin/env python3
"""One asyncio task shows the load in row 1, while another counts up and down with the buttons. Enter ends it."""

import asyncio
import os

import lcdterm


async def show_load(lcd: lcdterm.Display) -> None:
    while True:
        lcd.write(f"Load {os.getloadavg()[0]:.2f}", row=1)
        await asyncio.sleep(1)


async def main() -> None:
    # Closing the layer also ends the thread that waits for a key, so Ctrl-C works.
    with lcdterm.Display() as lcd, lcd.layer() as layer:
        layer.key(timeout=0)  # From now on the presses come to this program.
        load = asyncio.create_task(show_load(layer))
        count = 0
        key = None
        while key != "enter":
            layer.write(f"Count {count}", row=2)
            key = await asyncio.to_thread(layer.key)
            count += (key == "up") - (key == "down")
        load.cancel()


asyncio.run(main())
