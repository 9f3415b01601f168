//! The templates of `[versioning] namespaces`.

use semver::Version;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece<'a> {
    Text(&'a str),
    Major,
    Minor,
    Patch,
    Year,
    Month,
}

const PLACEHOLDERS: [(&str, Piece); 5] = [
    ("{major}", Piece::Major),
    ("{minor}", Piece::Minor),
    ("{patch}", Piece::Patch),
    ("{year}", Piece::Year),
    ("{month}", Piece::Month),
];

pub struct Template<'a>(Vec<Piece<'a>>);

impl<'a> Template<'a> {
    /// `Err` is a remedy.
    pub fn parse(mut text: &'a str) -> Result<Self, &'static str> {
        const REMEDY: &str =
            "write the namespace with `{major}`, `{minor}`, `{patch}`, `{year}` or `{month}` in it";
        let mut pieces = Vec::new();
        while let Some(at) = text.find(['{', '}']) {
            let (name, piece) = PLACEHOLDERS
                .iter()
                .find(|(name, _)| text[at..].starts_with(name))
                .ok_or(REMEDY)?;
            pieces.extend([Piece::Text(&text[..at]), *piece]);
            text = &text[at + name.len()..];
        }
        if pieces.is_empty() {
            Err(REMEDY)
        } else {
            Ok(Self([pieces, vec![Piece::Text(text)]].concat()))
        }
    }

    /// Whether `namespace` is this template's for `version`, or for any version if that is `None`.
    pub fn matches(&self, namespace: &str, version: Option<&Version>) -> bool {
        let pattern = self.0.iter().map(|&piece| {
            match (piece, version.and_then(|version| number(piece, version))) {
                (Piece::Text(text), _) => regex_syntax::escape(text),
                (_, Some(number)) => number.to_string(),
                (Piece::Year, _) => "[0-9]{4}".into(),
                (_, None) => "[0-9]+".into(),
            }
        });
        let regex = regex_automata::meta::Regex::new(&format!("^{}$", pattern.collect::<String>()));
        regex.is_ok_and(|regex| regex.is_match(namespace))
    }

    /// What `namespace` becomes. Its date is renewed only with its numbers or, if it has none, with the minor version.
    pub fn moved(
        &self,
        namespace: &str,
        from: &Version,
        to: &Version,
        today: jiff::civil::Date,
    ) -> String {
        let has_numbers = self.0.iter().any(|&piece| number(piece, to).is_some());
        let stays = if has_numbers {
            self.matches(namespace, Some(to))
        } else {
            (from.major, from.minor) == (to.major, to.minor)
        };
        let written = self.0.iter().map(|&piece| match piece {
            Piece::Text(text) => text.into(),
            Piece::Year => today.year().to_string(),
            Piece::Month => format!("{:02}", today.month()),
            _ => number(piece, to).unwrap_or_default().to_string(),
        });
        if stays {
            namespace.into()
        } else {
            written.collect()
        }
    }
}

fn number(piece: Piece, version: &Version) -> Option<u64> {
    match piece {
        Piece::Major => Some(version.major),
        Piece::Minor => Some(version.minor),
        Piece::Patch => Some(version.patch),
        Piece::Text(_) | Piece::Year | Piece::Month => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_is_renewed_only_when_the_namespace_moves() {
        let moved = |template, namespace, to| {
            let (template, to) = (
                Template::parse(template).unwrap(),
                Version::parse(to).unwrap(),
            );
            assert!(template.matches(namespace, None));
            template.moved(
                namespace,
                &Version::new(1, 2, 0),
                &to,
                jiff::civil::date(2031, 3, 9),
            )
        };
        assert_eq!(
            moved("urn:a+b:{year}{month}", "urn:a+b:202411", "1.2.1"),
            "urn:a+b:202411"
        );
        assert_eq!(
            moved("urn:a+b:{year}{month}", "urn:a+b:202411", "1.3.0"),
            "urn:a+b:203103"
        );
        assert_eq!(
            moved("urn:{year}:v{major}", "urn:2024:v1", "1.3.0"),
            "urn:2024:v1"
        );
        assert_eq!(
            moved("urn:{year}:v{major}", "urn:2024:v1", "2.0.0"),
            "urn:2031:v2"
        );
    }
}
