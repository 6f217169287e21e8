//! Tests of the stages, alone and together, on the simulator's clock.

mod backlight;
mod backpacks;
mod built_in_i2c;
mod checker;
mod color;
mod configuration;
mod daemon;
mod doctor;
mod driver;
#[path = "../../.fuzz/exercise.rs"]
mod exercise;
mod invariants;
mod kernel_cases;
mod layers;
mod lcd;
mod lcdproc;
mod menus;
mod odd_chips;
mod plate;
mod properties;
mod repair;
mod router;
mod strategies;
mod terminal;
mod text;
mod view;
mod widgets;
