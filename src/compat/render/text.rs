//! A comparison for a terminal, with the verdict last, where the eye rests.

use super::{IMPORTERS, Shown, in_brackets, shortened};
use crate::compat::Detail;
use crate::compat::{BrokenExample, Change, Comparison, NamespacePair, Verdict};
use crate::diagnostic::wording::{count, printable};

pub fn render(comparison: &Comparison) -> String {
    let mut blocks: Vec<String> = vec![
        comparison.namespaces.iter().map(namespace_move).collect(),
        comparison
            .with_verdict(Verdict::Compatible)
            .map(brief)
            .collect(),
    ];
    let mut shown = Shown::default();
    for verdict in [Verdict::Undetermined, Verdict::Breaking] {
        let changes = comparison.with_verdict(verdict);
        blocks.extend(changes.map(|change| detailed(change, &mut shown)));
    }
    blocks.push(
        comparison
            .broken_examples
            .iter()
            .map(broken_example)
            .collect(),
    );
    blocks.push(suggested_renames(comparison));

    if let Some(assumptions) = comparison.assumed() {
        blocks.push(format!(
            "this assumes that {assumptions}; `--strict` does not\n"
        ));
    }
    blocks.push(format!(
        "{}: {}\n",
        comparison.verdict.name(),
        comparison.summary()
    ));

    blocks.retain(|block| !block.is_empty());
    printable(&blocks.join("\n"))
}

fn namespace_move(pair: &NamespacePair) -> String {
    let [old, new] =
        [&pair.old, &pair.new].map(|name| if name.is_empty() { "(none)" } else { name });
    format!("namespace {old} is now {new}; old documents must move to it\n")
}

fn broken_example(example: &BrokenExample) -> String {
    let BrokenExample { path, line, error } = example;
    format!("example no longer valid: {path}:{line}: {error}\n")
}

fn suggested_renames(comparison: &Comparison) -> String {
    let undeclared = comparison.renames.iter().filter(|rename| !rename.declared);
    let entries: String = undeclared
        .map(|rename| format!("  \"{}\" = \"{}\"\n", rename.path, rename.to))
        .collect();
    if entries.is_empty() {
        return entries;
    }
    format!(
        "if these renames are right, add them to the manifest for `xsdpack migrate`:\n  [versioning.renames]\n{entries}"
    )
}

fn brief(change: &Change) -> String {
    let sources = change.sources().into_iter();
    let mut remarks: Vec<_> = sources.map(|(side, at)| format!("{side} {at}")).collect();
    if change.reach_count > 0 {
        remarks.push(count(change.reach_count, "other place"));
    }
    if change.affects_importers {
        remarks.push(IMPORTERS.into());
    }
    remarks.extend(change.assumption());
    format!(
        "compatible {}: {}{}\n",
        change.path,
        change.message,
        in_brackets(&remarks)
    )
}

fn detailed<'a>(change: &'a Change, shown: &mut Shown<'a>) -> String {
    let mut out = format!(
        "{} {}: {}\n",
        change.verdict.name(),
        change.path,
        change.message
    );
    for (side, at) in change.sources() {
        out += &format!("  {side}: {at}\n");
    }
    if let Some(places) = change.other_places(str::to_owned) {
        out += &format!("  also: {places}\n");
    }

    if let Some(path) = shown.earlier(change) {
        out += &format!("  the document under {path} shows this too\n");
    } else if let Some(witness) = &change.witness {
        let (old, new) = (&witness.old_entry, &witness.new_entry);
        if change.detail == Detail::Rule {
            out += "  an old example that this rule rejects:\n";
        } else {
            out += &format!("  valid under the old {old}, and not under the new {new}:\n");
        }
        for line in shortened(&witness.document).lines() {
            out += &format!("    {line}\n");
        }
    }
    out
}
