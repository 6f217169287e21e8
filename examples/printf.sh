#!/bin/sh
# Uses only printf and the FIFO, as you would with the kernel's driver.
{
	printf '\f'                          # clear
	printf '\033[LG1000a1f1f0e040000;'   # custom character 1: a heart
	printf 'I \001 printf'
	printf '\033[2;5H21.5°C'             # row 2, column 5
} >"${LCD:-/dev/lcd}"
