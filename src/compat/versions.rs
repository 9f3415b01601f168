//! The two versions side by side: which entries, families and components answer to each other.

use super::Location;
use super::namespaces::{NameMap, without_version};
use crate::load::Loaded;
use crate::model::{Component, FamilyId, Model, Site, Space};
use crate::project::{RelPath, XsdVersion};
use crate::resolve::{DocId, Origin};
use crate::sample::Sampler;
use crate::xml::{Name, split_qname};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Both<T> {
    pub old: T,
    pub new: T,
}

/// One version.
pub struct Side<'a> {
    pub loaded: &'a Loaded,
    pub model: &'a Model,
    pub sampler: Sampler<'a>,
    written_at: FxHashMap<Site, Component>,
    pub inheritable: Vec<Inheritable<'a>>,
}

/// The global names that wildcards and substitution groups find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    pub family: FamilyId,
    /// If set, only what this entry loads.
    entry: Option<DocId>,
}

/// Pairs of entries that one walk can compare together; there is at least one.
pub struct EntryGroup {
    pub views: Both<View>,
    pub entries: Vec<Both<DocId>>,
}

impl View {
    pub fn has(self, model: &Model, component: Component) -> bool {
        self.entry
            .zip(model.origin(component))
            .is_none_or(|(entry, origin)| model.loads(entry, origin.site.doc))
    }

    pub fn lookup(self, model: &Model, space: Space, name: &Name) -> Option<Component> {
        model
            .lookup(self.family, space, name)
            .filter(|&found| self.has(model, found))
    }
}

pub struct Versions<'a> {
    pub old: Side<'a>,
    pub new: Side<'a>,
    pub map: NameMap,
    /// Each old entry, with the new one that its users will take.
    pub entries: Vec<Both<DocId>>,
}

/// A declaration or reference of an attribute that type alternatives below it can see:
/// its local name, and then its `inheritable`, `default` and `fixed`.
pub type Inheritable<'a> = (&'a str, [Option<&'a str>; 3]);

fn inheritable(model: &Model) -> Vec<Inheritable<'_>> {
    let documents = model
        .set
        .docs
        .iter()
        .filter(|_| model.set.version != XsdVersion::V1_0);
    let nodes = documents
        .flat_map(|doc| doc.xml.root().descendants())
        .filter(|node| node.is_xs("attribute"));
    let mut all: Vec<_> = nodes
        .filter_map(|node| {
            let local = split_qname(node.token("name").or(node.token("ref"))?).1;
            Some((
                local,
                ["inheritable", "default", "fixed"].map(|name| node.token(name)),
            ))
        })
        .collect();
    let names: Vec<_> = all
        .iter()
        .filter(|(_, [flag, ..])| matches!(flag, Some("true" | "1")))
        .map(|&(local, _)| local)
        .collect();
    all.retain(|(local, _)| names.contains(local));
    all.sort();
    all
}

impl<'a> Side<'a> {
    fn new(loaded: &'a Loaded) -> Self {
        let model = &*loaded.model;
        let elements = model.elements().map(|(id, _)| Component::from(id));
        let locals = elements
            .chain(model.attributes().map(|(id, _)| id.into()))
            .chain(model.types().map(|(id, _)| id.into()));
        let components = locals.chain(model.globals());
        let written_at = components
            .filter_map(|component| Some((model.origin(component)?.site, component)))
            .collect();
        Self {
            loaded,
            model,
            sampler: Sampler::new(loaded),
            written_at,
            inheritable: inheritable(model),
        }
    }

    /// The innermost component in which `site` is written.
    pub fn component_at(&self, site: Site) -> Option<Component> {
        self.model
            .node(site)
            .ancestors()
            .find_map(|node| {
                self.written_at.get(&Site {
                    node: node.id,
                    ..site
                })
            })
            .copied()
    }

    pub fn site(&self, component: impl Into<Component>) -> Option<Site> {
        self.model
            .origin(component.into())
            .map(|origin| origin.site)
    }

    /// The global component in which `site` is written.
    pub fn owner_at(&self, site: Site) -> Option<Component> {
        Some(self.model.origin(self.component_at(site)?)?.owner)
    }

    pub fn file(&self, doc: DocId) -> RelPath {
        match &self.model.set[doc].origin {
            Origin::File(path) => path.clone(),
            Origin::Generated { beside } => self.file(*beside),
            Origin::BuiltIn(_) => self.model.set[doc].path.clone(),
        }
    }

    pub fn location(&self, site: Site) -> Location {
        Location {
            file: self.file(site.doc).to_string(),
            line: self.model.node(site).place().line(),
        }
    }
}

impl<'a> Versions<'a> {
    pub fn new(old: &'a Loaded, new: &'a Loaded) -> Self {
        let (old, new) = rayon::join(|| Side::new(old), || Side::new(new));
        let mut versions = Self {
            map: NameMap::between(old.model, new.model),
            old,
            new,
            entries: Vec::new(),
        };
        let new_entry_for = |&old: &DocId| {
            Some(Both {
                old,
                new: versions.new_entry_for(old)?,
            })
        };
        versions.entries = versions
            .old
            .model
            .set
            .entries
            .iter()
            .filter_map(new_entry_for)
            .collect();
        versions
    }

    fn new_entry_for(&self, entry: DocId) -> Option<DocId> {
        let (old, new) = (self.old.model, self.new.model);
        let (path, namespace) = (
            &old.set[entry].path,
            self.map.namespace(&old.set[entry].namespace),
        );
        let likeness = |&candidate: &DocId| {
            let (own, shares_namespace) = (
                &new.set[candidate].path,
                new.set[candidate].namespace == *namespace,
            );
            let is_namesake = without_version(own.file_name()) == without_version(path.file_name());
            (
                shares_namespace,
                own == path,
                own.file_name() == path.file_name(),
                is_namesake,
            )
        };
        let best = new.set.entries.iter().map(likeness).max()?;
        let rivals: Vec<_> = new
            .set
            .entries
            .iter()
            .copied()
            .filter(|candidate| likeness(candidate) == best)
            .collect();
        let roots = || {
            self.old
                .sampler
                .costs
                .globals
                .iter()
                .filter(|&&id| old.loads(entry, old[id].origin.site.doc))
        };
        let shared = |candidate| {
            roots()
                .filter(|&&id| self.in_entry(id.into(), candidate).is_some())
                .count()
        };
        rivals.iter().copied().min_by_key(|&candidate| {
            Reverse(if rivals.len() > 1 {
                shared(candidate)
            } else {
                0
            })
        })
    }

    pub fn families_of(&self, entries: Both<DocId>) -> Both<FamilyId> {
        Both {
            old: self.old.model.family_of(entries.old),
            new: self.new.model.family_of(entries.new),
        }
    }

    /// Entries over one library are compared together, unless one would seem to have what only another loads.
    pub fn entry_groups(&self) -> Vec<EntryGroup> {
        let mut entry_groups = Vec::<EntryGroup>::new();
        for &entries in &self.entries {
            let (families, is_alone) = (
                self.families_of(entries),
                self.lacks_what_its_family_has(entries),
            );
            let view = |family, entry| View {
                family,
                entry: is_alone.then_some(entry),
            };
            let views = Both {
                old: view(families.old, entries.old),
                new: view(families.new, entries.new),
            };
            match entry_groups.iter_mut().find(|group| group.views == views) {
                Some(group) => group.entries.push(entries),
                None => entry_groups.push(EntryGroup {
                    views,
                    entries: vec![entries],
                }),
            }
        }
        entry_groups
    }

    /// Whether a name that the old entry declares is global in the new family, but not loaded by the new entry.
    fn lacks_what_its_family_has(&self, entries: Both<DocId>) -> bool {
        let (old, new, families) = (self.old.model, self.new.model, self.families_of(entries));
        let is_loaded = |model: &Model, entry, component| {
            model
                .origin(component)
                .is_some_and(|origin| model.loads(entry, origin.site.doc))
        };
        let is_lent = |own| {
            self.in_family(own, families.new)
                .is_some_and(|global| !is_loaded(new, entries.new, global))
        };
        let elements = old.elements().map(|(id, _)| Component::from(id));
        let mut declared = elements.chain(old.attributes().map(|(id, _)| id.into()));
        new[families.new].entries.len() > 1
            && declared.any(|own| is_loaded(old, entries.old, own) && is_lent(own))
    }

    /// The new global component that has the name of the old one, if `entry` loads it.
    pub fn in_entry(&self, old: Component, entry: DocId) -> Option<Component> {
        self.new.model.lookup_in(
            entry,
            old.space(),
            &self.map.name(self.old.model.name(old)?),
        )
    }

    /// The same, in a new family.
    pub fn in_family(&self, old: Component, family: FamilyId) -> Option<Component> {
        self.new.model.lookup(
            family,
            old.space(),
            &self.map.name(self.old.model.name(old)?),
        )
    }

    /// The same, wherever an entry that loads the old one leads.
    pub fn successor(&self, old: Component) -> Option<Component> {
        let origin = self.old.model.origin(old)?;
        let entries = self
            .entries
            .iter()
            .filter(|entries| self.old.model.loads(entries.old, origin.site.doc));
        let families = entries
            .map(|&entries| self.families_of(entries))
            .filter(|families| families.old == origin.family);
        families
            .into_iter()
            .find_map(|families| self.in_family(old, families.new))
    }

    /// The old global component that has the name of the new one.
    pub fn predecessor(&self, new: Component) -> Option<Component> {
        let (name, family) = (
            self.map.name_back(self.new.model.name(new)?),
            self.new.model.origin(new)?.family,
        );
        let families = self
            .entries
            .iter()
            .map(|&entries| self.families_of(entries))
            .filter(|families| families.new == family);
        families
            .into_iter()
            .find_map(|families| self.old.model.lookup(families.old, new.space(), &name))
    }
}
