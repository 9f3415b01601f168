//! The signs of whose a schema is: the folder in which it lies, and the owner of its namespace.

use crate::project::RelPath;
use crate::project::lock::VENDOR;
use url::Url;

/// Folder names, in lower case and without punctuation, that say "someone else's".
const FOREIGN_FOLDERS: [&str; 9] = [
    VENDOR,
    "vendored",
    "external",
    "externals",
    "externalschema",
    "externalschemas",
    "mirror",
    "mirrors",
    "upstream",
];
/// The same, anywhere in a longer name such as `copiesOf3rdPartySchemas`.
const FOREIGN_WORDS: [&str; 2] = ["thirdparty", "3rdparty"];

/// The generic top-level domains under which schemas are published. Those of countries have two letters.
const TOP_LEVEL_DOMAINS: [&str; 9] = [
    "com", "org", "net", "int", "gov", "edu", "mil", "aero", "info",
];
/// Labels that stand between an owner and its country, as in `netex.org.uk`.
const SECOND_LEVEL_DOMAINS: [&str; 9] = ["co", "com", "org", "net", "gov", "ac", "edu", "gc", "go"];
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
const STANDARDS_BODIES: [&str; 11] = [
    "w3", "oasis", "xmlsoap", "opengis", "isotc211", "iso", "ietf", "etsi", "dc", "un", "omg",
];

/// Who controls a namespace name: `loc` for `http://www.loc.gov/METS/`, `oasis` for `urn:oasis:names:tc:xliff`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Authority(String);

impl Authority {
    /// `None` for a name that shows no owner, such as `urn:units` or no namespace at all.
    pub fn of(namespace: &str) -> Option<Self> {
        let name = namespace.to_lowercase();
        let word = match Url::parse(&name) {
            Ok(url) if url.has_host() => word_in_url(&url)?,
            _ => word_in_urn(&name)?,
        };

        // `docs.oasis-open.org` and `urn:oasis:` have one owner.
        let word = word.strip_prefix("x-").unwrap_or(&word);
        Some(Self(word.strip_suffix("-open").unwrap_or(word).into()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn is_standards_body(&self) -> bool {
        STANDARDS_BODIES.contains(&self.as_str())
    }
}

fn word_in_url(url: &Url) -> Option<String> {
    let host = url.host_str()?;
    if HOSTS_SHARED_BY_PATH.contains(&host.trim_start_matches("www.")) {
        return url.path_segments()?.next().map(String::from);
    }
    Some(word_in_host(host).into())
}

fn word_in_host(host: &str) -> &str {
    if let Some(name) = HOSTS_SHARED_BY_NAME
        .iter()
        .find_map(|shared| host.strip_suffix(shared))
    {
        return name.rsplit('.').next().unwrap_or(name);
    }

    let labels: Vec<_> = host.rsplit('.').collect();
    match labels[..] {
        [country, second, owner, ..]
            if country.len() == 2 && SECOND_LEVEL_DOMAINS.contains(&second) =>
        {
            owner
        }
        [_, owner, ..] => owner,
        _ => host,
    }
}

/// The first field after the scheme, if something follows it.
fn word_in_urn(name: &str) -> Option<String> {
    let (_scheme, rest) = name.split_once(':')?;
    let rest = rest.strip_prefix("publicid:").unwrap_or(rest);
    let mut fields = rest
        .split([':', '/', ','])
        .filter(|field| field.contains(char::is_alphanumeric));

    let (owner, next) = (fields.next()?, fields.next()?);
    // `urn:units:2` is a name and a version.
    if fields.next().is_none()
        && next
            .trim_start_matches('v')
            .starts_with(|c: char| c.is_ascii_digit())
    {
        return None;
    }
    Some(word_in_host(owner).into())
}

/// The outermost folder above `path` whose name says that it holds other people's files.
pub fn third_party_folder(path: &RelPath) -> Option<RelPath> {
    path.ancestors()
        .filter(|folder| is_foreign_name(folder.file_name()))
        .last()
}

fn is_foreign_name(name: &str) -> bool {
    let plain = name.to_lowercase().replace(['-', '_', ' '], "");
    FOREIGN_FOLDERS.contains(&&*plain) || FOREIGN_WORDS.iter().any(|word| plain.contains(word))
}

/// The outermost folder above `path` that is named like a host, as in a mirror of `<host>/<path>`.
pub fn host_folder(path: &RelPath) -> Option<RelPath> {
    path.ancestors()
        .filter(|folder| is_host_name(folder.file_name()))
        .last()
}

fn is_host_name(name: &str) -> bool {
    let Some((rest, top)) = name.rsplit_once('.') else {
        return false;
    };
    let is_country = top.len() == 2 && top.bytes().all(|byte| byte.is_ascii_lowercase());
    rest.contains(char::is_alphabetic) && (is_country || TOP_LEVEL_DOMAINS.contains(&top))
}

/// Whether this is a namespace that the W3C provides for use inside any vocabulary.
pub fn is_w3c_infrastructure(namespace: &str) -> bool {
    const PATHS: [&str; 8] = [
        "XML/1998/namespace",
        "1999/xlink",
        "1999/xhtml",
        "2000/09/xmldsig#",
        "2001/04/xmlenc#",
        "2001/XInclude",
        "2001/XMLSchema",
        "2001/XMLSchema-instance",
    ];
    namespace
        .strip_prefix("http://www.w3.org/")
        .is_some_and(|path| PATHS.contains(&path))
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
    fn a_folder_can_say_that_it_is_not_ours() {
        let folder =
            |path| third_party_folder(&RelPath::new(path)).map(|folder| folder.to_string());
        assert_eq!(
            folder("xsd/Third_Party/a/vendor/b.xsd").unwrap(),
            "xsd/Third_Party"
        );
        assert_eq!(
            folder("copiesOf3rdPartySchemas/b.xsd").unwrap(),
            "copiesOf3rdPartySchemas"
        );
        assert_eq!(folder("xsd/external.xsd"), None);

        let host = |path| host_folder(&RelPath::new(path)).map(|folder| folder.to_string());
        assert_eq!(
            host("lib/www.w3.org/2001/xml.xsd").unwrap(),
            "lib/www.w3.org"
        );
        assert_eq!(
            (host("org.acme.model/a.xsd"), host("v1.2/a.xsd")),
            (None, None)
        );
    }
}
