#!/bin/sh
# Shows a badge in the top right corner for ten seconds. Then the text under it reappears.
printf '\033]44780;layer;column=13;rows=1;columns=4;for=10\007NEW!' |
	socat - "UNIX-CONNECT:${LCDTERM_SOCKET:-/run/lcdterm/socket}"
