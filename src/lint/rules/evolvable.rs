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
    let mut findings = Vec::new();
    for root in subject.roots() {
        let element = &subject.model[root];
        if is_closed(subject, element.type_id) {
            let message = format!("the root `{}` has no extension point", element.name.local);
            findings.push(CLOSED_ROOT.found(subject.place(root), message));
        }
    }
    findings
}

fn is_closed(subject: &Subject, id: TypeId) -> bool {
    let model = subject.model;
    let mut child_types = subject.children(id).map(|child| model[child].type_id);

    model[id].complex().is_some()
        && model.attributes_of(id.into()).wildcard.is_none()
        && !has_element_wildcard(subject, id)
        && !child_types.any(|child| is_for_extensions(subject, child))
}

fn has_element_wildcard(subject: &Subject, id: TypeId) -> bool {
    let content = subject.model.element_content(id);
    let mut leaves = subject.leaves(id).into_iter();
    content.is_some_and(|content| content.open.is_some())
        || leaves.any(|leaf| matches!(leaf.term, Term::Wildcard(_)))
}

/// Whether the type holds only a wildcard, or only an element that has one.
fn is_for_extensions(subject: &Subject, id: TypeId) -> bool {
    match Vec::from_iter(subject.children(id))[..] {
        [] => has_element_wildcard(subject, id),
        [only] => has_element_wildcard(subject, subject.model[only].type_id),
        _ => false,
    }
}

static NO_VERSION: Rule = Rule::new("no-instance-version", unversioned_roots)
    .explanation(
        "A document cannot say which version it was written for. Its namespace holds no version, and its root has no \
         attribute or child with `version` in its name, so a receiver can only try each schema in turn.",
    )
    .remedy("give the root a `version` attribute, or put the version in the namespace")
    .profiles(&[Profile::Evolvable]);

fn unversioned_roots(subject: &Subject) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    for root in subject.roots() {
        if !carries_version(subject, root) {
            let name = &subject.model[root].name.local;
            let message = format!("the root `{name}` carries no version");
            findings.push(NO_VERSION.found(subject.place(root), message));
        }
    }
    findings
}

fn carries_version(subject: &Subject, root: ElementId) -> bool {
    let model = subject.model;
    let type_id = model[root].type_id;
    let uses = model.attributes_of(type_id.into()).uses;

    let attributes = uses.into_iter().map(|used| &used.declaration.name);
    let children = subject.children(type_id).map(|child| &model[child].name);
    let mut names = attributes.chain(children);
    has_version(&model[root].name.namespace)
        || names.any(|name| name.local.to_lowercase().contains("version"))
}
