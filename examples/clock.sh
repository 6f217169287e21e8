#!/bin/sh
# A big clock, on two or four rows. Digits that stay the same are not sent to the display again.
set -e
while true; do
	lcdterm big --no-wake "$(date +%H:%M)"
	sleep 1
done
