//! What can be told from one schema document alone.

use super::LinkKind;
use super::wsdl_root::is_service;
use crate::diagnostic::{Diagnostic, codes, wording};
use crate::xml::{Document, Element, XS};

pub fn is_schema(document: &Document) -> bool {
    document.root().is_xs("schema")
}

pub fn require_schema(document: &Document) -> Result<(), Diagnostic> {
    if is_schema(document) {
        return Ok(());
    }

    let (name, root) = (&document.file.source.name, document.root());
    let error = if root.local() == "schema" {
        let namespace = wording::namespace(root.namespace());
        let help =
            format!("use the namespace `{XS}`; the drafts of 1999 and 2000 are not supported");
        codes::NOT_A_SCHEMA
            .error(format!(
                "this `schema` is in {namespace}, not in that of XML Schema"
            ))
            .help(help)
    } else if is_service(document) {
        let error = codes::NOT_A_SCHEMA.error(format!("`{name}` is a WSDL document, not a schema"));
        error.help("list it under `[schemas] wsdl`")
    } else {
        codes::NOT_A_SCHEMA.error(format!(
            "`{name}` is not a schema: its root is `{}`",
            root.local()
        ))
    };
    Err(error.at(root.place()))
}

pub fn target_namespace(document: &Document) -> &str {
    document.root().token("targetNamespace").unwrap_or_default()
}

/// The includes, imports, redefines and overrides of an `xs:schema`.
pub fn directives(schema: Element<'_>) -> impl Iterator<Item = (LinkKind, Element<'_>)> {
    schema
        .children()
        .filter_map(|child| Some((LinkKind::of(child)?, child)))
}

/// Checks that `target` has the namespace that the directive needs (Structures 4.2.1 and 4.2.3).
pub fn check_namespace(
    kind: LinkKind,
    directive: Element,
    target: &Document,
) -> Result<(), Diagnostic> {
    let own = target_namespace(directive.document);
    let found = target_namespace(target);
    let is_import = kind == LinkKind::Import;
    let wanted = if is_import {
        directive.token("namespace").unwrap_or_default()
    } else {
        own
    };

    // A document without a namespace is a chameleon, which takes that of its includer. It may also
    // include a document of the namespace that it will take itself.
    let has_chameleon = !is_import && (found.is_empty() || own.is_empty());
    if wanted == found || has_chameleon {
        return Ok(());
    }

    let (wanted, has) = (wording::namespace(wanted), wording::namespace(found));
    let help = if !is_import {
        "a document of another namespace is brought in with `xs:import`".to_owned()
    } else if found == own {
        "a document of the same namespace is included, not imported".to_owned()
    } else {
        format!("import {has}, or point the location at a schema for {wanted}")
    };

    let (kind, name) = (kind.name(), &target.file.source.name);
    let error = codes::NAMESPACE_MISMATCH.error(format!(
        "this {kind} expects {wanted}, but `{name}` has {has}"
    ));
    Err(error
        .at(directive.place_of("schemaLocation"))
        .label(
            target.root().place_of("targetNamespace"),
            "the target namespace",
        )
        .help(help))
}
