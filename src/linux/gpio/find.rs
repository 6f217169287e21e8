//! Finds the chip that the `chip` setting means. Chip numbers change between kernels; labels do not.

use std::fs;
use std::path::PathBuf;

use super::{Chip, Error, Uapi};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChipChoice {
    Auto,
    Path(PathBuf),
    Label(String),
}

impl ChipChoice {
    pub fn open(&self, uapi: Option<Uapi>) -> Result<Chip, Error> {
        if let Self::Path(path) = self {
            if path.try_exists().unwrap_or(true) {
                return Chip::open(path, uapi);
            }
        }
        let (mut chips, permission_error) = all_chips(uapi);
        let chosen = match self {
            Self::Path(_) => None,
            Self::Label(label) => chips.iter().position(|chip| chip.label == *label || chip.path.ends_with(label)),
            // A chip that could not be opened may be the header's, so then none is "the only one".
            Self::Auto => {
                chips.iter().position(Chip::is_header).or((chips.len() == 1 && permission_error.is_none()).then_some(0))
            }
        };
        if let Some(index) = chosen {
            return Ok(chips.swap_remove(index));
        }
        let found = chips.iter().map(Chip::to_string).collect();
        Err(match (self, permission_error) {
            (Self::Path(path), _) => Error::NoSuchChip { wanted: format!("no GPIO chip at {}", path.display()), found },
            (_, Some(permission_error)) => permission_error,
            (Self::Label(label), _) => {
                Error::NoSuchChip { wanted: format!("no GPIO chip with the label {label}"), found }
            }
            (Self::Auto, _) => Error::NoSuchChip { wanted: "no GPIO chip for a Raspberry Pi header".into(), found },
        })
    }
}

/// The chips that can be opened, and the permission error if there was one.
pub(super) fn all_chips(uapi: Option<Uapi>) -> (Vec<Chip>, Option<Error>) {
    let mut chips = Vec::new();
    let mut permission_error = None;
    for path in chip_paths() {
        match Chip::open(&path, uapi) {
            Ok(chip) => chips.push(chip),
            Err(error @ Error::NoPermission(_)) => permission_error = Some(error),
            Err(_) => {}
        }
    }
    (chips, permission_error)
}

/// Each chip once: Pi OS links gpiochip4 to gpiochip0.
fn chip_paths() -> Vec<PathBuf> {
    let entries = fs::read_dir("/dev").into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries
        .filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"gpiochip"))
        .filter_map(|entry| entry.path().canonicalize().ok())
        .collect();
    paths.sort();
    paths.dedup();
    paths
}
