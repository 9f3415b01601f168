//! Reading simple and complex types. What they inherit is added by `content`.

use super::builder::{Builder, Context, blocked, finals};
use super::built_in::ANY_SIMPLE_TYPE;
use super::markup::flag;
use super::*;
use crate::faults::broken;
use crate::{LinkKind, XsdVersion};
use xsdpack_xml::chars;

impl<'a> Builder<'a> {
    /// The type that `node` names in `attribute`, or else defines in place.
    pub(super) fn type_of(
        &mut self,
        context: &Context,
        node: Element<'a>,
        attribute: &'static str,
    ) -> Option<TypeId> {
        match node.attribute(attribute) {
            Some(_) => self
                .resolve(context, node, attribute, Space::Type)?
                .type_id(),
            None => self
                .part(node, &["simpleType", "complexType"])
                .map(|inline| self.anonymous_type(context, inline)),
        }
    }

    pub(super) fn simple_type_of(
        &mut self,
        context: &Context,
        node: Element<'a>,
        attribute: &'static str,
    ) -> Option<TypeId> {
        let found = self.type_of(context, node, attribute)?;
        self.require_simple(context, node, attribute, found)
    }

    fn require_simple(
        &mut self,
        context: &Context,
        node: Element,
        attribute: &str,
        id: TypeId,
    ) -> Option<TypeId> {
        if self.model[id].simple().is_none() {
            let error = broken(
                "src-resolve",
                "a simple type is needed here, but this is a complex type",
            );
            self.fault(
                context,
                node,
                error
                    .at(node.place_of(attribute))
                    .help("name a simple type"),
            );
            return None;
        }
        Some(id)
    }

    fn anonymous_type(&mut self, context: &Context, node: Element<'a>) -> TypeId {
        let id = self.new_type(None, context.origin(node), node.local() == "complexType");
        self.read_type(context, node, id);
        id
    }

    pub(super) fn read_type(&mut self, context: &Context, node: Element<'a>, id: TypeId) {
        self.model.types[id.index()].finals = finals(node, self.schema(context, node));
        if node.local() == "complexType" {
            self.read_complex(context, node, id);
        } else if let Some(step) = self.part(node, &["restriction", "list", "union"]) {
            self.read_simple(context, step, id);
        }
    }

    /// `step` is the `xs:restriction`, `xs:list` or `xs:union` of the type `id`.
    fn read_simple(&mut self, context: &Context, step: Element<'a>, id: TypeId) {
        let mut simple = SimpleType::default();
        match step.local() {
            "restriction" => {
                let base = self.simple_type_of(context, step, "base");
                self.model.types[id.index()].base = base.or(Some(ANY_SIMPLE_TYPE));
                simple.facets = self.facets(context, step, id);
            }
            "list" => {
                let item = self.simple_type_of(context, step, "itemType");
                simple.variety = Variety::List(item.unwrap_or(ANY_SIMPLE_TYPE));
            }
            _ => simple.variety = Variety::Union(self.member_types(context, step).into()),
        }
        self.model.types[id.index()].kind = TypeKind::Simple(simple);
    }

    fn member_types(&mut self, context: &Context, union: Element<'a>) -> Vec<TypeId> {
        let mut members = Vec::new();
        for qname in chars::tokens(union.attribute("memberTypes").unwrap_or_default()) {
            let named = self.resolve_name(context, union, "memberTypes", qname, Space::Type);
            if let Some(member) = named.and_then(Component::type_id) {
                members.extend(self.require_simple(context, union, "memberTypes", member));
            }
        }

        for child in self.parts(union) {
            if child.local() == "simpleType" {
                members.push(self.anonymous_type(context, child));
            }
        }
        members
    }

    fn facets(&self, context: &Context, restriction: Element<'a>, of: TypeId) -> Vec<Facet> {
        let read = |node: Element| {
            let value = node
                .attribute("value")
                .or_else(|| node.attribute("test"))?
                .into();
            Some(Facet {
                kind: FacetKind::named(node.local())?,
                value,
                fixed: flag(node, "fixed") == Some(true),
                site: Some(context.site(node)),
                of,
            })
        };
        self.parts(restriction).filter_map(read).collect()
    }

    fn read_complex(&mut self, context: &Context, node: Element<'a>, id: TypeId) {
        let wrapper = self.part(node, &["simpleContent", "complexContent"]);
        let step = wrapper.and_then(|wrapper| self.part(wrapper, &["extension", "restriction"]));
        let body = step.unwrap_or(node);
        let base = step.and_then(|step| self.resolve(context, step, "base", Space::Type));

        let own_particle = self.content_particle(context, body);
        let is_simple_content = wrapper.is_some_and(|wrapper| wrapper.local() == "simpleContent");
        let mixed = wrapper
            .and_then(|wrapper| flag(wrapper, "mixed"))
            .or(flag(node, "mixed"));
        let content = if is_simple_content {
            Content::Simple(self.narrowed_text(context, body))
        } else {
            Content::Elements(ElementContent {
                particle: own_particle.clone().unwrap_or_else(Particle::empty),
                mixed: mixed == Some(true),
                open: None,
            })
        };

        let mut complex = ComplexType {
            is_abstract: flag(node, "abstract") == Some(true),
            block: blocked(node, self.schema(context, node)),
            is_simple_content,
            own_particle,
            attributes: self.own_attributes(context, body),
            content,
            ..ComplexType::default()
        };
        if self.set.version == XsdVersion::V1_1 {
            let defaults = self.default_attributes(context, node);
            complex
                .attributes
                .items
                .extend(defaults.map(AttributeItem::Group));
            complex.assertions = self.assertions(context, body);
            complex.own_open = self.open_content(context, body);
        }

        let definition = &mut self.model.types[id.index()];
        definition.base = base.and_then(Component::type_id).or(definition.base);
        definition.kind = TypeKind::Complex(Box::new(complex));
        if body.local() == "extension" {
            definition.derivation = Derivation::Extension;
        }
    }

    /// The `xs:schema` whose defaults apply to `node`, and the context in which to read them.
    fn home(&self, context: &Context, node: Element) -> (Context, Element<'a>) {
        let there = Context {
            doc: self.model.defaults_for(context.origin(node)),
            ..context.clone()
        };
        (there, self.schema(context, node))
    }

    fn default_attributes(&mut self, context: &Context, node: Element) -> Option<AttributeGroupId> {
        if flag(node, "defaultAttributesApply") == Some(false) {
            return None;
        }
        let (there, schema) = self.home(context, node);
        self.resolve(&there, schema, "defaultAttributes", Space::AttributeGroup)?
            .attribute_group()
    }

    fn assertions(&self, context: &Context, body: Element<'a>) -> Vec<Assertion> {
        let asserts = self.parts(body).filter(|child| child.local() == "assert");
        let read = |node: Element| {
            Some(Assertion {
                site: context.site(node),
                test: node.attribute("test")?.into(),
            })
        };
        asserts.filter_map(read).collect()
    }

    /// The open content that `body` writes, or else its document's default.
    fn open_content(&mut self, context: &Context, body: Element<'a>) -> Option<OwnOpenContent> {
        let (context, open) = match self.part(body, &["openContent"]) {
            Some(own) => (context.clone(), own),
            None => {
                // It comes before all definitions, so those, which may be thousands, are not searched.
                let (there, schema) = self.home(context, body);
                let first = self
                    .parts(schema)
                    .find(|part| LinkKind::of(*part).is_none());
                (
                    there,
                    first.filter(|part| part.local() == "defaultOpenContent")?,
                )
            }
        };
        if open.token("mode") == Some("none") {
            return None;
        }

        let any = self.part(open, &["any"])?;
        Some(OwnOpenContent {
            open: OpenContent {
                interleaved: open.token("mode") != Some("suffix"),
                wildcard: Arc::new(self.wildcard(&context, any)),
            },
            applies_to_empty: open.local() == "openContent"
                || flag(open, "appliesToEmpty") == Some(true),
        })
    }

    /// The anonymous type that a restriction of simple content makes; `xs:anySimpleType` if the text is only inherited.
    fn narrowed_text(&mut self, context: &Context, step: Element<'a>) -> TypeId {
        let inline = self
            .part(step, &["simpleType"])
            .map(|inline| self.anonymous_type(context, inline));
        if !self
            .parts(step)
            .any(|child| FacetKind::named(child.local()).is_some())
        {
            return inline.unwrap_or(ANY_SIMPLE_TYPE);
        }
        let id = self.new_type(None, context.origin(step), false);
        let simple = SimpleType {
            variety: Variety::Any,
            facets: self.facets(context, step, id),
        };
        let definition = &mut self.model.types[id.index()];
        (definition.base, definition.kind) = (inline.or(definition.base), TypeKind::Simple(simple));
        id
    }
}
