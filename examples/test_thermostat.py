#!/usr/bin/env python3
"""Tests thermostat.py on the simulator. Plain files stand in for the sensor and the heater."""

import subprocess
import tempfile
import unittest
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lcdterm.testing import Simulator


class ThermostatTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.sensor, self.heater, self.settings = (Path(folder.name, name) for name in ("sensor", "heater", "saved"))
        self.sensor.write_text("20100\n")

    @contextmanager
    def thermostat(self) -> Iterator[Simulator]:
        command = [Path(__file__).with_name("thermostat.py"), self.sensor, self.heater, self.settings]
        with Simulator(size="16x2") as simulator, subprocess.Popen(command, env=simulator.env) as script:
            try:
                yield simulator
            finally:
                script.terminate()

    def test_a_higher_target_turns_the_heater_on_and_is_saved(self) -> None:
        with self.thermostat() as simulator:
            simulator.wait_for("Room      20.1°C\nIdle      20.0°C")
            simulator.press("enter")
            simulator.wait_for(">Target")
            simulator.press("enter")
            simulator.wait_for("Heat to")
            simulator.press("cw")
            simulator.press("enter")
            simulator.wait_for("Settings")
            simulator.press("enter", hold=1.2)
            simulator.wait_for("Heating   20.5°C")
        self.assertIn("20.5", self.settings.read_text())

    def test_the_heater_goes_off_without_a_sensor(self) -> None:
        self.sensor.write_text("15000\n")
        with self.thermostat() as simulator:
            simulator.wait_for("Heating")
            self.sensor.unlink()
            simulator.wait_for("No sensor\nIdle")
            self.assertNotIn("1", self.heater.read_text())


if __name__ == "__main__":
    unittest.main()
