//! The `evolvable` profile: documents that outlive the version they were written for.

use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::lint::rule::{Profile, Rule};
use crate::model::{ElementId, Term, TypeId};
use crate::project::version::marks::has_version;

pub static RULES: &[&Rule] = &[&CLOSED_ROOT, &NO_VERSION];

static CLOSED_ROOT: Rule = Rule::new("no-extension-point", closed_roots)
    .explanation(
        "The type of a root element has no wildcard, neither itself nor in a child made to hold extensions. Receivers \
         on this version must then refuse every document that adds anything.",
    )
    .remedy("end its content with an `xs:any` that has `namespace=\"##other\"` and `processContents=\"lax\"`")
    .profiles(&[Profile::Evolvable]);

fn closed_roots(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let takes_elements = |id: TypeId| {
        model
            .element_content(id)
            .is_some_and(|content| content.open.is_some())
            || subject
                .leaves(id)
                .iter()
                .any(|leaf| matches!(leaf.term, Term::Wildcard(_)))
    };
    // A container of extensions, or a list of such containers, has few elements of its own.
    let is_container = |id: TypeId| {
        let children: Vec<_> = subject
            .children(id)
            .map(|child| model[child].type_id)
            .collect();
        matches!(children[..], [] if takes_elements(id))
            || matches!(children[..], [only] if takes_elements(only))
    };
    let is_closed = |id: TypeId| {
        model[id].complex().is_some()
            && model.attributes_of(id.into()).wildcard.is_none()
            && !takes_elements(id)
            && !subject
                .children(id)
                .any(|child| is_container(model[child].type_id))
    };
    let finding = |root: ElementId| {
        CLOSED_ROOT.found(
            subject.place(root),
            format!(
                "the root `{}` has no extension point",
                model[root].name.local
            ),
        )
    };
    subject
        .roots()
        .into_iter()
        .filter(|&root| is_closed(model[root].type_id))
        .map(finding)
        .collect()
}

static NO_VERSION: Rule = Rule::new("no-instance-version", unversioned_roots)
    .explanation(
        "A document cannot say which version it was written for. Its namespace holds no version, and its root has no \
         attribute or child with `version` in its name, so a receiver can only try each schema in turn.",
    )
    .remedy("give the root a `version` attribute, or put the version in the namespace")
    .profiles(&[Profile::Evolvable]);

fn unversioned_roots(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let carries_version = |root: ElementId| {
        let id = model[root].type_id;
        let attributes = model
            .attributes_of(id.into())
            .uses
            .into_iter()
            .map(|used| &used.declaration.name);
        let mut names = attributes.chain(subject.children(id).map(|child| &model[child].name));
        has_version(&model[root].name.namespace)
            || names.any(|name| name.local.to_lowercase().contains("version"))
    };
    let finding = |root: ElementId| {
        NO_VERSION.found(
            subject.place(root),
            format!("the root `{}` carries no version", model[root].name.local),
        )
    };
    subject
        .roots()
        .into_iter()
        .filter(|&root| !carries_version(root))
        .map(finding)
        .collect()
}
