//! A new element or attribute with what it holds, one line for each:
//!
//! ```text
//! lamp [0..1] Lamp: The light at the front.
//!   @watts [1] xs:decimal
//!   colour [0..*] xs:token (red | white)
//! ```

use super::wording::wrapped;
use crate::compat::{Change, documentation};
use crate::diagnostic::wording::{count, excerpt};
use crate::model::{
    AttributeId, Component, Compositor, ElementId, Model, Occurs, Particle, Site, Space, Term,
    TypeId,
};
use crate::xml::XS;
use rustc_hash::{FxHashMap, FxHashSet};

/// What one subtree shows at most.
const DECLARATIONS: usize = 100;
const VALUES: usize = 8;
const DOCUMENTATION: usize = 280;
const WIDTH: usize = 96;

/// Draws the additions to one model.
pub struct Subtrees<'a> {
    model: &'a Model,
    /// The global components of the base, without their namespaces, which may have moved.
    old_names: FxHashSet<(Space, &'a str)>,
    /// What each `ref` leads to.
    references: FxHashMap<Site, Component>,
    /// The named components whose content a subtree has shown.
    pub shown: FxHashSet<Component>,
}

/// One subtree, while it is drawn.
#[derive(Default)]
struct Drawing {
    text: String,
    declarations: usize,
    /// Whether the addition is one branch of a choice, and so optional whatever its own count.
    is_in_choice: bool,
    /// A type's content is shown once, which also ends a recursion.
    opened: FxHashSet<TypeId>,
}

impl<'a> Subtrees<'a> {
    pub fn new(old: &'a Model, new: &'a Model) -> Self {
        let named = |global: Component| Some((global.space(), &*old.name(global)?.local));
        let references = new.references.iter().filter(|it| it.attribute == "ref");
        Self {
            model: new,
            old_names: old.globals().into_iter().filter_map(named).collect(),
            references: references.map(|it| (it.site, it.to)).collect(),
            shown: FxHashSet::default(),
        }
    }

    /// What the addition `change` declares or refers to.
    pub fn draw(&mut self, change: &Change) -> Option<String> {
        let site = change.sites.new?;
        let added = self.references.get(&site).copied().or(change.component)?;
        let node = self.model.node(site);

        let mut drawing = Drawing::default();
        match added {
            Component::Element(id) => {
                let bound = |name| node.token(name).map_or(Some(1), |text| text.parse().ok());
                let occurs = Occurs {
                    min: bound("minOccurs").unwrap_or(1),
                    max: bound("maxOccurs"),
                };
                drawing.is_in_choice = node.parent().is_some_and(|it| it.is_xs("choice"));
                self.element(id, Some(site), occurs, 0, &mut drawing);
            }
            Component::Attribute(id) => {
                let is_required = node.token("use") == Some("required");
                self.attribute(id, site, is_required, 0, &mut drawing);
            }
            _ => return None,
        }

        if let left_out @ 1.. = drawing.declarations.saturating_sub(DECLARATIONS) {
            drawing.text += &format!("  … and {}\n", count(left_out, "more line"));
        }
        Some(drawing.text)
    }

    /// `site` is the local declaration or the reference.
    fn element(
        &mut self,
        id: ElementId,
        site: Option<Site>,
        occurs: Occurs,
        depth: usize,
        drawing: &mut Drawing,
    ) {
        let element = &self.model[id];
        let mut heading = format!("{} {}", element.name.local, cardinality(occurs));
        if depth == 0 && drawing.is_in_choice {
            heading += " (in a choice)";
        }
        let sites = [site, Some(element.origin.site)];
        self.declaration(heading, sites, element.type_id, depth, drawing);

        // The reviewer knows the old types, so one is opened only to show what the addition is.
        let definition = match self.model[element.type_id].name {
            Some(_) => element.type_id.into(),
            None => Component::from(id),
        };
        let is_known = depth > 0 && self.is_old(definition);
        let is_built_in = self.model[element.type_id].origin.is_none();
        if is_known || is_built_in || drawing.declarations > DECLARATIONS {
            return;
        }
        if drawing.opened.insert(element.type_id) {
            self.shown.extend([definition, id.into()]);
            self.content(element.type_id, depth + 1, drawing);
        }
    }

    fn is_old(&self, component: Component) -> bool {
        let is_named_so = |local: &str| self.old_names.contains(&(component.space(), local));
        self.model.is_global(component)
            && (self.model.name(component)).is_some_and(|name| is_named_so(&name.local))
    }

    fn attribute(
        &mut self,
        id: AttributeId,
        site: Site,
        is_required: bool,
        depth: usize,
        drawing: &mut Drawing,
    ) {
        let attribute = &self.model[id];
        let occurs = if is_required { "[1]" } else { "[0..1]" };
        let heading = format!("@{} {occurs}", attribute.name.local);
        let sites = [Some(site), Some(attribute.origin.site)];

        self.declaration(heading, sites, attribute.type_id, depth, drawing);
        self.shown.insert(attribute.type_id.into());
    }

    fn content(&mut self, type_id: TypeId, depth: usize, drawing: &mut Drawing) {
        let model = self.model;
        self.shown
            .extend(model.text_type(type_id).map(Component::from));
        for used in model.attributes_of(type_id.into()).uses {
            self.attribute(used.id, used.site, used.required, depth, drawing);
        }
        if let Some(content) = model.element_content(type_id) {
            self.particle(&content.particle, None, depth, drawing);
        }
    }

    /// `within` is the compositor around it.
    fn particle(
        &mut self,
        particle: &'a Particle,
        within: Option<Compositor>,
        depth: usize,
        drawing: &mut Drawing,
    ) {
        let occurs = cardinality(particle.occurs);
        let Some((compositor, children)) = self.model.compositor(&particle.term) else {
            return match particle.term {
                Term::Element(id) => {
                    self.element(id, particle.site, particle.occurs, depth, drawing)
                }
                _ => drawing.line(depth, &format!("(any element) {occurs}")),
            };
        };

        let goes_without_saying = compositor == Compositor::Sequence
            && particle.occurs == Occurs::ONCE
            && within != Some(Compositor::Choice);
        let mut depth = depth;
        if !goes_without_saying {
            let words = match compositor {
                Compositor::Sequence => "in this order",
                Compositor::Choice => "one of",
                Compositor::All => "in any order",
            };
            drawing.line(depth, &format!("({words}) {occurs}"));
            depth += 1;
        }
        for child in children {
            self.particle(child, Some(compositor), depth, drawing);
        }
    }

    /// Adds the line of a declaration, with what the first of `sites` says, or else its type.
    fn declaration(
        &self,
        mut line: String,
        sites: [Option<Site>; 2],
        type_id: TypeId,
        depth: usize,
        drawing: &mut Drawing,
    ) {
        line += &self.type_of_line(type_id);

        let of_type = self.model[type_id].origin.map(|origin| origin.site);
        let sites = sites.into_iter().chain([of_type]).flatten();
        let mut texts = sites.map(|site| documentation(self.model, site).join(" "));
        if let Some(text) = texts.find(|text| !text.is_empty()) {
            line += &format!(": {}", excerpt(&text, DOCUMENTATION));
        }
        drawing.line(depth, &line);
    }

    /// " Colour (red | green)". An anonymous simple type goes by the name of its base.
    fn type_of_line(&self, type_id: TypeId) -> String {
        let model = self.model;
        let text_type = model.text_type(type_id);
        let named = model[type_id].name.as_ref().or_else(|| {
            let mut lineage = model.lineage(text_type?);
            lineage.find_map(|base| model[base].name.as_ref())
        });

        let mut out = match named {
            Some(name) if &*name.namespace == XS => format!(" xs:{}", name.local),
            Some(name) => format!(" {}", name.local),
            None => String::new(),
        };
        let values = text_type.map_or(Vec::new(), |id| model.facets(id).enumeration);
        if !values.is_empty() {
            let mut shown: Vec<_> = (values.iter().take(VALUES))
                .map(|facet| excerpt(&facet.value, 40))
                .collect();
            if values.len() > VALUES {
                shown.push(format!("… {} more", values.len() - VALUES));
            }
            out += &format!(" ({})", shown.join(" | "));
        }
        out
    }
}

impl Drawing {
    fn line(&mut self, depth: usize, text: &str) {
        self.declarations += 1;
        if self.declarations > DECLARATIONS {
            return;
        }

        let indent = "  ".repeat(depth);
        let rows = wrapped(text.split_whitespace(), WIDTH.saturating_sub(indent.len()));
        self.text += &format!("{indent}{}\n", rows.join(&format!("\n{indent}    ")));
    }
}

fn cardinality(occurs: Occurs) -> String {
    match occurs.max {
        Some(max) if max == occurs.min => format!("[{max}]"),
        Some(max) => format!("[{}..{max}]", occurs.min),
        None => format!("[{}..*]", occurs.min),
    }
}
