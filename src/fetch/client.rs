//! Downloading one schema: redirects, proxies, patience and limits.

use super::address::{PrivateAddress, PublicOnly, is_private_by_name, is_private_ip};
use super::proxy;
use crate::diagnostic::{Diagnostic, codes};
use crate::limits;
use crate::project::read_file;
use crate::resolve::is_schema;
use crate::xml::{Document, TextFile};
use rustc_hash::FxHashMap;
use std::io::Read;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use ureq::http::{Response, StatusCode, header};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::unversioned::transport::DefaultConnector;
use ureq::{Agent, Body, ProxyProtocol};
use url::Url;

const CONNECT_TIME: Duration = Duration::from_secs(15);
const REQUEST_TIME: Duration = Duration::from_secs(60);
/// The longest `Retry-After` that is waited out.
const LONGEST_WAIT: Duration = Duration::from_secs(120);
const RETRIES: u32 = 3;
const REDIRECTS: usize = 10;

pub struct Download {
    pub final_url: Url,
    pub bytes: Vec<u8>,
}

pub struct Client {
    anywhere: Agent,
    public_only: Agent,
    /// Whether each host is private. The first answer stands for the whole run.
    hosts: Mutex<FxHashMap<String, bool>>,
}

fn failed(url: &Url, why: impl std::fmt::Display) -> Diagnostic {
    codes::FETCH_FAILED.error(format!("cannot fetch `{url}`: {why}"))
}

fn unsafe_step(url: &Url) -> Diagnostic {
    codes::UNSAFE_LOCATION.error(format!(
        "a public server leads to `{url}`, which is a private address"
    ))
}

/// Mozilla's, unless `SSL_CERT_FILE` names others, as it does where a proxy inspects traffic.
fn roots() -> Result<RootCerts, Diagnostic> {
    let Some(path) = std::env::var_os("SSL_CERT_FILE").filter(|path| !path.is_empty()) else {
        return Ok(RootCerts::WebPki);
    };
    let pem = read_file(path.as_ref())
        .map_err(|error| error.help("correct SSL_CERT_FILE, or unset it"))?;
    let certificates = parse_pem(&pem).filter_map(|item| {
        if let Ok(PemItem::Certificate(found)) = item {
            Some(found)
        } else {
            None
        }
    });
    Ok(certificates.into())
}

impl Client {
    pub fn new() -> Result<Self, Diagnostic> {
        #[expect(
            deprecated,
            reason = "the other provider needs more build tools, and schemas are no secrets"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let config = Agent::config_builder()
            .tls_config(
                TlsConfig::builder()
                    .root_certs(roots()?)
                    .unversioned_rustls_crypto_provider(provider)
                    .build(),
            )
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

    /// Behind a proxy only the name can be judged, since the proxy looks it up.
    fn is_private(&self, url: &Url) -> bool {
        let look_up = || {
            let is_direct = matches!(proxy::for_url(url), Ok(None));
            is_direct
                && url
                    .socket_addrs(|| None)
                    .is_ok_and(|found| found.iter().all(|address| is_private_ip(address.ip())))
        };
        let mut hosts = self.hosts.lock().unwrap_or_else(PoisonError::into_inner);
        *hosts
            .entry(url.host_str().unwrap_or_default().into())
            .or_insert_with(|| is_private_by_name(url) || look_up())
    }

    /// The project may name any address. What a public server names, in a schema or a redirect, must be public too.
    pub fn download(&self, start: &Url, referrer: Option<&Url>) -> Result<Download, Diagnostic> {
        let (mut url, mut is_trusted) = (
            start.clone(),
            referrer.is_none_or(|referrer| self.is_private(referrer)),
        );
        for _ in 0..=REDIRECTS {
            if !matches!(url.scheme(), "http" | "https") {
                return Err(
                    codes::UNSAFE_LOCATION.error(format!("`{url}` is not an http(s) address"))
                );
            } else if self.is_private(&url) && !is_trusted {
                return Err(unsafe_step(&url));
            }
            is_trusted &= self.is_private(&url);
            let response = self.get_patiently(&url, is_trusted)?;
            let location = response
                .headers()
                .get(header::LOCATION)
                .filter(|_| response.status().is_redirection());
            match location.map(|location| url.join(&String::from_utf8_lossy(location.as_bytes()))) {
                Some(next) => {
                    url = next.map_err(|error| {
                        failed(&url, format!("it redirects to a bad address: {error}"))
                    })?
                }
                None if response.status() == StatusCode::OK => {
                    return Ok(Download {
                        bytes: read_schema(&url, response)?,
                        final_url: url,
                    });
                }
                None => {
                    return Err(failed(
                        &url,
                        format!("the server answers {}", response.status()),
                    ));
                }
            }
            url.set_fragment(None);
        }
        Err(failed(
            start,
            format!("it redirects more than {REDIRECTS} times"),
        ))
    }

    fn get_patiently(&self, url: &Url, is_trusted: bool) -> Result<Response<Body>, Diagnostic> {
        let proxy = proxy::for_url(url)
            .map_err(|name| failed(url, format!("`{name}` is not the address of a proxy")))?;
        let (agent, proxy) = match proxy {
            Some(proxy) if url.scheme() == "http" && proxy.protocol() == ProxyProtocol::Http => (
                proxy::forwarding_agent(self.anywhere.config().clone(), proxy),
                None,
            ),
            None if !is_trusted => (self.public_only.clone(), None),
            proxy => (self.anywhere.clone(), proxy),
        };
        let mut retries = 0;
        loop {
            let response = agent
                .get(url.as_str())
                .config()
                .proxy(proxy.clone())
                .build()
                .call()
                .map_err(|error| match error {
                    ureq::Error::Other(why) if why.is::<PrivateAddress>() => unsafe_step(url),
                    other => failed(url, other),
                })?;
            if !matches!(
                response.status(),
                StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE
            ) || retries == RETRIES
            {
                return Ok(response);
            }
            let asked = response
                .headers()
                .get(header::RETRY_AFTER)
                .and_then(|value| retry_after(value.to_str().ok()?));
            let wait = asked.unwrap_or(Duration::from_secs(1 << retries));
            if wait > LONGEST_WAIT {
                let error = failed(
                    url,
                    format!("the server asks us to wait {} seconds", wait.as_secs()),
                );
                return Err(
                    error.help("run `xsdpack fetch` again after that; what has arrived is kept")
                );
            }
            drop(response);
            std::thread::sleep(wait);
            retries += 1;
        }
    }
}

/// Seconds, or a date.
fn retry_after(value: &str) -> Option<Duration> {
    let until = || {
        jiff::fmt::rfc2822::parse(value)
            .ok()
            .map(|date| date.timestamp().duration_since(jiff::Timestamp::now()))
    };
    value
        .trim()
        .parse()
        .ok()
        .map(Duration::from_secs)
        .or_else(|| Some(until()?.try_into().unwrap_or_default()))
}

fn read_schema(url: &Url, response: Response<Body>) -> Result<Vec<u8>, Diagnostic> {
    let says_html = response
        .body()
        .mime_type()
        .is_some_and(|kind| kind.contains("html"));
    let mut bytes = Vec::new();
    response
        .into_body()
        .into_reader()
        .take(limits::DOWNLOAD_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| failed(url, error))?;
    if bytes.len() as u64 > limits::DOWNLOAD_BYTES {
        return Err(codes::LIMIT_EXCEEDED.error(format!(
            "`{url}` is larger than {} MiB",
            limits::DOWNLOAD_BYTES >> 20
        )));
    }
    let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_lowercase();
    match TextFile::decode(url.as_str(), bytes.clone()).and_then(Document::parse) {
        Ok(document) if is_schema(&document) => Ok(bytes),
        _ if says_html || opening.contains("<html") || opening.contains("<!doctype html") => {
            Err(failed(url, "the server sent an HTML page, not a schema")
                .help("open the address in a browser; it may be an error or sign-in page"))
        }
        Ok(document) => Err(failed(
            url,
            format!(
                "it is not a schema: its root is `{}`",
                document.root().local()
            ),
        )),
        Err(error) => Err(failed(url, format!("it is not XML: {}", error.message))),
    }
}
