//! A comparison for a terminal, with the verdict last, where the eye rests.

use super::{IMPORTERS, in_brackets, shortened};
use crate::compat::{Change, Comparison, Verdict};
use crate::diagnostic::wording::{count, printable};

pub fn render(comparison: &Comparison) -> String {
    let mut blocks = Vec::new();
    blocks.push(
        comparison
            .namespaces
            .iter()
            .map(|pair| {
                format!(
                    "namespace {} is now {}; old documents must move to it\n",
                    pair.old, pair.new
                )
            })
            .collect(),
    );
    blocks.push(
        comparison
            .with_verdict(Verdict::Compatible)
            .map(brief)
            .collect(),
    );
    blocks.extend(
        comparison
            .with_verdict(Verdict::Undetermined)
            .chain(comparison.with_verdict(Verdict::Breaking))
            .map(detailed),
    );
    let broken = comparison.broken_examples.iter();
    blocks.push(
        broken
            .map(|example| {
                format!(
                    "example no longer valid: {}:{}: {}\n",
                    example.path, example.line, example.error
                )
            })
            .collect(),
    );
    blocks.push(format!(
        "{}: {}\n",
        comparison.verdict.name(),
        comparison.summary()
    ));
    blocks.retain(|block: &String| !block.is_empty());
    printable(&blocks.join("\n"))
}

fn brief(change: &Change) -> String {
    let mut notes: Vec<_> = change
        .sources()
        .into_iter()
        .map(|(side, at)| format!("{side} {at}"))
        .collect();
    notes.extend((change.reach_count > 0).then(|| count(change.reach_count, "other place")));
    notes.extend(change.affects_importers.then(|| IMPORTERS.into()));
    format!(
        "compatible {}: {}{}\n",
        change.path,
        change.message,
        in_brackets(&notes)
    )
}

fn detailed(change: &Change) -> String {
    let mut out = format!(
        "{} {}: {}\n",
        change.verdict.name(),
        change.path,
        change.message
    );
    out.extend(
        change
            .sources()
            .into_iter()
            .map(|(side, at)| format!("  {side}: {at}\n")),
    );
    out.extend(
        change
            .other_places(str::to_owned)
            .map(|places| format!("  also: {places}\n")),
    );
    if let Some(witness) = &change.witness {
        out += &format!(
            "  valid under the old {}, and not under the new {}:\n",
            witness.old_entry, witness.new_entry
        );
        out.extend(
            shortened(&witness.document)
                .lines()
                .map(|line| format!("    {line}\n")),
        );
    }
    out
}
