//! How other people's schemas are kept. The findings stand on our imports and our manifest, never in their files.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::project::version::marks::has_version;
use crate::resolve::owners::Authority;
use crate::resolve::{DocId, Origin, Owner, Via};
use rustc_hash::FxHashSet;

pub static RULES: &[&Rule] = &[&MIXED_IN, &UNVERSIONED];

static MIXED_IN: Rule = Rule::new("third-party-mixed-in", mixed_in)
    .explanation(
        "A schema in someone else's namespace lies among ours and is not declared. The release can give it no origin, \
         version or licence. A namespace is taken for someone else's if it is a well-known standards body's, or has \
         another owner than those of the entries.",
    )
    .remedy("declare it under `[dependencies]`, with its `path` and `version`; if it is yours, list it under `[schemas] ours`")
    .projects_only();

fn mixed_in(subject: &Subject) -> Vec<Diagnostic> {
    let set = &subject.model.set;
    // A copy that is reached by URL has that URL as its origin.
    let is_undeclared = |id: &DocId| {
        let doc = &set[*id];
        doc.owner == Owner::Undeclared && doc.urls.is_empty() && doc.source().is_some()
    };

    let (mut findings, mut seen) = (Vec::new(), FxHashSet::default());
    for (doc, link) in subject.links() {
        let Some(target) = link.target.filter(|target| !subject.own.contains(target)) else {
            continue;
        };
        let Some(undeclared) = set.parts(target).into_iter().find(is_undeclared) else {
            continue;
        };

        let theirs = &set[undeclared];
        if let Some(owner) = Authority::of(&theirs.namespace)
            && let Some(path) = theirs.source()
            && seen.insert(&theirs.namespace)
        {
            let message =
                format!("`{path}` is a schema of `{owner}`, but is not declared as a dependency");
            findings.push(MIXED_IN.found(doc.directive(link).place_of("schemaLocation"), message));
        }
    }
    findings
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
    [
        unversioned_declarations(subject),
        unversioned_copies(subject),
    ]
    .concat()
}

fn unversioned_declarations(subject: &Subject) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for dependency in &subject.project.dependencies {
        if dependency.version.is_none() {
            let message = format!("the dependency `{}` has no version", dependency.name);
            findings.push(UNVERSIONED.found(dependency.place.clone(), message));
        }
    }
    findings
}

/// The local copies that stand for a URL, and that no dependency declares.
fn unversioned_copies(subject: &Subject) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    let mut seen = FxHashSet::default();
    for (doc, link) in subject.links().filter(|(_, link)| link.via != Via::BuiltIn) {
        let (Some(target), Some(url)) = (link.target, &link.url) else {
            continue;
        };
        let theirs = &subject.model.set[target];
        let is_copy = theirs.owner == Owner::Undeclared && matches!(theirs.origin, Origin::File(_));
        let states_one = has_version(url.as_str())
            || has_version(&theirs.namespace)
            || theirs.xml.root().attribute("version").is_some();

        if is_copy && !states_one && seen.insert(url) {
            let message =
                format!("neither the address `{url}` nor the schema there states a version");
            findings
                .push(UNVERSIONED.found(doc.directive(link).place_of("schemaLocation"), message));
        }
    }
    findings
}
