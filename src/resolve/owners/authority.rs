//! The owner that a namespace's name shows.

use crate::project::Version;
use std::fmt;
use url::Url;

/// Labels that stand between an owner and its country, as in `netex.org.uk`.
const SECOND_LEVEL_DOMAINS: [&str; 10] = [
    "co", "or", "com", "org", "net", "gov", "ac", "edu", "gc", "go",
];
/// Hosts that many owners share, each under a path of its own.
const HOSTS_SHARED_BY_PATH: [&str; 5] = [
    "purl.org",
    "w3id.org",
    "github.com",
    "raw.githubusercontent.com",
    "gitlab.com",
];
/// Domains that many owners share, each under a host of its own.
const HOSTS_SHARED_BY_NAME: [&str; 4] = [".github.io", ".gitlab.io", ".sourceforge.net", ".sf.net"];

/// Bodies whose schemas other projects commonly keep copies of.
const STANDARDS_BODIES: [&str; 12] = [
    "w3", "oasis", "xmlsoap", "opengis", "isotc211", "iso", "ietf", "etsi", "dc", "un", "omg",
    "xbrl",
];

/// Who controls a namespace name: `loc` for `http://www.loc.gov/METS/`, and `oasis` for both
/// `urn:oasis:names:tc:xliff` and `http://docs.oasis-open.org/wsn`.
#[derive(Clone, Debug)]
pub struct Authority {
    /// All that counts when two are compared, since one owner often has several domains.
    word: String,
    /// Such as `loc.gov` or `urn:oasis`.
    shown: String,
}

impl Authority {
    /// `None` for a name that shows no owner, such as `urn:units` or no namespace at all.
    pub fn of(namespace: &str) -> Option<Self> {
        let name = namespace.to_lowercase();
        let (word, shown) = match Url::parse(&name) {
            Ok(url) if url.has_host() => owner_in_url(&url)?,
            _ => owner_in_urn(&name)?,
        };

        let word = word.strip_prefix("x-").unwrap_or(&word);
        let word = word.strip_suffix("-open").unwrap_or(word).into();
        Some(Self { word, shown })
    }

    pub fn as_str(&self) -> &str {
        &self.word
    }

    pub fn is_standards_body(&self) -> bool {
        STANDARDS_BODIES.contains(&self.as_str())
    }

    /// Whether it is a registered domain. The first field of a URN is often only a subject.
    pub fn is_domain(&self) -> bool {
        self.shown.contains('.')
    }

    /// Whether it is one that tools put in, and that nobody can be asked at.
    pub fn is_placeholder(&self) -> bool {
        let is_local_host = !self.shown.contains(['.', ':']);
        is_local_host || ["tempuri", "uuid"].contains(&self.as_str())
    }
}

impl PartialEq for Authority {
    fn eq(&self, other: &Self) -> bool {
        self.word == other.word
    }
}

impl fmt::Display for Authority {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.shown)
    }
}

/// The owner's word, and how it is shown.
fn owner_in_url(url: &Url) -> Option<(String, String)> {
    let host = url.host_str()?.trim_start_matches("www.");
    if HOSTS_SHARED_BY_PATH.contains(&host) {
        let word = url.path_segments()?.next()?;
        return Some((word.into(), format!("{host}/{word}")));
    }
    let domain = registered_domain(host);
    Some((first_label(domain).into(), domain.into()))
}

/// The first field after the scheme, if something follows it.
fn owner_in_urn(name: &str) -> Option<(String, String)> {
    let (scheme, rest) = name.split_once(':')?;
    let rest = rest.strip_prefix("publicid:").unwrap_or(rest);
    let mut fields = rest
        .split([':', '/', ','])
        .filter(|field| field.contains(char::is_alphanumeric));

    // `urn:units:2` is a name and a version.
    let (owner, next) = (fields.next()?, fields.next()?);
    if fields.next().is_none() && Version::stated(next).is_some() {
        return None;
    }
    let word = first_label(registered_domain(owner));
    Some((word.into(), format!("{scheme}:{owner}")))
}

/// `siri.org.uk` for `wsdl.siri.org.uk`.
fn registered_domain(host: &str) -> &str {
    let is_shared = HOSTS_SHARED_BY_NAME.iter().any(|end| host.ends_with(end));
    let has_second_level = match host.rsplit('.').collect::<Vec<_>>()[..] {
        [country, second, ..] => country.len() == 2 && SECOND_LEVEL_DOMAINS.contains(&second),
        _ => false,
    };

    let kept = if is_shared || has_second_level { 3 } else { 2 };
    match host.rmatch_indices('.').nth(kept - 1) {
        Some((dot, _)) => &host[dot + 1..],
        None => host,
    }
}

fn first_label(domain: &str) -> &str {
    domain.split('.').next().unwrap_or(domain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_namespace_names_its_owner() {
        for (namespace, owner) in [
            ("http://www.loc.gov/METS/", "loc"),
            ("https://schemas.loc.gov/x", "loc"),
            ("http://www.netex.org.uk/netex", "netex"),
            ("http://docs.oasis-open.org/wsn/b-2", "oasis"),
            ("urn:oasis:names:tc:xliff:document:2.0", "oasis"),
            ("urn:mtconnect.org:MTConnectAssets:2.4", "mtconnect"),
            ("http://purl.org/dc/terms/", "dc"),
            ("https://acme.github.io/ns", "acme"),
            ("tag:acme.com,2020:ns", "acme"),
        ] {
            assert_eq!(Authority::of(namespace).unwrap().as_str(), owner);
        }
        for namespace in ["", "units", "urn:units", "urn:units:2.1"] {
            assert_eq!(Authority::of(namespace), None, "{namespace}");
        }
    }

    #[test]
    fn an_owner_is_shown_as_it_is_registered() {
        let shown = |name| Authority::of(name).unwrap().to_string();
        assert_eq!(shown("http://wsdl.siri.org.uk/a"), "siri.org.uk");
        assert_eq!(shown("https://schemas.Example.org"), "example.org");
        assert_eq!(shown("http://purl.org/dc/terms/"), "purl.org/dc");
        assert_eq!(shown("urn:oasis:names:tc"), "urn:oasis");
    }
}
