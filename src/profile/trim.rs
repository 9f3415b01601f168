//! Making the cuts in the trees of the schemas.

use super::cuts::Fate;
use super::edits::{add_annotation, narrow_attribute, prohibit};
use super::places::{PlaceId, Places};
use super::trimmer::{Plan, Trimmer};
use crate::model::{ElementId, Model, Space};
use crate::schema_tree::content::{IDENTITIES, PARTICLES};
use crate::schema_tree::{Node, Schema};
use crate::xml::Name;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

pub fn all(model: &Model, places: &Places, schemas: &[Schema]) -> Vec<Schema> {
    let types = model.types().filter(|(_, one)| one.complex().is_some());
    let mut trimmer = Trimmer {
        model,
        places,
        originals: FxHashMap::default(),
        types: types
            .filter_map(|(id, one)| Some((one.origin?.site, id)))
            .collect(),
        namespace: Arc::default(),
        open: Vec::new(),
        copies: 0,
    };
    for schema in schemas {
        schema.root.visit(&mut |node| {
            if let Some(site) = node.site {
                let known = trimmer.originals.entry(site).or_default();
                known.push((&schema.namespace, node));
            }
        });
    }

    let mut trimmed = schemas.to_vec();
    for schema in &mut trimmed {
        trimmer.namespace = schema.namespace.clone();
        for definition in &mut schema.root.children {
            trimmer.definition(definition);
        }
    }
    trimmed
}

impl<'a> Trimmer<'a> {
    fn shared(&self) -> Plan<'a> {
        Plan {
            cuts: &self.places.shared,
            children: &self.places.children,
            is_copy: false,
        }
    }

    pub fn global_element(&self, name: &Name) -> Option<ElementId> {
        let family = self.model[self.places.all[0].element].origin.family;
        self.model.lookup(family, Space::Element, name)?.element()
    }

    fn definition(&mut self, node: &mut Node) {
        // `final` says nothing of documents, and would forbid the restrictions that are added here.
        node.remove("final");
        match node.tag.as_str() {
            "element" => self.global(node),
            "complexType" => self.complex_type(node),
            "attributeGroup" => self.attributes(node, self.shared()),
            "group" => {
                if let Some(compositor) = node.child_mut(&PARTICLES) {
                    self.compositor(compositor, self.shared(), false);
                }
            }
            _ => {}
        }
    }

    fn global(&mut self, node: &mut Node) {
        let name = Name::new(
            self.namespace.clone(),
            node.text("name").unwrap_or_default(),
        );
        let id = self.global_element(&name);
        match id.and_then(|id| self.places.of_element.get(&id)) {
            Some(places) => {
                let only = match places[..] {
                    [only] => Some(only),
                    _ => None,
                };
                self.declaration(node, only);
            }
            // It stays only if it is the head of elements that do.
            None => {
                node.set("abstract", "true");
                node.children.retain(|child| !child.is(&IDENTITIES));
                self.declaration(node, None);
            }
        }
    }

    /// Gives the element the type that `place` needs, or else trims the one that it holds.
    pub fn declaration(&mut self, node: &mut Node, place: Option<PlaceId>) -> bool {
        if place.is_some_and(|place| self.give_own_type(node, place)) {
            return true;
        }
        for child in &mut node.children {
            match child.tag.as_str() {
                "complexType" => self.complex_type(child),
                "alternative" => drop(self.declaration(child, None)),
                _ => {}
            }
        }
        false
    }

    fn complex_type(&mut self, node: &mut Node) {
        let id = node.site.and_then(|site| self.types.get(&site));
        let base = id.and_then(|&id| self.model[id].extended_base());
        let inherits_content = base.is_some_and(|base| self.model.element_content(base).is_some());

        let body = node.body_mut();
        self.attributes(body, self.shared());
        self.content(body, self.shared(), inherits_content);
    }

    /// Trims the particle of a type's `body`.
    pub fn content(&mut self, body: &mut Node, plan: Plan, inherits_content: bool) {
        let Some(position) = body.children.iter().position(|child| child.is(&PARTICLES)) else {
            return;
        };
        let particle = &mut body.children[position];
        if particle.tag != "group" && particle.child_mut(&PARTICLES).is_none() {
            return;
        }

        // Content that is declared empty would refuse the white space that the base allows.
        let holding = |tag| Node::new("sequence").holding([Node::new(tag)]);
        match plan.cuts.fate(particle.site) {
            Fate::Something => self.particle(particle, plan, "complexType"),
            Fate::Emptiness if inherits_content => drop(body.children.remove(position)),
            Fate::Emptiness => *particle = holding("sequence"),
            Fate::Nothing => *particle = holding("choice"),
        }
    }

    /// `node` stays. `parent` is the tag around it.
    fn particle(&mut self, node: &mut Node, plan: Plan, parent: &str) {
        if let Some(cut) = node.site.and_then(|site| plan.cuts.particles.get(&site)) {
            if cut.is_required {
                node.remove("minOccurs");
            }
            if let Some(max) = cut.max {
                node.set("maxOccurs", max.to_string());
            }
        }
        match node.tag.as_str() {
            "element" => self.element(node, plan, parent),
            "sequence" | "choice" | "all" => self.compositor(node, plan, true),
            _ => {}
        }
    }

    /// The compositor of a named group cannot take `minOccurs`.
    fn compositor(&mut self, node: &mut Node, plan: Plan, takes_occurs: bool) {
        let fate = |child: &Node| match child.text("maxOccurs").map(str::parse::<u64>) {
            Some(Ok(0)) => Fate::Nothing,
            _ => plan.cuts.fate(child.site),
        };
        let loses_empty_branch = node.tag == "choice"
            && node
                .children
                .iter()
                .any(|child| fate(child) == Fate::Emptiness);
        node.children.retain(|child| fate(child) == Fate::Something);

        let tag = node.tag.clone();
        for child in node
            .children
            .iter_mut()
            .filter(|child| child.is(&PARTICLES))
        {
            self.particle(child, plan, &tag);
        }

        if loses_empty_branch && takes_occurs {
            node.set("minOccurs", "0");
        } else if loses_empty_branch {
            node.children.push(Node::new("sequence"));
        }
    }

    fn element(&mut self, node: &mut Node, plan: Plan, parent: &str) {
        let cut = node
            .site
            .and_then(|site| Some((site, plan.cuts.particles.get(&site)?)));
        let Some((site, cut)) = cut else {
            self.declaration(node, None);
            return;
        };
        let is_frozen = !plan.is_copy && self.places.frozen.contains(&site);
        let places = self.places;
        let place_of = |id| {
            if is_frozen {
                return None;
            }
            places.only_place(plan.children, site, id)
        };

        let head = node
            .names("ref")
            .first()
            .and_then(|name| self.global_element(name));
        let Some(head) = head else {
            let mut place = None;
            if cut.elements.len() == 1
                && let Some(&only) = cut.elements.first()
            {
                place = place_of(only).filter(|&id| self.stands_alone(id, site));
            }
            self.declaration(node, place);
            return;
        };

        let may_list = !is_frozen && (cut.is_cut_by_line || !places.goes_by_examples);
        let members = self.members_to_list(head, &cut.elements, place_of);
        let members = members.filter(|members| may_list && (parent != "all" || members.len() == 1));
        let mut listed: Vec<_> = members
            .unwrap_or(vec![head])
            .into_iter()
            .map(|id| {
                let place = place_of(id).filter(|&place| self.stands_alone(place, site));
                let reference = Node::new("element").with("ref", &self.model[id].name);
                place
                    .and_then(|place| self.local_copy(place))
                    .unwrap_or(reference)
            })
            .collect();

        let mut replacement = match listed.len() {
            1 => listed.remove(0),
            _ => Node::new("choice").holding(listed),
        };
        if replacement.names("ref") == node.names("ref") {
            return;
        }
        if let Some(annotation) = node.child_mut(&["annotation"]) {
            add_annotation(&mut replacement, annotation.clone());
        }
        replacement.comments = std::mem::take(&mut node.comments);
        *node = replacement.with_occurs_of(node);
    }

    /// The elements that a reference to `id` lets in, of those that the profile has.
    pub fn admitted(&self, id: ElementId) -> BTreeSet<ElementId> {
        let substitutes = self.model.substitutes(id).into_iter();
        substitutes
            .filter(|id| self.places.of_element.contains_key(id))
            .collect()
    }

    /// The elements to name in place of `head`, so that just those that are `kept` stay possible,
    /// and each can have its own type. `None` if the head will do, or if no list would.
    fn members_to_list(
        &self,
        head: ElementId,
        kept: &BTreeSet<ElementId>,
        place_of: impl Fn(ElementId) -> Option<PlaceId>,
    ) -> Option<Vec<ElementId>> {
        let admitted = self.admitted(head);
        let kept: BTreeSet<_> = kept.intersection(&admitted).copied().collect();
        let is_special = |&id: &ElementId| {
            place_of(id).is_some_and(|place| self.places.all[place].needs_own_type)
        };
        if kept.is_empty() || (kept == admitted && !kept.iter().any(is_special)) {
            return None;
        }

        let mut listed = kept.clone();
        for &id in &kept {
            let mut members = self.admitted(id);
            if !members.is_subset(&kept) {
                return None;
            }
            members.remove(&id);
            listed.retain(|one| !members.contains(one));
        }
        Some(listed.into_iter().collect())
    }

    /// Trims the attribute uses among the children of `parent`.
    pub fn attributes(&mut self, parent: &mut Node, plan: Plan) {
        let parent_tag = parent.tag.clone();
        parent.children.retain_mut(|node| {
            let cut = node
                .site
                .and_then(|site| Some((site, plan.cuts.attributes.get(&site)?)));
            let Some((site, cut)) = cut else {
                return true;
            };
            if cut.is_kept {
                narrow_attribute(node, cut);
                return true;
            }

            // What a restriction no longer mentions, it would inherit.
            let is_redeclared = !plan.is_copy && self.places.frozen.contains(&site);
            if is_redeclared && parent_tag == "restriction" {
                prohibit(node);
            }
            is_redeclared
        });
    }
}
