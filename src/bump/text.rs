//! Finding a version, or a whole name, in running text.

use semver::Version;
use std::ops::Range;

const SEPARATORS: [char; 3] = ['.', '-', '_'];

/// One way to write a version: its first `parts` numbers, with `separator` between them.
#[derive(Clone, Copy)]
pub struct Form {
    pub parts: usize,
    pub separator: char,
}

impl Form {
    /// The longest first.
    pub fn all() -> impl Iterator<Item = Self> {
        let longer = [3, 2]
            .into_iter()
            .flat_map(|parts| SEPARATORS.map(|separator| Self { parts, separator }));
        longer.chain([Self {
            parts: 1,
            separator: '.',
        }])
    }

    pub fn write(self, version: &Version) -> String {
        let numbers =
            [version.major, version.minor, version.patch].map(|number| number.to_string());
        numbers[..self.parts].join(&self.separator.to_string())
    }

    /// Where `text` holds `version` in this form, and not as part of a longer number or word.
    pub fn find(self, version: &Version, text: &str) -> Vec<Range<usize>> {
        let joins = |c: char| {
            c == self.separator || c == '.' || (self.parts == 1 && SEPARATORS.contains(&c))
        };
        let goes_on = |outward: &mut dyn Iterator<Item = char>| match outward.next() {
            Some(c) if joins(c) => outward.next().is_some_and(|c| c.is_ascii_digit()),
            next => next.is_some_and(|c| c.is_alphanumeric() || c == '%'),
        };
        let stands_alone = |range: &Range<usize>| {
            let before = &text[..range.start];
            // `bom1.5` holds a version, but `mp3` does not.
            let is_suffix = before
                .strip_suffix(['v', 'V'])
                .is_some_and(|rest| !rest.ends_with(char::is_alphanumeric))
                || (self.parts > 1 && before.ends_with(char::is_alphabetic));
            (is_suffix || !goes_on(&mut before.chars().rev()))
                && !goes_on(&mut text[range.end..].chars())
        };
        occurrences(text, &self.write(version))
            .filter(stands_alone)
            .collect()
    }
}

pub fn occurrences<'a>(
    text: &'a str,
    wanted: &str,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let length = wanted.len();
    memchr::memmem::find_iter(text.as_bytes(), wanted)
        .into_owned()
        .map(move |start| start..start + length)
}

/// `address` with `to` in place of `from`, if it holds that version anywhere after its host.
pub fn with_version(address: &str, from: &Version, to: &Version) -> Option<String> {
    let host_end = |at: usize| {
        address[at + 3..]
            .find('/')
            .map_or(address.len(), |slash| at + 3 + slash)
    };
    let (host, path) = address.split_at(address.find("://").map_or(0, host_end));
    let whole = occurrences(path, &from.to_string())
        .last()
        .filter(|_| !from.pre.is_empty());
    let (range, written) = whole.map(|range| (range, to.to_string())).or_else(|| {
        Form::all().find_map(|form| Some((form.find(from, path).pop()?, form.write(to))))
    })?;
    Some(format!(
        "{host}{}{written}{}",
        &path[..range.start],
        &path[range.end..]
    ))
}

/// Where `name` stands whole: between quotes, braces or spaces, or at an end of `text`.
pub fn delimited<'a>(text: &'a str, name: &str) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let is_edge = |c: Option<char>| c.is_none_or(|c| c.is_whitespace() || "\"'`{}<>\\".contains(c));
    occurrences(text, name).filter(move |range| {
        is_edge(text[..range.start].chars().next_back())
            && is_edge(text[range.end..].chars().next())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_is_moved_in_the_form_it_has() {
        let moved = |address, from| {
            with_version(
                address,
                &Version::parse(from).unwrap(),
                &Version::new(7, 8, 9),
            )
        };
        for (address, from, wanted) in [
            ("http://a.org/bom/1.5", "1.5.2", "http://a.org/bom/7.8"),
            (
                "https://a.org/eml-2.2.0",
                "2.2.0",
                "https://a.org/eml-7.8.9",
            ),
            ("http://a.org/x/2025-2", "2025.2.0", "http://a.org/x/7-8"),
            ("http://a.org/kernel-4", "4.6.0", "http://a.org/kernel-7"),
            (
                "http://a.org/1/v1_0/types",
                "1.0.0",
                "http://a.org/1/v7_8/types",
            ),
            (
                "urn:publicid:%2B:A:B+2:EN",
                "2.0.0",
                "urn:publicid:%2B:A:B+7:EN",
            ),
            ("urn:a:3.0.0-rc.1", "3.0.0-rc.1", "urn:a:7.8.9"),
        ] {
            assert_eq!(moved(address, from).unwrap(), wanted);
        }
        for address in [
            "http://a.org/1.50",
            "http://a.org/11.5",
            "urn:a:1.5.3",
            "urn:a:1.0",
            "http://1.5.org/a",
            "urn:mp1",
            "urn:2020-1",
        ] {
            assert_eq!(moved(address, "1.5.0"), None, "{address}");
        }
    }
}
