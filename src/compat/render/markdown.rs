//! Release notes in Markdown, which also fit a comment on a pull request.

use super::{IMPORTERS, Shown, in_brackets, shortened};
use crate::compat::notes::{FOLDED, Note, Notes, Part, UNFOLDED};
use crate::compat::{Change, Comparison, Verdict};
use crate::diagnostic::wording::{capitalised, fence, printable};
use crate::project::Project;
use pulldown_cmark::{Event, TagEnd};

/// GitHub takes 65,536 characters in a comment. The rest is for headings, which are never left out.
const ROOM: usize = 60_000;
/// The most that the notes of one section may take, so that the later sections have room too.
const SECTION_ROOM: usize = 8_000;
/// The most that the editor's own text may take.
const OPENING_ROOM: usize = 16_000;
/// Where the witnesses end at the latest.
const WITNESS_ROOM: usize = ROOM * 3 / 4;

pub fn render(comparison: &Comparison) -> String {
    let notes = Notes::new(comparison);
    let mut out = Markdown(introduction(comparison));

    out.section("Moving documents", &notes.moves);
    if let Some(command) = comparison.migration_command() {
        if notes.moves.is_empty() {
            out.0 += "\n### Moving documents\n";
        }
        out.0 += &format!("\n```sh\n{command}\n```\n");
    }
    out.section("Breaking", &notes.breaks);
    out.section("Not shown to be safe", &notes.doubts);
    out.section("New in documents", &notes.news);
    out.section("Deprecated", &notes.deprecations);
    out.section(
        "For importing schemas and generated code",
        &notes.for_importers,
    );
    out.details(comparison);
    printable(&out.0)
}

fn introduction(comparison: &Comparison) -> String {
    let Comparison {
        old_version,
        new_version,
        ..
    } = comparison;
    let mut out = format!("## Schema changes: {}\n\n", comparison.verdict.name());
    if comparison.is_numbered && old_version != new_version {
        out = format!("## Changes from {old_version} to {new_version}\n\n");
    }

    if let Some(opening) = &comparison.editorial.opening {
        out += &format!("{}\n\n---\n\n", within_room(opening));
    }
    out += &comparison.outcome();
    if let Some(assumptions) = comparison.assumed() {
        out += &format!(" This assumes that {assumptions}.");
    }
    out + "\n"
}

/// The notes of a release that has none before it.
pub fn first_release(project: &Project) -> String {
    match project.changelog_section(false) {
        Some(opening) => printable(&within_room(&opening)) + "\n",
        None => "This is the first release.\n".into(),
    }
}

/// As many whole blocks of the editor's text as fit.
fn within_room(opening: &str) -> String {
    if opening.len() <= OPENING_ROOM {
        return opening.into();
    }

    let events = pulldown_cmark::Parser::new(opening).into_offset_iter();
    let ends = events.filter_map(|(event, range)| match event {
        Event::End(TagEnd::Paragraph | TagEnd::Item | TagEnd::CodeBlock) => Some(range.end),
        _ => None,
    });
    let end = ends.filter(|&end| end <= OPENING_ROOM).max().unwrap_or(0);
    format!("{}\n\nThe change log has more.", opening[..end].trim_end())
}

struct Markdown(String);

impl Markdown {
    fn section(&mut self, title: &str, notes: &[Note]) {
        if notes.is_empty() {
            return;
        }
        self.0 += &format!("\n### {title}\n\n");

        let end = ROOM.min(self.0.len() + SECTION_ROOM);
        let items: Vec<_> = notes.iter().map(note).collect();
        let (shown, folded) = items.split_at(items.len().min(UNFOLDED));
        self.list(shown, end);
        self.folded_list("More", folded, end);
    }

    /// Every change by itself, folded away.
    fn details(&mut self, comparison: &Comparison) {
        if comparison.changes.is_empty() {
            return;
        }
        self.0 += &format!("\n### Details\n\n{}.\n", capitalised(&comparison.summary()));

        let mut shown = Shown::default();
        let mut items = |verdict| {
            let changes = comparison.with_verdict(verdict);
            Vec::from_iter(changes.map(|change| item(change, shown.earlier(change))))
        };
        self.folded_list(
            "Breaks, each with a document that shows it",
            &items(Verdict::Breaking),
            WITNESS_ROOM,
        );
        self.folded_list("Undetermined", &items(Verdict::Undetermined), ROOM);

        let examples = comparison.broken_examples.iter().map(|example| {
            let place = format!("{}:{}", example.path, example.line);
            format!("- {}: {}\n", code(&place), code(&example.error))
        });
        self.folded_list(
            "Old examples that are no longer valid",
            &Vec::from_iter(examples),
            ROOM,
        );

        for (kind, title) in FOLDED {
            let changes = comparison.with_verdict(Verdict::Compatible);
            let items: Vec<_> = changes
                .filter(|change| change.kind == kind)
                .map(|change| item(change, None))
                .collect();
            self.folded_list(title, &items, ROOM);
        }
    }

    /// Adds as many of `items` as fit before `end`.
    fn list(&mut self, items: &[String], end: usize) {
        for (shown, item) in items.iter().enumerate() {
            if self.0.len() + item.len() > end {
                self.0 += &format!(
                    "- and {} more, which `xsdpack diff` lists\n",
                    items.len() - shown
                );
                break;
            }
            self.0 += item;
        }
    }

    fn folded_list(&mut self, title: &str, items: &[String], end: usize) {
        if !items.is_empty() {
            self.0 += &format!(
                "\n<details><summary>{title} ({})</summary>\n\n",
                items.len()
            );
            self.list(items, end);
            self.0 += "\n</details>\n";
        }
    }
}

pub fn note(note: &Note) -> String {
    let lines = std::iter::once(&note.parts).chain(&note.remarks);
    let lines: Vec<_> = lines.map(|parts| line(parts)).collect();
    format!("- {}\n", lines.join("<br>\n  "))
}

fn line(parts: &[Part]) -> String {
    let parts = parts.iter().map(|part| match part {
        Part::Message(text) => prose(text),
        Part::Name(name, _) | Part::Code(name) => code(name),
        Part::Quotation(text) => quotation(text),
    });
    capitalised(&parts.collect::<String>())
}

/// `shown_under` is the path of an earlier item with the same witness.
fn item(change: &Change, shown_under: Option<&str>) -> String {
    let sources = change.sources().into_iter();
    let mut remarks: Vec<_> = sources
        .map(|(side, at)| format!("{side} {}", code(&at)))
        .collect();
    if change.affects_importers {
        remarks.push(IMPORTERS.into());
    }
    remarks.extend(change.assumption());

    let mut out = format!(
        "- {}: {}{}\n",
        code(&change.path),
        prose(&change.message),
        in_brackets(&remarks)
    );
    if let Some(places) = change.other_places(code) {
        out += &format!("  Also at {places}.\n");
    }

    if let Some(path) = shown_under {
        out += &format!("  The document under {} shows this too.\n", code(path));
    } else if let Some(witness) = &change.witness {
        out += &listing("xml", &shortened(&witness.document));
    }
    out
}

/// `text` as a block of code in the item of a list.
pub fn listing(language: &str, text: &str) -> String {
    let fence = fence(text, 3);
    let mut out = format!("\n  {fence}{language}\n");
    for line in text.lines() {
        out += &format!("  {line}\n");
    }
    out + &format!("  {fence}\n\n")
}

/// `text` as a code span.
fn code(text: &str) -> String {
    let fence = fence(text, 1);
    let gap = if text.is_empty() || text.contains('`') {
        " "
    } else {
        ""
    };
    format!(
        "{fence}{gap}{}{gap}{fence}",
        text.replace(['\n', '\r'], " ")
    )
}

/// A message, whose backticks hold all that users wrote. If their text has backticks of its own, the
/// pieces cannot be told apart, and the whole message becomes code.
fn prose(message: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " ,;:()-".contains(c);
    let pieces: Vec<_> = message.split('`').collect();
    let is_ambiguous = pieces.len() % 2 == 0
        || message.contains("``")
        || !pieces
            .iter()
            .step_by(2)
            .all(|piece| piece.chars().all(is_plain));
    if is_ambiguous {
        return code(message);
    }

    let piece = |(index, piece): (usize, &str)| {
        if index % 2 == 0 {
            piece.into()
        } else {
            code(piece)
        }
    };
    pieces.into_iter().enumerate().map(piece).collect()
}

/// An author's sentences. A word that could be markup, a link or a mention becomes code.
fn quotation(text: &str) -> String {
    let word = |word: &str| {
        let core = word.trim_end_matches(['.', ',', ';', ':', '!', '?', ')']);
        let punctuation = &word[core.len()..];
        let is_plain = |c: char| c.is_alphanumeric() || "-'\"(".contains(c);
        let is_number = core.chars().all(|c| c.is_ascii_digit() || c == '.');
        if is_number || core.chars().all(is_plain) {
            word.into()
        } else {
            code(core.trim_matches('`')) + punctuation
        }
    };
    text.split_whitespace()
        .map(word)
        .collect::<Vec<_>>()
        .join(" ")
}
