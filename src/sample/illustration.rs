//! Samples for a reader, who learns nothing from `<Type/>`. An element that would be empty gets a few
//! of its optional parts, first those that the examples use.

use super::build::Content;
use super::{Builder, Node, Sampler, Style, Value};
use crate::automata::Slot;
use crate::model::{Component, Compositor, ElementContent, Occurs, Particle, Site};
use crate::xml::XSI;

/// How many optional attributes, and how many optional children, an empty element gets: at the root,
/// one level down, and so on.
const PARTS_BY_LEVEL: [usize; 3] = [3, 1, 1];
/// The most elements and attributes that an optional child may bring with it.
const LARGEST_CHILD: u64 = 12;

/// Says whether the declaration or reference at a site is worth showing.
pub type IsShown<'a> = &'a dyn Fn(Site) -> bool;

impl Sampler<'_> {
    /// A valid instance of a concrete element or type, with all that is optional in the top `depth`
    /// levels, and with something in each element that would be empty.
    pub fn illustration(&self, of: Component, depth: usize, is_shown: IsShown) -> Option<String> {
        let entry = *self.model().entries_with(of).first()?;

        self.plain_styles(depth).find_map(|style| {
            let builder = Builder::new(self, entry, style);
            let (step, against) = builder.root(of)?;
            let mut node = builder.node(step)?;
            builder.illustrate(&mut node, &PARTS_BY_LEVEL, is_shown);
            builder.finish(node, against).ok()
        })
    }

    /// The attempts with `depth` levels of optional content. Values from the examples may not suit
    /// each other, so an attempt without them follows.
    pub(super) fn plain_styles(&self, depth: usize) -> impl Iterator<Item = Style> + use<> {
        let plain = Style::to_depth(depth);
        let mut styles = vec![plain];
        if !self.examples.is_empty() {
            styles.insert(
                0,
                Style {
                    uses_examples: true,
                    ..plain
                },
            );
        }
        styles.into_iter()
    }
}

impl Builder<'_> {
    /// Adds optional parts to `node` and below it. `parts` has their number for each level that is left.
    fn illustrate(&self, node: &mut Node, parts: &[usize], is_shown: IsShown) {
        let Some((&count, below)) = parts.split_first() else {
            return;
        };
        let is_root = parts.len() == PARTS_BY_LEVEL.len();
        let is_nil = node.attributes.iter().any(|(name, _)| name.is(XSI, "nil"));

        self.within(node.step.clone(), || {
            // The root is what the reader came for, so its required attributes are not enough.
            let has_no_content = node.children.is_empty() && node.text.is_none() && !is_nil;
            if has_no_content && (is_root || node.attributes.is_empty()) {
                self.add_some_attributes(node, count, is_shown);
                self.add_some_content(node, count, is_shown);
            }
            for child in &mut node.children {
                self.illustrate(child, below, is_shown);
            }
        });
    }

    fn add_some_attributes(&self, node: &mut Node, count: usize, is_shown: IsShown) {
        let mut uses = self.model.attributes_of(node.step.type_id.into()).uses;
        uses.retain(|used| node.attribute(&used.declaration.name).is_none() && is_shown(used.site));

        // After those of the examples, a free value says more than a fixed one, and the type's own
        // attributes more than those it inherits.
        let own = Component::from(node.step.type_id);
        uses.sort_by_cached_key(|used| {
            let is_in_examples = self
                .sampler
                .examples
                .has_attribute(&node.step, &used.declaration.name);
            let is_fixed = used
                .value_constraint
                .is_some_and(|value_constraint| value_constraint.fixed);
            (!is_in_examples, is_fixed, used.from != own)
        });

        let room = count.saturating_sub(node.attributes.len());
        let values = uses
            .iter()
            .filter_map(|used| Some((used.declaration.name.clone(), self.optional_value(used)?)));
        node.attributes.extend(values.take(room));
    }

    /// Adds children, or else text, or else an element for a wildcard.
    fn add_some_content(&self, node: &mut Node, count: usize, is_shown: IsShown) {
        let Some(content) = self.model.element_content(node.step.type_id) else {
            return;
        };
        let shown = self.children_to_show(node, content, count, is_shown);
        if content.mixed && shown.is_empty() {
            node.text = self.text_of_mixed(node);
        } else if !shown.is_empty() {
            self.set_children(node, content, &shown);
        } else if node.attributes.is_empty() {
            let mut leaves = self.model.leaves(&content.particle);
            let wildcard = leaves.find(|leaf| matches!(Slot::of(leaf), Some(Slot::Wildcard(_))));
            self.set_children(node, content, wildcard.as_slice());
        }
    }

    fn text_of_mixed(&self, node: &Node) -> Option<Value> {
        let value_constraint = node
            .step
            .element
            .and_then(|id| self.model[id].value_constraint.as_ref());
        self.value_here(self.model.built_in("string"), None, value_constraint)
    }

    /// The element particles to show: those that the examples use, and then the first ones.
    fn children_to_show<'m>(
        &'m self,
        node: &Node,
        content: &'m ElementContent,
        count: usize,
        is_shown: IsShown,
    ) -> Vec<&'m Particle> {
        let mut candidates = Vec::new();
        for leaf in self.model.leaves(&content.particle) {
            if let Some(Slot::Element(id, site)) = Slot::of(leaf)
                && leaf.occurs.max != Some(0)
                && self
                    .sampler
                    .costs
                    .of_term(leaf)
                    .saturating_mul(leaf.occurs.min.max(1))
                    <= LARGEST_CHILD
                && site.is_none_or(is_shown)
            {
                let is_in_examples = self
                    .sampler
                    .examples
                    .has_child(&node.step, &self.model[id].name);
                candidates.push((!is_in_examples, leaf));
            }
        }

        candidates.sort_by_key(|&(rank, _)| rank);
        candidates
            .into_iter()
            .take(count)
            .map(|(_, leaf)| leaf)
            .collect()
    }

    /// Gives `node` the children for `shown`, with what they require. On failure it stays empty.
    fn set_children(&self, node: &mut Node, content: &ElementContent, shown: &[&Particle]) {
        let mut children = Vec::new();
        if self
            .add_showing(&content.particle, shown, &mut children)
            .is_some()
        {
            node.children = children;
        }
    }

    /// Adds the required children of `particle`, and those for the leaves `shown` that it has room for.
    fn add_showing(
        &self,
        particle: &Particle,
        shown: &[&Particle],
        out: &mut Vec<Node>,
    ) -> Option<()> {
        let shows_any = |particle: &&Particle| {
            let mut leaves = self.model.leaves(particle);
            particle.occurs.max != Some(0)
                && leaves.any(|leaf| shown.iter().any(|&one| std::ptr::eq(one, leaf)))
        };
        if !shows_any(&particle) {
            return self.add_particle(particle, Content::Required, out);
        }

        let mut turns = 1;
        match self.model.compositor(&particle.term) {
            None => out.push(self.filler(Slot::of(particle)?)?),
            Some((Compositor::Choice, branches)) => {
                let most = particle.occurs.max.unwrap_or(u64::MAX);
                for (turn, branch) in (1..=most).zip(branches.iter().filter(shows_any)) {
                    self.add_showing(branch, shown, out)?;
                    turns = turn;
                }
            }
            Some((_, children)) => {
                for child in children {
                    self.add_showing(child, shown, out)?;
                }
            }
        }

        let rest = Occurs {
            min: particle.occurs.min.saturating_sub(turns),
            max: None,
        };
        self.add_particle(
            &Particle {
                occurs: rest,
                ..particle.clone()
            },
            Content::Required,
            out,
        )
    }
}
