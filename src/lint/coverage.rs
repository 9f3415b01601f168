//! How much of the author's schemas is documented.

use super::Subject;
use crate::diagnostic::{Diagnostic, codes};
use crate::load::Tally;
use crate::model::{Component, ElementId, Facet, FacetKind, Site, TypeId};
use crate::project::Project;
use rustc_hash::FxHashMap;

/// Of each kind of thing: how many there are, and those without documentation.
pub struct Coverage {
    /// Indexes into the subject's namespaces.
    pub schemas: Tally<usize>,
    pub elements: Tally<ElementId>,
    pub types: Tally<TypeId>,
    pub values: Tally<Site>,
}

impl Default for Coverage {
    fn default() -> Self {
        Self {
            schemas: tally([]),
            elements: tally([]),
            types: tally([]),
            values: tally([]),
        }
    }
}

fn tally<T>(items: impl IntoIterator<Item = (T, bool)>) -> Tally<T> {
    let mut total = 0;
    let counted = items.into_iter().inspect(|_| total += 1);
    let unused = counted
        .filter(|(_, is_documented)| !is_documented)
        .map(|(item, _)| item)
        .collect();
    Tally { total, unused }
}

impl Coverage {
    pub fn measure(subject: &Subject) -> Self {
        let (model, judge) = (subject.model, Judge::new(subject));
        let schemas = subject
            .namespaces
            .iter()
            .enumerate()
            .map(|(index, (_, documents))| {
                (
                    index,
                    documents.iter().any(|&doc| {
                        judge.site(Site {
                            doc,
                            node: model.set[doc].xml.root().id,
                        })
                    }),
                )
            });
        let named = subject.types().filter(|&id| model[id].name.is_some());
        Self {
            schemas: tally(schemas),
            elements: tally(subject.elements().map(|id| (id, judge.element(id)))),
            types: tally(named.map(|id| (id, judge.component(id.into())))),
            values: tally(
                subject
                    .facets(FacetKind::Enumeration)
                    .map(|(site, facet)| (site, judge.value(facet))),
            ),
        }
    }

    /// The noun for each kind, how many are documented, and how many there are.
    pub fn counts(&self) -> [(&'static str, usize, usize); 4] {
        fn row<T>(noun: &'static str, tally: &Tally<T>) -> (&'static str, usize, usize) {
            (noun, tally.total - tally.unused.len(), tally.total)
        }
        [
            row("namespace", &self.schemas),
            row("element", &self.elements),
            row("type", &self.types),
            row("enumeration value", &self.values),
        ]
    }

    fn exact_percent(&self) -> f64 {
        let (documented, total) = self
            .counts()
            .iter()
            .fold((0, 0), |sum, row| (sum.0 + row.1, sum.1 + row.2));
        if total == 0 {
            100.0
        } else {
            (documented * 100) as f64 / total as f64
        }
    }

    /// Rounded down to a tenth, so that 100 means all.
    pub fn percent(&self) -> f64 {
        (self.exact_percent() * 10.0).floor() / 10.0
    }

    pub fn against_floor(&self, project: &Project) -> Option<Diagnostic> {
        let setting = project.manifest.lints.documentation_floor.as_ref()?;
        let floor = *setting.get_ref();
        let error = if !(0.0..=100.0).contains(&floor) {
            codes::MANIFEST_INVALID
                .error(format!("`{floor}` is not a percentage"))
                .help("write a number from 0 to 100")
        } else if self.exact_percent() < floor {
            codes::BELOW_FLOOR.error(format!(
                "documentation coverage is {}%, below the floor of {floor}%",
                self.percent()
            ))
        } else {
            return None;
        };
        Some(error.at(project.place(setting)))
    }
}

/// Finds documentation wherever authors put it.
struct Judge<'a> {
    subject: &'a Subject<'a>,
    /// For each global element that is referred to, whether every reference has documentation.
    at_every_use: FxHashMap<Site, bool>,
}

impl<'a> Judge<'a> {
    fn new(subject: &'a Subject) -> Self {
        let (model, mut judge) = (
            subject.model,
            Self {
                subject,
                at_every_use: FxHashMap::default(),
            },
        );
        for reference in model
            .references
            .iter()
            .filter(|reference| reference.attribute == "ref")
        {
            if let Some(element) = reference.to.element() {
                let is_documented = judge.site(reference.site);
                *judge
                    .at_every_use
                    .entry(model[element].origin.site)
                    .or_insert(true) &= is_documented;
            }
        }
        judge
    }

    fn site(&self, site: Site) -> bool {
        self.subject.model.documentation(site).next().is_some()
    }

    /// A redefinition keeps the meaning of what it redefines.
    fn component(&self, component: Component) -> bool {
        let model = self.subject.model;
        let versions =
            std::iter::successors(Some(component), |later| model.replaces.get(later).copied());
        versions
            .take(crate::limits::IMPORT_DEPTH)
            .filter_map(|id| model.origin(id))
            .any(|origin| self.site(origin.site))
    }

    fn element(&self, id: ElementId) -> bool {
        let (model, element) = (self.subject.model, &self.subject.model[id]);
        let has_own_type = || {
            model[element.type_id]
                .name
                .as_ref()
                .is_none_or(|name| is_named_after(&name.local, &element.name.local))
        };
        self.component(id.into())
            || (self.component(element.type_id.into()) && has_own_type())
            || self.at_every_use.get(&element.origin.site) == Some(&true)
            || self.restates_documented(id)
    }

    /// A restriction has to repeat its base's elements, but need not repeat what is said of them.
    fn restates_documented(&self, id: ElementId) -> bool {
        let (model, element) = (self.subject.model, &self.subject.model[id]);
        let mut around = model
            .node(element.origin.site)
            .ancestors()
            .take_while(|node| !node.is_xs("complexType"));
        let Some(restriction) = around.find(|node| node.is_xs("restriction")) else {
            return false;
        };
        let base = restriction
            .token("base")
            .and_then(|base| restriction.scope().expand(base));
        let base = base.and_then(|name| {
            model
                .lookup(element.origin.family, crate::model::Space::Type, &name)?
                .type_id()
        });
        let mut inherited = base
            .into_iter()
            .flat_map(|base| model.lineage(base))
            .flat_map(|id| self.subject.children(id));
        inherited.any(|other| model[other].name == element.name && self.component(other.into()))
    }

    /// The same goes for the values that a restriction picks from its base.
    fn value(&self, facet: &Facet) -> bool {
        let model = self.subject.model;
        let bases = model
            .lineage(facet.of)
            .skip(1)
            .filter_map(|id| model[id].simple());
        let inherited = bases
            .flat_map(|base| &base.facets)
            .filter(|other| other.kind == facet.kind && other.value == facet.value);
        std::iter::once(facet)
            .chain(inherited)
            .filter_map(|facet| facet.site)
            .any(|site| self.site(site))
    }
}

/// Whether a type such as `OrderLineType` is there for the element `order-line`.
fn is_named_after(type_name: &str, element_name: &str) -> bool {
    let letters = |name: &str| {
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let (of_type, of_element) = (letters(type_name), letters(element_name));
    of_type
        .strip_prefix(&of_element)
        .is_some_and(|rest| matches!(rest, "" | "type" | "t" | "structure"))
        || of_type
            .strip_suffix(&of_element)
            .is_some_and(|rest| matches!(rest, "type" | "t" | "ct" | "st"))
}
