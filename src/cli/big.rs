//! `lcdterm big`.

use std::ffi::OsString;

use super::options::{from_one, row_and_column};
use super::widget::WidgetOptions;
use crate::diagnostics::Failure;
use crate::protocol::WidgetKind;
use crate::types::Position;

#[derive(clap::Args)]
pub struct Args {
    /// The top row, counting from 1
    #[arg(long, value_name = "N", default_value = "1", value_parser = from_one, allow_negative_numbers = true)]
    row: usize,
    /// Start in this column, and leave the rest of each row unchanged [default: centered]
    #[arg(long, value_name = "N", value_parser = from_one, allow_negative_numbers = true)]
    column: Option<usize>,
    /// Start in this row and column, such as 1,5
    #[arg(long, value_name = "ROW,COL", value_parser = row_and_column, conflicts_with_all = ["row", "column"])]
    at: Option<Position>,
    /// The height of the digits: 2 or 4 rows [default: the tallest that fits]
    #[arg(long, value_name = "ROWS", value_parser = from_one)]
    height: Option<usize>,
    #[command(flatten)]
    widget: WidgetOptions,
    /// The text, which can have digits, spaces and : . - ° % C F
    #[arg(value_parser = super::arguments::text(), allow_hyphen_values = true)]
    text: OsString,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let column = self.at.map(|at| at.column).or(self.column.map(|column| column - 1));
        self.widget.draw(
            WidgetKind::Big { height: self.height, column },
            self.at.map_or(self.row, |at| at.row + 1),
            &self.text,
        )
    }
}
