//! Identity constraints that can never select anything.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::model::{Identity, NameTest};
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
    let names = || model.elements().map(|(_, element)| &element.name);
    let bare: FxHashSet<_> = names()
        .filter(|name| name.namespace.is_empty())
        .map(|name| &name.local)
        .collect();
    let qualified: FxHashMap<_, _> = names()
        .filter(|name| !bare.contains(&name.local))
        .map(|name| (&name.local, &name.namespace))
        .collect();
    let finding = |identity: &Identity| {
        let paths = std::iter::once(&identity.selector)
            .chain(&identity.fields)
            .flat_map(|xpath| &xpath.paths);
        let (local, namespace) =
            paths
                .flat_map(|path| &path.steps)
                .find_map(|step| match step {
                    NameTest::Name(name) if name.namespace.is_empty() => {
                        qualified.get_key_value(&name.local)
                    }
                    _ => None,
                })?;
        let message = format!(
            "`{}` looks for `{local}` in no namespace, but it is in `{namespace}`",
            identity.name.local
        );
        Some(UNPREFIXED.found(model.place(identity.origin.site), message))
    };
    let mut seen = FxHashSet::default();
    let own = model
        .identities()
        .map(|(_, identity)| identity)
        .filter(|identity| subject.own.contains(&identity.origin.site.doc));
    own.filter(|identity| seen.insert(identity.origin.site))
        .filter_map(finding)
        .collect()
}
