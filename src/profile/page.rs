//! The page of what differs from the base, in Markdown.

use super::lines::Action;
use super::outcome::Cut;
use super::places::View;
use crate::model::{Component, Model, Space};
use crate::schema_tree::content::{elements_at, leaves_of};
use crate::xml::Name;
use std::collections::{BTreeMap, BTreeSet};

const KINDS: [(Space, &str); 5] = [
    (Space::Element, "Global elements"),
    (Space::Attribute, "Global attributes"),
    (Space::Type, "Named types"),
    (Space::Group, "Groups"),
    (Space::AttributeGroup, "Attribute groups"),
];

pub fn write(cut: &Cut, result: &Model, unenforced: &[usize]) -> String {
    let label = plain(&cut.base.label);
    let mut out = format!(
        "# What differs from {label}\n\n\
         This is a profile of {label}: each document that it accepts is valid there too. Its schemas \
         are cut from those of {label}, and keep their namespaces and their documentation.\n"
    );
    if let Some(license) = cut.base.license {
        out += &format!("The licence of {label} is {}.\n", plain(license));
    }

    out + &lines(cut, unenforced) + &left_out(cut) + &sizes(cut, result)
}

fn lines(cut: &Cut, unenforced: &[usize]) -> String {
    let mut rows = Vec::new();
    for (index, line) in cut.lines.all.iter().enumerate() {
        let checker = if unenforced.contains(&index) {
            "Schematron"
        } else {
            "the schemas"
        };
        let (what, checker) = match line.action {
            Action::Drop => ("Not allowed.".into(), checker),
            Action::Require => ("Required.".into(), checker),
            Action::MaxOccurs(most) => (format!("At most {most}."), checker),
            Action::Values(values) => {
                let values: Vec<_> = values.iter().map(|value| format!("“{value}”")).collect();
                (format!("Only {}.", values.join(", ")), checker)
            }
            Action::Keep => ("Kept.".into(), ""),
            Action::Note(text) => (text.to_owned(), ""),
        };
        rows.push((line.path.get_ref(), plain(&what), checker));
    }
    rows.sort_by_key(|(path, ..)| *path);

    let mut out = String::from("\n## What the profile asks\n\n");
    if cut.lines.settings.is_minimal() {
        let examples = if cut.lines.settings.keep_examples {
            "an example uses it, or "
        } else {
            ""
        };
        out += &format!(
            "What is optional in the base is left out, unless {examples}it is named here.\n\n"
        );
    }
    if !rows.is_empty() {
        out += "| Path | In the profile | Checked by |\n|---|---|---|\n";
    }
    for (path, what, checker) in rows {
        out += &format!("| {} | {what} | {checker} |\n", plain(path));
    }
    out
}

/// For each place, the children and attributes that it has lost.
fn left_out(cut: &Cut) -> String {
    let model = cut.base.model();
    let mut rows: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();

    for view in cut
        .places
        .views
        .iter()
        .filter(|view| model[view.type_id].complex().is_some())
    {
        let mut lost = lost_in(cut, view);
        if !lost.is_empty() && !view.path.is_empty() {
            rows.entry(&view.path).or_default().append(&mut lost);
        }
    }
    if rows.is_empty() {
        return String::new();
    }

    let mut out = String::from(
        "\n## What is left out\n\nWhere several places have lost the same, the first stands for all.\n\n\
         | At | Left out |\n|---|---|\n",
    );
    for (path, lost) in rows {
        out += &format!(
            "| {} | {} |\n",
            plain(path),
            plain(&Vec::from_iter(lost).join(", "))
        );
    }
    out
}

fn sizes(cut: &Cut, result: &Model) -> String {
    let model = cut.base.model();
    let before = names(model, |global| cut.roots.loads(model, global));
    // An abstract element with no members is only there to be forbidden.
    let is_forbidden =
        |id: crate::model::ElementId| result[id].is_abstract && result[id].members.is_empty();
    let after = names(result, |global| !global.element().is_some_and(is_forbidden));

    let mut out = String::from("\n## Size\n\n| | The base | The profile |\n|---|--:|--:|\n");
    for (space, title) in KINDS {
        let [before, after] =
            [&before, &after].map(|all| all.iter().filter(|one| one.0 == space).count());
        if before > 0 {
            out += &format!("| {title} | {before} | {after} |\n");
        }
    }
    out
}

fn names(model: &Model, counts: impl Fn(Component) -> bool) -> BTreeSet<(Space, &Name)> {
    let all = model
        .families()
        .flat_map(|(_, family)| &family.globals)
        .copied();
    let named = |global: Component| Some((global.space(), model.name(global)?));
    all.filter(|&global| counts(global))
        .filter_map(named)
        .collect()
}

/// `text` on one line, with no sign that means something in Markdown.
fn plain(text: &str) -> String {
    let mut out = String::new();
    for c in crate::xml::chars::collapse(text).chars() {
        if c.is_ascii_punctuation() {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

/// The names of the children and attributes that `view` has lost.
fn lost_in(cut: &Cut, view: &View) -> BTreeSet<String> {
    let model = cut.base.model();

    // What only other places use stays in a type that goes by the examples.
    let shared = &cut.places.shared;
    let is_own = |is_cut_by_line: bool| is_cut_by_line || !cut.places.goes_by_examples;

    let (mut lost, mut kept) = (BTreeSet::new(), BTreeSet::new());
    for leaf in leaves_of(model, view.type_id) {
        let Some(site) = leaf.site else { continue };
        let own = &view.cuts.particles[&site];
        let left = if is_own(own.is_cut_by_line) {
            own
        } else {
            &shared.particles[&site]
        };
        for id in elements_at(model, leaf) {
            let list = if left.elements.contains(&id) {
                &mut kept
            } else {
                &mut lost
            };
            list.insert(model[id].name.local.to_string());
        }
    }

    for used in model.attributes_of(view.type_id.into()).uses {
        let own = &view.cuts.attributes[&used.site];
        let left = if is_own(own.is_cut_by_line) {
            own
        } else {
            &shared.attributes[&used.site]
        };
        if !left.is_kept {
            lost.insert(format!("@{}", used.declaration.name.local));
        }
    }

    lost.retain(|name| !kept.contains(name));
    lost
}
