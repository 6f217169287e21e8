pub mod units;
pub mod hd44780;
pub mod gpio;
pub mod protocol;
pub mod screen;
pub mod font;
pub mod sim;
