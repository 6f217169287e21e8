//! Tests of the real binary: its FIFO and socket, and its GPIO ioctls answered by the simulated chip.

mod built_in_i2c;
mod bus_faults;
mod buttons;
mod clients;
mod commands;
mod dashboard;
mod displays;
mod docs;
mod doctor;
mod endpoints;
mod farewell;
mod gpio;
mod hooks;
mod i2c;
mod install;
mod lcdproc;
mod lines;
mod menus;
mod package;
mod packaging;
mod picture;
mod pins;
mod press;
mod recipes;
mod released;
mod reload;
mod repair;
mod scripting;
mod settings;
mod setup;
mod setup_controls;
mod sharing;
// Some of its fields are read only in the daemon, by the preloaded library.
#[allow(dead_code)]
#[path = "../fake_gpiochip/shared.rs"]
mod shared;
mod simulate;
mod state;
mod support;
mod systemd;
mod terminfo;
mod write;
