# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_lcdterm_global_optspecs
    string join \n display= h/help V/version
end

function __fish_lcdterm_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_lcdterm_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_lcdterm_using_subcommand
    set -l cmd (__fish_lcdterm_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c lcdterm -n "__fish_lcdterm_needs_command" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_needs_command" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -s V -l version -d 'Print version'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "setup" -d 'Find and test the display, write the configuration and start the service'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "serve" -d 'Run the daemon'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "write" -d 'Show text from the arguments (one for each row) or from standard input'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "clear" -d 'Clear the text, so that the dashboard shows again'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "reset" -d 'Clear the text, and undo any mode that a program has left on, such as a blinking cursor'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "backlight" -d 'Turn the backlight on or off, dim it, or set its color'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "show" -d 'Print what is on the display, and the daemon\'s health'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "list" -d 'List the displays, with their size, wiring and health'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "alert" -d 'Show a message over everything else for a few seconds'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "dismiss" -d 'End alerts, and text from `write --for`, before their time is up'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "marquee" -d 'Scroll text through one row until something overwrites it'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "bar" -d 'Draw a progress bar'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "big" -d 'Show large digits'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "glyph" -d 'Define a custom character'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "keys" -d 'Print each button\'s name as it is pressed'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "press" -d 'Act as a button, for example to work a menu with a remote control'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "menu" -d 'Let the user pick an item with the buttons or the knob, and print it'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "number" -d 'Let the user change a number with the buttons or the knob, and print it'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "input" -d 'Let the user enter text with the buttons or the knob, and print it'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "dashboard" -d 'Show the host name, IP address and system status while there is no other text'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "lcdproc" -d 'Let LCDproc clients use the display, in place of LCDd'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "check" -d 'Check the configuration without touching the hardware'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "doctor" -d 'Test the wiring, and show a test card'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "power-off" -d 'Show "Safe to unplug". The service\'s shutdown hook runs this command'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "upgrade" -d 'Update the configurations that an earlier version has left. The package runs this command'
complete -c lcdterm -n "__fish_lcdterm_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l config -d 'The configuration file. Its keys have the same names as these options, and an option overrides the file [default: /etc/lcdterm.toml]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l size -d 'The size of the display: 8x1 to 40x2, or 8x4 to 40x4 [default: 16x2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l controller -d 'The controller chip: hd44780 (also for its clones), ws0010 for a character OLED, or aip31068 for a Grove, DFRobot or Waveshare display [default: hd44780]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l simulate -d 'Use a simulated display, and draw it in the terminal' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l model -d 'A known display model: ac-161a, ac-162a, ac-202a, ac-204b or acm2402c. This sets the size, layout, timing and ROM [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l rom -d 'The display\'s character ROM: a00, a02, 0b or 0t. any uses only the characters that all four share [default: any]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l i2c -d 'The I2C address of the backpack, such as 0x27. If this is set, rs, rw, enable, enable2, data and backlight are bit numbers on the backpack [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l i2c-bus -d 'The I2C bus, as a number or a device path [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l backpack -d 'The type of backpack: pcf8574, mjkdz, lcdproc, adafruit, adafruit-plate, mcp23008 or mcp23017 [default: pcf8574]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l rs -d 'The GPIO line connected to RS: a GPIO number, a header pin such as pin38, a line name, or CHIP:OFFSET' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l enable -d 'The GPIO line connected to E' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l data -d 'The four GPIO lines connected to D4 to D7, or eight lines for D0 to D7' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l chip -d 'The GPIO chip: a device path, a label such as pinctrl-rp1, or auto [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l enable2 -d 'The GPIO line connected to the second E of a 40x4 display, which controls its lower half [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l rw -d 'The GPIO line connected to R/W. If this is not set, R/W must be connected to ground [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l logic -d 'The display\'s logic voltage, required with rw on GPIO. With 3.3v or shifted (a level shifter), lcdterm reads from the display. With 5v, it never does' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l backlight -d 'The GPIO line that switches the backlight, or three lines for the red, green and blue of an RGB backlight [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l backlight-pwm -d 'The PWM channel that dims the backlight, such as pwmchip0:0 [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l backlight-active-low -d 'The backlight is on while its line is low' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l backlight-i2c -d 'The address of the LED driver on a display with built-in I2C: 0x60, 0x62, 0x30, 0x2d or 0x6b [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l backlight-color -d 'The backlight\'s color at startup, or none for a single-color backlight [default: white, or none at 0x6b]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l backlight-current -d 'The most that the LED driver at 0x6b gives the backlight, in mA: 5, 10, 17.5, 30 or 42. Waveshare\'s display takes 42, and DFRobot\'s 10 [default: 10]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l backlight-timeout -d 'Turn the backlight off, or blank an OLED, after this long without a button press, an alert, or new text from a program. The dashboard\'s text does not count [default: never]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l backlight-idle -d 'The backlight\'s brightness after backlight-timeout, such as 15%, if it can be dimmed [default: off]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l keys -d 'Buttons wired between GPIO lines and ground, such as up=5,down=24,enter=22. They replace an Adafruit plate\'s own buttons' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l encoder -d 'The two GPIO lines of a rotary encoder, such as 17,27. Swap them if it turns the wrong way [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l encoder-steps -d 'The encoder\'s transitions per click: 4, 2 or 1. Try 2 if only every second click counts [default: 4]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l allow-press -d 'Let every client use `lcdterm press`. A press can choose any item in any menu, so normally only root and the daemon\'s own user can' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l encoding -d 'The encoding of the text that clients send: utf-8, latin-1, or raw for the display\'s own character codes [default: utf-8]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l wrap -d 'Continue on the next row when text reaches the right edge' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l scroll -d 'Scroll up when text goes past the bottom row' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l romanize -d 'Spell out Chinese, Korean, Hebrew, Arabic and other scripts in Latin letters' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l greeting -d 'The text to show until the first client writes. The default is lcdterm and the hostname' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l farewell -d 'The text to show when lcdterm stops and at the very end of a shutdown, instead of the built-in messages' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l layout -d 'How a one-row display is wired inside: split or linear. The default for a 16x1 is split' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l delay-scale -d 'Multiplies the delays, and slows the signals on GPIO. Increase it if a slow display or a long cable gives wrong characters [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l refresh -d 'The time between the checks that repair the display after electrical noise. 0 turns them off [default: 2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l wait-for-chip -d 'Start even if the GPIO chip is missing or busy, and keep trying' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l uapi -d 'The kernel\'s GPIO interface: v1 or v2. auto uses v1 if the kernel has it [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l i2c-khz -d 'The I2C clock speed in kHz. auto reads it from the device tree, or else uses timing that is safe up to 400 kHz [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l fifo -d 'Where to create the FIFO. The default is /run/lcdterm/fifo for root, and $XDG_RUNTIME_DIR/lcdterm/fifo for other users' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l socket -d 'Where to create the socket. The default is a file named socket, in the same folder as the default FIFO' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l state -d 'A file in which to save the screen, so that it is restored after a restart [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -s y -l yes -d 'Do not ask questions. Take the settings from the options and the configuration file'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -l remove -d 'Remove the display that --display names: stop and disable its units, and rename its configuration to NAME.toml.removed'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand setup" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l config -d 'The configuration file. Its keys have the same names as these options, and an option overrides the file [default: /etc/lcdterm.toml]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l size -d 'The size of the display: 8x1 to 40x2, or 8x4 to 40x4 [default: 16x2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l controller -d 'The controller chip: hd44780 (also for its clones), ws0010 for a character OLED, or aip31068 for a Grove, DFRobot or Waveshare display [default: hd44780]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l simulate -d 'Use a simulated display, and draw it in the terminal' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l model -d 'A known display model: ac-161a, ac-162a, ac-202a, ac-204b or acm2402c. This sets the size, layout, timing and ROM [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l rom -d 'The display\'s character ROM: a00, a02, 0b or 0t. any uses only the characters that all four share [default: any]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l i2c -d 'The I2C address of the backpack, such as 0x27. If this is set, rs, rw, enable, enable2, data and backlight are bit numbers on the backpack [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l i2c-bus -d 'The I2C bus, as a number or a device path [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l backpack -d 'The type of backpack: pcf8574, mjkdz, lcdproc, adafruit, adafruit-plate, mcp23008 or mcp23017 [default: pcf8574]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l rs -d 'The GPIO line connected to RS: a GPIO number, a header pin such as pin38, a line name, or CHIP:OFFSET' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l enable -d 'The GPIO line connected to E' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l data -d 'The four GPIO lines connected to D4 to D7, or eight lines for D0 to D7' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l chip -d 'The GPIO chip: a device path, a label such as pinctrl-rp1, or auto [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l enable2 -d 'The GPIO line connected to the second E of a 40x4 display, which controls its lower half [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l rw -d 'The GPIO line connected to R/W. If this is not set, R/W must be connected to ground [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l logic -d 'The display\'s logic voltage, required with rw on GPIO. With 3.3v or shifted (a level shifter), lcdterm reads from the display. With 5v, it never does' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l backlight -d 'The GPIO line that switches the backlight, or three lines for the red, green and blue of an RGB backlight [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l backlight-pwm -d 'The PWM channel that dims the backlight, such as pwmchip0:0 [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l backlight-active-low -d 'The backlight is on while its line is low' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l backlight-i2c -d 'The address of the LED driver on a display with built-in I2C: 0x60, 0x62, 0x30, 0x2d or 0x6b [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l backlight-color -d 'The backlight\'s color at startup, or none for a single-color backlight [default: white, or none at 0x6b]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l backlight-current -d 'The most that the LED driver at 0x6b gives the backlight, in mA: 5, 10, 17.5, 30 or 42. Waveshare\'s display takes 42, and DFRobot\'s 10 [default: 10]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l backlight-timeout -d 'Turn the backlight off, or blank an OLED, after this long without a button press, an alert, or new text from a program. The dashboard\'s text does not count [default: never]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l backlight-idle -d 'The backlight\'s brightness after backlight-timeout, such as 15%, if it can be dimmed [default: off]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l keys -d 'Buttons wired between GPIO lines and ground, such as up=5,down=24,enter=22. They replace an Adafruit plate\'s own buttons' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l encoder -d 'The two GPIO lines of a rotary encoder, such as 17,27. Swap them if it turns the wrong way [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l encoder-steps -d 'The encoder\'s transitions per click: 4, 2 or 1. Try 2 if only every second click counts [default: 4]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l allow-press -d 'Let every client use `lcdterm press`. A press can choose any item in any menu, so normally only root and the daemon\'s own user can' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l encoding -d 'The encoding of the text that clients send: utf-8, latin-1, or raw for the display\'s own character codes [default: utf-8]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l wrap -d 'Continue on the next row when text reaches the right edge' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l scroll -d 'Scroll up when text goes past the bottom row' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l romanize -d 'Spell out Chinese, Korean, Hebrew, Arabic and other scripts in Latin letters' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l greeting -d 'The text to show until the first client writes. The default is lcdterm and the hostname' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l farewell -d 'The text to show when lcdterm stops and at the very end of a shutdown, instead of the built-in messages' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l layout -d 'How a one-row display is wired inside: split or linear. The default for a 16x1 is split' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l delay-scale -d 'Multiplies the delays, and slows the signals on GPIO. Increase it if a slow display or a long cable gives wrong characters [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l refresh -d 'The time between the checks that repair the display after electrical noise. 0 turns them off [default: 2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l wait-for-chip -d 'Start even if the GPIO chip is missing or busy, and keep trying' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l uapi -d 'The kernel\'s GPIO interface: v1 or v2. auto uses v1 if the kernel has it [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l i2c-khz -d 'The I2C clock speed in kHz. auto reads it from the device tree, or else uses timing that is safe up to 400 kHz [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l fifo -d 'Where to create the FIFO. The default is /run/lcdterm/fifo for root, and $XDG_RUNTIME_DIR/lcdterm/fifo for other users' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l socket -d 'Where to create the socket. The default is a file named socket, in the same folder as the default FIFO' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l state -d 'A file in which to save the screen, so that it is restored after a restart [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand serve" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l row -d 'Start in this row, counting from 1. Rows without new text stay as they are' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l rows -d 'Keep the text in this many rows, from the starting row down [default: down to the bottom]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l at -d 'Start in this cell, counting from 1, and replace only the cells that the text needs' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l align -d 'Align each row: left, center or right' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l for -d 'Show the text for this long, such as 10 (seconds) or 2m. The text that it covered then comes back' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l wrap -d 'Continue long text in the next row. --wrap breaks it at the edge, --wrap=words breaks it at spaces, and --wrap=no cuts it off [default: the daemon\'s setting, or no with --row]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l scroll -d 'Scroll up when the text reaches the bottom [default: the daemon\'s setting]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l encoding -d 'The text\'s encoding: utf-8, latin-1, or raw for ROM codes [default: utf-8 if the text is valid UTF-8, otherwise the daemon\'s setting]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l clear -d 'Clear the display first. With --for, cover the whole display instead'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l glyphs -d 'Show {0} to {7} in the arguments as custom characters 0 to 7'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -l no-wake -d 'Do not wake the backlight, or keep it on. Use this for a clock'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand write" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand clear" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand clear" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand clear" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand reset" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand reset" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand reset" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand backlight" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand backlight" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand backlight" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand show" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand show" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand show" -l json -d 'Print the result as one line of JSON'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand show" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand list" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand list" -l json -d 'Print the list as one line of JSON'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand list" -l names -d 'Print only the names'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand list" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand alert" -l for -d 'How long to show the alert, in seconds or with a unit, such as 2m. With forever, it stays until it is dismissed' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand alert" -l color -d 'The backlight\'s color while the alert shows, such as red or \'#ff8000\'' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand alert" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand alert" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand alert" -l wait -d 'Wait until the alert ends. The exit status is 0 only if a button dismissed it'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand alert" -l glyphs -d 'Show {0} to {7} in the arguments as custom characters 0 to 7'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand alert" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dismiss" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dismiss" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dismiss" -l all -d 'Also end the layers of running programs, except background layers such as the dashboard'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dismiss" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand marquee" -l row -d 'The row, counting from 1' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand marquee" -l speed -d 'The speed, in characters per second' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand marquee" -l pause -d 'Rest for this long at the start of every lap, such as 2 (seconds)' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand marquee" -l for -d 'Show it for this long, such as 10 (seconds) or 2m. The text that it covered then comes back' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand marquee" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand marquee" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand marquee" -l glyphs -d 'Show {0} to {7} in the arguments as custom characters 0 to 7'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand marquee" -l no-wake -d 'Do not wake the backlight, or keep it on. Use this for a clock'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand marquee" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand bar" -l row -d 'The row, counting from 1' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand bar" -l label -d 'Text to the left of the bar' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand bar" -l for -d 'Show it for this long, such as 10 (seconds) or 2m. The text that it covered then comes back' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand bar" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand bar" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand bar" -l glyphs -d 'Show {0} to {7} in the arguments as custom characters 0 to 7'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand bar" -l no-wake -d 'Do not wake the backlight, or keep it on. Use this for a clock'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand bar" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand big" -l row -d 'The top row, counting from 1' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand big" -l column -d 'Start in this column, and leave the rest of each row unchanged [default: centered]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand big" -l at -d 'Start in this row and column, such as 1,5' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand big" -l height -d 'The height of the digits: 2 or 4 rows [default: the tallest that fits]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand big" -l for -d 'Show it for this long, such as 10 (seconds) or 2m. The text that it covered then comes back' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand big" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand big" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand big" -l no-wake -d 'Do not wake the backlight, or keep it on. Use this for a clock'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand big" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand glyph" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand glyph" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand glyph" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand keys" -l count -d 'Exit after printing this many lines' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand keys" -l timeout -d 'Exit with status 1 if no button is pressed for this long, such as 10 (seconds) or 2m' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand keys" -l hotkey -d 'Print only this button, whenever it has been held for three seconds, whatever is on the display. Use this to open a menu' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand keys" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand keys" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand keys" -l peek -d 'Let the dashboard or another program receive the presses too'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand keys" -l events -d 'Also print what follows a press, in lines such as `enter click`, `enter hold` and `up repeat`. A press that only turns on the backlight is printed as `enter wake`'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand keys" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand press" -l hold -d 'Keep each button down for this long, such as 1.5 (seconds) to go back in a menu with enter' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand press" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand press" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand press" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand menu" -l selected -d 'Open the menu at this item, or with --index at the item with this number. If none matches, it opens at the first' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand menu" -l title -d 'A heading. If it has two lines, it uses two rows where there is room' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand menu" -l timeout -d 'Close if no button is pressed for this long, such as 10 (seconds) or 2m' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand menu" -l default -d 'After a timeout, print this and exit with status 0' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand menu" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand menu" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand menu" -l index -d 'Print the item\'s number, counting from 1, instead of its text'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand menu" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -l min -d 'The lowest value' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -l max -d 'The highest value' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -l step -d 'How much one press or click changes it. The result has at least as many decimals as this' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -l unit -d 'Text to show after the number, such as °C or min' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -l title -d 'A heading. If it has two lines, it uses two rows where there is room' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -l timeout -d 'Close if no button is pressed for this long, such as 10 (seconds) or 2m' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -l default -d 'After a timeout, print this and exit with status 0' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand number" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand input" -l chars -d 'The characters that the user can enter, such as 0-9a-f. For a hyphen, put it first or last [default: printable ASCII]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand input" -l title -d 'A heading. If it has two lines, it uses two rows where there is room' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand input" -l timeout -d 'Close if no button is pressed for this long, such as 10 (seconds) or 2m' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand input" -l default -d 'After a timeout, print this and exit with status 0' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand input" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand input" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand input" -l secret -d 'Show the text as stars'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand input" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l page -d 'Your own pages, such as \'{host}\\n{ip}\'. Repeat the flag for each page, or use a list in the configuration file [key: dashboard-pages]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l interval -d 'How long each page is shown: seconds, or a time such as 2m [default: 5] [key: dashboard-interval]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l trouble -d 'Which problems the dashboard shows a trouble page for: true for all, false for none, or a list from units, network, disk, heat, power, warnings [default: true] [key: dashboard-trouble]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l ignore-units -d 'Units whose failure is no trouble, such as backup or \'mnt-*.mount\'. They add to the built-in ones [key: dashboard-ignore-units]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l interrupt -d 'How often a trouble page is shown over your own text for a few seconds: a time such as 1m, or never [default: never] [key: dashboard-interrupt]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l trouble-color -d 'The backlight\'s color while something is wrong, such as red [default: none] [key: dashboard-trouble-color]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l config -d 'The configuration file. It is read again whenever the daemon restarts or reloads [default: /etc/lcdterm.toml]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l warnings -d 'The folder of your own warnings. Each file in it that has text is shown as a trouble page' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -l keep-going -d 'If the configuration has an error at the start, log it and show the default pages instead of exiting'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand dashboard" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand lcdproc" -l listen -d 'The address and port to listen on. Use 0.0.0.0 to accept clients on other machines' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand lcdproc" -l encoding -d 'The encoding of the clients\' text: utf-8, latin-1, or raw for the display\'s ROM codes. By default, text is UTF-8 if it is valid UTF-8, and Latin-1 otherwise' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand lcdproc" -l socket -d 'The path of the daemon\'s socket [default: $LCDTERM_SOCKET, or a daemon that you started, or the system\'s daemon]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand lcdproc" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand lcdproc" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l config -d 'The configuration file. Its keys have the same names as these options, and an option overrides the file [default: /etc/lcdterm.toml]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l size -d 'The size of the display: 8x1 to 40x2, or 8x4 to 40x4 [default: 16x2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l controller -d 'The controller chip: hd44780 (also for its clones), ws0010 for a character OLED, or aip31068 for a Grove, DFRobot or Waveshare display [default: hd44780]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l simulate -d 'Use a simulated display, and draw it in the terminal' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l model -d 'A known display model: ac-161a, ac-162a, ac-202a, ac-204b or acm2402c. This sets the size, layout, timing and ROM [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l rom -d 'The display\'s character ROM: a00, a02, 0b or 0t. any uses only the characters that all four share [default: any]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l i2c -d 'The I2C address of the backpack, such as 0x27. If this is set, rs, rw, enable, enable2, data and backlight are bit numbers on the backpack [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l i2c-bus -d 'The I2C bus, as a number or a device path [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l backpack -d 'The type of backpack: pcf8574, mjkdz, lcdproc, adafruit, adafruit-plate, mcp23008 or mcp23017 [default: pcf8574]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l rs -d 'The GPIO line connected to RS: a GPIO number, a header pin such as pin38, a line name, or CHIP:OFFSET' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l enable -d 'The GPIO line connected to E' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l data -d 'The four GPIO lines connected to D4 to D7, or eight lines for D0 to D7' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l chip -d 'The GPIO chip: a device path, a label such as pinctrl-rp1, or auto [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l enable2 -d 'The GPIO line connected to the second E of a 40x4 display, which controls its lower half [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l rw -d 'The GPIO line connected to R/W. If this is not set, R/W must be connected to ground [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l logic -d 'The display\'s logic voltage, required with rw on GPIO. With 3.3v or shifted (a level shifter), lcdterm reads from the display. With 5v, it never does' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l backlight -d 'The GPIO line that switches the backlight, or three lines for the red, green and blue of an RGB backlight [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l backlight-pwm -d 'The PWM channel that dims the backlight, such as pwmchip0:0 [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l backlight-active-low -d 'The backlight is on while its line is low' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l backlight-i2c -d 'The address of the LED driver on a display with built-in I2C: 0x60, 0x62, 0x30, 0x2d or 0x6b [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l backlight-color -d 'The backlight\'s color at startup, or none for a single-color backlight [default: white, or none at 0x6b]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l backlight-current -d 'The most that the LED driver at 0x6b gives the backlight, in mA: 5, 10, 17.5, 30 or 42. Waveshare\'s display takes 42, and DFRobot\'s 10 [default: 10]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l backlight-timeout -d 'Turn the backlight off, or blank an OLED, after this long without a button press, an alert, or new text from a program. The dashboard\'s text does not count [default: never]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l backlight-idle -d 'The backlight\'s brightness after backlight-timeout, such as 15%, if it can be dimmed [default: off]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l keys -d 'Buttons wired between GPIO lines and ground, such as up=5,down=24,enter=22. They replace an Adafruit plate\'s own buttons' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l encoder -d 'The two GPIO lines of a rotary encoder, such as 17,27. Swap them if it turns the wrong way [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l encoder-steps -d 'The encoder\'s transitions per click: 4, 2 or 1. Try 2 if only every second click counts [default: 4]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l allow-press -d 'Let every client use `lcdterm press`. A press can choose any item in any menu, so normally only root and the daemon\'s own user can' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l encoding -d 'The encoding of the text that clients send: utf-8, latin-1, or raw for the display\'s own character codes [default: utf-8]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l wrap -d 'Continue on the next row when text reaches the right edge' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l scroll -d 'Scroll up when text goes past the bottom row' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l romanize -d 'Spell out Chinese, Korean, Hebrew, Arabic and other scripts in Latin letters' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l greeting -d 'The text to show until the first client writes. The default is lcdterm and the hostname' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l farewell -d 'The text to show when lcdterm stops and at the very end of a shutdown, instead of the built-in messages' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l layout -d 'How a one-row display is wired inside: split or linear. The default for a 16x1 is split' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l delay-scale -d 'Multiplies the delays, and slows the signals on GPIO. Increase it if a slow display or a long cable gives wrong characters [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l refresh -d 'The time between the checks that repair the display after electrical noise. 0 turns them off [default: 2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l wait-for-chip -d 'Start even if the GPIO chip is missing or busy, and keep trying' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l uapi -d 'The kernel\'s GPIO interface: v1 or v2. auto uses v1 if the kernel has it [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l i2c-khz -d 'The I2C clock speed in kHz. auto reads it from the device tree, or else uses timing that is safe up to 400 kHz [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l fifo -d 'Where to create the FIFO. The default is /run/lcdterm/fifo for root, and $XDG_RUNTIME_DIR/lcdterm/fifo for other users' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l socket -d 'Where to create the socket. The default is a file named socket, in the same folder as the default FIFO' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l state -d 'A file in which to save the screen, so that it is restored after a restart [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand check" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l config -d 'The configuration file. Its keys have the same names as these options, and an option overrides the file [default: /etc/lcdterm.toml]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l size -d 'The size of the display: 8x1 to 40x2, or 8x4 to 40x4 [default: 16x2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l controller -d 'The controller chip: hd44780 (also for its clones), ws0010 for a character OLED, or aip31068 for a Grove, DFRobot or Waveshare display [default: hd44780]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l simulate -d 'Use a simulated display, and draw it in the terminal' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l model -d 'A known display model: ac-161a, ac-162a, ac-202a, ac-204b or acm2402c. This sets the size, layout, timing and ROM [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l rom -d 'The display\'s character ROM: a00, a02, 0b or 0t. any uses only the characters that all four share [default: any]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l i2c -d 'The I2C address of the backpack, such as 0x27. If this is set, rs, rw, enable, enable2, data and backlight are bit numbers on the backpack [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l i2c-bus -d 'The I2C bus, as a number or a device path [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l backpack -d 'The type of backpack: pcf8574, mjkdz, lcdproc, adafruit, adafruit-plate, mcp23008 or mcp23017 [default: pcf8574]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l rs -d 'The GPIO line connected to RS: a GPIO number, a header pin such as pin38, a line name, or CHIP:OFFSET' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l enable -d 'The GPIO line connected to E' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l data -d 'The four GPIO lines connected to D4 to D7, or eight lines for D0 to D7' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l chip -d 'The GPIO chip: a device path, a label such as pinctrl-rp1, or auto [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l enable2 -d 'The GPIO line connected to the second E of a 40x4 display, which controls its lower half [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l rw -d 'The GPIO line connected to R/W. If this is not set, R/W must be connected to ground [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l logic -d 'The display\'s logic voltage, required with rw on GPIO. With 3.3v or shifted (a level shifter), lcdterm reads from the display. With 5v, it never does' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l backlight -d 'The GPIO line that switches the backlight, or three lines for the red, green and blue of an RGB backlight [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l backlight-pwm -d 'The PWM channel that dims the backlight, such as pwmchip0:0 [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l backlight-active-low -d 'The backlight is on while its line is low' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l backlight-i2c -d 'The address of the LED driver on a display with built-in I2C: 0x60, 0x62, 0x30, 0x2d or 0x6b [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l backlight-color -d 'The backlight\'s color at startup, or none for a single-color backlight [default: white, or none at 0x6b]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l backlight-current -d 'The most that the LED driver at 0x6b gives the backlight, in mA: 5, 10, 17.5, 30 or 42. Waveshare\'s display takes 42, and DFRobot\'s 10 [default: 10]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l backlight-timeout -d 'Turn the backlight off, or blank an OLED, after this long without a button press, an alert, or new text from a program. The dashboard\'s text does not count [default: never]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l backlight-idle -d 'The backlight\'s brightness after backlight-timeout, such as 15%, if it can be dimmed [default: off]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l keys -d 'Buttons wired between GPIO lines and ground, such as up=5,down=24,enter=22. They replace an Adafruit plate\'s own buttons' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l encoder -d 'The two GPIO lines of a rotary encoder, such as 17,27. Swap them if it turns the wrong way [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l encoder-steps -d 'The encoder\'s transitions per click: 4, 2 or 1. Try 2 if only every second click counts [default: 4]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l allow-press -d 'Let every client use `lcdterm press`. A press can choose any item in any menu, so normally only root and the daemon\'s own user can' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l encoding -d 'The encoding of the text that clients send: utf-8, latin-1, or raw for the display\'s own character codes [default: utf-8]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l wrap -d 'Continue on the next row when text reaches the right edge' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l scroll -d 'Scroll up when text goes past the bottom row' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l romanize -d 'Spell out Chinese, Korean, Hebrew, Arabic and other scripts in Latin letters' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l greeting -d 'The text to show until the first client writes. The default is lcdterm and the hostname' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l farewell -d 'The text to show when lcdterm stops and at the very end of a shutdown, instead of the built-in messages' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l layout -d 'How a one-row display is wired inside: split or linear. The default for a 16x1 is split' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l delay-scale -d 'Multiplies the delays, and slows the signals on GPIO. Increase it if a slow display or a long cable gives wrong characters [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l refresh -d 'The time between the checks that repair the display after electrical noise. 0 turns them off [default: 2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l wait-for-chip -d 'Start even if the GPIO chip is missing or busy, and keep trying' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l uapi -d 'The kernel\'s GPIO interface: v1 or v2. auto uses v1 if the kernel has it [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l i2c-khz -d 'The I2C clock speed in kHz. auto reads it from the device tree, or else uses timing that is safe up to 400 kHz [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l fifo -d 'Where to create the FIFO. The default is /run/lcdterm/fifo for root, and $XDG_RUNTIME_DIR/lcdterm/fifo for other users' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l socket -d 'Where to create the socket. The default is a file named socket, in the same folder as the default FIFO' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l state -d 'A file in which to save the screen, so that it is restored after a restart [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand doctor" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l config -d 'The configuration file. Its keys have the same names as these options, and an option overrides the file [default: /etc/lcdterm.toml]' -r -F
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l size -d 'The size of the display: 8x1 to 40x2, or 8x4 to 40x4 [default: 16x2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l controller -d 'The controller chip: hd44780 (also for its clones), ws0010 for a character OLED, or aip31068 for a Grove, DFRobot or Waveshare display [default: hd44780]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l simulate -d 'Use a simulated display, and draw it in the terminal' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l model -d 'A known display model: ac-161a, ac-162a, ac-202a, ac-204b or acm2402c. This sets the size, layout, timing and ROM [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l rom -d 'The display\'s character ROM: a00, a02, 0b or 0t. any uses only the characters that all four share [default: any]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l i2c -d 'The I2C address of the backpack, such as 0x27. If this is set, rs, rw, enable, enable2, data and backlight are bit numbers on the backpack [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l i2c-bus -d 'The I2C bus, as a number or a device path [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l backpack -d 'The type of backpack: pcf8574, mjkdz, lcdproc, adafruit, adafruit-plate, mcp23008 or mcp23017 [default: pcf8574]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l rs -d 'The GPIO line connected to RS: a GPIO number, a header pin such as pin38, a line name, or CHIP:OFFSET' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l enable -d 'The GPIO line connected to E' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l data -d 'The four GPIO lines connected to D4 to D7, or eight lines for D0 to D7' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l chip -d 'The GPIO chip: a device path, a label such as pinctrl-rp1, or auto [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l enable2 -d 'The GPIO line connected to the second E of a 40x4 display, which controls its lower half [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l rw -d 'The GPIO line connected to R/W. If this is not set, R/W must be connected to ground [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l logic -d 'The display\'s logic voltage, required with rw on GPIO. With 3.3v or shifted (a level shifter), lcdterm reads from the display. With 5v, it never does' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l backlight -d 'The GPIO line that switches the backlight, or three lines for the red, green and blue of an RGB backlight [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l backlight-pwm -d 'The PWM channel that dims the backlight, such as pwmchip0:0 [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l backlight-active-low -d 'The backlight is on while its line is low' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l backlight-i2c -d 'The address of the LED driver on a display with built-in I2C: 0x60, 0x62, 0x30, 0x2d or 0x6b [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l backlight-color -d 'The backlight\'s color at startup, or none for a single-color backlight [default: white, or none at 0x6b]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l backlight-current -d 'The most that the LED driver at 0x6b gives the backlight, in mA: 5, 10, 17.5, 30 or 42. Waveshare\'s display takes 42, and DFRobot\'s 10 [default: 10]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l backlight-timeout -d 'Turn the backlight off, or blank an OLED, after this long without a button press, an alert, or new text from a program. The dashboard\'s text does not count [default: never]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l backlight-idle -d 'The backlight\'s brightness after backlight-timeout, such as 15%, if it can be dimmed [default: off]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l keys -d 'Buttons wired between GPIO lines and ground, such as up=5,down=24,enter=22. They replace an Adafruit plate\'s own buttons' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l encoder -d 'The two GPIO lines of a rotary encoder, such as 17,27. Swap them if it turns the wrong way [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l encoder-steps -d 'The encoder\'s transitions per click: 4, 2 or 1. Try 2 if only every second click counts [default: 4]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l allow-press -d 'Let every client use `lcdterm press`. A press can choose any item in any menu, so normally only root and the daemon\'s own user can' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l encoding -d 'The encoding of the text that clients send: utf-8, latin-1, or raw for the display\'s own character codes [default: utf-8]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l wrap -d 'Continue on the next row when text reaches the right edge' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l scroll -d 'Scroll up when text goes past the bottom row' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l romanize -d 'Spell out Chinese, Korean, Hebrew, Arabic and other scripts in Latin letters' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l greeting -d 'The text to show until the first client writes. The default is lcdterm and the hostname' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l farewell -d 'The text to show when lcdterm stops and at the very end of a shutdown, instead of the built-in messages' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l layout -d 'How a one-row display is wired inside: split or linear. The default for a 16x1 is split' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l delay-scale -d 'Multiplies the delays, and slows the signals on GPIO. Increase it if a slow display or a long cable gives wrong characters [default: 1]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l refresh -d 'The time between the checks that repair the display after electrical noise. 0 turns them off [default: 2]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l wait-for-chip -d 'Start even if the GPIO chip is missing or busy, and keep trying' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l uapi -d 'The kernel\'s GPIO interface: v1 or v2. auto uses v1 if the kernel has it [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l i2c-khz -d 'The I2C clock speed in kHz. auto reads it from the device tree, or else uses timing that is safe up to 400 kHz [default: auto]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l fifo -d 'Where to create the FIFO. The default is /run/lcdterm/fifo for root, and $XDG_RUNTIME_DIR/lcdterm/fifo for other users' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l socket -d 'Where to create the socket. The default is a file named socket, in the same folder as the default FIFO' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l state -d 'A file in which to save the screen, so that it is restored after a restart [default: none]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand power-off" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand upgrade" -l display -f -a '(lcdterm list --names 2>/dev/null)' -d 'The name of the display to use, if you have several [default: $LCDTERM_DISPLAY, or the default display]' -r
complete -c lcdterm -n "__fish_lcdterm_using_subcommand upgrade" -s h -l help -d 'Print help'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "setup" -d 'Find and test the display, write the configuration and start the service'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "serve" -d 'Run the daemon'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "write" -d 'Show text from the arguments (one for each row) or from standard input'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "clear" -d 'Clear the text, so that the dashboard shows again'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "reset" -d 'Clear the text, and undo any mode that a program has left on, such as a blinking cursor'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "backlight" -d 'Turn the backlight on or off, dim it, or set its color'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "show" -d 'Print what is on the display, and the daemon\'s health'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "list" -d 'List the displays, with their size, wiring and health'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "alert" -d 'Show a message over everything else for a few seconds'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "dismiss" -d 'End alerts, and text from `write --for`, before their time is up'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "marquee" -d 'Scroll text through one row until something overwrites it'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "bar" -d 'Draw a progress bar'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "big" -d 'Show large digits'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "glyph" -d 'Define a custom character'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "keys" -d 'Print each button\'s name as it is pressed'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "press" -d 'Act as a button, for example to work a menu with a remote control'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "menu" -d 'Let the user pick an item with the buttons or the knob, and print it'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "number" -d 'Let the user change a number with the buttons or the knob, and print it'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "input" -d 'Let the user enter text with the buttons or the knob, and print it'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "dashboard" -d 'Show the host name, IP address and system status while there is no other text'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "lcdproc" -d 'Let LCDproc clients use the display, in place of LCDd'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "check" -d 'Check the configuration without touching the hardware'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "doctor" -d 'Test the wiring, and show a test card'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "power-off" -d 'Show "Safe to unplug". The service\'s shutdown hook runs this command'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "upgrade" -d 'Update the configurations that an earlier version has left. The package runs this command'
complete -c lcdterm -n "__fish_lcdterm_using_subcommand help; and not __fish_seen_subcommand_from setup serve write clear reset backlight show list alert dismiss marquee bar big glyph keys press menu number input dashboard lcdproc check doctor power-off upgrade help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
