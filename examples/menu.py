#!/usr/bin/env python3
"""A menu for buttons or a knob. It runs the chosen command, and shows what that prints."""

import subprocess

import lcdterm

COMMANDS = {"Address": ["hostname", "-I"], "Uptime": ["uptime", "-p"], "Kernel": ["uname", "-r"]}

with lcdterm.Display() as lcd:
    # The choice is None if the user goes back.
    while (choice := lcd.menu([*COMMANDS, "Quit"], title="Show")) in COMMANDS:
        lcd.alert(subprocess.run(COMMANDS[choice], capture_output=True, text=True).stdout.strip())
