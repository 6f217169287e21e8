pub mod units;
pub mod hd44780;
pub mod gpio;
