#!/usr/bin/env python3
"""A thermostat with a settings menu on a knob. Usage: thermostat.py SENSOR HEATER SETTINGS"""

from __future__ import annotations

import glob
import json
import sys
import threading
import time
from pathlib import Path

import lcdterm

sensor, heater, saved = map(Path, sys.argv[1:])
settings = json.loads(saved.read_text() if saved.exists() else '{"Target": 20.0, "Name": "Room"}')


def read_temperature() -> float | None:
    try:
        return int(Path(glob.glob(str(sensor))[0]).read_text()) / 1000
    except (IndexError, OSError, ValueError):
        return None


def edit_settings(lcd: lcdterm.Display) -> None:
    for key in lcd.keys(events=True):
        while key == "enter click" and (item := lcd.menu(settings, title="Settings", timeout=30)):
            value: float | str | None
            if item == "Target":
                value = lcd.number(settings[item], min=5, max=30, step=0.5, unit="°C", title="Heat to", timeout=30)
            else:
                value = lcd.input(settings[item], title="Room's name", timeout=30)
            if value is not None:
                settings[item] = value
                saved.with_suffix(".new").write_text(json.dumps(settings))
                saved.with_suffix(".new").replace(saved)


with lcdterm.Display(keep_going=True, wake=False) as lcd, lcd.layer() as layer:
    threading.Thread(target=edit_settings, args=[layer], daemon=True).start()
    is_heating = False
    try:
        while True:
            now, target = read_temperature(), settings["Target"]
            # The margin keeps the relay from chattering. Without a reading, the heater is off.
            is_heating = now is not None and now < target + (0.25 if is_heating else -0.25)
            heater.write_text("1" if is_heating else "0")
            with layer.frame():
                layer.write("No sensor" if now is None else f"{settings['Name']:9.9}{now:5.1f}°C", row=1)
                layer.write(f"{'Heating' if is_heating else 'Idle':9}{target:5.1f}°C", row=2)
            time.sleep(1)
    finally:
        heater.write_text("0")
