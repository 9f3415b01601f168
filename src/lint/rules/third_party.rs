//! How other people's schemas are kept. The findings stand on our imports and our manifest, never in their files.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::namespace::{Authority, has_version};
use crate::lint::rule::Rule;
use crate::resolve::{Origin, Owner, Via};
use rustc_hash::FxHashSet;

pub static RULES: &[&Rule] = &[&MIXED_IN, &UNVERSIONED];

static MIXED_IN: Rule = Rule::new("third-party-mixed-in", mixed_in)
    .explanation(
        "A schema in someone else's namespace is kept as if it were ours. The release would list it under our name and \
         licence, with no origin and no version. A namespace is taken for someone else's if it is a well-known \
         standards body's, or under another domain than those of the entries, `base-url` and `homepage`.",
    )
    .remedy("declare it under `[dependencies]`, with its `path` and `version`")
    .projects_only();

fn mixed_in(subject: &Subject) -> Vec<Diagnostic> {
    let (set, mut seen) = (&subject.model.set, FxHashSet::default());
    let findings = subject.links().filter_map(|(doc, link)| {
        let parts = set.parts(
            link.target
                .filter(|&target| set[target].is_ours() && !subject.own.contains(&target))?,
        );
        let theirs = &set[*parts.iter().find(|part| subject.borrowed.contains(part))?];
        let owner = Authority::of(&theirs.namespace).filter(|_| seen.insert(&theirs.namespace))?;
        let message = format!(
            "`{}` is a schema of `{}`, but is kept as one of ours",
            theirs.source()?,
            owner.name()
        );
        Some(MIXED_IN.found(doc.directive(link).place_of("schemaLocation"), message))
    });
    findings.collect()
}

static UNVERSIONED: Rule = Rule::new("unversioned-dependency", unversioned)
    .explanation(
        "Nothing says which version of a third-party schema is used. Consumers who already have that schema cannot \
         tell whether theirs will do, and two releases that bundle different versions put them in folders of the same \
         name.",
    )
    .remedy("give it a `version` under `[dependencies]`")
    .projects_only();

fn unversioned(subject: &Subject) -> Vec<Diagnostic> {
    let (set, mut seen) = (&subject.model.set, FxHashSet::default());
    let declared = subject
        .project
        .dependencies
        .iter()
        .filter(|dependency| dependency.version.is_none());
    let declared = declared.map(|dependency| {
        UNVERSIONED.found(
            dependency.place.clone(),
            format!("the dependency `{}` has no version", dependency.name),
        )
    });
    let undeclared = subject.links().filter_map(|(doc, link)| {
        let (theirs, url) = (
            &set[link.target?],
            link.url.as_ref().filter(|_| link.via != Via::BuiltIn)?,
        );
        let states_one = has_version(url.as_str())
            || has_version(&theirs.namespace)
            || theirs.xml.root().attribute("version").is_some();
        let is_copy = theirs.owner == Owner::Undeclared && matches!(theirs.origin, Origin::File(_));
        let message = format!("neither the address `{url}` nor the schema there states a version");
        (is_copy && !states_one && seen.insert(url))
            .then(|| UNVERSIONED.found(doc.directive(link).place_of("schemaLocation"), message))
    });
    declared.chain(undeclared).collect()
}
