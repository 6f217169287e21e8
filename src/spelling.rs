//! Guesses what a misspelt name was meant to be.

pub fn nearest<'a>(misspelt: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let likeness = |name: &str| strsim::jaro_winkler(&misspelt.to_lowercase(), name);
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}
