//! The pages that suit each size of display.

use super::Page;
use crate::units::Size;

pub fn pages(size: Size) -> Vec<Page> {
    // The address leads where there is one row: it is what people look for first.
    let templates: &[&str] = match (size.columns, size.rows) {
        (20.., 4) => &["{host}{gap}{time}\n{ip}{gap}{temp}\nload {load}{gap}up {uptime}\nmem {mem}{gap}disk {disk}"],
        (16.., 4) => {
            &["{host}\n{ip}\n{time}{gap}{temp}\nload {load}", "{host}\n{ip}\nmem {mem}{gap}disk {disk}\nup {uptime}"]
        }
        (20.., 2) => &["{host}{gap}{time}\n{ip}{gap}{temp}", "load {load}{gap}up {uptime}\nmem {mem}{gap}disk {disk}"],
        (16.., 2) => &["{host}\n{ip}", "{time}{gap}{temp}\nload {load}", "mem {mem}{gap}disk {disk}\nup {uptime}"],
        (16.., _) => &["{ip}\n{host}\n{time}{gap}{temp}\nload {load}\nmem {mem}{gap}disk {disk}\nup {uptime}"],
        _ => &["{ip}\n{host}\n{time}\n{temp}\nld {load}\nmem {mem}\ndsk {disk}\nup {uptime}"],
    };
    templates.iter().filter_map(|template| Page::parse(template).ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_shows_all_eight_signs() {
        for (columns, rows) in [(8, 1), (8, 2), (16, 1), (16, 2), (16, 4), (20, 1), (20, 2), (20, 4), (24, 2), (40, 2)]
        {
            let pages = format!("{:?}", pages(Size::new(columns, rows)));
            for field in ["Host", "Ip", "Time", "Temperature", "Load", "Memory", "Disk", "Uptime"] {
                assert!(pages.contains(field), "{columns}x{rows} lacks {field}");
            }
        }
    }
}
