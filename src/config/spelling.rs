//! Guesses what a misspelt name was meant to be.

/// Returns a name that differs by only a typo, or that starts with `misspelt`.
pub fn close<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let misspelt = misspelt.to_lowercase();
    let is_close = |&(distance, name): &(usize, &str)| {
        (distance <= (name.len() + 1) / 3 && distance < misspelt.len())
            || (misspelt.len() >= 4 && name.starts_with(&misspelt))
    };
    let rated = known.into_iter().map(|name| (strsim::damerau_levenshtein(&misspelt, name), name));
    rated.filter(is_close).min().map(|(_, name)| name)
}
