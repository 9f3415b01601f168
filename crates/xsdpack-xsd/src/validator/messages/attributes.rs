//! Attributes that are not allowed, and ones that are missing.

use super::{Faults, describe_wildcard, local_names, suggest_name};
use crate::model::Space;
use crate::validator::types::AttributeUses;
use xsdpack_xml::diagnostic::{Diagnostic, wording};
use xsdpack_xml::{Name, StartTag, StreamedAttribute, XSI, split_qname};

const XSI_ATTRIBUTES: [&str; 4] = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];

impl Faults<'_> {
    #[cold]
    pub fn unknown_attribute(
        &mut self,
        tag: &StartTag,
        attribute: StreamedAttribute,
        allowed: &AttributeUses,
    ) {
        let model = self.globals.model();
        let names: Vec<_> = allowed
            .uses
            .iter()
            .map(|used| &model[used.declaration].name)
            .collect();

        let mut takes = Vec::new();
        if !names.is_empty() {
            takes.push(local_names(&names));
        }
        if let Some(wildcard) = &allowed.wildcard {
            takes.push(format!("an attribute {}", describe_wildcard(wildcard)));
        }
        if takes.is_empty() {
            takes.push("no attributes".into());
        }

        let message = format!(
            "the attribute `{}` is not allowed on `{}`",
            attribute.local, tag.local
        );
        let error = self
            .at(attribute.span, message)
            .note(format!("it takes {}", takes.join(", or ")));
        self.add(
            "cvc-complex-type.3.2",
            suggest_attribute(error, attribute, &names),
        );
    }

    /// One that a strict wildcard takes.
    pub fn undeclared_attribute(&mut self, attribute: StreamedAttribute) {
        let namespace = wording::namespace(attribute.namespace);
        let message = format!(
            "the attribute `{}` in {namespace} is not declared",
            attribute.local
        );
        let error = self
            .at(attribute.span, message)
            .note("a strict wildcard takes only attributes that some schema declares")
            .help("correct the name, or add the schema that declares it under `[dependencies]`");

        let names: Vec<_> = self.globals.names(Space::Attribute).collect();
        self.add(
            "cvc-assess-attr.1.2",
            suggest_attribute(error, attribute, &names),
        );
    }

    pub fn missing_attribute(&mut self, tag: &StartTag, name: &Name) {
        let message = format!(
            "the required attribute `{}` is missing on `{}`",
            name.local, tag.local
        );
        let mut error = self.at(tag.name_span(), message).help("add it");

        if !name.namespace.is_empty() {
            error = error.help(format!(
                "add it, with a prefix for the namespace `{}`",
                name.namespace
            ));
        }
        if self.has_external_dtd {
            error = error.note("the external DTD is never read, so its defaults do not apply");
        }
        self.add("cvc-complex-type.4", error);
    }

    pub fn second_id(&mut self, tag: &StartTag, attribute: StreamedAttribute) {
        let message = format!(
            "the attribute `{}` is an ID, and `{}` has such an attribute already",
            attribute.qname, tag.local
        );
        let error = self
            .at(attribute.span, message)
            .note("XSD 1.0 allows only one");
        self.add("cvc-complex-type.5", error);
    }
}

/// Most slips with `xsi` are in its namespace, such as `https` for `http`.
fn suggest_attribute(
    error: Diagnostic,
    attribute: StreamedAttribute,
    allowed: &[&Name],
) -> Diagnostic {
    let StreamedAttribute {
        namespace, local, ..
    } = attribute;
    if namespace == XSI {
        return error.suggest(local, XSI_ATTRIBUTES);
    }

    let prefix = split_qname(attribute.qname).0;
    let is_meant_as_xsi = prefix == "xsi" || wording::closest(namespace, [XSI]).is_some();
    if is_meant_as_xsi && XSI_ATTRIBUTES.contains(&local) {
        return error.help(format!(
            "`xmlns:{prefix}` must be `{XSI}`, not `{namespace}`"
        ));
    }
    suggest_name(error, namespace, local, allowed)
}
