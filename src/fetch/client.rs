//! Downloading one file: redirects, proxies and retries.

use super::address::{PrivateAddress, PublicOnly, is_private_by_name, is_private_ip};
use super::body::{Schema, failed, read_schema};
use super::proxy;
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{credentials, read_file};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use ureq::http::{Response, StatusCode, header};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::unversioned::transport::DefaultConnector;
use ureq::{Agent, Body, Proxy, ProxyProtocol};
use url::Url;

const CONNECT_TIME: Duration = Duration::from_secs(15);
const REQUEST_TIME: Duration = Duration::from_secs(60);
/// The longest `Retry-After` that we wait for.
const LONGEST_WAIT: Duration = Duration::from_secs(120);
const RETRIES: u32 = 3;
const REDIRECTS: usize = 10;

pub struct Download {
    pub final_url: Url,
    pub schema: Schema,
}

pub struct Client {
    anywhere: Agent,
    public_only: Agent,
    /// Whether each host is private. The first answer holds for the whole run.
    hosts: Mutex<FxHashMap<String, bool>>,
}

impl Client {
    pub fn new() -> Result<Self, Diagnostic> {
        #[expect(
            deprecated,
            reason = "the other provider needs more build tools, and schemas are no secrets"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .root_certs(root_certificates()?)
            .unversioned_rustls_crypto_provider(provider)
            .build();

        // Redirects and proxies are handled here, so that each step can be checked.
        let config = Agent::config_builder()
            .tls_config(tls)
            .user_agent(concat!("xsdpack/", env!("CARGO_PKG_VERSION")))
            .accept("application/xml, text/xml, */*;q=0.1")
            .timeout_connect(Some(CONNECT_TIME))
            .timeout_global(Some(REQUEST_TIME))
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(None)
            .build();

        Ok(Self {
            public_only: Agent::with_parts(config.clone(), DefaultConnector::new(), PublicOnly),
            anywhere: config.into(),
            hosts: Mutex::default(),
        })
    }

    pub fn download(&self, start: &Url, referrer: Option<&Url>) -> Result<Download, Diagnostic> {
        let (url, body) = self.open(start, referrer)?;
        Ok(Download {
            schema: read_schema(&url, body)?,
            final_url: url,
        })
    }

    /// Where the redirects from `start` end, without any password, and what is served there.
    ///
    /// The project may name any address. One that a public server names, in a schema or a redirect,
    /// must be public too: that guards against server-side request forgery.
    pub fn open(&self, start: &Url, referrer: Option<&Url>) -> Result<(Url, Body), Diagnostic> {
        let mut url = start.clone();
        let mut may_be_private = referrer.is_none_or(|referrer| self.is_private(referrer));

        for _ in 0..=REDIRECTS {
            if !matches!(url.scheme(), "http" | "https") {
                let message = format!("`{url}` is not an http(s) address");
                return Err(codes::UNSAFE_LOCATION.error(message));
            }
            if !self.is_private(&url) {
                may_be_private = false;
            } else if !may_be_private {
                return Err(private_address(&url));
            }

            let response = self.get_with_retries(&url, may_be_private)?;
            if let Some(next) = redirect_target(&url, &response)? {
                url = next;
                continue;
            }

            if response.status() != StatusCode::OK {
                let why = format!("the server answers {}", response.status());
                return Err(failed(&url, why));
            }
            return Ok((credentials::removed(&url), response.into_body()));
        }

        let why = format!("it redirects more than {REDIRECTS} times");
        Err(failed(start, why))
    }

    fn is_private(&self, url: &Url) -> bool {
        let mut hosts = self.hosts.lock().unwrap_or_else(PoisonError::into_inner);
        *hosts
            .entry(url.host_str().unwrap_or_default().into())
            .or_insert_with(|| is_private_by_name(url) || resolves_to_private(url))
    }

    /// The agent for `url`, and the proxy that it should tunnel through.
    fn route(&self, url: &Url, may_be_private: bool) -> Result<(Agent, Option<Proxy>), Diagnostic> {
        let proxy = proxy::for_url(url)
            .map_err(|name| failed(url, format!("`{name}` is not the address of a proxy")))?;

        Ok(match proxy {
            Some(proxy) if url.scheme() == "http" && proxy.protocol() == ProxyProtocol::Http => {
                let config = self.anywhere.config().clone();
                (proxy::forwarding_agent(config, proxy), None)
            }
            None if !may_be_private => (self.public_only.clone(), None),
            proxy => (self.anywhere.clone(), proxy),
        })
    }

    /// Tries again while the server is busy, with exponential backoff unless it says how long to wait.
    fn get_with_retries(
        &self,
        url: &Url,
        may_be_private: bool,
    ) -> Result<Response<Body>, Diagnostic> {
        let (agent, proxy) = self.route(url, may_be_private)?;

        for attempt in 0..RETRIES {
            let response = get(&agent, proxy.clone(), url)?;
            let is_busy = matches!(
                response.status(),
                StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE
            );
            if !is_busy {
                return Ok(response);
            }

            let wait = retry_after(&response).unwrap_or(Duration::from_secs(1 << attempt));
            if wait > LONGEST_WAIT {
                let why = format!("the server asks us to wait {} seconds", wait.as_secs());
                return Err(failed(url, why)
                    .help("run `xsdpack fetch` again after that; what has arrived is kept"));
            }
            drop(response);
            std::thread::sleep(wait);
        }
        get(&agent, proxy, url)
    }
}

fn get(agent: &Agent, proxy: Option<Proxy>, url: &Url) -> Result<Response<Body>, Diagnostic> {
    let request = agent.get(url.as_str()).config().proxy(proxy).build();
    request.call().map_err(|error| match error {
        ureq::Error::Other(why) if why.is::<PrivateAddress>() => private_address(url),
        other => failed(url, other),
    })
}

/// Behind a proxy only the name can be judged, since the proxy looks it up.
fn resolves_to_private(url: &Url) -> bool {
    if !matches!(proxy::for_url(url), Ok(None)) {
        return false;
    }
    url.socket_addrs(|| None)
        .is_ok_and(|found| found.iter().all(|address| is_private_ip(address.ip())))
}

fn private_address(url: &Url) -> Diagnostic {
    let message = format!("a public server leads to `{url}`, which is a private address");
    codes::UNSAFE_LOCATION.error(message)
}

fn redirect_target(url: &Url, response: &Response<Body>) -> Result<Option<Url>, Diagnostic> {
    if !response.status().is_redirection() {
        return Ok(None);
    }
    let Some(location) = response.headers().get(header::LOCATION) else {
        return Ok(None);
    };

    let mut target = url
        .join(&String::from_utf8_lossy(location.as_bytes()))
        .map_err(|error| failed(url, format!("it redirects to a bad address: {error}")))?;
    target.set_fragment(None);
    Ok(Some(target))
}

/// The header is a number of seconds, or a date (RFC 9110, 10.2.3).
fn retry_after(response: &Response<Body>) -> Option<Duration> {
    let value = response.headers().get(header::RETRY_AFTER)?.to_str().ok()?;
    if let Ok(seconds) = value.trim().parse() {
        return Some(Duration::from_secs(seconds));
    }

    let date = jiff::fmt::rfc2822::parse(value).ok()?;
    let remaining = date.timestamp().duration_since(jiff::Timestamp::now());
    Some(remaining.try_into().unwrap_or_default())
}

/// Mozilla's, unless `SSL_CERT_FILE` names others, as it does where a proxy inspects traffic.
fn root_certificates() -> Result<RootCerts, Diagnostic> {
    let Some(path) = std::env::var_os("SSL_CERT_FILE").filter(|path| !path.is_empty()) else {
        return Ok(RootCerts::WebPki);
    };
    let pem = read_file(path.as_ref())
        .map_err(|error| error.help("correct SSL_CERT_FILE, or unset it"))?;

    let certificates = parse_pem(&pem).filter_map(|item| match item {
        Ok(PemItem::Certificate(certificate)) => Some(certificate),
        _ => None,
    });
    Ok(certificates.into())
}
