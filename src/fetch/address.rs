//! Telling the public internet from this machine and its network.

use std::net::{IpAddr, Ipv4Addr};
use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::NextTimeout;
use url::{Host, Url};

pub fn is_private_ip(ip: IpAddr) -> bool {
    match ip.to_canonical() {
        IpAddr::V4(ip) => {
            // "This network", carrier-grade NAT, protocol assignments, benchmarking, and multicast upwards.
            let is_reserved = matches!(
                ip.octets(),
                [0, ..] | [100, 64..128, ..] | [192, 0, 0, _] | [198, 18..20, ..] | [224..=255, ..]
            );
            is_reserved || ip.is_private() || ip.is_loopback() || ip.is_link_local()
        }
        IpAddr::V6(ip) => match ip.segments() {
            // NAT64 and 6to4 carry an IPv4 address.
            [0x64, 0xff9b, .., high, low] | [0x2002, high, low, ..] => {
                is_private_ip(Ipv4Addr::from(u32::from(high) << 16 | u32::from(low)).into())
            }
            [first, ..] => first & 0xe000 != 0x2000,
        },
    }
}

/// What can be told without looking the host up.
pub fn is_private_by_name(url: &Url) -> bool {
    match url.host() {
        Some(Host::Ipv4(ip)) => is_private_ip(ip.into()),
        Some(Host::Ipv6(ip)) => is_private_ip(ip.into()),
        Some(Host::Domain(name)) => {
            let name = name.trim_end_matches('.');
            !name.contains('.')
                || [".localhost", ".local", ".internal", ".home.arpa"]
                    .iter()
                    .any(|ending| name.ends_with(ending))
        }
        None => true,
    }
}

/// Refuses private addresses at the moment of connecting, so that a name cannot change sides after a check.
#[derive(Debug)]
pub struct PublicOnly;

impl Resolver for PublicOnly {
    fn resolve(
        &self,
        uri: &Uri,
        config: &Config,
        timeout: NextTimeout,
    ) -> Result<ResolvedSocketAddrs, ureq::Error> {
        let found = DefaultResolver::default().resolve(uri, config, timeout)?;
        match found.iter().any(|address| is_private_ip(address.ip())) {
            true => Err(ureq::Error::Other(Box::new(PrivateAddress))),
            false => Ok(found),
        }
    }
}

#[derive(Debug)]
pub struct PrivateAddress;

impl std::fmt::Display for PrivateAddress {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("the host has a private address")
    }
}

impl std::error::Error for PrivateAddress {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn private_hosts_are_known_however_they_are_spelt() {
        let is_private =
            |host: &str| is_private_by_name(&Url::parse(&format!("http://{host}/")).unwrap());
        for host in [
            "127.1",
            "0x7f000001",
            "10.0.0.1",
            "100.64.0.1",
            "[::1]",
            "[::ffff:192.168.0.1]",
            "[64:ff9b::a00:1]",
            "[fd00::1]",
            "LOCALHOST.",
            "a.internal",
        ] {
            assert!(is_private(host), "{host}");
        }
        for host in ["example.org", "192.0.2.1", "[2001:db8::1]"] {
            assert!(!is_private(host), "{host}");
        }
    }

    #[test]
    fn the_resolver_refuses_a_name_that_leads_to_this_machine() {
        let timeout = NextTimeout {
            after: ureq::unversioned::transport::time::Duration::NotHappening,
            reason: ureq::Timeout::Resolve,
            per_read: None,
            per_write: None,
        };
        let refusal = PublicOnly
            .resolve(
                &Uri::from_static("http://localhost/"),
                &Config::default(),
                timeout,
            )
            .unwrap_err();
        assert!(matches!(refusal, ureq::Error::Other(why) if why.is::<PrivateAddress>()));
    }
}
