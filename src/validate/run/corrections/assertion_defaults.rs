//! The engine hides default values from assertions. An assertion sees the element as validation
//! leaves it, with its defaults (Structures 1.1, 3.13.4.1, clause 1). So wherever an assertion can
//! see them, defaults are passed to the engine as if they were written.

use crate::model::{ElementId, Model, Primitive, TypeId, Variety};
use crate::project::XsdVersion;
use crate::validate::engine::Engine;
use crate::validate::run::session::{Session, Sink};
use crate::xml::StartTag;
use std::cell::RefCell;
use xsd_schema::ids::NameId;
use xsd_schema::namespace::context::NamespaceContextSnapshot;
use xsd_schema::validation::{DefaultAttribute, ValidationRoot};

pub fn has_assertions(engine: Engine, type_id: Option<TypeId>) -> bool {
    let model = &engine.shared.model;
    model.set.version == XsdVersion::V1_1
        && type_id.is_some_and(|id| model.assertions(id).next().is_some())
}

/// The default or fixed value of an empty element.
pub fn of_element(engine: Engine<'_>, declaration: Option<ElementId>) -> Option<&str> {
    let model = &engine.shared.model;
    let declaration = &model[declaration?];
    if needs_schema_prefixes(model, declaration.type_id) {
        return None;
    }
    Some(&declaration.preset.as_ref()?.value)
}

/// The attributes that `tag` lacks and an assertion should see. The engine has seen the others.
pub fn of_attributes(
    session: &Session,
    tag: &StartTag,
    (declaration, type_id): (Option<ElementId>, Option<TypeId>),
    namespaces: &NamespaceContextSnapshot,
    has_asserting_ancestor: bool,
) -> Vec<DefaultAttribute> {
    let engine = session.engine;
    let model = &engine.shared.model;
    if model.set.version != XsdVersion::V1_1 {
        return Vec::new();
    }

    let alternatives = declaration.map_or(&[][..], |id| &model[id].alternatives);
    let is_asserted = has_asserting_ancestor
        || has_assertions(engine, type_id)
        || alternatives
            .iter()
            .any(|alternative| has_assertions(engine, Some(alternative.type_id)));
    if !is_asserted {
        return Vec::new();
    }

    let mut defaults = match declaration {
        Some(declaration) if !alternatives.is_empty() => {
            let trial = Trial {
                session,
                tag,
                declaration,
                namespaces,
            };
            trial.defaults_of_chosen_type().unwrap_or_default()
        }
        _ => session.runtime.get_default_attributes(),
    };
    defaults.retain(|default| {
        let type_id = engine.mapping.type_id(default.type_key);
        !type_id.is_some_and(|id| needs_schema_prefixes(model, id))
    });
    defaults
}

/// A default such as `p:name` cannot be passed as written, since `p` is bound only in the schema.
fn needs_schema_prefixes(model: &Model, type_id: TypeId) -> bool {
    let Some(text_type) = model.text_type(type_id) else {
        return false;
    };
    match model.variety(text_type) {
        Variety::Atomic(primitive) => matches!(primitive, Primitive::QName | Primitive::Notation),
        Variety::List(item) => needs_schema_prefixes(model, *item),
        Variety::Union(members) => members.iter().any(|&id| needs_schema_prefixes(model, id)),
        Variety::Any => false,
    }
}

/// A start tag validated on its own. The engine chooses among type alternatives only after the last
/// attribute, which is too late to add the chosen type's defaults, so a trial finds them first.
struct Trial<'t> {
    session: &'t Session<'t>,
    tag: &'t StartTag<'t>,
    declaration: ElementId,
    namespaces: &'t NamespaceContextSnapshot,
}

impl Trial<'_> {
    fn defaults_of_chosen_type(&self) -> Option<Vec<DefaultAttribute>> {
        let (chosen, mut defaults) = self.run(&[])?;

        // The tests of alternatives do not see defaults (3.12.4), so one that would change the
        // choice must stay hidden.
        defaults.retain(|default| {
            let with_default = self.run(std::slice::from_ref(default));
            with_default.is_some_and(|(type_id, _)| type_id == chosen)
        });
        let (with_all, _) = self.run(&defaults)?;
        (with_all == chosen).then_some(defaults)
    }

    /// The type that is chosen when `added` are written too, and the defaults that it then supplies.
    fn run(&self, added: &[DefaultAttribute]) -> Option<(Option<TypeId>, Vec<DefaultAttribute>)> {
        let engine = self.session.engine;
        let ignored_errors = RefCell::default();
        let mut runtime = engine.validator.start_run(Sink(&ignored_errors));
        let root = engine.mapping.element_key(self.declaration)?;
        runtime.set_validation_root(ValidationRoot::Element(root));

        let xsi_type = self.tag.xsi_type();
        let (namespace, local) = self.intern(self.tag.namespace, self.tag.local);
        runtime.validate_element_by_id(local, namespace, xsi_type, None, self.namespaces);

        for attribute in self.tag.attributes() {
            let (namespace, local) = self.intern(attribute.namespace, attribute.local);
            runtime.validate_attribute_by_id(local, namespace, attribute.value);
        }
        for inherited in self.session.runtime.get_inherited_attributes() {
            runtime.validate_attribute_by_id(
                inherited.local_name,
                inherited.namespace,
                &inherited.value,
            );
        }
        for default in added {
            runtime.validate_attribute_by_id(default.local_name, default.namespace, &default.value);
        }

        let chosen = engine
            .mapping
            .type_id(runtime.validate_end_of_attributes().schema_type);
        Some((chosen, runtime.take_default_attributes()))
    }

    fn intern(&self, namespace: &str, local: &str) -> (Option<NameId>, NameId) {
        let local = self.session.engine.set.name_table.add(local);
        (self.session.intern_namespace(namespace), local)
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn an_assertion_sees_the_defaults_of_its_element_and_of_descendants() {
        let schema = Schema::new(
            "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='a' minOccurs='0'>
             <xs:complexType><xs:attribute name='n' type='xs:int' default='2'/></xs:complexType>
             </xs:element></xs:sequence><xs:attribute name='total' type='xs:int' default='2'/>
             <xs:assert test='not(@total) or @total = sum(a/@n)'/></xs:complexType></xs:element>",
        );
        schema.only_we_refuse("<r/>");
        schema.only_we_accept("<r total='2'><a/></r>");
    }

    #[test]
    fn an_assertion_sees_the_default_of_an_empty_element() {
        Schema::new(
            "<xs:element name='r' default='5'><xs:complexType><xs:simpleContent>
             <xs:extension base='xs:int'><xs:assert test='$value = 5'/></xs:extension>
             </xs:simpleContent></xs:complexType></xs:element>",
        )
        .only_we_accept("<r/>");
    }

    #[test]
    fn the_chosen_alternative_supplies_its_defaults() {
        let schema = Schema::new(
            "<xs:complexType name='T'><xs:attribute name='kind'/>
             <xs:attribute name='n' type='xs:int' default='1'/><xs:assert test='@n = 1'/></xs:complexType>
             <xs:element name='r'><xs:alternative test='@kind' type='T'/></xs:element>",
        );
        schema.only_we_accept("<r kind='a'/>");
        schema.both_refuse("<r kind='a' n='2'/>");
    }
}
