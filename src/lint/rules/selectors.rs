//! Identity constraints that can never select anything.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::model::{Identity, Model, NameTest};
use rustc_hash::{FxHashMap, FxHashSet};

pub static RULES: &[&Rule] = &[&UNPREFIXED];

static UNPREFIXED: Rule = Rule::new("unprefixed-selector", unprefixed)
    .explanation(
        "A selector or field names an element without a prefix, but every element of that name is in a namespace. \
         These paths ignore the default namespace, so the step matches nothing and the constraint checks nothing.",
    )
    .remedy("declare a prefix for the namespace, and write it in the path");

fn unprefixed(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let namespaces = always_qualified(model);

    let mut findings = Vec::new();
    let mut seen = FxHashSet::default();
    for (_, identity) in model.identities() {
        let site = identity.origin.site;
        if !subject.own.contains(&site.doc) || !seen.insert(site) {
            continue;
        }

        let mistaken = unprefixed_steps(identity).find_map(|local| namespaces.get_key_value(local));
        if let Some((local, namespace)) = mistaken {
            let name = &identity.name.local;
            let message =
                format!("`{name}` looks for `{local}` in no namespace, but it is in `{namespace}`");
            findings.push(UNPREFIXED.found(model.place(site), message));
        }
    }
    findings
}

/// The local names that no element has without a namespace, each with a namespace that has it.
fn always_qualified(model: &Model) -> FxHashMap<&str, &str> {
    let names = || model.elements().map(|(_, element)| &element.name);
    let mut namespaces: FxHashMap<_, _> = names()
        .map(|name| (&*name.local, &*name.namespace))
        .collect();

    for name in names().filter(|name| name.namespace.is_empty()) {
        namespaces.remove(&*name.local);
    }
    namespaces
}

/// The element names without a namespace in the selector and the fields.
fn unprefixed_steps(identity: &Identity) -> impl Iterator<Item = &str> {
    let xpaths = std::iter::once(&identity.selector).chain(&identity.fields);
    let steps = xpaths
        .flat_map(|xpath| &xpath.paths)
        .flat_map(|path| &path.steps);
    steps.filter_map(|step| match step {
        NameTest::Name(name) if name.namespace.is_empty() => Some(&*name.local),
        _ => None,
    })
}
