//! What components amount to once inheritance, groups and substitution are applied.

use super::builder::{flag, parts};
use super::built_in::{ANY_SIMPLE_TYPE, ANY_TYPE};
use super::*;
use crate::XsdVersion;
use std::sync::Arc;

/// An attribute that a type or group allows.
#[derive(Clone, Copy, Debug)]
pub struct EffectiveAttribute<'a> {
    pub id: AttributeId,
    pub declaration: &'a AttributeDecl,
    /// The local declaration or the reference, which may have its own annotation.
    pub site: Site,
    pub required: bool,
    pub inheritable: bool,
    pub preset: Option<&'a Preset>,
    /// The type or attribute group in which the use is written.
    pub from: Component,
}

#[derive(Debug, Default)]
pub struct Attributes<'a> {
    /// Inherited ones first. Prohibited ones are left out.
    pub uses: Vec<EffectiveAttribute<'a>>,
    pub wildcard: Option<Wildcard>,
}

impl Model {
    /// `id`, its base, and so on to `xs:anyType`.
    pub fn lineage(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| self[id].base)
    }

    /// Whether `id` is the built-in type `local` or derives from it.
    pub fn is_a(&self, id: TypeId, local: &str) -> bool {
        self.lineage(id)
            .any(|id| self[id].built_in_name() == Some(local))
    }

    /// `Any` for a complex type.
    pub fn variety(&self, id: TypeId) -> &Variety {
        self[id]
            .simple()
            .map_or(&Variety::Any, |simple| &simple.variety)
    }

    /// A simple type itself, or the type of a complex type's simple content.
    pub fn text_type(&self, id: TypeId) -> Option<TypeId> {
        match self[id].complex().map(|complex| &complex.content) {
            None => Some(id),
            Some(Content::Simple(text)) => Some(*text),
            Some(_) => None,
        }
    }

    pub fn element_content(&self, id: TypeId) -> Option<&ElementContent> {
        if let Content::Elements(content) = &self[id].complex()?.content {
            Some(content)
        } else {
            None
        }
    }

    /// The assertions of a complex type and of its bases.
    pub fn assertions(&self, id: TypeId) -> impl Iterator<Item = &Assertion> {
        self.lineage(id)
            .filter_map(|id| self[id].complex())
            .flat_map(|complex| &complex.assertions)
    }

    /// The attributes of a type or an attribute group (Structures §3.4.2, {attribute uses}).
    pub fn attributes_of(&self, holder: Component) -> Attributes<'_> {
        let Some(own) = self.own_attributes(holder) else {
            return Attributes::default();
        };
        let written = self.expand_groups(own, holder);
        let Some(definition) = holder.type_id().map(|id| &self[id]) else {
            return written;
        };
        let Some(base) = definition.base else {
            return written;
        };

        let Attributes { mut uses, wildcard } = self.attributes_of(base.into());
        let wildcard = match (definition.derivation, written.wildcard, wildcard) {
            (Derivation::Extension, Some(own), Some(inherited)) => Some(own.union(&inherited)),
            (Derivation::Extension, own, inherited) => own.or(inherited),
            (Derivation::Restriction, own, _) => own,
        };
        if definition.derivation == Derivation::Restriction {
            uses.retain(|used| !self.prohibits(own, &used.declaration.name));
        }

        let inherited_count = uses.len();
        for used in written.uses {
            let inherited = &mut uses[..inherited_count];
            match inherited
                .iter_mut()
                .find(|earlier| earlier.declaration.name == used.declaration.name)
            {
                Some(earlier) => *earlier = used,
                None => uses.push(used),
            }
        }
        Attributes { uses, wildcard }
    }

    fn prohibits(&self, own: &OwnAttributes, name: &Name) -> bool {
        own.items.iter().any(|item| match item {
            AttributeItem::Use(used) => {
                used.usage == Use::Prohibited && self[used.attribute].name == *name
            }
            AttributeItem::Group(_) => false,
        })
    }

    /// `own` with each attribute group in it replaced, once, by its attributes. The wildcard is the
    /// intersection of all that are met.
    fn expand_groups<'a>(&'a self, own: &'a OwnAttributes, holder: Component) -> Attributes<'a> {
        let mut found = Attributes {
            uses: Vec::new(),
            wildcard: own.wildcard.clone(),
        };
        let mut visited = FxHashSet::default();
        let mut pending: Vec<_> = own.items.iter().rev().map(|item| (item, holder)).collect();

        while let Some((item, from)) = pending.pop() {
            match item {
                AttributeItem::Use(used) => found.uses.extend(self.effective_attribute(used, from)),
                AttributeItem::Group(id) => {
                    if holder == (*id).into() || !visited.insert(*id) {
                        continue;
                    }
                    let group = &self[*id].attributes;
                    pending.extend(group.items.iter().rev().map(|item| (item, (*id).into())));
                    found.wildcard = match (found.wildcard, &group.wildcard) {
                        (Some(first), Some(next)) => Some(first.intersection(next)),
                        (first, next) => first.or_else(|| next.clone()),
                    };
                }
            }
        }
        found
    }

    /// `None` for a prohibition.
    pub(super) fn effective_attribute<'a>(
        &'a self,
        used: &'a AttributeUse,
        from: Component,
    ) -> Option<EffectiveAttribute<'a>> {
        if used.usage == Use::Prohibited {
            return None;
        }
        let declaration = &self[used.attribute];
        Some(EffectiveAttribute {
            id: used.attribute,
            declaration,
            site: used.site,
            required: used.usage == Use::Required,
            inheritable: used.inheritable.unwrap_or(declaration.inheritable),
            preset: used.preset.as_ref().or(declaration.preset.as_ref()),
            from,
        })
    }

    /// Whether `derived` comes from `base` by no step that `block` forbids: Type Derivation OK
    /// (Structures §3.4.6 and §3.14.6).
    pub fn may_stand_for(&self, derived: TypeId, base: TypeId, block: Blocked) -> bool {
        for step in self.lineage(derived) {
            if step == base {
                return true;
            }
            let is_blocked = match self[step].derivation {
                Derivation::Extension => block.extension,
                Derivation::Restriction => block.restriction,
            };
            if is_blocked {
                return false;
            }
        }

        // A member stands for its union, unless it would escape the union's facets.
        let Variety::Union(members) = self.variety(base) else {
            return false;
        };
        let mut steps = self.lineage(base).filter_map(|id| self[id].simple());
        steps.all(|step| step.facets.is_empty())
            && members
                .iter()
                .any(|&member| self.may_stand_for(derived, member, block))
    }

    /// What `element` and its type forbid to stand in for them.
    pub fn blocks(&self, element: ElementId) -> Blocked {
        let own = self[element].block;
        let with_type = own.union(self.type_blocks(self[element].type_id));
        // A type's `#all` does not include substitution.
        Blocked {
            substitution: own.substitution,
            ..with_type
        }
    }

    fn type_blocks(&self, id: TypeId) -> Blocked {
        self[id]
            .complex()
            .map(|complex| complex.block)
            .unwrap_or_default()
    }

    /// The elements that may stand where `head` is asked for, itself first. Abstract ones are left out.
    /// They are the whole family's: an entry has those whose documents it `loads`.
    pub fn substitutes(&self, head: ElementId) -> Vec<ElementId> {
        let mut found = self.substitution_group(head);
        found.retain(|&member| !self[member].is_abstract);
        found
    }

    /// The same with the abstract ones: Substitution Group OK (Transitive), Structures §3.3.6.
    pub(super) fn substitution_group(&self, head: ElementId) -> Vec<ElementId> {
        let mut found = vec![head];
        if self[head].members.is_empty() || self[head].block.substitution {
            return found;
        }

        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&element) = found.get(next) {
            for &member in &self[element].members {
                if seen.insert(member) {
                    found.push(member);
                }
            }
            next += 1;
        }

        found.retain(|&member| self.has_unblocked_type(member, head));
        found
    }

    fn has_unblocked_type(&self, member: ElementId, head: ElementId) -> bool {
        let (derived, base) = (self[member].type_id, self[head].type_id);
        // The types on the way from the head's to the member's may block too.
        let between = self.lineage(derived).take_while(|&id| id != base).skip(1);
        let block = between
            .map(|id| self.type_blocks(id))
            .fold(self.blocks(head), Blocked::union);
        self.may_stand_for(derived, base, block)
    }
}

/// Fills in what needs every component to be read first.
pub(super) fn complete(model: &mut Model) {
    let mut done = vec![false; model.types.len()];
    for id in (0..model.types.len() as u32).map(TypeId) {
        complete_type(model, id, &mut done);
    }
    for id in (0..model.types.len() as u32).map(TypeId) {
        if let Some(base) = model[id].base {
            model.types[base.index()].derived.push(id);
        }
    }
    let in_effect: Vec<_> = model
        .families
        .iter()
        .flat_map(|family| &family.globals)
        .filter_map(|global| global.element())
        .collect();
    for id in in_effect {
        let is_untyped = |id: ElementId| {
            model[id].type_id == ANY_TYPE
                && model
                    .node(model[id].origin.site)
                    .attribute("type")
                    .is_none()
        };
        let typed = std::iter::successors(Some(id), |&id| model[id].heads.first().copied())
            .find(|&id| !is_untyped(id));
        model.elements[id.index()].type_id = typed.map_or(ANY_TYPE, |typed| model[typed].type_id);
        for head in model[id].heads.clone() {
            model.elements[head.index()].members.push(id);
        }
    }
}

fn complete_type(model: &mut Model, id: TypeId, done: &mut [bool]) {
    let Some((origin, base)) = model[id].origin.zip(model[id].base) else {
        return;
    };
    if std::mem::replace(&mut done[id.index()], true) {
        return;
    }
    complete_type(model, base, done);
    let Some(complex) = model[id].complex() else {
        let inherited = model.variety(base).clone();
        if let TypeKind::Simple(
            simple @ SimpleType {
                variety: Variety::Any,
                ..
            },
        ) = &mut model.types[id.index()].kind
        {
            simple.variety = inherited;
        }
        return;
    };
    let content = match complex.content.clone() {
        Content::Elements(own) => element_content(model, id, origin.site, own),
        Content::Simple(ANY_SIMPLE_TYPE) | Content::Empty => {
            Content::Simple(model.text_type(base).unwrap_or(ANY_SIMPLE_TYPE))
        }
        Content::Simple(own) => {
            let is_step = model[own]
                .origin
                .is_some_and(|origin| model.node(origin.site).local() == "restriction");
            if is_step && model[own].base == Some(ANY_SIMPLE_TYPE) {
                model.types[own.index()].base = model.text_type(base).or(Some(ANY_SIMPLE_TYPE));
                done[own.index()] = false;
            }
            complete_type(model, own, done);
            Content::Simple(own)
        }
    };
    if let TypeKind::Complex(complex) = &mut model.types[id.index()].kind {
        complex.content = content;
    }
}

/// The {content type} of a complex type whose own content is `own` (Structures 1.1, 3.4.2.3.3).
fn element_content(model: &Model, id: TypeId, site: Site, own: ElementContent) -> Content {
    let is_empty = is_empty(model, &own.particle);
    let base = model[id]
        .extended_base()
        .and_then(|base| model[base].complex());

    let explicit = match base.map(|base| base.content.clone()).unwrap_or_default() {
        Content::Simple(text) if is_empty => return Content::Simple(text),
        Content::Elements(base) if is_empty => Some(base),
        Content::Elements(base) => Some(ElementContent {
            particle: join(model, base.particle, own.particle),
            mixed: own.mixed,
            open: base.open,
        }),
        _ if is_empty && !own.mixed => None,
        _ => Some(own),
    };

    match (explicit, open_content(model, id, site)) {
        (Some(content), Some((open, _))) => with_open_content(content, open),
        (None, Some((open, true))) => {
            let empty = ElementContent {
                particle: Particle::empty(),
                mixed: false,
                open: None,
            };
            with_open_content(empty, open)
        }
        (Some(content), None) => Content::Elements(content),
        (None, _) => Content::Empty,
    }
}

/// Whether `particle` is a group with nothing in it, which allows only empty content.
fn is_empty(model: &Model, particle: &Particle) -> bool {
    let Term::Compositor(compositor, children) = &particle.term else {
        return false;
    };

    // A child with `maxOccurs="0"` is no particle, yet makes the content element-only.
    let has_written_child = |site| {
        model
            .node(site)
            .children()
            .any(|child| !child.is_xs("annotation"))
    };
    // An empty choice that must occur allows no content at all, not even an empty one.
    let is_satisfiable = *compositor != Compositor::Choice || particle.occurs.min == 0;
    children.is_empty() && !particle.site.is_some_and(has_written_child) && is_satisfiable
}

/// The wildcard of `open` is united with any that `content` has inherited.
fn with_open_content(mut content: ElementContent, mut open: OpenContent) -> Content {
    if let Some(inherited) = &content.open {
        open.wildcard = Arc::new(open.wildcard.union(&inherited.wildcard));
    }
    content.open = Some(open);
    Content::Elements(content)
}

/// The content of an extension: the base's and then its own, or in XSD 1.1 one `all` for two.
fn join(model: &Model, base: Particle, own: Particle) -> Particle {
    match (model.compositor(&base.term), model.compositor(&own.term)) {
        (Some((Compositor::All, first)), Some((Compositor::All, second))) => Particle {
            term: Term::Compositor(Compositor::All, [first, second].concat().into()),
            ..own
        },
        (Some((Compositor::Sequence, [])), _) => own,
        _ => Particle {
            site: None,
            occurs: Occurs::ONCE,
            term: Term::Compositor(Compositor::Sequence, [base, own].into()),
        },
    }
}

/// The open content written for a type or as its document's default, and whether it applies to an empty type.
fn open_content(model: &Model, id: TypeId, site: Site) -> Option<(OpenContent, bool)> {
    let version = model.set.version;
    let child = |node, name| parts(node, version).find(|child: &Element| child.local() == name);
    let node = model.node(site);
    let body = child(node, "complexContent")
        .and_then(|wrapper| parts(wrapper, version).next())
        .unwrap_or(node);

    let (doc, open) = match child(body, "openContent") {
        Some(own) => (site.doc, own),
        None => {
            let home = model.defaults_for(model[id].origin?);
            (
                home,
                default_open_content(model.set[home].xml.root(), version)?,
            )
        }
    };

    if open.token("mode") == Some("none") {
        return None;
    }

    let any = child(open, "any")?;
    let target = &model.name(model[id].origin?.owner)?.namespace;
    let wildcard = Wildcard::read(any, Site { node: any.id, doc }, target, |qname| {
        any.scope().expand(qname)
    });
    let applies_to_empty =
        open.local() == "openContent" || flag(open, "appliesToEmpty") == Some(true);
    Some((
        OpenContent {
            interleaved: open.token("mode") != Some("suffix"),
            wildcard: Arc::new(wildcard),
        },
        applies_to_empty,
    ))
}

/// The `xs:defaultOpenContent` of a schema document. It comes before all definitions, so those,
/// which may be thousands, are not searched.
fn default_open_content(schema: Element, version: XsdVersion) -> Option<Element> {
    if version == XsdVersion::V1_0 {
        return None;
    }
    let is_directive =
        |part: &Element| matches!(part.local(), "include" | "import" | "redefine" | "override");
    let first = parts(schema, version).find(|part| !is_directive(part));
    first.filter(|part| part.local() == "defaultOpenContent")
}
