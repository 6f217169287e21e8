//! Guesses what a misspelt name was meant to be.

/// Only a name that is a slip of the fingers away, or that begins with all of `misspelt`.
pub fn close<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let misspelt = misspelt.to_lowercase();
    let is_close = |&(slips, name): &(usize, &str)| {
        (slips <= (name.len() + 1) / 3 && slips < misspelt.len())
            || (misspelt.len() >= 4 && name.starts_with(&misspelt))
    };
    let rated = known.into_iter().map(|name| (strsim::damerau_levenshtein(&misspelt, name), name));
    rated.filter(is_close).min().map(|(_, name)| name)
}
