#!/usr/bin/env python3
"""An animated custom character. Defining it again changes every cell that shows it, so the text is written once."""

import itertools
import time

import lcdterm

LARGE = "..... .#.#. ##### ##### .###. ..#.."
SMALL = "..... ..... .#.#. .###. ..#.. ....."

with lcdterm.Display() as lcd, lcd.layer() as layer:
    heart = layer.glyph(0, LARGE)
    layer.write(f"{heart} Running", row=1)
    for picture in itertools.cycle([SMALL, LARGE]):
        time.sleep(0.4)
        layer.glyph(0, picture)
