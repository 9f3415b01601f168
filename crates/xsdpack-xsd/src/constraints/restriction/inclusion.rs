//! Content Type Restricts (§3.4.6.4), the rule of XSD 1.1: the base accepts every sequence of
//! children that the restriction does, and asks no more of any child.

use super::fault::{ANY_OTHER, Fault, Reason};
use super::narrowing;
use crate::DocId;
use crate::automata::{Automata, Counterexample, Expr, Leaf, Order, Slot, Terminal, TooLarge};
use crate::constraints::Subject;
use crate::model::{
    Component, ElementContent, ElementId, Model, Namespaces, Process, Site, Space, Wildcard,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;
use xsdpack_xml::Name;

/// Two contents over one alphabet.
pub struct Inclusion<'a> {
    comparison: Comparison<'a>,
    own: Side<'a>,
    original: Side<'a>,
}

impl<'a> Inclusion<'a> {
    /// Only the elements that `entry` loads count.
    pub fn new(
        schema: Subject<'a>,
        entry: DocId,
        derived: &'a ElementContent,
        base: &'a ElementContent,
    ) -> Self {
        let mut comparison = Comparison {
            schema,
            entry,
            alphabet: Vec::new(),
            automata: Automata::default(),
        };
        comparison.alphabet = comparison.alphabet_of([derived, base]);
        let (own, original) = (comparison.side(derived), comparison.side(base));
        Self {
            comparison,
            own,
            original,
        }
    }

    /// Whether both contents mean what they would in XSD 1.0. Then one that narrows the structure
    /// of the other also narrows its documents.
    pub fn is_as_in_xsd_1_0(&self) -> bool {
        let is_new = |slot: &Slot| match slot {
            Slot::Element(..) => false,
            Slot::Wildcard(wildcard) => wildcard.not_defined || wildcard.not_siblings,
            Slot::Open(_) => true,
        };
        let mut slots = self.own.slots.values().chain(self.original.slots.values());
        !self.comparison.automata.has_competition && !slots.any(is_new)
    }

    pub fn check(self) -> Result<Result<(), Fault>, TooLarge> {
        let Self {
            mut comparison,
            own,
            original,
        } = self;
        if let Some(found) =
            comparison
                .automata
                .counterexample(own.expr, own.in_order, original.expr)?
        {
            return Ok(Err(comparison.unaccepted(&found, &own, &original)));
        }

        let mut met = comparison.automata.met.iter();
        Ok(met.try_for_each(|pair| comparison.bindings_are_subsumed(*pair, &own, &original)))
    }
}

struct Comparison<'a> {
    schema: Subject<'a>,
    entry: DocId,
    /// In order. Each name stands for all that the two contents treat as they treat it.
    alphabet: Vec<Name>,
    automata: Automata,
}

/// One of the two contents, as an expression.
struct Side<'a> {
    expr: Expr,
    in_order: Expr,
    slots: FxHashMap<Leaf, Slot<'a>>,
}

impl<'a> Comparison<'a> {
    fn model(&self) -> &'a Model {
        self.schema.model
    }

    fn global(&self, name: &Name) -> Option<ElementId> {
        self.model()
            .lookup_in(self.entry, Space::Element, name)?
            .element()
    }

    /// The declarations that an element particle allows.
    fn members(&self, slot: Slot) -> Vec<ElementId> {
        let model = self.model();
        let mut members = slot
            .element()
            .map_or_else(Vec::new, |head| model.substitution_group(head));
        members.retain(|&member| model.loads(self.entry, model[member].origin.site.doc));
        members
    }

    fn alphabet_of(&self, contents: [&ElementContent; 2]) -> Vec<Name> {
        let model = self.model();
        let mut names = BTreeSet::new();
        let mut namespaces = BTreeSet::from([Arc::from(ANY_OTHER)]);
        let mut has_defined = false;

        for slot in contents
            .into_iter()
            .flat_map(|content| Slot::all(model, content))
        {
            names.extend(
                self.members(slot)
                    .into_iter()
                    .map(|id| model[id].name.clone()),
            );
            if let Some(wildcard) = slot.wildcard() {
                let (Namespaces::Only(listed) | Namespaces::AllBut(listed)) = &wildcard.namespaces;
                namespaces.extend(listed.iter().cloned());
                names.extend(wildcard.not_names.iter().cloned());
                has_defined |= wildcard.not_defined;
            }
        }

        // For `##defined`, one further global element of each namespace stands for the rest.
        if has_defined {
            let mut represented = FxHashSet::default();
            for &global in &model[model.family_of(self.entry)].globals {
                if let Component::Element(id) = global
                    && let name = &model[id].name
                    && !names.contains(name)
                    && represented.insert(&name.namespace)
                {
                    names.insert(name.clone());
                }
            }
        }

        names.extend(
            namespaces
                .into_iter()
                .map(|namespace| Name::new(namespace, ANY_OTHER)),
        );
        names.into_iter().collect()
    }

    fn side(&mut self, content: &'a ElementContent) -> Side<'a> {
        let model = self.model();
        let slots: Vec<_> = Slot::all(model, content).collect();
        let siblings = slots.iter().flat_map(|&slot| self.members(slot));
        let siblings: FxHashSet<&Name> = siblings.map(|id| &model[id].name).collect();

        let mut by_leaf = FxHashMap::default();
        let mut exprs = Vec::new();
        let mut ranks = vec![None; self.alphabet.len()];
        for slot in slots {
            let terminal = self.terminal(slot, &siblings);
            for &class in &terminal.classes {
                self.automata.has_competition |=
                    *ranks[class].get_or_insert(terminal.rank) != terminal.rank;
            }
            if terminal.classes.is_empty() {
                exprs.push(Expr::NOTHING);
                continue;
            }
            let leaf = self.automata.leaf(terminal);
            by_leaf.entry(leaf).or_insert(slot);
            exprs.push(self.automata.exprs.leaf(leaf, 1));
        }

        Side {
            expr: self
                .automata
                .exprs
                .content(model, content, Order::Any, &exprs),
            in_order: self
                .automata
                .exprs
                .content(model, content, Order::AsWritten, &exprs),
            slots: by_leaf,
        }
    }

    fn terminal(&self, slot: Slot, siblings: &FxHashSet<&Name>) -> Terminal {
        let allowed_by = |wildcard: &Wildcard| {
            let allows = |name: &Name| {
                let is_excluded = (wildcard.not_defined && self.global(name).is_some())
                    || (wildcard.not_siblings && siblings.contains(name));
                wildcard.allows(name) && !is_excluded
            };
            (0..self.alphabet.len())
                .filter(|&class| allows(&self.alphabet[class]))
                .collect()
        };

        let (mut classes, rank, ordinal): (Vec<_>, _, _) = match slot {
            Slot::Element(id, _) => {
                let class =
                    |id: ElementId| self.alphabet.binary_search(&self.model()[id].name).ok();
                (
                    self.members(slot).into_iter().filter_map(class).collect(),
                    0,
                    id.index(),
                )
            }
            Slot::Wildcard(wildcard) => (allowed_by(wildcard), 1, wildcard.process as usize),
            Slot::Open(wildcard) => (allowed_by(wildcard), 2, wildcard.process as usize),
        };
        classes.sort_unstable();
        Terminal {
            classes,
            rank,
            ordinal,
        }
    }

    /// Clause 1 is broken by `found`.
    fn unaccepted(&self, found: &Counterexample, own: &Side, original: &Side) -> Fault {
        let name = |class: usize| self.alphabet[class].local.clone();
        let before = found.accepted.iter().map(|&class| name(class)).collect();

        let Some(class) = found.rejected else {
            let expected = found
                .expected
                .last()
                .and_then(|leaf| original.slots.get(leaf)?.site());
            return Fault::new(Reason::EndsEarly(before), None, expected);
        };
        let reason = Reason::AllowsChild(name(class), before);
        Fault::new(
            reason,
            self.site_for(class, own),
            self.site_for(class, original),
        )
    }

    /// A particle of `side` that allows `class`.
    fn site_for(&self, class: usize, side: &Side) -> Option<Site> {
        let terminal = |leaf: Leaf| &self.automata.terminals[leaf];
        let slots = side
            .slots
            .iter()
            .filter(|(leaf, _)| terminal(**leaf).classes.contains(&class));
        slots
            .min_by_key(|(leaf, _)| (terminal(**leaf).rank, **leaf))?
            .1
            .site()
    }

    /// Clause 2, for two leaves that can match the same child.
    fn bindings_are_subsumed(
        &self,
        (leaf, other): (Leaf, Leaf),
        own: &Side,
        original: &Side,
    ) -> Result<(), Fault> {
        let (Some(&slot), Some(&base_slot)) = (own.slots.get(&leaf), original.slots.get(&other))
        else {
            return Ok(());
        };
        let terminals = &self.automata.terminals;
        let is_shared = |class: &&usize| terminals[other].classes.binary_search(class).is_ok();

        for &class in terminals[leaf].classes.iter().filter(is_shared) {
            self.binding_is_subsumed(&self.alphabet[class], slot, base_slot)
                .map_err(|reason| Fault::new(reason, slot.site(), base_slot.site()))?;
        }
        Ok(())
    }

    fn binding_is_subsumed(&self, name: &Name, slot: Slot, base_slot: Slot) -> Result<(), Reason> {
        if let Some(base) = base_slot.wildcard() {
            return slot
                .wildcard()
                .map_or(Ok(()), |own| narrowing::check_processing(own, base));
        }
        match (
            self.declaration(name, slot),
            self.declaration(name, base_slot),
        ) {
            (Some(own), Some(original)) => narrowing::check_element(self.schema, own, original),
            _ => Err(Reason::LeftToWildcard(name.local.clone())),
        }
    }

    /// The governing declaration of a child that has this name and matches `slot`.
    fn declaration(&self, name: &Name, slot: Slot) -> Option<ElementId> {
        match slot {
            Slot::Element(id, _) if self.model()[id].name == *name => Some(id),
            Slot::Wildcard(wildcard) | Slot::Open(wildcard)
                if wildcard.process == Process::Skip =>
            {
                None
            }
            _ => self.global(name),
        }
    }
}
