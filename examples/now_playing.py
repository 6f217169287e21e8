#!/usr/bin/env python3
"""Shows what is playing, in a layer that ends with this script. Each input line is ARTIST, a tab, TITLE:

playerctl --follow metadata --format $'{{artist}}\\t{{title}}' | now_playing.py
"""

import sys

import lcdterm

with lcdterm.Display() as lcd, lcd.layer() as layer:
    for line in sys.stdin:
        artist, _, title = line.rstrip("\n").partition("\t")
        with layer.frame():
            layer.marquee(1, f"♪ {artist}")
            layer.marquee(2, title)
