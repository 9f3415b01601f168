//! Giving each definition an id, before any is read.

use super::builder::{Builder, Context};
use super::built_in::{ANY_SIMPLE_TYPE, ANY_TYPE};
use super::composition::{Definition, Written};
use super::families::Instance;
use super::*;
use crate::conditions::active_links;
use crate::{LinkKind, codes};

fn space_of(node: Element) -> Option<Space> {
    match node.local() {
        "element" => Some(Space::Element),
        "attribute" => Some(Space::Attribute),
        "simpleType" | "complexType" => Some(Space::Type),
        "group" => Some(Space::Group),
        "attributeGroup" => Some(Space::AttributeGroup),
        "notation" => Some(Space::Notation),
        _ => None,
    }
}

impl<'a> Builder<'a> {
    /// Names every global component of `family`, and returns them to be read.
    pub(super) fn declare_globals(&mut self, family: FamilyId) -> Vec<Definition<'a>> {
        let (set, documents) = (self.set, self.model[family].documents.clone());
        let mut parents = Vec::new();
        for instance in &documents {
            self.check_links(instance);
            parents.push((instance, set[instance.0].xml.root()));
        }
        for instance in &documents {
            let replaces = |kind| matches!(kind, LinkKind::Redefine | LinkKind::Override);
            for link in active_links(set, instance.0) {
                if replaces(link.kind) && link.target.is_some() {
                    parents.push((instance, set[instance.0].directive(link)));
                }
            }
        }

        let (mut declared, mut written) = (Vec::new(), Written::default());
        for (instance, parent) in parents {
            let start = declared.len();
            for node in self.parts(parent) {
                declared.extend(self.declare(family, instance, node));
            }
            if parent.local() == "override" {
                self.check_distinct(&declared[start..]);
            }
            let definitions = declared[start..].to_vec();
            written
                .by_parent
                .insert((instance.clone(), parent.id), definitions);
        }
        self.compose(family, written);

        let symbols = &self.model[family].symbols;
        let in_effect = declared
            .iter()
            .filter_map(|Definition { context, name, .. }| {
                let found = symbols.get(context.owner.space(), &name.namespace, &name.local);
                found.filter(|&found| found == context.owner)
            });
        self.model.families[family.index()].globals = in_effect.collect();
        declared
    }

    /// The children of one `xs:override` must have different names.
    fn check_distinct(&mut self, definitions: &[Definition]) {
        let mut seen = FxHashMap::default();
        for definition in definitions {
            if let Some(first) = seen.insert(definition.key(), definition.context.owner) {
                self.duplicate(&definition.context, definition.node, first);
            }
        }
    }

    pub(super) fn duplicate(&mut self, context: &Context, node: Element, first: Component) {
        let (noun, name) = (first.space().noun(), node.token("name").unwrap_or_default());
        let earlier = self.model.origin(first).map(|origin| {
            let document = &self.set[origin.site.doc].xml;
            document.element(origin.site.node).place_of("name")
        });
        let error = codes::DUPLICATE_NAME
            .error(format!("the {noun} `{name}` is defined twice"))
            .at(node.place_of("name"))
            .label(earlier, "first defined here");
        self.fault(context, node, error);
    }

    fn declare(
        &mut self,
        family: FamilyId,
        (doc, namespace): &Instance,
        node: Element<'a>,
    ) -> Option<Definition<'a>> {
        let space = space_of(node)?;
        let key = Name::new(namespace.clone(), node.token("name")?);

        let model = &self.model;
        let owner = match space {
            Space::Element => ElementId(model.elements.len() as u32).into(),
            Space::Attribute => AttributeId(model.attributes.len() as u32).into(),
            Space::Type => TypeId(model.types.len() as u32).into(),
            Space::Group => GroupId(model.groups.len() as u32).into(),
            Space::AttributeGroup => AttributeGroupId(model.attribute_groups.len() as u32).into(),
            Space::Notation | Space::Identity => NotationId(model.notations.len() as u32).into(),
        };
        let context = Context {
            family,
            doc: *doc,
            namespace: namespace.clone(),
            owner,
        };

        let (origin, name) = (context.origin(node), key.clone());
        match space {
            Space::Element => drop(self.new_element(name, origin)),
            Space::Attribute => drop(self.new_attribute(name, origin)),
            Space::Type => drop(self.new_type(Some(name), origin, node.local() == "complexType")),
            Space::Group => self.model.groups.push(Group {
                name,
                origin,
                particle: Particle::empty(),
            }),
            Space::AttributeGroup => self.model.attribute_groups.push(AttributeGroup {
                name,
                origin,
                attributes: OwnAttributes::default(),
            }),
            Space::Notation | Space::Identity => {
                self.model.notations.push(Notation { name, origin })
            }
        }
        Some(Definition {
            context,
            node,
            name: key,
        })
    }

    pub(super) fn read_global(&mut self, context: &Context, node: Element<'a>) {
        match context.owner {
            Component::Element(id) => self.read_element(context, node, id),
            Component::Attribute(id) => self.read_attribute(context, node, id),
            Component::Type(id) => self.read_type(context, node, id),
            Component::Group(id) => {
                self.model.groups[id.index()].particle = self
                    .content_particle(context, node)
                    .unwrap_or_else(Particle::empty);
            }
            Component::AttributeGroup(id) => {
                self.model.attribute_groups[id.index()].attributes =
                    self.own_attributes(context, node)
            }
            Component::Notation(_) | Component::Identity(_) => {}
        }
    }

    pub(super) fn new_element(&mut self, name: Name, origin: Origin) -> ElementId {
        self.model.elements.push(ElementDecl {
            name,
            origin,
            type_id: ANY_TYPE,
            nillable: false,
            is_abstract: false,
            value_constraint: None,
            block: Blocked::default(),
            finals: Finals::default(),
            heads: Vec::new(),
            members: Vec::new(),
            identities: Vec::new(),
            alternatives: Vec::new(),
        });
        ElementId(self.model.elements.len() as u32 - 1)
    }

    pub(super) fn new_attribute(&mut self, name: Name, origin: Origin) -> AttributeId {
        self.model.attributes.push(AttributeDecl {
            name,
            origin,
            type_id: ANY_SIMPLE_TYPE,
            value_constraint: None,
            inheritable: false,
        });
        AttributeId(self.model.attributes.len() as u32 - 1)
    }

    pub(super) fn new_type(
        &mut self,
        name: Option<Name>,
        origin: Origin,
        is_complex: bool,
    ) -> TypeId {
        let (base, kind) = match is_complex {
            true => (ANY_TYPE, TypeKind::Complex(Box::default())),
            false => (ANY_SIMPLE_TYPE, TypeKind::Simple(SimpleType::default())),
        };
        let (origin, base, derivation) = (Some(origin), Some(base), Derivation::Restriction);
        self.model.types.push(TypeDef {
            name,
            origin,
            base,
            derivation,
            finals: Finals::default(),
            derived: Vec::new(),
            kind,
        });
        TypeId(self.model.types.len() as u32 - 1)
    }
}

impl Particle {
    pub(crate) fn empty() -> Self {
        Self {
            site: None,
            occurs: Occurs::ONCE,
            term: Term::Compositor(Compositor::Sequence, Arc::default()),
        }
    }
}
