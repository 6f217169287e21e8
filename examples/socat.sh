#!/bin/sh
# A badge in the top right corner for ten seconds. What it covers comes back by itself.
printf '\033]44780;layer;column=13;rows=1;columns=4;for=10\007NEW!' |
	socat - "UNIX-CONNECT:${LCDTERM_SOCKET:-/run/lcdterm/socket}"
