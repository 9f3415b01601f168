//! An element's attributes: Element Locally Valid (Complex Type), clauses 2 to 4 (3.4.4.2).

use super::UncheckedKind;
use super::messages::InformationItem;
use super::open::InheritedAttribute;
use super::types::{AttributeUse, AttributeUses, CompiledType};
use super::validation::Validation;
use crate::model::{Process, Space};
use xsdpack_datatypes::{BuiltIn, Value};
use xsdpack_xml::diagnostic::wording;
use xsdpack_xml::{Name, StartTag, StreamedAttribute, XSI};

impl Validation<'_> {
    #[inline]
    pub(super) fn check_attributes(&mut self, tag: &StartTag, governing_type: &CompiledType) {
        let allowed = &governing_type.attributes;
        let mut required = 0;
        let mut wild_ids = 0;

        for attribute in tag.attributes() {
            if let Some(used) = allowed.get(attribute.namespace, attribute.local) {
                required += usize::from(used.is_required);
                self.check_attribute(tag, attribute, used);
            } else if is_instruction(attribute) {
                self.take_instruction(tag, attribute);
            } else {
                self.check_unlisted_attribute(tag, attribute, governing_type, &mut wild_ids);
            }
        }

        if required < allowed.required {
            self.tell_missing_attributes(tag, allowed);
        }
        if allowed.has_defaults && self.are_defaults_seen(allowed) {
            self.supply_defaults(tag, allowed);
        }
    }

    /// Attribute Locally Valid (3.2.4.1), and its use's fixed value (3.5.4).
    #[inline]
    fn check_attribute(
        &mut self,
        tag: &StartTag,
        attribute: StreamedAttribute,
        used: &AttributeUse,
    ) {
        if let Some(usage) = &mut self.usage {
            let type_id = self.model[used.declaration].type_id;
            usage.attribute(used.declaration, type_id, attribute.span);
            usage.reference(used.site, attribute.span);
            usage.value(type_id, &used.datatype, attribute.value, attribute.span);
        }

        let is_value_wanted = used.datatype.has_ids()
            || used.is_inheritable
            || used.fixed().is_some()
            || self.trees.are_open()
            || self
                .keys
                .wants_attribute(attribute.namespace, attribute.local);
        let context = self.globals.compiled().context(tag.scope);

        let checked = if is_value_wanted {
            let value = used.datatype.value(attribute.value, &context);
            value.map(|value| self.take_value(tag, attribute, used, &value))
        } else {
            used.datatype.check(attribute.value, &context)
        };
        if let Err(invalid) = checked {
            let item = InformationItem::Attribute(attribute.qname);
            self.faults.invalid_value(&invalid, item, attribute.span);
            self.ids.are_incomplete |= used.datatype.has_ids();
        }
    }

    /// Passes a valid value, written or supplied, to all that look beyond this element.
    #[inline(never)]
    fn take_value(
        &mut self,
        tag: &StartTag,
        attribute: StreamedAttribute,
        used: &AttributeUse,
        value: &Value,
    ) {
        if let Some(fixed) = used.fixed()
            && fixed.value.as_ref() != Some(value)
        {
            let item = InformationItem::Attribute(attribute.qname);
            self.faults
                .not_fixed_value(attribute.value, &fixed.written, item, attribute.span);
        }

        if used.datatype.has_ids() {
            self.ids.add(
                value,
                Some(tag.name_span()),
                attribute.span,
                &mut self.faults,
            );
        }
        self.keys.attribute(attribute, value);
        self.trees.typed_attribute(attribute, &used.datatype, value);
        if used.is_inheritable {
            self.inherited.push(InheritedAttribute {
                depth: self.open.len(),
                name: self.model[used.declaration].name.clone(),
                value: attribute.value.into(),
            });
        }
    }

    /// The four `xsi` attributes are allowed everywhere. A processor may ignore the hints (4.3.2),
    /// and the others have been checked with the element's type.
    #[inline(never)]
    fn take_instruction(&mut self, tag: &StartTag, attribute: StreamedAttribute) {
        if self
            .keys
            .wants_attribute(attribute.namespace, attribute.local)
        {
            let type_name = match attribute.local {
                "type" => "QName",
                "nil" => "boolean",
                _ => "token",
            };
            let compiled = self.globals.compiled();
            if let Some(datatype) = compiled.datatype(self.model.built_in(type_name))
                && let Ok(value) = datatype.value(attribute.value, &compiled.context(tag.scope))
            {
                self.keys.attribute(attribute, &value);
            }
        }
        self.trees.untyped_attribute(attribute);
    }

    /// An attribute that only a wildcard can allow. `wild_ids` counts those that are IDs.
    #[inline(never)]
    fn check_unlisted_attribute(
        &mut self,
        tag: &StartTag,
        attribute: StreamedAttribute,
        governing_type: &CompiledType,
        wild_ids: &mut usize,
    ) {
        let StreamedAttribute {
            namespace, local, ..
        } = attribute;
        let allowed = &governing_type.attributes;

        let process = match &allowed.wildcard {
            Some(any) if self.globals.allows(any, Space::Attribute, namespace, local) => {
                any.process
            }
            _ => return self.faults.unknown_attribute(tag, attribute, allowed),
        };
        if process == Process::Skip {
            return self.trees.untyped_attribute(attribute);
        }

        let name = Name::new(namespace, local);
        let global = self.globals.get(Space::Attribute, &name);
        let declared =
            global.and_then(|id| AttributeUse::of_declaration(self.globals, id.attribute()?));

        if let Some(used) = declared {
            self.check_attribute(tag, attribute, &used);
            if !self.globals.is_1_1() && is_id(&used) {
                *wild_ids += 1;
                self.check_single_id(tag, attribute, allowed, *wild_ids);
            }
        } else if process == Process::Strict {
            self.has_undeclared_names = true;
            self.faults.undeclared_attribute(attribute);
        } else {
            self.trees.untyped_attribute(attribute);
            if !matches!(namespace, "" | XSI) {
                self.note_unchecked(UncheckedKind::Attribute, name, attribute.span);
            }
        }
    }

    /// In XSD 1.0 an element has one ID attribute at most, even through a wildcard (3.4.4, clause 5).
    fn check_single_id(
        &mut self,
        tag: &StartTag,
        attribute: StreamedAttribute,
        allowed: &AttributeUses,
        wild_ids: usize,
    ) {
        if wild_ids > 1 || allowed.uses.iter().any(is_id) {
            self.faults.second_id(tag, attribute);
        }
    }

    #[cold]
    fn tell_missing_attributes(&mut self, tag: &StartTag, allowed: &AttributeUses) {
        // An attribute that is misspelt has been refused already, with the right name as the remedy.
        let is_refused = |attribute: &StreamedAttribute| {
            let StreamedAttribute {
                namespace, local, ..
            } = *attribute;
            let allows = |any| self.globals.allows(any, Space::Attribute, namespace, local);
            allowed.get(namespace, local).is_none()
                && !is_instruction(*attribute)
                && !allowed.wildcard.as_ref().is_some_and(allows)
        };
        let refused: Vec<_> = tag.attributes().filter(is_refused).collect();

        for used in allowed.uses.iter().filter(|used| used.is_required) {
            let name = &self.model[used.declaration].name;
            let is_misspelt = refused.iter().any(|attribute| {
                attribute.local == &*name.local
                    || wording::closest(attribute.local, [&name.local]).is_some()
            });
            if !is_misspelt && !has_attribute(tag, name) {
                self.faults.missing_attribute(tag, name);
            }
        }
    }

    #[inline]
    fn are_defaults_seen(&self, allowed: &AttributeUses) -> bool {
        allowed.has_far_reaching_defaults || self.trees.are_open() || self.keys.wants_attributes()
    }

    /// Attribute Default Value (3.4.5.1).
    #[inline(never)]
    fn supply_defaults(&mut self, tag: &StartTag, allowed: &AttributeUses) {
        for used in allowed.uses.iter().filter(|used| !used.is_required) {
            let name = &self.model[used.declaration].name;
            if let Some(constraint) = &used.value_constraint
                && let Some(value) = &constraint.value
                && !has_attribute(tag, name)
            {
                let supplied = StreamedAttribute {
                    qname: &name.local,
                    namespace: &name.namespace,
                    local: &name.local,
                    value: &constraint.written.value,
                    value_span: None,
                    span: tag.name_span(),
                };
                self.take_value(tag, supplied, used, value);
            }
        }
    }
}

fn is_instruction(attribute: StreamedAttribute) -> bool {
    attribute.namespace == XSI
        && matches!(
            attribute.local,
            "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation"
        )
}

fn is_id(used: &AttributeUse) -> bool {
    used.datatype.nearest_built_in() == BuiltIn::Id
}

fn has_attribute(tag: &StartTag, name: &Name) -> bool {
    let mut written = tag.attributes();
    written.any(|attribute| name.is(attribute.namespace, attribute.local))
}
