"""After any calls and a restart of the daemon, the display is as it was before."""

import contextlib
import random
from unittest import mock

import lcdterm
from lcdterm.testing import Simulator
from support import DaemonCase, DisplayCase

WORDS = [
    "Door ",
    "OPEN",
    "499",
    " ",
    "\n",
    "żółw",
    "\x00\x01",
    "a long line of several words",
    "\x1b[31mred",
    "e\u0301",
]


def random_call(chance, is_layer):
    """Returns a method's name and its arguments, for a surface of at least 12x2."""
    text = "".join(chance.choices(WORDS, k=chance.randint(0, 3)))
    line = text.replace("\n", "")
    row, column = chance.randint(1, 2), chance.randint(1, 12)
    calls = [
        *[("write", [text], {})] * 8,
        *[("goto", [row, column], {})] * 2,
        ("write", [line], {"row": row, "align": chance.choice(["left", "center", "right"])}),
        ("write", [line], {"row": row, "column": column}),
        # On the shared screen, the daemon forgets that a word is unfinished.
        ("wrap", [chance.choice([True, False, "words" if is_layer else True])], {}),
        ("scroll", [chance.random() < 0.5], {}),
        ("glyph", [row - 1, [chance.randrange(32) for _ in range(8)]], {}),
        ("bar", [row, chance.randrange(101)], {}),
        ("big", [chance.choice(["1", "42", "x"])], {"column": column, "height": 2}),
        ("marquee", [row, line * 3], {"pause": "1h"}),
        ("backlight", [chance.choice([True, False, "red", "blue"])], {}),
        ("clear", [], {}),
    ]
    return ("reset", [], {}) if chance.random() < 0.01 else chance.choice(calls)


def make(surface, calls):
    """Several calls make a frame. Some are refused, such as big digits that do not fit."""
    with contextlib.suppress(lcdterm.RangeError), surface.frame() if len(calls) > 1 else contextlib.nullcontext():
        for name, positional, named in calls:
            getattr(surface, name)(*positional, **named)


def appearance(lcd):
    status = lcd.status()
    return status["rows"], status["backlight"], status["color"]


class PropertyTest(DaemonCase):
    def test_a_script_draws_the_same_as_on_a_daemon_that_never_restarts(self):
        """This also finds a cursor or a mode that comes back wrong, which only later calls would show."""
        for seed in range(12):
            chance = random.Random(seed)
            with contextlib.ExitStack() as stack:
                stack.enter_context(mock.patch("lcdterm._journal._LONGEST", chance.choice([0, 1000, 20_000])))
                daemons = [stack.enter_context(Simulator(size="20x4")) for _ in range(2)]
                places = [{"row": 3, "column": 5}, {"row": 2, "rows": 2, "columns": 12}][: seed % 3]
                displays = [daemon.display for daemon in daemons]
                surfaces = [[lcd, *(stack.enter_context(lcd.layer(**at)) for at in places)] for lcd in displays]
                for number in range(250):
                    index = chance.randint(0, len(places))
                    calls = [random_call(chance, index > 0) for _ in range(chance.choice([1, 1, 1, 3]))]
                    for twin in surfaces:
                        make(twin[index], calls)
                        # This ends the wait of a clear, which depends on the time.
                        twin[index].read()
                    if chance.random() < 0.05:
                        daemons[0].restart()
                    self.assertEqual(*map(appearance, displays), f"seed {seed}, call {number} on {index}: {calls}")


class LongRunTest(DisplayCase):
    def test_old_text_does_not_come_back_and_the_journal_does_not_grow(self):
        layer = self.enter(self.lcd.layer())
        for text in ("Door closed", "Door OPEN  "):
            layer.goto(1)
            layer.write(text)
            for tick in range(500):
                layer.goto(2, 3)
                layer.write(tick)
        self.restart_daemon()
        self.assertEqual([row.rstrip() for row in layer.read()], ["Door OPEN", "  499"])
        self.assertLess(len(layer._Display__connection._journal._steps), 200)

    def test_a_layer_comes_back_while_the_script_is_busy_with_something_else(self):
        self.enter(self.lcd.layer()).write("Backup running")
        self.restart_daemon()
        self.simulator.wait_for("Backup running")

    def test_a_layer_that_has_only_defined_characters_still_covers_nothing(self):
        self.lcd.write("below")
        layer = self.enter(self.lcd.layer())
        for dots in range(200):
            layer.glyph(0, [dots % 32])
        self.restart_daemon()
        self.assertEqual(layer.read()[0].rstrip(), "below")


class DismissedTest(DisplayCase):
    def test_drawing_on_a_dismissed_layer_raises_even_after_a_restart(self):
        layer = self.enter(self.lcd.layer())
        layer.write("layer")
        self.assertFalse(layer.dismissed)
        self.lcd.dismiss(all=True)
        for _ in range(2):
            for call in (lambda: layer.write("x"), lambda: layer.bar(1, 50, seconds=60), layer.clear, layer.key):
                self.assertRaisesRegex(lcdterm.DismissedError, "open a new one", call)
            self.assertEqual((layer.dismissed, self.lcd.dismissed, self.rows()), (True, False, ["", ""]))
            self.restart_daemon()
        layer.alert("still works", seconds=60)
        self.simulator.wait_for("still works")

    def test_a_script_that_keeps_going_can_ask(self):
        layer = self.enter(self.enter(lcdterm.Display(self.simulator.socket, keep_going=True)).layer())
        layer.write("layer")
        self.lcd.dismiss(all=True)
        layer.write("ignored")
        self.assertEqual((layer.key(timeout=0), layer.dismissed, self.rows()), (None, True, ["", ""]))

    def test_a_layer_whose_time_is_up_has_not_been_dismissed(self):
        layer = self.enter(self.lcd.layer(seconds=0.2))
        self.lcd.write("below")
        layer.write("layer")
        self.simulator.wait_for("below")
        for _ in range(2):
            layer.write("late")
            self.assertEqual((layer.dismissed, self.rows()), (False, ["below", ""]))
            self.restart_daemon()
