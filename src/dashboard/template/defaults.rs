//! The pages that suit each size of display.

use super::Page;
use crate::types::Size;

pub fn pages(size: Size) -> Vec<Page> {
    // The address leads where there is one row: it is what people look for first.
    let templates: &[&str] = match (size.columns, size.rows) {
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
    };
    templates.iter().filter_map(|template| Page::parse(template).ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_shows_all_eight_signs() {
        for (columns, rows) in (1..=40).flat_map(|columns| (1..=4).map(move |rows| (columns, rows))) {
            let pages = format!("{:?}", pages(Size::new(columns, rows)));
            for field in ["Host", "Network", "Time", "Temperature", "Load", "Memory", "Disk", "Uptime"] {
                assert!(pages.contains(field), "{columns}x{rows} lacks {field}");
            }
        }
    }
}
