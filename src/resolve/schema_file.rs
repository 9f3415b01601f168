//! What can be told from one schema document alone.

use super::LinkKind;
use crate::diagnostic::{Diagnostic, codes, wording};
use crate::xml::{Document, Element, XS};

pub fn is_schema(document: &Document) -> bool {
    document.root().is_xs("schema")
}

pub fn require_schema(document: &Document) -> Result<(), Diagnostic> {
    let root = document.root();
    if is_schema(document) {
        return Ok(());
    }
    let error = match root.local() {
        "schema" => codes::NOT_A_SCHEMA
            .error(format!(
                "this `schema` is in {}, not in that of XML Schema",
                wording::namespace(root.namespace())
            ))
            .help(format!(
                "use the namespace `{XS}`; the drafts of 1999 and 2000 are not supported"
            )),
        other => codes::NOT_A_SCHEMA.error(format!(
            "`{}` is not a schema: its root is `{other}`",
            document.file.source.name
        )),
    };
    Err(error.at(root.place()))
}

pub fn target_namespace(document: &Document) -> &str {
    document.root().token("targetNamespace").unwrap_or_default()
}

pub fn directives(document: &Document) -> impl Iterator<Item = (LinkKind, Element<'_>)> {
    document
        .root()
        .children()
        .filter_map(|child| Some((LinkKind::of(child)?, child)))
}

/// The named children of `parent`, by symbol space and name.
pub fn definitions<'a>(
    parent: Element<'a>,
) -> impl Iterator<Item = ((&'a str, &'a str), Element<'a>)> {
    parent
        .children()
        .filter(|child| child.namespace() == XS)
        .filter_map(|child| {
            let space = if child.local().ends_with("Type") {
                "type"
            } else {
                child.local()
            };
            Some(((space, child.token("name")?), child))
        })
}

/// Checks that `target` has the namespace that the directive needs.
pub fn check_namespace(
    kind: LinkKind,
    directive: Element,
    target: &Document,
) -> Result<(), Diagnostic> {
    let (own, found) = (
        target_namespace(directive.document),
        target_namespace(target),
    );
    let wanted = if kind == LinkKind::Import {
        directive.token("namespace").unwrap_or_default()
    } else {
        own
    };
    // A chameleon may include a document of the namespace that it will take on itself.
    if wanted == found || (kind != LinkKind::Import && (found.is_empty() || own.is_empty())) {
        return Ok(());
    }
    let (wanted, has) = (wording::namespace(wanted), wording::namespace(found));
    let help = match kind {
        LinkKind::Import if found == own => {
            "a document of the same namespace is included, not imported".to_owned()
        }
        LinkKind::Import => format!("import {has}, or point the location at a schema for {wanted}"),
        _ => "a document of another namespace is brought in with `xs:import`".to_owned(),
    };
    Err(codes::NAMESPACE_MISMATCH
        .error(format!(
            "this {} expects {wanted}, but `{}` has {has}",
            kind.name(),
            target.file.source.name
        ))
        .at(directive.place_of("schemaLocation"))
        .label(
            target.root().place_of("targetNamespace"),
            "the target namespace",
        )
        .help(help))
}
