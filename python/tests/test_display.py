"""The module against the real daemon on the simulated chip. `cargo test` runs this with LCDTERM_BINARY set."""

import functools
import gc
import json
import os
import signal
import threading
import warnings
from pathlib import Path
from unittest import mock

import lcdterm
from lcdterm._channel import Channel
from lcdterm.i2c_lcd_driver import Lcd
from lcdterm.rplcd import CharLCD
from support import DaemonCase, DisplayCase, in_thread, wait_until


class DisplayTest(DisplayCase):
    def test_text_is_on_the_glass_when_the_call_returns(self):
        self.assertEqual(self.lcd.size, (16, 2))
        self.lcd.write("21.5°C\r\nżółw")
        self.lcd.goto(1, 16)
        self.lcd.write("!")
        self.assertEqual(self.glass(), ["21.5°C         !", "żółw"])
        self.assertEqual(self.lcd.read()[1], "żółw".ljust(16))
        self.lcd.clear()
        self.assertEqual(self.glass(), ["", ""])

    def test_text_stays_text(self):
        title, shown = "a\x1b[2J\f\r\udcff;b", "a???;b"
        self.lcd.write(title)
        self.lcd.marquee(2, title)
        self.assertEqual(self.glass(), [shown, shown])
        self.lcd.bar(2, 0, label=title)
        self.assertEqual(self.glass(), [shown, shown])
        self.lcd.alert(f"x\n{title}\x1f")
        self.assertEqual(self.glass(), ["x", shown + "?"])

    def test_terminal_colors_are_dropped_everywhere(self):
        text = "\x1b]0;title\x07\x1b[1;31mERR\x1b[0m\x1b]8;;\x1b\\!"
        for draw in (
            lambda: self.lcd.write(text + "\n"),
            lambda: self.lcd.write("\x1b[m" * 5000 + text),
            lambda: self.lcd.write(text, row=1),
            lambda: self.lcd.write(text, column=1, seconds=60),
            lambda: self.lcd.marquee(1, text),
            lambda: self.lcd.bar(1, 0, label=text),
            lambda: self.lcd.alert(text),
        ):
            draw()
            self.assertEqual([row.strip() for row in self.rows()], ["ERR!", ""])
            self.lcd.dismiss()
            self.lcd.reset()

    def test_a_row_that_is_cut_inside_a_number_says_so(self):
        for arguments in ({"row": 1}, {"column": 1}, {"seconds": 60}):
            self.lcd.write("Pi at 192.168.100.123\nPi at the back door", **arguments)
            self.assertEqual(self.rows(), ["Pi at 192.168.1…", "Pi at the back d"])
            self.lcd.clear()

    def test_timed_text_in_a_layer_has_its_custom_characters(self):
        layer = self.enter(self.lcd.layer(row=2))
        layer.write(layer.glyph(0, "..... .#.#. ##### ##### .###. ..#..") + " timed", seconds=60)
        self.assertEqual(self.glass(), ["", "♥ timed"])

    def test_without_wake_drawing_leaves_a_dark_backlight_dark(self):
        self.simulate(backlight_timeout="1s")
        quiet = self.enter(lcdterm.Display(wake=False))
        wait_until(lambda: self.status()["backlight_timed_out"])
        quiet.write("a", row=1)
        quiet.write("b", row=2, seconds=60)
        self.enter(quiet.layer(column=5)).write("c")
        self.enter(self.lcd.layer(column=9, wake=False)).write("d")
        self.assertEqual((self.rows(), self.status()["backlight"]), (["a   c   d", "b"], False))
        quiet.reset()
        wait_until(lambda: self.status()["backlight_timed_out"])
        quiet.write("e", row=1)
        self.assertFalse(self.status()["backlight"])
        self.lcd.write("f", row=1)
        self.assertNotIn("backlight off", self.last_frame())

    def test_custom_characters_from_pictures_and_numbers(self):
        heart = self.lcd.glyph(7, "..... .#.#. ##### ##### .###. ..#..")
        self.lcd.write(heart + self.lcd.glyph(0, [0x1F, "1f", "#####", 31]))
        self.lcd.marquee(2, f"I {heart} it")
        self.assertEqual(self.glass(), ["♥▀", "I ♥ it"])

    def test_text_wraps_between_words_even_across_calls(self):
        self.lcd.wrap("words")
        self.lcd.write("cut off", row=2, column=14)
        self.lcd.clear()
        self.lcd.write("The backup fai")
        self.lcd.write("led again")
        self.assertEqual(self.glass(), ["The backup", "failed again"])

    def test_backlight(self):
        self.lcd.backlight(False)
        self.assertIn("backlight off", self.last_frame())
        self.lcd.flash()
        self.assertNotIn("backlight off", self.last_frame())

    def test_values_are_taken_as_people_pass_them(self):
        self.lcd.write(21.5)
        self.lcd.bar(2, "12,5%")
        self.assertEqual(self.glass(), ["21.5", "██"])
        for word, lit in [("off", False), ("ON", True), (0, False), ("flash", True)]:
            self.lcd.backlight(word)
            self.assertEqual(self.lcd.status()["backlight"], lit)

    def test_a_time_may_have_several_parts(self):
        for time in (5400, "5400", "90 minutes", "1,5h", "1h 29m60s", "1.5 hrs", "1hr 1800000 milliseconds"):
            self.lcd.alert("x", seconds=time)
            self.assertAlmostEqual(self.lcd.status()["layer_list"][0]["seconds_left"], 5400, delta=30)
            self.lcd.dismiss()
        for time in ("1h30", "1h-30m", "1 week", "1,500", ""):
            self.assertRaisesRegex(lcdterm.RangeError, "such as '2m'", self.lcd.alert, "x", seconds=time)

    def test_rows_are_replaced_aligned_and_timed(self):
        self.lcd.wrap(True)
        self.lcd.write("one\nTemp 100.5")
        self.lcd.write("Temp 9", row=2)
        self.lcd.write("far too long for one row", row=1)
        self.assertEqual(self.glass(), ["far too long for", "Temp 9"])
        self.lcd.write("new", row=2, align="right", seconds="1h")
        self.assertEqual(self.glass(), ["far too long for", "new".rjust(16)])
        self.lcd.dismiss(all=True)
        self.assertEqual(self.glass()[1], "Temp 9")
        self.lcd.reset()
        self.assertEqual(self.glass(), ["", ""])

    def test_glyphs_are_read_as_the_command_reads_them(self):
        for case in json.loads((Path(__file__).parents[2] / "tests/data/glyphs.json").read_bytes()):
            with self.subTest(case["text"]), warnings.catch_warnings(record=True) as warned:
                warnings.simplefilter("always")
                if "error" in case:
                    self.assertRaisesRegex(lcdterm.RangeError, case["error"], self.lcd.glyph, 0, case["text"])
                else:
                    self.lcd.glyph(0, case["text"])
                    self.assertIn(f"[LG0{bytes(case['rows']).hex():0<16};", (self.folder / "state").read_text())
                self.assertEqual(bool(warned), "warns" in case)

    def test_a_refused_frame_shows_no_alert_and_no_part_of_itself(self):
        with self.assertRaisesRegex(lcdterm.RangeError, "only digits") as refusal, self.lcd.frame():
            self.lcd.alert("alarm")
            self.lcd.write("timed", seconds=60)
            for row in (1, 2):
                self.lcd.marquee(row, "long " * 800)
            self.lcd.big("x")
        self.assertEqual((self.glass(), refusal.exception.code), (["", ""], "invalid"))

    def test_it_rides_out_a_restart_with_its_cursor_modes_and_layer(self):
        self.lcd.wrap(True)
        self.lcd.write("0123456789abcde")
        with self.lcd.layer(row=2, column=9) as layer:
            layer.write(layer.glyph(1, "..... .#.#. ##### ##### .###. ..#..") + " ")
            self.kill_daemon()
            restart = threading.Thread(target=self.start_daemon)
            restart.start()
            self.lcd.write("fg")
            layer.write("on")
            restart.join()
            self.assertEqual(self.glass(), ["0123456789abcdef", "g       ♥ on"])

    def test_a_layer_that_is_left_alone_comes_back_with_the_programs_next_text(self):
        self.enter(self.lcd.layer(row=2)).write("status")
        self.kill_daemon()
        self.start_daemon()
        self.lcd.write("new", row=1)
        self.assertEqual(self.glass(), ["new", "status"])

    def test_a_scrolled_log_and_a_title_come_back_after_a_restart(self):
        with self.lcd.layer(columns=8) as log, self.lcd.layer(column=9) as player:
            log.scroll(True)
            player.write("Title", row=1)
            for number in range(1100):
                log.write(f"line {chr(97 + number % 26)}\n")
                player.write(f"song {chr(97 + number % 26)}", row=2)
            self.kill_daemon()
            self.start_daemon()
            log.write("next\n")
            player.write("other", row=2)
            self.assertEqual(self.glass(), ["line h  Title", "next    other"])

    def test_presses_come_between_other_calls_and_after_a_restart(self):
        self.assertIsNone(self.lcd.key(timeout="10ms"))
        for names in [["up", "enter"], ["down"]]:
            self.press(*names)
            self.lcd.write("x")
            self.assertEqual([self.lcd.key(30) for _ in names], names)
            self.kill_daemon()
            self.start_daemon()
            self.assertIsNone(self.lcd.key(timeout=0))

    def test_a_brightness_without_pwm_is_on_and_says_so(self):
        self.lcd.backlight("0%")
        self.assertIn("backlight off", self.last_frame())
        with self.assertWarnsRegex(UserWarning, "backlight-pwm"):
            self.lcd.brightness(30)
        self.assertEqual((self.lcd.status()["backlight"], self.lcd.status()["brightness"]), (True, 30))

    def test_wrap_and_scroll(self):
        self.lcd.wrap(True)
        self.lcd.scroll(True)
        self.lcd.write("gone\n0123456789abcdefg")
        self.assertEqual(self.glass(), ["0123456789abcdef", "g"])

    def test_a_frame_appears_whole_or_not_at_all(self):
        self.lcd.write("old")
        with self.assertRaises(lcdterm.RangeError), self.lcd.frame():
            self.lcd.clear()
            self.lcd.goto(3)
        with self.assertRaisesRegex(lcdterm.RangeError, "no room"), self.lcd.frame():
            self.lcd.clear()
            self.lcd.bar(1, 5, label="x" * 20)
        self.assertEqual(self.glass(), ["old", ""])
        with self.lcd.frame():
            self.lcd.clear()
            self.lcd.write("new")
            with self.assertRaises(KeyError), self.lcd.frame():
                self.lcd.write("dropped")
                raise KeyError
            self.assertEqual(self.lcd.read()[0].rstrip(), "old")
            self.lcd.bar(2, 50)
        self.assertEqual(self.glass(), ["new", "████████"])

    def test_a_layer_covers_its_rectangle_until_it_is_closed(self):
        self.lcd.write("................")
        with self.lcd.layer(column=3, rows=1, columns=4) as layer:
            self.assertEqual(layer.size, (4, 1))
            layer.write("abcdefg")
            self.assertEqual(self.glass()[0], "..abcd..........")
        wait_until(lambda: self.lcd.read()[0] == "................")

    def test_the_place_of_a_layer_may_be_given_as_text(self):
        with self.lcd.layer(row="2", column="3", columns=4.0) as layer:
            layer.write("timed", seconds=3600)
        self.assertEqual(self.glass(), ["", "  time"])

    def test_a_closed_display_refuses_every_call(self):
        self.lcd.close()
        for call in (self.lcd.layer, self.lcd.clear, self.lcd.read, lambda: self.lcd.write("x", seconds=1)):
            self.assertRaisesRegex(lcdterm.DaemonError, "closed", call)
        self.assertEqual((self.lcd.size, self.status()["layers"]), ((16, 2), 0))

    def test_a_timed_layer_outlives_its_connection(self):
        with self.lcd.layer(seconds=3600) as layer:
            layer.big("1")
        wait_until(lambda: self.lcd.status()["clients"] == 1)
        self.assertEqual(self.glass()[1].strip(), "▂█▂")

    def test_a_timed_bar_marquee_or_big_number_lies_over_the_text_and_then_goes(self):
        self.lcd.write("................\n................")
        layer = self.enter(self.lcd.layer(row=2, column=9))
        for draw, shown in [
            (lambda seconds: self.lcd.bar(2, 50, seconds=seconds), ["................", "████████"]),
            (lambda seconds: self.lcd.marquee(1, "short", seconds=seconds), ["short", "................"]),
            (lambda seconds: self.lcd.big(1, column=2, seconds=seconds), [".🮂█ ............", ".▂█▂............"]),
            (lambda seconds: layer.bar(1, 50, seconds=seconds), ["................", "........████"]),
        ]:
            draw("1h")
            self.assertEqual(self.rows(), shown)
            self.lcd.dismiss()
            draw(0.01)
            wait_until(lambda: self.rows() == ["................"] * 2)

    def test_a_timed_bar_is_part_of_its_frame_and_is_not_repeated_after_a_restart(self):
        layer = self.enter(self.lcd.layer())
        with self.assertRaisesRegex(lcdterm.RangeError, "only digits"), layer.frame():
            layer.bar(2, 50, seconds="1h")
            layer.big("x", seconds="1h")
        self.assertEqual(self.glass(), ["", ""])
        with layer.frame():
            layer.write("Volume")
            layer.bar(2, 50, seconds="1h")
        self.assertEqual(self.glass(), ["Volume", "████████"])
        self.restart_daemon()
        layer.write("!")
        self.assertEqual(self.glass(), ["Volume!", ""])

    def test_a_marquee_rests_at_its_start(self):
        self.lcd.marquee(1, "a text that is too long END", speed=30, pause="1h")
        self.lcd.marquee(2, "a text that is too long END", speed=30, pause=0)
        wait_until(lambda: "END" in self.lcd.read()[1])
        self.assertEqual(self.lcd.read()[0], "a text that is t")

    def test_a_marquee_moves_and_an_alert_ends(self):
        self.lcd.marquee(1, "a text that is too long END", speed=30)
        self.lcd.alert("brief", seconds=0.05)
        wait_until(lambda: "END" in self.lcd.read()[0])

    def test_values_out_of_range_are_named_and_change_nothing(self):
        self.lcd.write("before")
        for words, call in [
            ("1 to 2", lambda: self.lcd.goto(3, 1)),
            ("1 to 16", lambda: self.lcd.goto(1, 0)),
            ("whole number", lambda: self.lcd.goto(1.0)),
            ("0 to 7", lambda: self.lcd.glyph(8, [0])),
            ("0 to 31", lambda: self.lcd.glyph(0, [32])),
            ("five", lambda: self.lcd.glyph(0, ["##"])),
            ("0 to 100", lambda: self.lcd.bar(1, float("nan"))),
            ("0.1 to 30", lambda: self.lcd.marquee(1, "x", speed=0)),
            ("4096", lambda: self.lcd.marquee(1, "x" * 9000)),
            ("86400", lambda: self.lcd.alert("x", seconds=-1)),
            ("neither on nor off", lambda: self.lcd.backlight("of")),
            ("'center'", lambda: self.lcd.write("x", align="middle")),
            ("do not fit", lambda: self.lcd.write("a\nb", row=2)),
            ("does not fit", lambda: self.lcd.layer(rows=3)),
            ("only digits", lambda: self.lcd.big("abc")),
            ("1 to 16", lambda: self.lcd.write("x", column=17)),
            ("only one", lambda: self.lcd.write("x", column=2, align="right")),
            ("pause cannot be -1", lambda: self.lcd.marquee(1, "x", pause=-1)),
            ("pause cannot be ''", lambda: self.lcd.marquee(1, "x", pause="")),
            ("seconds cannot be 0", lambda: self.lcd.bar(1, 5, seconds=0)),
            ("timeout cannot be nan", lambda: self.lcd.key(float("nan"))),
            ("timeout cannot be", lambda: self.lcd.key([])),
            ("timeout cannot be", lambda: self.lcd.key("soon")),
            ("row cannot be 1.5", lambda: self.lcd.layer(row=1.5)),
            ("columns cannot be 'x'", lambda: self.lcd.layer(columns="x")),
            ("above 0", lambda: lcdterm.Display(self.socket, timeout=0)),
        ]:
            with self.subTest(words), self.assertRaisesRegex(lcdterm.RangeError, words):
                call()
        self.lcd.write("!")
        self.assertEqual(self.glass(), ["before!", ""])

    def test_it_goes_on_after_an_interrupted_call(self):
        with (
            mock.patch("lcdterm._worker.Job.wait", side_effect=KeyboardInterrupt),
            self.assertRaises(KeyboardInterrupt),
        ):
            self.lcd.write("old")
        with lcdterm.Display(self.socket) as other:
            other.write("new")
        self.assertEqual(self.lcd.read()[0].rstrip(), "new")

    def test_the_socket_is_found_as_the_command_finds_it(self):
        (self.folder / "lcdterm").symlink_to(".")
        for environment in [{"LCDTERM_SOCKET": str(self.socket)}, {"XDG_RUNTIME_DIR": str(self.folder)}]:
            with mock.patch.dict(os.environ, environment, clear=True), lcdterm.Display() as lcd:
                self.assertEqual(lcd.size.columns, 16)

    def test_a_missing_or_lost_daemon_is_named(self):
        with lcdterm.Display(self.socket, timeout=1) as impatient:
            self.kill_daemon()
            with self.assertRaisesRegex(lcdterm.DaemonError, "lost the daemon"):
                impatient.write("x")
        with self.assertRaisesRegex(lcdterm.DaemonError, "no daemon.*lcdterm serve"):
            lcdterm.Display(self.socket)

    def test_a_column_replaces_only_the_cells_of_the_text_and_never_wraps(self):
        self.lcd.write("................\n................")
        self.lcd.write("ab\nc", column=5)
        self.assertEqual(self.glass(), ["....ab..........", "....c..........."])
        with self.lcd.frame():
            self.lcd.wrap(True)
            self.lcd.write("wxyz", row=1, column=15)
        self.assertEqual(self.glass(), ["....ab........wx", "....c..........."])
        self.lcd.write("!")
        self.assertEqual(self.glass()[1], "!...c...........")

    def test_a_timed_column_covers_only_the_cells_of_the_text(self):
        self.lcd.write("................", row=2)
        for text, column, shown in [
            ("z\u0307ó", 5, "....żó.........."),
            ("x" * 15, 1, "x" * 15 + "."),
            ("x" * 16, 1, "x" * 16),
            ("wxyz", 15, "..............wx"),
            ("", 3, "................"),
        ]:
            self.lcd.write(text, row=2, column=column, seconds=3600)
            self.assertEqual(self.glass(), ["", shown])
            self.lcd.dismiss()

    def test_columns_and_the_text_after_them_come_back_after_a_restart(self):
        with self.lcd.layer() as layer:
            for value in ("1234", "56"):
                layer.write("T:", row=2, column=3)
                layer.write(value)
            layer.wrap(True)
            self.restart_daemon()
            layer.write("0123456789", row=1, column=1)
            layer.write("abcdefg")
            self.assertEqual(self.glass(), ["0123456789abcdef", "g T:5634"])

    def test_text_is_still_unicode_after_a_reset(self):
        self.lcd.reset()
        self.lcd.write("żółw")
        self.assertEqual(self.glass()[0], "żółw")

    def test_drawing_does_not_ask_for_the_status(self):
        with mock.patch.object(Channel, "ask", autospec=True, side_effect=Channel.ask) as ask:
            self.lcd.write("x")
        self.assertEqual(["show" in call.args[1] for call in ask.call_args_list], [False])

    def test_a_subclass_can_use_any_private_name(self):
        class Mine(lcdterm.Display):
            _draw = _send = _ask = _frame = None

        with Mine(self.socket) as mine:
            mine._connection = "a database"
            mine.write("fine")
        self.assertEqual(self.glass()[0], "fine")

    def test_a_layer_that_the_script_has_dropped_ends(self):
        def draw():
            layer = self.lcd.layer()
            with layer.frame():
                layer.write("brief")

        gc.disable()
        self.addCleanup(gc.enable)
        draw()
        wait_until(lambda: self.lcd.status()["layers"] == 0)


class ClearTest(DisplayCase):
    def setUp(self):
        super().setUp()
        self.enter(mock.patch("lcdterm._connection.CLEAR_GRACE", 30))

    def redraw(self, lcd, value="21"):
        lcd.clear()
        lcd.write("Temp ")
        lcd.write(value)
        lcd.backlight(True)
        lcd.write("Fan on", row=2)

    def test_a_loop_that_clears_and_writes_the_same_paints_nothing(self):
        for lcd in (self.lcd, self.enter(self.lcd.layer())):
            self.redraw(lcd)
            painted = self.frames.read_bytes()
            for _ in range(5):
                self.redraw(lcd)
            self.assertEqual(self.frames.read_bytes(), painted)

    def test_the_last_call_of_a_round_returns_with_the_new_text_on_the_glass(self):
        for value in ("21", "22", "9"):
            self.redraw(self.lcd, value)
            self.assertEqual(self.glass(), [f"Temp {value}", "Fan on"])

    def test_a_clear_that_no_text_follows_is_shown(self):
        self.redraw(self.lcd)
        with mock.patch("lcdterm._connection.CLEAR_GRACE", 0.01):
            self.lcd.clear()
        wait_until(lambda: self.glass() == ["", ""])

    def test_reading_and_closing_show_a_waiting_clear(self):
        for finish in (self.lcd.read, self.lcd.close):
            self.redraw(self.lcd)
            self.lcd.clear()
            finish()
            self.assertEqual(self.glass(), ["", ""])

    def test_a_waiting_clear_does_not_wipe_the_newer_text_of_another_display(self):
        other = self.enter(lcdterm.Display(self.socket))
        self.redraw(self.lcd)
        self.lcd.clear()
        other.write("newer")
        self.assertEqual([row.rstrip() for row in self.lcd.read()], ["newer", ""])

    def test_a_waiting_clear_is_not_lost_in_a_restart(self):
        self.redraw(self.lcd)
        self.lcd.clear()
        self.restart_daemon()
        self.lcd.write("new")
        self.assertEqual(self.glass(), ["new", ""])


class ReloadTest(DaemonCase):
    def setUp(self):
        super().setUp()
        # The daemon reloads only if it takes itself for systemd's service.
        launcher = self.folder / "lcdterm"
        launcher.write_text('#!/bin/sh\nLISTEN_PID=$$ exec "$LCDTERM_BINARY" "$@"')
        launcher.chmod(0o755)
        self.simulator.env["PATH"] = f"{self.folder}:{os.environ['PATH']}"

    def reload(self, **settings):
        self.simulator._configure(settings)
        self.daemon.send_signal(signal.SIGHUP)

    def test_a_menu_ends_when_the_buttons_are_removed(self):
        self.simulate()
        lcd = self.enter(lcdterm.Display(keep_going=True))
        choice = in_thread(lambda: lcd.menu(["a"]))
        self.simulator.wait_for(">a")
        self.reload(encoder=[17, 27])
        self.assertIsInstance(choice.exception(30), lcdterm.DaemonError)

    def test_a_script_goes_on_after_a_change_of_size(self):
        self.simulate(size="16x2")
        lcd = self.enter(lcdterm.Display())
        layer = self.enter(lcd.layer(row=2))
        layer.write("layer")
        self.reload(size="20x4")
        while layer.size.rows == 1:
            layer.write("more", row=1, column=7)
        layer.write("end", row=3)
        self.assertEqual([row[:5] for row in self.rows()], ["", "layer", "", "end"])

    def test_a_script_keeps_its_layer_and_learns_the_new_settings(self):
        self.simulate(backlight_color="none")
        lcd = self.enter(lcdterm.Display())
        self.enter(lcd.layer(row=2, column=9)).write("layer")
        self.assertWarnsRegex(UserWarning, "only one color", lcd.backlight, "red")
        self.reload(backlight_color="blue", wrap=True)
        wait_until(lambda: self.status()["color"] is not None)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            lcd.backlight("green")
        lcd.write("a", column=15)
        lcd.write("not wrapped")
        self.assertEqual((self.rows(), self.status()["color"]), (["an".rjust(16), "layer".rjust(13)], "green"))


class MissingDisplayTest(DaemonCase):
    def setUp(self):
        super().setUp()
        self.start_daemon_without_display()

    def test_every_way_of_drawing_says_what_is_wrong_with_the_display(self):
        lcd = self.enter(lcdterm.Display())
        layer = self.enter(lcd.layer())

        def frame():
            with lcd.frame():
                lcd.write("x")

        timed = functools.partial(lcd.write, "x", seconds=1)
        calls = [lcd.clear, lambda: lcd.write("x"), frame, layer.clear, timed, Lcd, lambda: CharLCD(keep_going=False)]
        for call in calls * 2:
            self.assertRaisesRegex(lcdterm.DaemonError, "not answering.*/no/such", call)
        self.assertEqual(lcd.status()["mode"], "waiting")
        self.assertIsNone(lcd.key(timeout=0))

    def test_with_keep_going_the_daemon_keeps_the_text(self):
        Lcd(keep_going=True).lcd_display_string("a")
        CharLCD().write_string("b")
        lcd = self.enter(lcdterm.Display(keep_going=True))
        lcd.write("c", column=2)
        self.enter(lcd.layer(row=2)).write("layer")
        self.assertEqual([row.rstrip() for row in lcd.read()], ["bc", "layer"])
        self.assertRaisesRegex(lcdterm.RangeError, "only digits", lcd.big, "abc")


class ChannelTest(DaemonCase):
    def test_events_of_unknown_kinds_are_passed_over_however_they_are_cut(self):
        replies = b"\x1b]44780;new-kind2;a=b\x07\x1b]44780;ping\x07\x1b[?1;2c\x1b]44780;key;up\x07\x1b[2;3R"
        events = []
        channel = mock.Mock(read=mock.Mock(side_effect=[bytes([byte]) for byte in replies]), write=len)
        with mock.patch("lcdterm._channel.connect", return_value=channel), mock.patch("lcdterm._channel.Watch"):
            answers = Channel("unused", 30, lambda *event: events.append(event)).ask("\x1b[6n", "R")
        self.assertEqual((answers, events[-1]), ({"R": "2;3"}, ("key", "up")))
