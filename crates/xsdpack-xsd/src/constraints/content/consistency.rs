//! Element Declarations Consistent, `cos-element-consistent` (§3.8.6.3).

use super::namesakes::{Allowed, Namesakes};
use crate::XsdVersion;
use crate::constraints::elements::have_equivalent_type_tables;
use crate::constraints::{place_of, title};
use crate::faults::broken;
use crate::model::{Component, ElementContent, FamilyId, Model, Particle, Process, Space, Term};
use xsdpack_xml::diagnostic::Diagnostic;

const RULE: &str = "cos-element-consistent";

/// Elements of one name in one content model have one type, and the same alternatives.
pub fn element_declarations_consistent(
    model: &Model,
    leaves: &[&Particle],
    namesakes: &[Namesakes],
    found: &mut Vec<Diagnostic>,
) {
    let is_flawed = |one: Allowed| model.is_flawed(one.element);
    let place = |one: Allowed| leaves[one.leaf].site.map(|site| model.place(site));
    let label = |one: Allowed| {
        let type_name = title(model, model[one.element].type_id);
        match leaves[one.leaf].term {
            Term::Element(head) if head != one.element => {
                format!("a member of this substitution group has {type_name}")
            }
            _ => format!("this has {type_name}"),
        }
    };

    for &Namesakes { first, second, .. } in namesakes {
        let (one, other) = (&model[first.element], &model[second.element]);
        let (difference, help) = if is_flawed(first) || is_flawed(second) {
            continue;
        } else if one.type_id != other.type_id {
            (
                "two different types",
                "give both the same named type, or rename one",
            )
        } else if !have_equivalent_type_tables(one, other) {
            (
                "different alternatives",
                "give both the same alternatives, with named types",
            )
        } else {
            continue;
        };

        let message = format!(
            "the element `{}` has {difference} in one content model",
            one.name.local
        );
        let error = broken(RULE, message)
            .label(place(second), label(second))
            .label(place(first), label(first));
        found.push(error.help(help));
    }
}

/// In XSD 1.1, a global element that a wildcard allows has the alternatives of its local namesake.
/// Their types are compared only when a document has such an element.
pub fn wildcards_keep_type_tables(
    model: &Model,
    family: FamilyId,
    content: &ElementContent,
    leaves: &[&Particle],
    found: &mut Vec<Diagnostic>,
) {
    if model.set.version == XsdVersion::V1_0 {
        return;
    }

    let mut wildcards = Vec::from_iter(content.open.as_ref().map(|open| &open.wildcard));
    wildcards.extend(leaves.iter().filter_map(|leaf| match &leaf.term {
        Term::Wildcard(wildcard) => Some(wildcard),
        _ => None,
    }));
    wildcards.retain(|one| one.process != Process::Skip && !one.not_defined && !one.not_siblings);
    if wildcards.is_empty() {
        return;
    }

    for leaf in leaves {
        if let Term::Element(local) = leaf.term
            && let name = &model[local].name
            && let Some(Component::Element(global)) = model.lookup(family, Space::Element, name)
            && !have_equivalent_type_tables(&model[local], &model[global])
            && !model.is_flawed(local)
            && !model.is_flawed(global)
            && let Some(wildcard) = wildcards.iter().find(|wildcard| wildcard.allows(name))
        {
            let message = format!(
                "this `{}` has other alternatives than the global one",
                name.local
            );
            let error = broken(RULE, message)
                .at(place_of(model, local))
                .label(place_of(model, global), "the global element")
                .label(
                    wildcard.site.map(|site| model.place(site)),
                    "this allows it in the same content",
                );
            found.push(error.help("give both the same alternatives, or add `notQName=\"##definedSibling\"` to the wildcard"));
        }
    }
}
