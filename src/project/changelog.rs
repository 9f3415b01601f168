//! `[versioning] changelog`: one version's section of the editor's change log, which is Markdown.

use super::{Project, Version};
use crate::xml::TextFile;
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};
use std::ops::Range;

impl Project {
    /// The text below the heading of this version. A pre-release without one takes that of the
    /// release that it leads to, or else "Unreleased". If the version `is_unreleased` work on top
    /// of a release with the same number, only "Unreleased" is meant.
    pub fn changelog_section(&self, is_unreleased: bool) -> Option<String> {
        let path = self.path_of(self.manifest.versioning.changelog.as_ref()?);
        let path = self.files.ignoring_case(&path).pop()?;
        let (file, _) = TextFile::decode_prose(path.as_str(), self.files.read(&path).ok()?);
        let text = file.text().replace("\r\n", "\n").replace('\r', "\n");

        let log = Changelog::read(&text);
        let (version, numbers) = (self.version(), self.version().semver());
        let heading = if is_unreleased {
            log.unreleased()
        } else if version.is_pre_release() {
            let stable = Version::new(numbers.major, numbers.minor, numbers.patch);
            log.heading_of(version)
                .or_else(|| log.heading_of(&stable))
                .or_else(|| log.unreleased())
        } else {
            log.heading_of(version)
        };
        log.section(heading?)
    }
}

/// The version of the first section of the change log `text` that has one.
pub fn newest_version(text: &str) -> Option<Version> {
    let headings = Changelog::read(text).headings;
    headings.iter().find_map(Heading::leading_version)
}

struct Changelog<'a> {
    text: &'a str,
    headings: Vec<Heading>,
    /// The label of each link reference definition, in lower case, and where it is written.
    definitions: Vec<(String, Range<usize>)>,
}

struct Heading {
    level: HeadingLevel,
    range: Range<usize>,
    text: String,
}

impl Heading {
    fn words(&self) -> impl Iterator<Item = &str> {
        let words = self
            .text
            .split(|c: char| c.is_whitespace() || "[]():,".contains(c));
        words.filter(|word| !word.is_empty())
    }

    /// Which word names `version`, unless a word before it names another. A date is no other, as in
    /// "2027-01-05: 1.1.0".
    fn position_of(&self, version: &Version) -> Option<usize> {
        for (position, word) in self.words().enumerate() {
            match Version::in_tag(word) {
                _ if word == version.as_str() => return Some(position),
                Some(named) if named == *version => return Some(position),
                Some(named) if named.as_date().is_none() => return None,
                _ => {}
            }
        }
        None
    }

    fn leading_version(&self) -> Option<Version> {
        self.words().next().and_then(Version::in_tag)
    }
}

impl<'a> Changelog<'a> {
    fn read(text: &'a str) -> Self {
        let parser = Parser::new_ext(text, Options::ENABLE_YAML_STYLE_METADATA_BLOCKS);
        let definitions = parser.reference_definitions().iter();
        let mut definitions: Vec<_> = definitions
            .map(|(label, definition)| (label.to_lowercase(), definition.span.clone()))
            .collect();
        definitions.sort_by_key(|(_, range)| range.start);

        let (mut headings, mut open) = (Vec::new(), None);
        for (event, range) in parser.into_offset_iter() {
            match (event, &mut open) {
                (Event::Start(Tag::Heading { level, .. }), _) => {
                    let text = String::new();
                    open = Some(Heading { level, range, text });
                }
                (Event::Text(words) | Event::Code(words), Some(heading)) => heading.text += &words,
                (Event::End(TagEnd::Heading(_)), _) => headings.extend(open.take()),
                _ => {}
            }
        }
        Self {
            text,
            headings,
            definitions,
        }
    }

    /// "1.0" is meant before "Moving from 1.0", which belongs to a later version.
    fn heading_of(&self, version: &Version) -> Option<usize> {
        let naming = self.headings.iter().enumerate();
        let naming = naming.filter_map(|(index, it)| Some((it.position_of(version)?, index)));
        naming.min().map(|(_, index)| index)
    }

    fn unreleased(&self) -> Option<usize> {
        let is_the_word = |word: &str| word.eq_ignore_ascii_case("unreleased");
        (self.headings.iter()).position(|heading| heading.words().any(is_the_word))
    }

    /// What follows the heading at `index`, with the definitions of its links. Some logs give a
    /// patch a lower heading than a minor version, so any version ends the section.
    fn section(&self, index: usize) -> Option<String> {
        let heading = &self.headings[index];
        let next = self.headings[index + 1..]
            .iter()
            .find(|next| next.level <= heading.level || next.leading_version().is_some());
        let range = heading.range.end..next.map_or(self.text.len(), |next| next.range.start);

        let mut section = self.text[range.clone()]
            .trim_matches('\n')
            .trim_end()
            .to_owned();
        let lower = section.to_lowercase();
        for (label, written) in &self.definitions {
            if !range.contains(&written.start) && lower.contains(&format!("[{label}]")) {
                section += &format!("\n\n{}", &self.text[written.clone()]);
            }
        }
        Some(section).filter(|section| !section.is_empty())
    }
}
