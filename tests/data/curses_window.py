"""Draws a box, and moves text up inside it as a log viewer would."""

import curses
import locale

locale.setlocale(locale.LC_ALL, "")
screen = curses.initscr()
screen.box()
inside = screen.derwin(2, 18, 1, 1)
inside.scrollok(True)
inside.idlok(True)
screen.refresh()
for line in ["first, the longer", "\nsecond", "\nthird 21°C"]:
    inside.addstr(line)
    inside.refresh()
