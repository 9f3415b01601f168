//! Proxies, as curl uses them: `https` is tunnelled, and plain `http` is handed over.
//!
//! ureq would tunnel both, but proxies commonly allow tunnels to port 443 only,
//! and most schemas have `http` addresses.

use base64::Engine;
use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::{
    Buffers, ConnectionDetails, Connector, NextTimeout, TcpConnector, Transport,
};
use ureq::{Agent, Proxy};
use url::Url;

/// The proxy that the environment sets for `url`. The error is the name of an unreadable variable.
pub fn for_url(url: &Url) -> Result<Option<Proxy>, String> {
    let names = [format!("{}_proxy", url.scheme()), "all_proxy".into()]
        .into_iter()
        .flat_map(|name| [name.clone(), name.to_uppercase()]);
    let setting = names.into_iter().find_map(|name| {
        Some((
            std::env::var(&name)
                .ok()
                .filter(|value| !value.is_empty())?,
            name,
        ))
    });
    let is_exempt = Proxy::try_from_env()
        .zip(url.as_str().parse().ok())
        .is_some_and(|(any, uri)| any.is_no_proxy(&uri));
    setting
        .filter(|_| !is_exempt)
        .map(|(value, name)| Proxy::new(&value).map_err(|_| name))
        .transpose()
}

/// An agent that hands each request to `proxy`.
pub fn forwarding_agent(config: Config, proxy: Proxy) -> Agent {
    Agent::with_parts(
        config,
        TcpConnector::default().chain(Forward(proxy.clone())),
        Forward(proxy),
    )
}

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
        let host = details
            .uri
            .authority()
            .map_or("", |authority| authority.as_str())
            .rsplit('@')
            .next()
            .unwrap_or_default();
        let credentials = self
            .0
            .username()
            .map(|user| format!("{user}:{}", self.0.password().unwrap_or_default()));
        let header = |pair| {
            format!(
                "Proxy-Authorization: Basic {}\r\n",
                base64::engine::general_purpose::STANDARD.encode(pair)
            )
        };
        let (origin, authorization) = (
            format!("http://{host}"),
            credentials.map(header).unwrap_or_default(),
        );
        Ok(chained.map(|inner| Forwarded {
            inner,
            origin,
            authorization,
        }))
    }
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
