//! The table of global names, with redefines and overrides applied.

use super::builder::{Builder, Context};
use super::built_in::{ANY_SIMPLE_TYPE, ANY_TYPE};
use super::families::{Instance, follow};
use super::*;
use crate::LinkKind;
use crate::codes;
use crate::conditions::active_links;
use std::sync::Arc;
use xsdpack_xml::diagnostic::Diagnostic;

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
    pub(super) fn declare_globals(&mut self, family: FamilyId) -> Vec<(Context, Element<'a>)> {
        let documents = self.model[family].documents.clone();
        let mut declared = Vec::new();
        let overrides = documents
            .iter()
            .flat_map(|(doc, _)| &self.set[*doc].links)
            .any(|link| link.kind == LinkKind::Override);
        for instance in &documents {
            for node in self.parts(self.set[instance.0].xml.root()) {
                let Some((context, key)) = self.declare(family, instance, node) else {
                    continue;
                };
                match self.model[family].symbols.get(&key) {
                    // Overriding can settle a clash in ways that the engine is left to judge.
                    Some(_) if overrides => drop(self.dead.insert(context.owner)),
                    Some(&first) => self.duplicate(&context, node, first),
                    None => drop(
                        self.model.families[family.index()]
                            .symbols
                            .insert(key, context.owner),
                    ),
                }
                declared.push((context, node));
            }
        }
        let mut visited = FxHashSet::default();
        for instance in &documents {
            self.replace_below(family, instance, &mut visited, &mut declared);
        }
        let in_effect: FxHashSet<_> = self.model[family].symbols.values().copied().collect();
        let globals = declared
            .iter()
            .map(|(context, _)| context.owner)
            .filter(|global| in_effect.contains(global));
        self.model.families[family.index()].globals = globals.collect();
        declared
    }

    pub(super) fn duplicate(&mut self, context: &Context, node: Element, first: Component) {
        let message = format!(
            "the {} `{}` is defined twice",
            first.space().noun(),
            node.token("name").unwrap_or_default()
        );
        let earlier = self
            .model
            .origin(first)
            .map(|origin| self.set[origin.site.doc].xml.element(origin.site.node));
        let error = codes::DUPLICATE_NAME
            .error(message)
            .at(node.place_of("name"));
        self.fault(
            context,
            node,
            error.label(
                earlier.map(|earlier| earlier.place_of("name")),
                "first defined here",
            ),
        );
    }

    /// Applies the redefines and overrides of `instance`, after those of the documents below it.
    fn replace_below(
        &mut self,
        family: FamilyId,
        instance: &Instance,
        visited: &mut FxHashSet<Instance>,
        declared: &mut Vec<(Context, Element<'a>)>,
    ) {
        if !visited.insert(instance.clone()) {
            return;
        }

        let (set, (doc, namespace)) = (self.set, instance);
        for link in active_links(set, *doc).filter(|link| link.kind != LinkKind::Import) {
            let Some(target) = link.target else { continue };
            self.replace_below(
                family,
                &follow(set, namespace, link.kind, target),
                visited,
                declared,
            );

            let mut parts_below = None;
            for node in self.parts(set[*doc].directive(link)) {
                let Some((context, key)) = self.declare(family, instance, node) else {
                    continue;
                };
                let below = parts_below.get_or_insert_with(|| set.parts(target));
                let known = self.model[family].symbols.get(&key).copied();
                let is_below = |found: &Component| {
                    self.model
                        .origin(*found)
                        .is_some_and(|origin| below.contains(&origin.site.doc))
                };

                if let Some(original) = known.filter(is_below) {
                    self.replace(original, context.owner, link.kind);
                    self.model.families[family.index()]
                        .symbols
                        .insert(key, context.owner);
                } else {
                    // An override of nothing is ignored (Structures 1.1, 4.2.5); a redefinition is an error.
                    self.dead.insert(context.owner);
                    if link.kind == LinkKind::Redefine && known.is_none() {
                        let error = nothing_to_redefine(set[target].name(), key.0, &key.1, node);
                        self.fault(&context, node, error);
                    }
                }
                declared.push((context, node));
            }
        }
    }

    /// A redefinition builds on the `original`. An override takes its place, in the original's document.
    fn replace(&mut self, original: Component, replacement: Component, kind: LinkKind) {
        self.model.replaces.insert(replacement, original);
        if kind == LinkKind::Override
            && let Some(origin) = self.model.origin(original)
        {
            self.dead.insert(original);
            let home = self.model.defaults_for(origin);
            self.model.moved_into.insert(replacement, home);
        }
    }

    fn declare(
        &mut self,
        family: FamilyId,
        (doc, namespace): &Instance,
        node: Element,
    ) -> Option<(Context, (Space, Name))> {
        let (space, name) = (
            space_of(node)?,
            Name::new(namespace.clone(), node.token("name")?),
        );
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
        let (origin, key) = (context.origin(node), (space, name.clone()));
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
        Some((context, key))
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
            preset: None,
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
            preset: None,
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
    pub(super) fn empty() -> Self {
        Self {
            site: None,
            occurs: Occurs::ONCE,
            term: Term::Compositor(Compositor::Sequence, Arc::default()),
        }
    }
}

fn nothing_to_redefine(document: &str, space: Space, name: &Name, node: Element) -> Diagnostic {
    let message = format!(
        "`{document}` has no {} `{}` to redefine",
        space.noun(),
        name.local
    );
    let error = codes::UNRESOLVED_NAME
        .error(message)
        .at(node.place_of("name"));
    error.help("correct the name, or move the definition out of the `xs:redefine`")
}
