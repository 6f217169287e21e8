"""Several displays, chosen by name or by I2C address."""

import os
import signal
import socket
import subprocess
import warnings
from unittest import mock

import lcdterm
from lcdterm import _address, _i2c
from lcdterm.adafruit_charlcd import Adafruit_CharLCDPlate
from lcdterm.i2c_lcd_driver import Lcd
from lcdterm.rplcd import CharLCD
from support import DaemonCase, wait_until


class DisplaysCase(DaemonCase):
    """The folder stands in for /etc and for the user's runtime folder, and has the system's folder in it."""

    def setUp(self):
        super().setUp()
        self.enter(mock.patch.object(_address, "SYSTEM_FOLDER", str(self.folder / "system")))
        os.environ.update(XDG_RUNTIME_DIR=str(self.folder), LCDTERM_ETC=str(self.folder), LCDTERM_SOCKET="")
        os.environ["PATH"] = f"{self.folder}:{os.environ['PATH']}"
        self.set_unit_states("inactive inactive")
        self.sockets = {}

    def set_unit_states(self, states):
        systemctl = self.folder / "systemctl"
        systemctl.write_text(f"#!/bin/sh\nprintf '%s\\n' {states}\n")
        systemctl.chmod(0o755)

    def configure(self, name, settings):
        (self.folder / "lcdterm.d").mkdir(exist_ok=True)
        with open(_address.config_file(name), "w") as file:
            file.write(settings)

    def add(self, name, address=None, bus="i2c-1", base="lcdterm"):
        """A daemon reports its address and keeps its text even though its bus does not exist."""
        folder = self.folder / base / ("" if name == "default" else f"displays/{name}")
        path = self.sockets[name] = folder / "socket"
        wiring = ["--wait-for-chip", "--i2c", address, "--i2c-bus", self.folder / bus] if address else ["--simulate"]
        command = [os.environ["LCDTERM_BINARY"], "serve", "--config", os.devnull, "--greeting", "", "--size", "16x2"]
        command += [*wiring, "--socket", path, "--fifo", folder / "fifo"]
        quiet = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        daemon = self.enter(subprocess.Popen(command, **quiet))
        self.addCleanup(daemon.kill)
        show = [os.environ["LCDTERM_BINARY"], "show", "--json", "--socket", path]
        wait_until(lambda: subprocess.run(show, capture_output=True).stdout)
        return daemon

    def showing(self, text):
        def top_row(path):
            with lcdterm.Display(path) as display:
                return display.read()[0].rstrip()

        return [name for name, path in self.sockets.items() if top_row(path) == text]


class NameTest(DisplaysCase):
    def test_arguments_beat_the_environment_and_a_socket_beats_a_name(self):
        self.add("default")
        self.add("shed")
        self.add("desk", base="system")
        desk = str(self.sockets["desk"])
        cases = [
            ({}, {}, "default"),
            ({"name": "shed"}, {}, "shed"),
            ({"name": "desk"}, {}, "desk"),
            ({}, {"LCDTERM_DISPLAY": "shed"}, "shed"),
            ({}, {"LCDTERM_DISPLAY": ""}, "default"),
            ({}, {"LCDTERM_DISPLAY": "shed", "LCDTERM_SOCKET": desk}, "desk"),
            ({"name": "default"}, {"LCDTERM_DISPLAY": "shed", "LCDTERM_SOCKET": desk}, "default"),
            ({"name": "shed", "socket": desk}, {}, "desk"),
        ]
        for number, (arguments, environment, name) in enumerate(cases):
            with mock.patch.dict(os.environ, environment), lcdterm.Display(**arguments) as lcd:
                lcd.write(number, row=1)
            self.assertEqual(self.showing(str(number)), [name], (arguments, environment))

    def test_an_unsafe_name_is_refused(self):
        for name in ["", "../x", "a b", "-a", "_a", "a.b", "é", "a\n", "a" * 21, 5]:
            self.assertRaisesRegex(lcdterm.RangeError, "name cannot be.*up to 20", lcdterm.Display, name=name)
        os.environ["LCDTERM_DISPLAY"] = "a/b"
        self.assertRaisesRegex(lcdterm.RangeError, "LCDTERM_DISPLAY cannot be", lcdterm.Display)

    def test_a_missing_display_is_explained(self):
        self.add("desk")
        self.configure("shed", "")
        self.configure("not safe", "")
        for name, words in [
            ("Shed", "no display named Shed. The displays are: default, desk, shed. .*--display Shed"),
            ("shed", "no daemon is listening .*start lcdterm@shed"),
            (None, "no daemon is listening .*start lcdterm`.*desk, shed"),
        ]:
            self.assertRaisesRegex(lcdterm.DaemonError, words, lcdterm.Display, name=name)


class AddressTest(DisplaysCase):
    def reached_by(self, address, **arguments):
        lcd = CharLCD("PCF8574", address, cols=16, rows=2, **arguments)
        lcd.write_string("here")
        names = self.showing("here")
        lcd.close(clear=True)
        return names

    def idle_socket(self, name):
        """Listens as systemd does for a stopped service. Returns a function that says if anyone has connected."""
        path = _address.system_socket(name)
        os.makedirs(os.path.dirname(path))
        listener = self.enter(socket.socket(socket.AF_UNIX))
        listener.bind(path)
        listener.listen()
        listener.setblocking(False)

        def was_used():
            try:
                listener.accept()[0].close()
            except BlockingIOError:
                return False
            return True

        return was_used

    def test_each_object_finds_its_display(self):
        self.add("default", "0x27")
        self.add("shed", "0x26")
        self.add("desk", "0x3f", base="system")
        self.set_unit_states("active active")
        for address, name in [(0x27, "default"), (0x26, "shed"), (0x3F, "desk"), (0x20, "default")]:
            self.assertEqual(self.reached_by(address), [name])
        drivers = {name: Lcd(address, keep_going=True) for name, address in [("shed", 0x26), ("default", None)]}
        for name, driver in drivers.items():
            driver.lcd_display_string(name)
            self.assertEqual(self.showing(name), [name])

    def test_the_tutorial_drivers_constant_and_the_plates_address_choose_too(self):
        self.add("default", "0x27")
        self.add("shed", "0x20")
        with mock.patch("lcdterm.i2c_lcd_driver.ADDRESS", 0x20):
            Lcd(keep_going=True).lcd_display_string("constant")
        self.assertEqual(self.showing("constant"), ["shed"])
        Adafruit_CharLCDPlate().message("plate")
        self.assertEqual(self.showing("plate"), ["shed"])

    def test_the_port_chooses_between_equal_addresses(self):
        for name, bus in [("default", "i2c-1"), ("desk", "i2c-3"), ("shed", "i2c-4")]:
            self.add(name, "0x27", bus)
        for bus, name in [("i2c-4", "shed"), ("i2c-3", "desk"), ("i2c-1", "default"), ("i2c-9", "default")]:
            self.assertEqual(self.reached_by(0x27, port=self.folder / bus), [name])
        self.assertEqual(_i2c.device(0x27, 3), _i2c.device(0x27, "/dev/i2c-3"))

    def test_the_environment_beats_the_address(self):
        self.add("default")
        self.add("shed", "0x26")
        for environment in [{"LCDTERM_SOCKET": str(self.sockets["default"])}, {"LCDTERM_DISPLAY": "default"}]:
            with mock.patch.dict(os.environ, environment):
                self.assertEqual(self.reached_by(0x26), ["default"])

    def test_two_addresses_on_one_display_give_a_warning(self):
        self.add("default")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            CharLCD("PCF8574", 0x20).close()
            drivers = [CharLCD("PCF8574", 0x27), Lcd(0x27), Lcd(), CharLCD()]
            self.assertEqual(caught, [])
            drivers.append(CharLCD("PCF8574", 0x26))
        (warning,) = caught
        self.assertRegex(str(warning.message), "0x27 .* 0x26 .* same display.*lcdterm setup --display")
        self.assertEqual(warning.filename, __file__)

    def test_without_named_displays_there_is_no_search(self):
        self.add("default")
        with mock.patch.object(_i2c, "_probe", side_effect=AssertionError):
            self.assertEqual(self.reached_by(0x27), ["default"])

    def test_text_for_a_stopped_daemon_goes_to_no_other_display(self):
        self.add("default")
        self.configure("shed", "i2c = 0x26\n")
        with self.assertRaisesRegex(lcdterm.DaemonError, "lcdterm@shed"):
            self.reached_by(0x26)
        with self.assertRaisesRegex(lcdterm.DaemonError, "name='shed'"):
            lcdterm.Display("shed")

    def test_a_stopped_service_is_started_only_for_its_own_address(self):
        self.add("default")
        self.set_unit_states("active inactive")
        self.configure("shed", "# i2c = 0x27\nbacklight-i2c = 0x27\ni2c = 0x26\n")
        was_used = self.idle_socket("shed")
        self.assertEqual((self.reached_by(0x27), was_used()), (["default"], False))
        # It is slow to start, and is chosen all the same.
        self.assertEqual((_i2c.find_socket(_i2c.device(0x26)), was_used()), (_address.system_socket("shed"), True))

    def test_a_stuck_daemon_is_passed_over(self):
        self.add("default")
        stuck = self.add("desk", "0x3f")
        del self.sockets["desk"]
        self.add("shed", "0x26")
        stuck.send_signal(signal.SIGSTOP)
        self.assertEqual(self.reached_by(0x26), ["shed"])

    def test_the_usual_spellings_of_a_configuration_are_recognised(self):
        for settings, device in [
            ("i2c = 0x27", (0x27, 1)),
            ("\ufeffI2C='3F' # desk\r\ni2c_bus = 3", (0x3F, 3)),
            ('i2c = 63\ni2c-bus = "/dev/i2c-4"', (0x3F, 4)),
            ('controller = "aip31068"', (0x3E, 1)),
        ]:
            self.configure("shed", settings)
            self.assertEqual(_i2c._configured_device("shed", device[0]), _i2c.device(*device))
            self.assertIsNone(_i2c._configured_device("shed", 0x20))
