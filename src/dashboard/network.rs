//! Chooses the address under which the host is most likely to be reached.

use std::net::IpAddr;

use nix::ifaddrs::{InterfaceAddress, getifaddrs};
use nix::net::if_::InterfaceFlags;

/// `routes` is the text of /proc/net/route.
pub fn address(only_interface: Option<&str>, routes: &str) -> Option<String> {
    let wanted = |entry: &InterfaceAddress| match only_interface {
        Some(name) => entry.interface_name == name,
        None => {
            entry.flags.contains(InterfaceFlags::IFF_RUNNING) && !entry.flags.contains(InterfaceFlags::IFF_LOOPBACK)
        }
    };
    let candidates = getifaddrs().ok()?.filter(wanted).filter_map(|entry| {
        let address = entry.address?;
        let ipv4 = address.as_sockaddr_in().map(|address| IpAddr::V4(address.ip().into()));
        Some((entry.interface_name, ipv4.or(address.as_sockaddr_in6().map(|address| address.ip().into()))?))
    });
    best(candidates, routes).map(|address| address.to_string())
}

/// IPv4 first, since it fits a row; then the default route's interface. A self-assigned IPv4
/// address comes last, and a link-local IPv6 one never.
fn best(candidates: impl Iterator<Item = (String, IpAddr)>, routes: &str) -> Option<IpAddr> {
    let outward = default_interface(routes);
    let usable =
        candidates.filter(|(_, address)| !matches!(address, IpAddr::V6(address) if address.is_unicast_link_local()));
    let rank = |(interface, address): &(String, IpAddr)| {
        (
            matches!(address, IpAddr::V4(address) if address.is_link_local()),
            address.is_ipv6(),
            Some(interface.as_str()) != outward,
        )
    };
    usable.min_by_key(rank).map(|(_, address)| address)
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

    const ROUTES: &str = "Iface\tDestination\tGateway \tFlags\tRefCnt\tUse\tMetric\tMask\t\tMTU\tWindow\tIRTT\n\
        wlan0\t00000000\t010200C0\t0003\t0\t0\t600\t00000000\t0\t0\t0\n\
        eth0\t00000000\t010200C0\t0003\t0\t0\t100\t00000000\t0\t0\t0\n";

    fn chosen(candidates: &[(&str, &str)]) -> Option<String> {
        let candidates = candidates.iter().map(|(name, address)| (name.to_string(), address.parse().unwrap()));
        best(candidates, ROUTES).map(|address| address.to_string())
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
}
