//! The host on its network: its name, the address under which it is reached, its signal and its traffic.

use std::net::IpAddr;
use std::str::FromStr;
use std::time::Instant;

use nix::ifaddrs::getifaddrs;
use nix::net::if_::InterfaceFlags;

use super::sensors::Sensors;
use super::value::Reading;

pub const OFFLINE: &str = "No network";
/// Name prefixes of the interfaces of containers and tunnels, which stay up when the cable is unplugged.
const VIRTUAL: [&str; 12] =
    ["docker", "br-", "podman", "cni", "flannel", "virbr", "lxcbr", "lxdbr", "tun", "wg", "tailscale", "zt"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RxTx {
    Rx,
    Tx,
}

/// The bytes that have passed an interface.
pub struct ByteCount {
    interface: Option<String>,
    bytes: u64,
    at: Instant,
}

pub fn host_name() -> Option<String> {
    Some(nix::unistd::gethostname().ok()?.to_string_lossy().split('.').next()?.into())
}

/// The address of `interface`, or the best address of any interface.
pub fn address(interface: Option<&str>, sensors: &Sensors) -> Option<String> {
    best(addresses(interface), &sensors.file("proc/net/route")).map(|address| address.to_string())
}

/// `None` if there is no network.
pub fn external_address(sensors: &Sensors) -> Option<String> {
    let mut candidates = addresses(None);
    candidates.retain(|(name, address)| is_external(name, address));
    best(candidates, &sensors.file("proc/net/route")).map(|address| address.to_string())
}

/// From 0% at -100 dBm to 100% at -50.
pub fn signal(interface: Option<&str>, sensors: &Sensors) -> Option<Reading> {
    let table = sensors.file("proc/net/wireless");
    for (name, figures) in rows(&table) {
        let Some(level) = figure::<f64>(figures, 2) else { continue };
        // Without a link, the level is 0 or -256.
        if interface.is_none_or(|wanted| name == wanted) && level != 0.0 && level > -256.0 {
            // Some drivers give a percentage.
            let percent = if level < 0.0 { 2.0 * (level + 100.0) } else { level };
            return Some(Reading::percent(percent.clamp(0.0, 100.0)));
        }
    }
    None
}

/// Bytes per second since `last`, which is left empty if there is no such interface. Without `interface`, this
/// counts the default route's interface, or else all physical ones.
pub fn traffic(
    direction: RxTx,
    interface: Option<&str>,
    sensors: &Sensors,
    last: &mut Option<ByteCount>,
    now: Instant,
) -> Option<Reading> {
    let routes = sensors.file("proc/net/route");
    let table = sensors.file("proc/net/dev");
    let interface = interface.or_else(|| default_interface(&routes));
    let is_counted = |name: &str| match interface {
        Some(wanted) => name == wanted,
        None => name != "lo" && !is_virtual(name),
    };
    let column = if direction == RxTx::Rx { 0 } else { 8 };
    let counts = rows(&table).filter(|(name, _)| is_counted(name)).filter_map(|(_, figures)| figure(figures, column));
    let before = last.take();
    let bytes = counts.reduce(u64::wrapping_add)?;
    *last = Some(ByteCount { interface: interface.map(String::from), bytes, at: now });
    let before = before?;
    if before.interface.as_deref() != interface || before.at >= now {
        return None;
    }
    let rate = bytes.checked_sub(before.bytes)? as f64 / (now - before.at).as_secs_f64();
    Some(Reading::bytes(rate))
}

/// Each interface's name and statistics, from a table in /proc/net.
fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table.lines().filter_map(|line| line.trim_start().split_once(':'))
}

fn figure<T: FromStr>(figures: &str, column: usize) -> Option<T> {
    figures.split_whitespace().nth(column)?.parse().ok()
}

fn is_connected(flags: InterfaceFlags) -> bool {
    flags.contains(InterfaceFlags::IFF_RUNNING) && !flags.contains(InterfaceFlags::IFF_LOOPBACK)
}

fn is_virtual(interface: &str) -> bool {
    VIRTUAL.iter().any(|start| interface.starts_with(start))
}

/// A host gives itself such an address when no DHCP server answers.
fn is_self_assigned(address: &IpAddr) -> bool {
    matches!(address, IpAddr::V4(address) if address.is_link_local())
}

fn is_external(interface: &str, address: &IpAddr) -> bool {
    !is_virtual(interface) && !is_self_assigned(address)
}

/// The addresses of `interface`, or of all that are connected, each with its interface's name.
fn addresses(interface: Option<&str>) -> Vec<(String, IpAddr)> {
    let mut found = Vec::new();
    for entry in getifaddrs().into_iter().flatten() {
        let Some(address) = entry.address else { continue };
        if !interface.map_or(is_connected(entry.flags), |wanted| entry.interface_name == wanted) {
            continue;
        }
        if let Some(ipv4) = address.as_sockaddr_in() {
            found.push((entry.interface_name, IpAddr::V4(ipv4.ip().into())));
        } else if let Some(ipv6) = address.as_sockaddr_in6() {
            found.push((entry.interface_name, IpAddr::V6(ipv6.ip())));
        }
    }
    found
}

/// IPv4 first, since it fits a row; then the default route's interface. A self-assigned IPv4
/// address comes last, and a link-local IPv6 one never.
fn best(mut candidates: Vec<(String, IpAddr)>, routes: &str) -> Option<IpAddr> {
    let outward = default_interface(routes);
    candidates.retain(|(_, address)| !matches!(address, IpAddr::V6(address) if address.is_unicast_link_local()));
    let rank =
        |(name, address): &(String, IpAddr)| (is_self_assigned(address), address.is_ipv6(), Some(&**name) != outward);
    candidates.into_iter().min_by_key(rank).map(|(_, address)| address)
}

fn default_interface(routes: &str) -> Option<&str> {
    let defaults = routes.lines().filter_map(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [interface, "00000000", _, _, _, _, metric, "00000000", ..] => Some((metric.parse::<u32>().ok()?, interface)),
        _ => None,
    });
    defaults.min().map(|(_, interface)| interface)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dashboard::sources::sensors::tests::with_files;

    const ROUTES: &str = "Iface\tDestination\tGateway \tFlags\tRefCnt\tUse\tMetric\tMask\t\tMTU\tWindow\tIRTT\n\
        wlan0\t00000000\t010200C0\t0003\t0\t0\t600\t00000000\t0\t0\t0\n\
        eth0\t00000000\t010200C0\t0003\t0\t0\t100\t00000000\t0\t0\t0\n";

    fn chosen(candidates: &[(&str, &str)]) -> Option<String> {
        let candidates = candidates.iter().map(|(name, address)| (name.to_string(), address.parse().unwrap()));
        best(candidates.collect(), ROUTES).map(|address| address.to_string())
    }

    #[test]
    fn the_default_routes_ipv4_address_wins() {
        let all = [("docker0", "198.51.100.1"), ("wlan0", "192.0.2.8"), ("eth0", "2001:db8::7"), ("eth0", "192.0.2.7")];
        assert_eq!(chosen(&all).unwrap(), "192.0.2.7");
    }

    #[test]
    fn link_local_addresses_are_a_last_resort() {
        assert_eq!(chosen(&[("eth0", "169.254.3.3"), ("eth0", "2001:db8::7")]).unwrap(), "2001:db8::7");
        assert_eq!(chosen(&[("eth0", "fe80::1")]), None);
    }

    #[test]
    fn containers_tunnels_and_self_assigned_addresses_are_no_network() {
        let all = [("docker0", "198.51.100.1"), ("wg0", "192.0.2.1"), ("eth0", "169.254.3.3"), ("br0", "192.0.2.7")];
        assert_eq!(
            all.map(|(name, address)| is_external(name, &address.parse().unwrap())),
            [false, false, false, true]
        );
    }

    #[test]
    fn the_signal_is_that_of_the_first_interface_with_a_link() {
        let root = tempfile::tempdir().unwrap();
        let table = "Inter-| sta-|   Quality        |\n face | tus | link level noise |\n \
            wlan0: 0000    0     0     0        0\n wlan1: 0000   43.  -67.  -256        0\n";
        let sensors = with_files(&root, &[("proc/net/wireless", table)]);
        assert_eq!(signal(None, &sensors).unwrap().text, "66%");
        assert_eq!(signal(Some("wlan0"), &sensors), None);
    }

    #[test]
    fn traffic_is_the_default_routes_and_survives_a_counter_that_starts_over() {
        let root = tempfile::tempdir().unwrap();
        let start = Instant::now();
        let mut last = None;
        let mut rate = |second, sent: u64| {
            let table = format!(" wlan0: 1 0 0 0 0 0 0 0 {second} 0\n  eth0: 5 0 0 0 0 0 0 0 {sent} 0\n");
            let sensors = with_files(&root, &[("proc/net/route", ROUTES), ("proc/net/dev", &table)]);
            let now = start + std::time::Duration::from_secs(second);
            traffic(RxTx::Tx, None, &sensors, &mut last, now).map(|value| value.text)
        };
        assert_eq!([rate(0, 1000), rate(2, 5000), rate(3, 10)], [None, Some("2.0kB".into()), None]);
    }
}
