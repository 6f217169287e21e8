//! The pages that suit each size of display.

use super::Page;
use crate::types::Size;

pub fn pages(size: Size) -> Vec<Page> {
    templates(size).iter().filter_map(|template| Page::parse(template).ok()).collect()
}

fn templates(size: Size) -> &'static [&'static str] {
    // With one row the address comes first, because that is what people look for.
    match (size.columns, size.rows) {
        (40.., 4) => &["{host}{gap}{date} {time}\n{network}{gap}up {uptime}\n\
            load {load}  mem {mem}  disk {disk}{gap}{temp}\ncpu {cpu}{gap}in {rx}  out {tx}"],
        (20.., 4) => {
            &["{host}{gap}{time}\n{network}{gap}{temp}\nload {load}{gap}up {uptime}\nmem {mem}{gap}disk {disk}"]
        }
        (16.., 4) => &[
            "{host}\n{network}\n{time}{gap}{temp}\nload {load}",
            "{host}\n{network}\nmem {mem}{gap}disk {disk}\nup {uptime}",
        ],
        (20.., 2) => {
            &["{host}{gap}{time}\n{network}{gap}{temp}", "load {load}{gap}up {uptime}\nmem {mem}{gap}disk {disk}"]
        }
        (16.., 2) => &["{host}\n{network}", "{time}{gap}{temp}\nload {load}", "mem {mem}{gap}disk {disk}\nup {uptime}"],
        (16.., _) => &["{network}\n{host}\n{time}{gap}{temp}\nload {load}\nmem {mem}{gap}disk {disk}\nup {uptime}"],
        _ => &["{network}\n{host}\n{time}\n{temp}\nld {load}\nmem {mem}\ndsk {disk}\nup {uptime}"],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::{self, dashboard::PAGES, values};

    #[test]
    fn every_size_shows_all_eight_signs() {
        for (columns, rows) in (1..=40).flat_map(|columns| (1..=4).map(move |rows| (columns, rows))) {
            let pages = format!("{:?}", pages(Size::new(columns, rows)));
            for field in ["Host", "Network", "Time", "Temperature", "Load", "Memory", "Disk", "Uptime"] {
                assert!(pages.contains(field), "{columns}x{rows} lacks {field}");
            }
        }
    }

    #[test]
    fn the_docs_list_the_default_pages_of_every_size() {
        let docs = include_str!("../../../docs/reference/dashboard.md");
        let block = docs.split("\n## The default pages").nth(1).unwrap().split("```").nth(1).unwrap();
        let mut listed = Vec::new();
        for entry in block.split("\n# ").skip(1) {
            let (sizes, toml) = entry.split_once('\n').unwrap();
            let pages = config::Document::new("docs", toml).settings().unwrap().each(&PAGES.key, values::text).unwrap();
            for (columns, rows) in sizes.split(", ").map(|size| size.split_once('x').unwrap()) {
                assert_eq!(pages, templates(Size::new(columns.parse().unwrap(), rows.parse().unwrap())), "{sizes}");
            }
            listed.push(pages);
        }
        for (columns, rows) in (1..=40).flat_map(|columns| (1..=4).map(move |rows| (columns, rows))) {
            assert!(listed.iter().any(|pages| pages == templates(Size::new(columns, rows))), "{columns}x{rows}");
        }
    }
}
