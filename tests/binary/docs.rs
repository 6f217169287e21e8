//! The links in the README and the manual.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::*;

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![project("README.md")];
    for folder in ["docs", "docs/reference"] {
        let files = fs::read_dir(project(folder)).unwrap().map(|file| file.unwrap().path());
        pages.extend(files.filter(|path| path.extension().is_some_and(|extension| extension == "md")));
    }
    pages
}

fn without_code_blocks(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// As GitHub makes them.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        words.replace(|letter: char| !letter.is_alphanumeric() && !" -_".contains(letter), "").replace(' ', "-")
    };
    without_code_blocks(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_leads_somewhere_and_every_page_is_linked() {
    let mut broken = Vec::new();
    let mut linked = vec![project("README.md")];
    for page in pages() {
        for rest in without_code_blocks(&page).split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if link.contains("://") {
                continue;
            } else if target.exists() && (anchor.is_empty() || anchors(&target).iter().any(|known| known == anchor)) {
                linked.push(target.canonicalize().unwrap());
            } else {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
    for page in pages() {
        assert!(linked.iter().any(|target| target.canonicalize().ok() == page.canonicalize().ok()), "{page:?}");
    }
}
