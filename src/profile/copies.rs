//! An anonymous type for one place, where the shared one is too wide.
//!
//! It has no name because `xsi:type` could name it, and the base would not know that name.

use super::edits;
use super::places::{PlaceId, View};
use super::trimmer::{Plan, Trimmer};
use crate::model::{Compositor, Content, Namespaces, Particle, Process, Site, TypeId, Wildcard};
use crate::schema_tree::Node;
use crate::schema_tree::content::{elements_at, leaves_of};
use crate::xml::Name;

/// Types that are copied for one profile. Paths with `//` could otherwise multiply them without end.
const COPIES: usize = 5_000;

impl<'a> Trimmer<'a> {
    /// Whether the declaration `node` has got the type that `place` needs.
    pub fn give_own_type(&mut self, node: &mut Node, id: PlaceId) -> bool {
        let (model, places) = (self.model, self.places);
        let place = &places.all[id];
        let declaration = &model[place.element];
        let is_global =
            node.site == Some(declaration.origin.site) && model.is_global(place.element.into());

        // Substitution and `xsi:type` go by derivation, and a copy is derived from nothing.
        let is_in_group = !declaration.members.is_empty() || !declaration.heads.is_empty();
        let [view] = place.views[..] else {
            return false;
        };
        let view = &places.views[view];
        if !place.needs_own_type
            || (is_global && is_in_group)
            || view.type_id != declaration.type_id
            || !declaration.alternatives.is_empty()
            || places.named_types.contains(&view.type_id)
            || self.open.contains(&id)
            || self.copies >= COPIES
        {
            return false;
        }

        if model[view.type_id].simple().is_some() {
            let has_type = node.get("type").is_some() || node.child_mut(&["simpleType"]).is_some();
            if has_type && let Some(values) = &place.values {
                edits::enumerate(node, values);
            }
            return has_type;
        }

        self.copies += 1;
        self.open.push(id);
        let copy = self.complex_copy(view, place.values.as_deref());
        self.open.pop();
        let Some(copy) = copy.filter(|copy| self.can_stand_here(copy)) else {
            return false;
        };

        node.remove("type");
        node.children.retain(|child| child.tag != "complexType");
        node.prepend(copy);
        if let Some(values) = &place.values {
            edits::drop_other_default(node, values);
        }
        true
    }

    /// A local declaration to stand in for the reference to the global element of `place`.
    pub fn local_copy(&mut self, id: PlaceId) -> Option<Node> {
        let (place, model) = (&self.places.all[id], self.model);
        let declaration = &model[place.element];
        let is_in_group = !declaration.members.is_empty() || !declaration.heads.is_empty();
        let is_served = self.places.of_element[&place.element].len() == 1 && !is_in_group;
        if !place.needs_own_type
            || is_served
            || declaration.name.namespace != self.namespace
            || self.admitted(place.element).len() > 1
        {
            return None;
        }

        let mut node = self.original(declaration.origin.site)?.clone();
        for attribute in ["substitutionGroup", "final", "abstract", "id"] {
            node.remove(attribute);
        }
        node.site = None;
        node.comments.clear();
        node.set("form", "qualified");
        (self.give_own_type(&mut node, id) && !node.has_identities()).then_some(node)
    }

    /// Whether no content model has the element of `place` at `site` and at another particle too.
    /// Both would need the same named type: Element Declarations Consistent, Structures §3.8.6.
    pub fn stands_alone(&self, place: PlaceId, site: Site) -> bool {
        let place = &self.places.all[place];
        if !place.needs_own_type {
            return true;
        }
        let name = &self.model[place.element].name;
        let views = self.places.views.iter();
        let mut around = views.filter(|view| view.cuts.particles.contains_key(&site));
        around.all(|view| self.particles_named(view.type_id, name) < 2)
    }

    fn particles_named(&self, id: TypeId, name: &Name) -> usize {
        let has_name = |leaf: &&Particle| {
            let mut elements = elements_at(self.model, leaf).into_iter();
            elements.any(|id| self.model[id].name == *name)
        };
        leaves_of(self.model, id)
            .into_iter()
            .filter(has_name)
            .count()
    }

    /// The node at `site`. `None` for one of a chameleon that only other namespaces have.
    fn original(&self, site: Site) -> Option<&'a Node> {
        let known = self.originals.get(&site)?;
        let own = known
            .iter()
            .find(|(namespace, _)| **namespace == self.namespace);
        let is_ambiguous = known.iter().any(|(namespace, _)| *namespace != known[0].0);
        if own.is_none() && is_ambiguous {
            return None;
        }
        own.or(known.first()).map(|(_, node)| *node)
    }

    /// Whether `copy` means the same in this namespace's schema, and defines no key a second time.
    fn can_stand_here(&self, copy: &Node) -> bool {
        let mut fits = !copy.has_identities();
        copy.visit(&mut |node| {
            let homes = node.site.and_then(|site| self.originals.get(&site));
            let is_foreign =
                homes.is_some_and(|all| all.iter().all(|one| *one.0 != self.namespace));
            let wildcard = node
                .text("namespace")
                .or(node.text("notNamespace"))
                .unwrap_or_default();
            let is_relative = node.text("form") == Some("qualified")
                || wildcard.contains("##other")
                || wildcard.contains("##targetNamespace");
            fits &= !(is_foreign && is_relative);
        });
        fits
    }

    fn complex_copy(&mut self, view: &'a View, values: Option<&[String]>) -> Option<Node> {
        let (model, id) = (self.model, view.type_id);
        let original = self.original(model[id].origin?.site)?;
        let annotations = original
            .children
            .iter()
            .filter(|one| one.tag == "annotation");
        let copy = Node::new("complexType").holding(annotations.cloned());
        let plan = Plan {
            cuts: &view.cuts,
            children: &view.children,
            is_copy: true,
        };

        match &model[id].complex()?.content {
            Content::Simple(text) => {
                let derivation = match (&model[*text].name, values) {
                    (Some(name), None) => {
                        self.with_attributes(Node::new("extension").with("base", name), id, plan)?
                    }
                    _ => self.restriction(view, values)?,
                };
                Some(copy.holding([Node::new("simpleContent").holding([derivation])]))
            }
            Content::Elements(content) if content.open.is_none() => {
                let mut copy = copy.holding([self.inlined(&content.particle, id)?]);
                if content.mixed {
                    copy.set("mixed", "true");
                }
                self.content(&mut copy, plan, false);
                self.with_attributes(copy, id, plan)
            }
            Content::Elements(_) => None,
            Content::Empty => self.with_attributes(copy, id, plan),
        }
    }

    /// `particle` with its groups and what it inherits written out.
    fn inlined(&self, particle: &Particle, owner: TypeId) -> Option<Node> {
        let Some((compositor, children)) = self.model.compositor(&particle.term) else {
            let leaf = self.original(particle.site?)?;
            // Two copies of one anonymous type are two types.
            let is_anonymous = leaf
                .children
                .iter()
                .any(|one| one.is(&["complexType", "simpleType"]));
            let mut elements = elements_at(self.model, particle).into_iter();
            let is_repeated = is_anonymous
                && elements.any(|id| self.particles_named(owner, &self.model[id].name) > 1);
            return (!is_repeated).then(|| leaf.clone());
        };

        let mut node = Node::new(match compositor {
            Compositor::Sequence => "sequence",
            Compositor::Choice => "choice",
            Compositor::All => "all",
        });
        node.site = particle.site;
        for child in children {
            let child = self.inlined(child, owner)?;
            if child.tag == "all" {
                return None;
            }
            node.children.push(child);
        }
        Some(node.with_occurs(particle.occurs))
    }

    /// `parent` with all the attributes and assertions of the type `id`.
    fn with_attributes(&mut self, mut parent: Node, id: TypeId, plan: Plan) -> Option<Node> {
        let attributes = self.model.attributes_of(id.into());
        for used in &attributes.uses {
            parent.children.push(self.original(used.site)?.clone());
        }
        self.attributes(&mut parent, plan);

        if let Some(wildcard) = &attributes.wildcard {
            parent.children.push(self.any_attribute(wildcard)?);
        }
        for assertion in self.model.assertions(id) {
            parent.children.push(self.original(assertion.site)?.clone());
        }
        Some(parent)
    }

    /// A restriction of a named type with simple content. Only that can add facets to its text.
    fn restriction(&self, view: &View, values: Option<&[String]>) -> Option<Node> {
        let base = self.model[view.type_id].name.as_ref()?;
        let enumerations = edits::enumerations(values.unwrap_or_default());
        let mut node = Node::new("restriction")
            .with("base", base)
            .holding(enumerations);

        let attributes = self.model.attributes_of(view.type_id.into());
        for used in &attributes.uses {
            let own = &view.cuts.attributes[&used.site];
            let shared = &self.places.shared.attributes[&used.site];
            let mut attribute = self.original(used.site)?.clone();

            // A type that is declared again must be derived from the base's, so that needs a name.
            let has_named_type =
                attribute.child_mut(&["simpleType"]).is_none() && shared.values.is_none();
            let is_narrower = own.is_required != shared.is_required || own.values != shared.values;
            if !own.is_kept && shared.is_kept {
                edits::prohibit(&mut attribute);
            } else if own.is_kept && is_narrower && has_named_type {
                edits::narrow_attribute(&mut attribute, own);
            } else {
                continue;
            }
            node.children.push(attribute);
        }

        if let Some(wildcard) = &attributes.wildcard {
            node.children.push(self.any_attribute(wildcard)?);
        }
        Some(node)
    }

    /// `None` if XSD 1.0 cannot write `wildcard` in this namespace's schema.
    fn any_attribute(&self, wildcard: &Wildcard) -> Option<Node> {
        let namespaces = match &wildcard.namespaces {
            _ if !wildcard.not_names.is_empty() || wildcard.not_defined => return None,
            Namespaces::Only(listed) => {
                let words = listed
                    .iter()
                    .map(|one| if one.is_empty() { "##local" } else { &**one });
                words.collect::<Vec<_>>().join(" ")
            }
            Namespaces::AllBut(excluded) if excluded.is_empty() => "##any".into(),
            Namespaces::AllBut(excluded)
                if *excluded == ["".into(), self.namespace.clone()].into() =>
            {
                "##other".into()
            }
            Namespaces::AllBut(_) => return None,
        };
        let process = match wildcard.process {
            Process::Strict => "strict",
            Process::Lax => "lax",
            Process::Skip => "skip",
        };
        Some(
            Node::new("anyAttribute")
                .with("namespace", namespaces)
                .with("processContents", process),
        )
    }
}
