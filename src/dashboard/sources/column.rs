//! One column of a line, for logs and CSV files.

use super::value::{NoValue, unquote};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Column {
    /// `None` is the last.
    pub index: Option<usize>,
    /// Without one, any run of blanks separates two columns.
    pub separator: Option<char>,
}

impl Column {
    /// A separator inside double quotes is text.
    pub fn of(self, line: &str) -> Result<&str, NoValue> {
        let mut is_quoted = false;
        let columns = line.split(|character: char| {
            is_quoted ^= character == '"';
            !is_quoted && self.separator.map_or(matches!(character, ' ' | '\t'), |separator| character == separator)
        });
        let columns: Vec<_> = columns.filter(|column| self.separator.is_some() || !column.is_empty()).collect();
        let fail = |reason, advice| NoValue::quoting(line, reason, advice);
        match self.index.map_or(columns.last(), |index| columns.get(index)).map(|column| unquote(column)) {
            Some("") => Err(fail("its column is empty", "Check the program that writes it")),
            Some(column) => Ok(column),
            None => Err(fail("its line has too few columns", "Check `column`, and for a CSV file add separator=,")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_column_is_missing_and_moves_no_other() {
        for (line, index, separator, column) in [
            ("Jan  1 12:00:01\t21,5", Some(3), None, Some("21,5")),
            ("Jan  1 12:00:01 21.4 ", None, None, Some("21.4")),
            ("2027-01-02 07:00:01,21,55", Some(1), Some(','), Some("21")),
            ("1798804801,,55.0", Some(1), Some(','), None),
            ("1798804801,,55.0", Some(2), Some(','), Some("55.0")),
            ("\t55", Some(1), Some('\t'), Some("55")),
            ("\"Shed, north\", \"21,5\"", Some(1), Some(','), Some("21,5")),
            ("a;b", Some(1), None, None),
        ] {
            assert_eq!(Column { index, separator }.of(line).ok(), column, "{line}");
        }
    }
}
