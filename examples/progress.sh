#!/bin/sh
# A progress bar for anything that prints a percentage on each line:
#   pv -n disk.img 2>&1 >/dev/sdX | progress.sh Flashing
set -e
lcdterm write --clear -- "${1:-Working}"
while read -r percent; do
	lcdterm bar --row 2 --label "$(printf '%3s%%' "$percent")" "$percent"
done
