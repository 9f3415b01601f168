//! A comparison as a comment on a pull request: the verdict first, and never more than a comment can hold.

use super::{IMPORTERS, in_brackets, shortened};
use crate::compat::{Change, Comparison, Verdict};
use crate::diagnostic::wording::{count, printable};

/// GitHub takes 65,536 characters in a comment.
const ROOM: usize = 60_000;

pub fn render(comparison: &Comparison) -> String {
    let mut out = format!("## Schema changes: {}\n\n", comparison.verdict.name());
    let summary = comparison.summary();
    out += &format!("{}{}.\n", summary[..1].to_uppercase(), &summary[1..]);
    let moves = comparison.namespaces.iter().map(|pair| {
        format!(
            "- {} is now {}; old documents must move to it\n",
            code(&pair.old),
            code(&pair.new)
        )
    });
    section(&mut out, "Namespaces", moves.collect(), ROOM / 10);
    section(
        &mut out,
        "Breaking",
        comparison
            .with_verdict(Verdict::Breaking)
            .map(item)
            .collect(),
        ROOM * 7 / 10,
    );
    section(
        &mut out,
        "Undetermined",
        comparison
            .with_verdict(Verdict::Undetermined)
            .map(item)
            .collect(),
        ROOM * 8 / 10,
    );
    let broken = comparison.broken_examples.iter();
    let broken = broken.map(|example| {
        format!(
            "- {}: {}\n",
            code(&format!("{}:{}", example.path, example.line)),
            code(&example.error)
        )
    });
    section(
        &mut out,
        "Old examples that are no longer valid",
        broken.collect(),
        ROOM * 9 / 10,
    );
    section(
        &mut out,
        "Compatible",
        comparison
            .with_verdict(Verdict::Compatible)
            .map(item)
            .collect(),
        ROOM,
    );
    printable(&out)
}

/// Adds as many of `items` as keep `out` within `room`. A long list is folded.
fn section(out: &mut String, title: &str, items: Vec<String>, room: usize) {
    const UNFOLDED: usize = 15;
    if items.is_empty() {
        return;
    }
    *out += &format!("\n### {title}\n\n");
    let is_folded = items.len() > UNFOLDED;
    out.extend(is_folded.then(|| {
        format!(
            "<details><summary>{}</summary>\n\n",
            count(items.len(), "item")
        )
    }));
    for (shown, item) in items.iter().enumerate() {
        if out.len() + item.len() > room {
            *out += &format!(
                "- and {} more, which `xsdpack diff` lists\n",
                items.len() - shown
            );
            break;
        }
        *out += item;
    }
    out.extend(is_folded.then_some("\n</details>\n"));
}

fn item(change: &Change) -> String {
    let sources: Vec<_> = change
        .sources()
        .into_iter()
        .map(|(side, at)| format!("{side} {}", code(&at)))
        .collect();
    let notes: Vec<_> = sources
        .into_iter()
        .chain(change.affects_importers.then(|| IMPORTERS.into()))
        .collect();
    let mut out = format!(
        "- {}: {}{}\n",
        code(&change.path),
        prose(&change.message),
        in_brackets(&notes)
    );
    out.extend(
        change
            .other_places(code)
            .map(|places| format!("  Also at {places}.\n")),
    );
    if let Some(witness) = &change.witness {
        let (document, fence) = (shortened(&witness.document), fence(&witness.document, 3));
        out += &format!("\n  {fence}xml\n");
        out.extend(document.lines().map(|line| format!("  {line}\n")));
        out += &format!("  {fence}\n\n");
    }
    out
}

/// At least `least` backticks, and more than stand together in `text`.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(
        text.split(|c| c != '`')
            .map(|run| run.len() + 1)
            .fold(least, usize::max),
    )
}

fn code(text: &str) -> String {
    let (fence, gap) = (
        fence(text, 1),
        if text.is_empty() || text.contains('`') {
            " "
        } else {
            ""
        },
    );
    format!(
        "{fence}{gap}{}{gap}{fence}",
        text.replace(['\n', '\r'], " ")
    )
}

/// A message, whose backticks hold all that users wrote. One that holds backticks of theirs is code throughout.
fn prose(message: &str) -> String {
    let is_plain = |piece: &str| {
        piece
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || " ,;:()-".contains(c))
    };
    let pieces: Vec<_> = message.split('`').collect();
    if pieces.len() % 2 == 0
        || !pieces.iter().step_by(2).all(|piece| is_plain(piece))
        || pieces
            .iter()
            .skip(1)
            .rev()
            .skip(1)
            .any(|piece| piece.is_empty())
    {
        return code(message);
    }
    pieces
        .iter()
        .enumerate()
        .map(|(index, piece)| {
            if index % 2 == 0 {
                (*piece).into()
            } else {
                code(piece)
            }
        })
        .collect()
}
