#!/bin/sh
# A short tour: the dashboard, an alert and a menu. It plays on your display if lcdterm is running, and otherwise in
# the simulator. Your own text stays as it is.
set -e

if ! command -v lcdterm >/dev/null; then
	cd "$(dirname "$0")/.."
	cargo build
	PATH=${CARGO_TARGET_DIR:-$PWD/target}/debug:$PATH
fi

folder=$(mktemp -d)
dashboard='' simulator=''
finish() {
	for process in $dashboard $simulator; do
		kill "$process" 2>/dev/null || continue
		wait "$process" 2>/dev/null || continue
	done
	rm -rf "$folder"
}
trap finish EXIT
trap 'exit 130' INT TERM

if ! lcdterm show >/dev/null 2>"$folder/why"; then
	# There may be a display that this user cannot reach yet.
	[ ! -e /dev/lcd ] || cat "$folder/why" >&2
	export LCDTERM_SOCKET="$folder/socket"
	# The simulator gets the keyboard, which a job in the background would not.
	exec 3<&0
	lcdterm serve --simulate --config /dev/null --size 20x4 --backlight-color '#a0e010' \
		--socket "$LCDTERM_SOCKET" --fifo "$folder/fifo" <&3 &
	simulator=$!
	until lcdterm show >/dev/null 2>&1; do
		kill -0 $simulator
		sleep 0.1
	done
fi

# Covers the display with these rows. They stay a little longer than the pause, so that no gap shows before the next scene.
caption() {
	lcdterm write --clear --align center --for 2.5 "$@"
	sleep 2
}

lcdterm dashboard --config /dev/null --interval 3 --trouble false 2>/dev/null &
dashboard=$!
caption '1. The' dashboard
if lcdterm show --json | grep -q '"has_shared_text":true'; then
	echo "Your own text is covering the dashboard. To remove it, run: lcdterm clear"
fi
sleep 5

caption '2. An alert'
lcdterm alert --color red --for 3.5 '⚠ Door open' "Garage, $(date +%H:%M)"
sleep 3

caption '3. A menu' 'Pick a station'
if station=$(lcdterm menu --title Radio --timeout 15 News Rock Jazz Classical 2>"$folder/why"); then
	caption '♪ Playing' "$station"
elif [ -s "$folder/why" ]; then
	cat "$folder/why" >&2
	caption 'Menus need a' 'knob or buttons'
fi
caption 'The end'
