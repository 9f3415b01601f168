//! Rewriting one schema, example or catalog. Every byte that need not change stays.

use super::Change;
use super::codes::{REFUSED, SIGNED};
use super::moves::Moves;
use super::scope::Role;
use crate::diagnostic::{Diagnostic, Place};
use crate::lint::StatedVersion;
use crate::project::{Expect, Project, RelPath};
use crate::resolve::public_identifier;
use crate::validate::hints;
use crate::xml::{
    Attribute, CATALOG, Document, Edit, Element, SIGNATURE, TextFile, XS, XSI, chars,
    escape_attribute,
};

pub enum Rewritten {
    Unchanged,
    Changed(Change),
    Signed(Signed),
}

/// An example that would change, but for its signature.
pub struct Signed {
    pub path: RelPath,
    signature: Place,
    /// Whether it is a valid example in a namespace that moves, and so can be an example no longer.
    pub is_stranded: bool,
}

impl Signed {
    pub fn warning(&self) -> Diagnostic {
        let outcome = if self.is_stranded {
            ", and is added to `[examples] exclude`"
        } else {
            ""
        };
        SIGNED
            .warning(format!(
                "this example is signed, so it is left as it is{outcome}"
            ))
            .at(self.signature.clone())
    }
}

/// How an attribute's value carries what moves.
#[derive(Clone, Copy)]
enum Carrier {
    Namespace,
    Namespaces,
    Location,
    /// Pairs of a namespace and a location.
    Hints,
    NoNamespaceHint,
    PublicId,
    /// Namespaces as string literals, or in `Q{…}`.
    XPath,
    Version,
}

pub fn rewrite(
    project: &Project,
    path: &RelPath,
    role: Role,
    moves: &Moves,
) -> Result<Rewritten, Diagnostic> {
    // A counter-example or an excluded file may be anything at all.
    let (file, _) = TextFile::decode_prose(&project.files.name(path), project.files.read(path)?);
    let document = Document::parse(file.clone()).ok();
    let edits = match &document {
        Some(document) => Rewriter { role, moves }.edits(document)?,
        None => declarations_in_broken_markup(file.text(), moves),
    };
    let nodes = || {
        document
            .iter()
            .flat_map(|document| document.root().descendants())
    };
    let is_signature =
        |node: &Element| node.local() == "Signature" && node.namespace() == SIGNATURE;
    Ok(
        match nodes().find(is_signature).filter(|_| role == Role::Example) {
            _ if edits.is_empty() => Rewritten::Unchanged,
            Some(signature) => {
                let is_valid = project
                    .examples
                    .iter()
                    .any(|example| example.path == *path && example.expect == Expect::Valid);
                let is_stranded =
                    is_valid && nodes().any(|node| moves.namespaces.contains_key(node.namespace()));
                Rewritten::Signed(Signed {
                    path: path.clone(),
                    signature: signature.place(),
                    is_stranded,
                })
            }
            None => Rewritten::Changed(Change {
                path: path.clone(),
                after: file.edited(&edits),
                before: file,
            }),
        },
    )
}

/// Keeps a counter-example that is not well-formed wrong in that one way only.
fn declarations_in_broken_markup(text: &str, moves: &Moves) -> Vec<Edit> {
    let is_declared = |edit: &Edit| {
        let name = text[..edit.span.start()]
            .strip_suffix(['"', '\''])
            .and_then(|rest| rest.trim_end().strip_suffix('='));
        let name = name
            .and_then(|name| name.split_whitespace().next_back())
            .unwrap_or_default();
        name.starts_with("xmlns") || name.ends_with(":schemaLocation")
    };
    escaped(moves.edits_within(text, 0))
        .filter(is_declared)
        .collect()
}

fn escaped(edits: Vec<Edit>) -> impl Iterator<Item = Edit> {
    edits
        .into_iter()
        .map(|edit| Edit::new(edit.span, escape_attribute(&edit.text)))
}

fn attributes(document: &Document) -> impl Iterator<Item = (Element<'_>, Attribute<'_>)> {
    document
        .root()
        .descendants()
        .flat_map(|node| node.attributes().map(move |attribute| (node, attribute)))
}

struct Rewriter<'a> {
    role: Role,
    moves: &'a Moves,
}

impl Rewriter<'_> {
    fn edits(&self, document: &Document) -> Result<Vec<Edit>, Diagnostic> {
        let mut edits = self.doctype_edits(document);
        // Where an entity or a default brings a value, the new DOCTYPE may be all that it needs.
        let redeclared = (!edits.is_empty()).then(|| document.file.edited(&edits));
        let redeclared = redeclared.map(|bytes| {
            TextFile::decode(&document.file.source.name, bytes).and_then(Document::parse)
        });
        let redeclared = redeclared.transpose()?;
        let so_far = attributes(redeclared.as_ref().unwrap_or(document))
            .map(|(_, attribute)| attribute.value());
        for ((node, attribute), so_far) in attributes(document).zip(so_far) {
            let Some(carrier) = self.carrier(node, attribute) else {
                continue;
            };
            let value = TextFile::from_text("", attribute.value());
            let changes = self.value_edits(carrier, value.text());
            let wanted = String::from_utf8_lossy(&value.edited(&changes)).into_owned();
            if wanted == so_far {
                continue;
            }
            let Some(span) = attribute.value_span() else {
                let error = REFUSED.error(format!(
                    "`{}` comes out of the DTD, where it cannot be changed",
                    attribute.qname()
                ));
                return Err(error.at(node.place()).help(format!(
                    "make it `{wanted}` by hand, or write it in the tag"
                )));
            };
            match &document.text()[span.range()] {
                written if written.contains('&') => {
                    edits.push(Edit::new(span, escape_attribute(&wanted)))
                }
                // Editing the text as written keeps its line breaks.
                written => edits.extend(escaped(self.value_edits(carrier, written)).map(|edit| {
                    Edit::new(
                        span.start() + edit.span.start()..span.start() + edit.span.end(),
                        edit.text,
                    )
                })),
            }
        }
        Ok(edits)
    }

    /// Namespaces in the values of entities, and in the defaults of attributes.
    fn doctype_edits(&self, document: &Document) -> Vec<Edit> {
        let prolog = &document.text()[..document.root().span().start()];
        let is_declared = |edit: &Edit| {
            let before = prolog[..edit.span.start()]
                .strip_suffix(['"', '\''])
                .unwrap_or_default()
                .trim_end();
            let in_entity =
                |literal: &crate::diagnostic::Span| literal.range().contains(&edit.span.start());
            document.prolog.entity_literals.iter().any(in_entity)
                || before.ends_with("#FIXED")
                || before.ends_with("CDATA")
        };
        escaped(self.moves.edits_within(prolog, 0))
            .filter(is_declared)
            .collect()
    }

    fn carrier(&self, node: Element, attribute: Attribute) -> Option<Carrier> {
        const SCHEMATRON: [&str; 2] = [
            "http://purl.oclc.org/dsdl/schematron",
            "http://www.ascc.net/xml/schematron",
        ];
        if attribute.declared_prefix().is_some() {
            return Some(Carrier::Namespace);
        } else if attribute.local() == "schemaLocation" && attribute.namespace() == XSI {
            return Some(Carrier::Hints);
        }
        let is_schema = matches!(self.role, Role::Entry | Role::Module);
        match (node.namespace(), attribute.qname()) {
            (_, name) if name.ends_with(":noNamespaceSchemaLocation") => {
                Some(Carrier::NoNamespaceHint)
            }
            (XS, "namespace") if is_schema && node.local() == "import" => Some(Carrier::Namespace),
            (XS, "targetNamespace" | "xpathDefaultNamespace") if is_schema => {
                Some(Carrier::Namespace)
            }
            (XS, "namespace" | "notNamespace") if is_schema => Some(Carrier::Namespaces),
            (XS, "schemaLocation") if is_schema => Some(Carrier::Location),
            (XS, "test") if is_schema => Some(Carrier::XPath),
            (XS, "version") if is_schema && node.parent().is_none() => Some(Carrier::Version),
            (namespace, "uri") if is_schema && SCHEMATRON.contains(&namespace) => {
                Some(Carrier::Namespace)
            }
            (CATALOG, "publicId" | "publicIdStartString") if self.role == Role::Catalog => {
                Some(Carrier::PublicId)
            }
            (CATALOG, "name" | "systemId" | "uriStartString" | "systemIdStartString")
                if self.role == Role::Catalog =>
            {
                Some(Carrier::Location)
            }
            _ => None,
        }
    }

    fn value_edits(&self, carrier: Carrier, value: &str) -> Vec<Edit> {
        let replace = |part: &str, moved: Option<String>| {
            let start = part.as_ptr().addr() - value.as_ptr().addr();
            moved
                .filter(|moved| moved != part)
                .map(|moved| Edit::new(start..start + part.len(), moved))
        };
        let (moves, whole) = (self.moves, chars::trim(value));
        match carrier {
            Carrier::Namespace => Vec::from_iter(replace(whole, moves.namespace(whole))),
            Carrier::Namespaces => chars::tokens(value)
                .filter_map(|name| replace(name, moves.namespace(name)))
                .collect(),
            Carrier::Location => Vec::from_iter(replace(whole, moves.location(whole))),
            Carrier::Hints => {
                let pair = |(name, location)| {
                    [
                        replace(name, moves.namespace(name)),
                        replace(location, moves.hint(name, location)),
                    ]
                };
                hints("schemaLocation", value)
                    .into_iter()
                    .flat_map(pair)
                    .flatten()
                    .collect()
            }
            Carrier::NoNamespaceHint => Vec::from_iter(replace(whole, moves.hint("", whole))),
            Carrier::PublicId => Vec::from_iter(replace(
                whole,
                moves.namespace(whole).or_else(|| self.public_id(whole)),
            )),
            Carrier::XPath => moves.edits_within(value, 0),
            Carrier::Version => Vec::from_iter(replace(whole, self.version(whole))),
        }
    }

    /// Catalogs know a `urn:publicid:` name by the identifier that it wraps.
    fn public_id(&self, written: &str) -> Option<String> {
        let written = Some(chars::collapse(written));
        let (_, new) = self
            .moves
            .namespaces
            .iter()
            .find(|(old, _)| public_identifier(old) == written)?;
        Some(public_identifier(new).unwrap_or_else(|| new.clone()))
    }

    /// A module that disagrees with the package is taken to have a numbering of its own.
    fn version(&self, written: &str) -> Option<String> {
        let (stated, Moves { from, to, .. }) = (StatedVersion::parse(written)?, self.moves);
        let follows =
            stated.agrees_with(from) || (self.role == Role::Entry && stated.contradicts(from));
        (follows && from != to).then(|| stated.restate(to))
    }
}
