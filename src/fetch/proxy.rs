//! Proxies, as curl uses them: `https` is tunnelled, and plain `http` is handed over.
//!
//! ureq would tunnel both, but proxies commonly allow tunnels to port 443 only,
//! and most schemas have `http` addresses.

use base64::Engine;
use ipnet::IpNet;
use std::net::IpAddr;
use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::{
    Buffers, ConnectionDetails, Connector, NextTimeout, TcpConnector, Transport,
};
use ureq::{Agent, Proxy};
use url::{Host, Url};

/// The proxy that the environment sets for `url`. The error is the name of an unreadable variable.
pub fn for_url(url: &Url) -> Result<Option<Proxy>, String> {
    let for_scheme = format!("{}_proxy", url.scheme());
    let Some((name, value)) = variable(&for_scheme).or_else(|| variable("all_proxy")) else {
        return Ok(None);
    };
    if is_exempt_by_name(url) || is_exempt_by_address(url) {
        return Ok(None);
    }

    match Proxy::new(&value) {
        Ok(proxy) => Ok(Some(proxy)),
        Err(_) => Err(name),
    }
}

/// The spelling and value of a variable that is set, in lower case or else in capitals.
fn variable(name: &str) -> Option<(String, String)> {
    for name in [name.to_owned(), name.to_uppercase()] {
        if let Ok(value) = std::env::var(&name)
            && !value.is_empty()
        {
            return Some((name, value));
        }
    }
    None
}

/// ureq matches the names and wildcards in `no_proxy`.
fn is_exempt_by_name(url: &Url) -> bool {
    match (Proxy::try_from_env(), url.as_str().parse()) {
        (Some(proxy), Ok(uri)) => proxy.is_no_proxy(&uri),
        _ => false,
    }
}

/// Whether `no_proxy` has the address of `url`, alone or in a CIDR block such as `10.0.0.0/8`.
/// As in curl, a host name is not looked up for this.
fn is_exempt_by_address(url: &Url) -> bool {
    let address = match url.host() {
        Some(Host::Ipv4(address)) => IpAddr::from(address),
        Some(Host::Ipv6(address)) => IpAddr::from(address),
        _ => return false,
    };
    let Some((_, entries)) = variable("no_proxy") else {
        return false;
    };

    entries
        .split([',', ' '])
        .any(|entry| match entry.parse::<IpNet>() {
            Ok(block) => block.contains(&address),
            Err(_) => entry.parse() == Ok(address),
        })
}

/// An agent that hands each request to `proxy`.
pub fn forwarding_agent(config: Config, proxy: Proxy) -> Agent {
    Agent::with_parts(
        config,
        TcpConnector::default().chain(Forward(proxy.clone())),
        Forward(proxy),
    )
}

/// Connects to the proxy, whatever host a request names.
#[derive(Debug)]
struct Forward(Proxy);

impl Resolver for Forward {
    fn resolve(
        &self,
        _: &Uri,
        config: &Config,
        timeout: NextTimeout,
    ) -> Result<ResolvedSocketAddrs, ureq::Error> {
        DefaultResolver::default().resolve(self.0.uri(), config, timeout)
    }
}

impl<In: Transport> Connector<In> for Forward {
    type Out = Forwarded<In>;

    fn connect(
        &self,
        details: &ConnectionDetails,
        chained: Option<In>,
    ) -> Result<Option<Self::Out>, ureq::Error> {
        let authority = details.uri.authority().map_or("", |found| found.as_str());
        let host = authority.rsplit('@').next().unwrap_or_default();

        Ok(chained.map(|inner| Forwarded {
            inner,
            origin: format!("http://{host}"),
            authorization: authorization_header(&self.0),
        }))
    }
}

/// The whole header line, or nothing for a proxy without a user name.
fn authorization_header(proxy: &Proxy) -> String {
    let Some(user) = proxy.username() else {
        return String::new();
    };
    let credentials = format!("{user}:{}", proxy.password().unwrap_or_default());
    let encoded = base64::engine::general_purpose::STANDARD.encode(credentials);
    format!("Proxy-Authorization: Basic {encoded}\r\n")
}

/// A connection on which request lines name the whole URL.
#[derive(Debug)]
struct Forwarded<T> {
    inner: T,
    origin: String,
    authorization: String,
}

impl<T: Transport> Transport for Forwarded<T> {
    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), ureq::Error> {
        let buffer = self.inner.buffers().output();
        let request = String::from_utf8_lossy(&buffer[..amount]);
        let Some((line, headers)) = request
            .strip_prefix("GET ")
            .and_then(|rest| rest.split_once("\r\n"))
        else {
            return self.inner.transmit_output(amount, timeout);
        };

        // `GET /a.xsd` becomes `GET http://host/a.xsd` (RFC 9112, 3.2.2).
        let whole = format!(
            "GET {}{line}\r\n{}{headers}",
            self.origin, self.authorization
        );
        buffer
            .get_mut(..whole.len())
            .ok_or_else(|| ureq::Error::BadUri("it is too long".into()))?
            .copy_from_slice(whole.as_bytes());
        self.inner.transmit_output(whole.len(), timeout)
    }

    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, ureq::Error> {
        self.inner.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.inner.is_open()
    }
}
