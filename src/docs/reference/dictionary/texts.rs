//! What text a type allows, as cells, and the table of enumerations that these cells name.

use super::{Cell, cell};
use crate::docs::reference::{Links, Manual};
use crate::model::{Facet, FacetKind, Site, TypeId, Variety};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most values that a row of the dictionary lists itself.
const SHOWN: usize = 20;

#[derive(Clone, Default)]
pub struct Text {
    pub base: Cell,
    pub facets: Cell,
    pub values: Cell,
    /// The names under which the second table lists the values.
    pub enumerations: Cell,
}

/// A [`Text`] as it is gathered from a type, its item type and its member types.
#[derive(Default)]
struct Gathered<'a> {
    facets: Vec<String>,
    values: Vec<&'a str>,
    enumerations: Vec<String>,
    /// Whether a member type allows text that no enumeration lists.
    has_other_values: bool,
    seen: FxHashSet<TypeId>,
}

pub struct Texts<'a> {
    manual: &'a Manual<'a>,
    links: Links<'a>,
    known: FxHashMap<TypeId, Text>,
    /// The name of each enumeration, by the place of its first value.
    labels: FxHashMap<Option<Site>, Cell>,
    taken: FxHashSet<Cell>,
    rows: Vec<Vec<Cell>>,
}

impl<'a> Texts<'a> {
    pub fn new(manual: &'a Manual<'a>) -> Self {
        Self {
            manual,
            links: Links::for_any_page(&manual.inventory),
            known: FxHashMap::default(),
            labels: FxHashMap::default(),
            taken: FxHashSet::default(),
            rows: Vec::new(),
        }
    }

    /// The name of a type. An anonymous one goes by its base.
    pub fn type_name(&self, id: TypeId) -> String {
        let model = self.manual.inventory.model;
        match &model[id].name {
            Some(name) => self.manual.spelt_in(name, self.manual.main_namespace()),
            None => self.links.type_name(id).text(),
        }
    }

    /// Empty for a type that has no simple content.
    pub fn of(&mut self, id: TypeId) -> Text {
        let Some(simple) = self.manual.inventory.model.text_type(id) else {
            return Text::default();
        };
        if let Some(known) = self.known.get(&simple) {
            return known.clone();
        }

        let mut gathered = Gathered::default();
        self.gather(simple, "", &mut gathered);
        let text = Text {
            base: cell(self.base(simple)),
            facets: cell(gathered.facets.join("; ")),
            values: cell(gathered.first_values()),
            enumerations: cell(gathered.enumerations.join(", ")),
        };
        self.known.insert(simple, text.clone());
        text
    }

    /// The rows of every enumeration that was met, and of those that no path leads to.
    pub fn into_enumerations(mut self) -> Vec<Vec<Cell>> {
        let entries = &self.manual.inventory.entries;
        for id in entries.iter().filter_map(|entry| entry.component.type_id()) {
            self.of(id);
        }

        self.rows
            .sort_by_cached_key(|row| (row[0].to_lowercase(), row[0].clone()));
        self.rows
    }

    /// The nearest built-in type, as in `list of xs:int` or `xs:date or xs:token`.
    fn base(&self, id: TypeId) -> String {
        let model = self.manual.inventory.model;
        let built_in = model.lineage(id).find(|&step| model[step].origin.is_none());
        let name = built_in.and_then(|step| model[step].built_in_name());

        match (name, model.variety(id)) {
            (Some("anySimpleType"), Variety::List(item)) => format!("list of {}", self.base(*item)),
            (Some("anySimpleType"), Variety::Union(members)) => {
                let mut bases: Vec<_> = members.iter().map(|&member| self.base(member)).collect();
                bases.dedup();
                bases.join(" or ")
            }
            _ => self.type_name(built_in.unwrap_or(id)),
        }
    }

    /// `role` tells the facets of an item or a member from those of the whole.
    fn gather(&mut self, id: TypeId, role: &str, gathered: &mut Gathered<'a>) {
        let model = self.manual.inventory.model;
        if !gathered.seen.insert(id) {
            return;
        }
        let facets = model.facets(id);

        // What a built-in type allows goes without saying, so only facets with a site count.
        let single = facets.single.values().chain(&facets.assertions);
        for facet in single.filter(|facet| facet.site.is_some()) {
            gathered
                .facets
                .push(format!("{role}{} {}", facet.kind.name(), facet.value));
        }
        // The patterns of one step are alternatives (Datatypes 4.3.4.3).
        for step in facets.patterns.iter().filter(|step| step[0].site.is_some()) {
            let branches: Vec<_> = step.iter().map(|facet| &*facet.value).collect();
            gathered.facets.push(format!(
                "{role}{} {}",
                FacetKind::Pattern.name(),
                branches.join("|")
            ));
        }

        if !facets.enumeration.is_empty() {
            gathered
                .enumerations
                .push(self.enumeration(&facets.enumeration).to_string());
            gathered
                .values
                .extend(facets.enumeration.iter().map(|&facet| &*facet.value));
            return;
        }
        match model.variety(id) {
            Variety::List(item) => self.gather(*item, "each item: ", gathered),
            Variety::Union(members) => {
                for &member in members.iter() {
                    let role = format!("as {}: ", self.type_name(member));
                    self.gather(member, &role, gathered);
                }
            }
            Variety::Any | Variety::Atomic(_) => gathered.has_other_values = true,
        }
    }

    /// Adds `values` to the second table unless they are there, and gives their name in it.
    fn enumeration(&mut self, values: &[&Facet]) -> Cell {
        let first = values[0];
        if let Some(label) = self.labels.get(&first.site) {
            return label.clone();
        }
        let label = self.new_label(first.of);
        self.labels.insert(first.site, label.clone());

        for facet in values {
            let note = facet.site.and_then(|site| self.manual.notes.at(site));
            let is_deprecated = note.is_some_and(|note| note.deprecation.is_some());
            self.rows.push(vec![
                label.clone(),
                cell(&*facet.value),
                cell(note.map(|note| note.words()).unwrap_or_default()),
                cell(if is_deprecated { "deprecated" } else { "" }),
            ]);
        }
        label
    }

    /// The name of a type, or its place in a global component. Namesakes are numbered.
    fn new_label(&mut self, id: TypeId) -> Cell {
        let wanted = match self.manual.inventory.model[id].name {
            Some(_) => self.type_name(id),
            None => self.links.to(id.into()).text(),
        };

        let (mut label, mut number) = (cell(&wanted), 1);
        while !self.taken.insert(label.clone()) {
            number += 1;
            label = cell(format!("{wanted} ({number})"));
        }
        label
    }
}

impl Gathered<'_> {
    fn first_values(&self) -> String {
        if self.values.is_empty() {
            return String::new();
        }
        let visible = |value: &&str| {
            if value.is_empty() {
                "(empty)".into()
            } else {
                value.to_string()
            }
        };
        let mut listed: Vec<_> = self.values.iter().take(SHOWN).map(visible).collect();

        if self.values.len() > SHOWN {
            listed.push(format!("… ({} values)", self.values.len()));
        }
        if self.has_other_values {
            listed.push("(or a value of another member type)".into());
        }
        listed.join(" | ")
    }
}
