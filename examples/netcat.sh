#!/bin/sh
# Asks for the display's size with OpenBSD's netcat. The answer is ESC [ 8 ; rows ; columns t.
printf '\033[18t' |
	nc -NU "${LCDTERM_SOCKET:-/run/lcdterm/socket}" |
	awk -F '[;t]' '{ print $2 " rows of " $3 " columns" }'
