//! What a namespace name says about its owner and its version.

use std::borrow::Cow;

/// Owners whose schemas are often copied into other people's projects.
const STANDARDS_BODIES: [&str; 12] = [
    "w3.org",
    "opengis.net",
    "isotc211.org",
    "etsi.org",
    "xmlsoap.org",
    "oasis-open.org",
    "xbrl.org",
    "purl.org/dc",
    "urn:oasis",
    "urn:un",
    "urn:iso",
    "urn:ietf",
];

/// Who gives out a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Authority {
    /// The registered domain of an http(s) address, such as `example.org`.
    Domain(String),
    /// A URN's scheme and first part, such as `urn:oasis`.
    Urn(String),
}

impl Authority {
    pub fn of(namespace: &str) -> Option<Self> {
        let url = url::Url::parse(namespace).ok()?;
        let first_segment = || {
            url.path()
                .split([':', '/'])
                .find(|part| !part.is_empty())
                .map(str::to_lowercase)
        };
        if url.scheme() == "urn" {
            return Some(Self::Urn(format!("urn:{}", first_segment()?)));
        }
        let labels: Vec<_> = url.domain()?.split('.').collect();
        let kept = match labels[..] {
            [
                ..,
                "ac" | "co" | "com" | "edu" | "go" | "gov" | "net" | "or" | "org",
                country,
            ] if country.len() == 2 => 3,
            _ => 2,
        };
        let domain = labels[labels.len().saturating_sub(kept)..].join(".");
        // Anyone can have a folder at this one.
        Some(Self::Domain(if domain == "purl.org" {
            format!("{domain}/{}", first_segment()?)
        } else {
            domain
        }))
    }

    pub fn name(&self) -> &str {
        let (Self::Domain(name) | Self::Urn(name)) = self;
        name
    }

    pub fn is_standards_body(&self) -> bool {
        STANDARDS_BODIES.contains(&self.name())
    }
}

/// `namespace` with a `#` for each number that stands by itself or after a `v`, such as `1.2` or `2025-2`.
fn mask_versions(namespace: &str) -> String {
    let mut masked = String::new();
    let mut rest = namespace;
    while let Some(next) = rest.chars().next() {
        let before = masked.strip_suffix(['v', 'V']).unwrap_or(&masked);
        let mut length = next.len_utf8();
        if next.is_ascii_digit() && !before.ends_with(char::is_alphanumeric) {
            let run = rest
                .find(|c: char| !c.is_ascii_digit() && !".-_".contains(c))
                .unwrap_or(rest.len());
            length = rest[..run].trim_end_matches(['.', '-', '_']).len();
            masked.push('#');
        } else {
            masked.push(next);
        }
        rest = &rest[length..];
    }
    masked
}

pub fn has_version(namespace: &str) -> bool {
    let path = namespace.split_once("://").map_or(namespace, |(_, rest)| {
        rest.split_once('/').unwrap_or_default().1
    });
    // The digits of a percent-escape are no version.
    let path = percent_encoding::percent_decode_str(path)
        .decode_utf8_lossy()
        .replace('#', "/");
    mask_versions(&path).contains('#')
}

/// `namespace` without all that people get wrong when they write one from memory.
pub fn outline(namespace: &str) -> String {
    let lower = namespace.trim().to_lowercase();
    let rest = ["http://", "https://"]
        .iter()
        .find_map(|scheme| lower.strip_prefix(scheme))
        .unwrap_or(&lower);
    mask_versions(rest.trim_start_matches("www.").trim_end_matches(['/', '#']))
}

/// How a `urn:publicid:` name breaks RFC 3151, if it is one and does.
pub fn publicid_fault(namespace: &str) -> Option<Cow<'static, str>> {
    const ESCAPED: [(char, &str); 8] = [
        ('+', "2B"),
        (':', "3A"),
        ('/', "2F"),
        (';', "3B"),
        ('\'', "27"),
        ('?', "3F"),
        ('#', "23"),
        ('%', "25"),
    ];
    let (scheme, body) = namespace.split_at_checked("urn:publicid:".len())?;
    if !scheme.eq_ignore_ascii_case("urn:publicid:") {
        return None;
    }
    let fault = |(at, c): (usize, char)| match c {
        '%' => {
            let digits = body.get(at + 1..at + 3).unwrap_or_default();
            let is_known = ESCAPED
                .iter()
                .any(|(_, known)| known.eq_ignore_ascii_case(digits));
            (!is_known).then(|| {
                "only `+ : / ; ' ? # %` are percent-encoded; a space is written `+`".into()
            })
        }
        '+' if at == 0 => {
            Some("a leading `+` is a space; the `+` of a registered owner is written `%2B`".into())
        }
        '+' if matches!(body.as_bytes().get(at + 1), None | Some(b'+')) => {
            Some("`+` is a space, which may not be doubled or come last".into())
        }
        ' ' => Some("a space is written `+`".into()),
        '/' if body[at..].starts_with("//") => Some("`//` is written `:`".into()),
        _ if c.is_ascii_alphanumeric() || "-(),.=!*@$_+:;".contains(c) => None,
        _ => Some(Cow::Owned(
            match ESCAPED.iter().find(|(plain, _)| *plain == c) {
                Some((_, digits)) => format!("`{c}` is written `%{digits}`"),
                None => format!("a public identifier cannot hold `{c}`"),
            },
        )),
    };
    if body.is_empty() {
        Some("the public identifier is missing".into())
    } else {
        body.char_indices().find_map(fault)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_authority_is_the_registered_part_of_a_name() {
        let of = |name| Authority::of(name).map(|authority| authority.name().to_owned());
        assert_eq!(of("http://wsdl.siri.org.uk/a").unwrap(), "siri.org.uk");
        assert_eq!(of("https://schemas.Example.org").unwrap(), "example.org");
        assert_eq!(of("http://purl.org/dc/terms/").unwrap(), "purl.org/dc");
        assert_eq!(of("urn:oasis:names:tc").unwrap(), "urn:oasis");
        assert_eq!(of("orders"), None);
    }

    #[test]
    fn a_version_is_a_number_that_stands_by_itself() {
        for name in [
            "http://a.org/b/1.5",
            "urn:a:v2",
            "urn:a:Order-2",
            "http://a.org/2025-2/b",
            "urn:publicid:a+1:EN",
        ] {
            assert!(has_version(name), "{name}");
        }
        for name in [
            "http://3gpp.org/b",
            "urn:a:x509",
            "urn:publicid:%2B:IDN+a.org:b",
            "http://a.org/b#",
        ] {
            assert!(!has_version(name), "{name}");
        }
    }
}
