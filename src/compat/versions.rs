//! The two versions side by side: which entries, families and components correspond.

use super::names::NameMap;
use super::pairing::without_version;
use super::usage::Usage;
use crate::load::Loaded;
use crate::model::{Component, FamilyId, Model, Site, Space, TypeId};
use crate::moves::Move;
use crate::project::{RelPath, XsdVersion};
use crate::resolve::{DocId, Origin};
use crate::sample::Sampler;
use crate::xml::{Name, split_qname};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Both<T> {
    pub old: T,
    pub new: T,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Location {
    /// Relative to the project, or the address of a schema that xsdpack carries.
    pub file: String,
    pub line: usize,
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// One version.
pub struct Side<'a> {
    pub loaded: &'a Loaded,
    pub model: &'a Model,
    pub sampler: Sampler<'a>,
    written_at: FxHashMap<Site, Component>,
    /// In order.
    pub inheritable: Vec<Inheritable<'a>>,
}

/// A declaration or a reference of an attribute that the type alternatives of descendants may see
/// (Structures 1.1, 3.3.5.6, "Inherited Attributes").
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Inheritable<'a> {
    pub local: &'a str,
    inheritable: Option<&'a str>,
    default: Option<&'a str>,
    fixed: Option<&'a str>,
}

/// The global components that wildcards and substitution groups find.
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

pub struct Versions<'a> {
    pub old: Side<'a>,
    pub new: Side<'a>,
    pub is_strict: bool,
    pub moved: Move,
    pub map: NameMap,
    /// `moved` without its renames, which only `migrate` applies.
    implied_move: Move,
    /// Each old entry, with the new one that its users will take.
    pub entries: Vec<Both<DocId>>,
    /// The old global components that have another name now.
    renamed: FxHashMap<Component, Component>,
    /// Where the components with those new names are written.
    rename_targets: FxHashSet<Site>,
    usage: OnceLock<Arc<Usage>>,
}

impl View {
    pub fn has(self, model: &Model, component: Component) -> bool {
        self.entry
            .is_none_or(|entry| loads(model, entry, component))
    }

    pub fn lookup(self, model: &Model, space: Space, name: &Name) -> Option<Component> {
        let found = model.lookup(self.family, space, name);
        found.filter(|&found| self.has(model, found))
    }
}

/// Whether a validator that is given `entry` has `component`. It has every built-in type.
pub fn loads(model: &Model, entry: DocId, component: impl Into<Component>) -> bool {
    let origin = model.origin(component.into());
    origin.is_none_or(|origin| model.loads(entry, origin.site.doc))
}

/// Every declaration and reference with a name that is inheritable somewhere.
fn inheritable(model: &Model) -> Vec<Inheritable<'_>> {
    if model.set.version == XsdVersion::V1_0 {
        return Vec::new();
    }

    let mut all = Vec::new();
    for node in model
        .set
        .docs
        .iter()
        .flat_map(|doc| doc.xml.root().descendants())
    {
        if node.is_xs("attribute")
            && let Some(name) = node.token("name").or(node.token("ref"))
        {
            all.push(Inheritable {
                local: split_qname(name).1,
                inheritable: node.token("inheritable"),
                default: node.token("default"),
                fixed: node.token("fixed"),
            });
        }
    }

    let inherited = all
        .iter()
        .filter(|each| matches!(each.inheritable, Some("true" | "1")));
    let names: FxHashSet<_> = inherited.map(|each| each.local).collect();
    all.retain(|each| names.contains(each.local));
    all.sort();
    all
}

/// The element and attribute declarations of `model`, global and local.
fn declarations(model: &Model) -> impl Iterator<Item = Component> {
    let elements = model.elements().map(|(id, _)| id.into());
    elements.chain(model.attributes().map(|(id, _)| id.into()))
}

impl<'a> Side<'a> {
    fn new(loaded: &'a Loaded) -> Self {
        let model = &*loaded.model;
        let types = model.types().map(|(id, _)| id.into());
        let components = declarations(model).chain(types).chain(model.globals());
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
        let mut around = self.model.node(site).ancestors();
        around.find_map(|node| {
            self.written_at
                .get(&Site {
                    node: node.id,
                    ..site
                })
                .copied()
        })
    }

    /// The global component in which `site` is written.
    pub fn owner_at(&self, site: Site) -> Option<Component> {
        Some(self.model.origin(self.component_at(site)?)?.owner)
    }

    /// `None` for a built-in type.
    pub fn site(&self, component: impl Into<Component>) -> Option<Site> {
        Some(self.model.origin(component.into())?.site)
    }

    /// The type of an element or an attribute.
    pub fn type_of(&self, declaration: Component) -> Option<TypeId> {
        match declaration {
            Component::Element(id) => Some(self.model[id].type_id),
            Component::Attribute(id) => Some(self.model[id].type_id),
            _ => None,
        }
    }

    pub fn file(&self, doc: DocId) -> RelPath {
        match &self.model.set[doc].origin {
            Origin::File(path) => path.clone(),
            Origin::Generated { beside } => self.file(*beside),
            Origin::BuiltIn(_) | Origin::Inline { .. } => self.model.set[doc].path.clone(),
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
    /// No component counts as renamed yet.
    pub fn new(old: &'a Loaded, new: &'a Loaded, moved: Move, is_strict: bool) -> Self {
        let (old, new) = rayon::join(|| Side::new(old), || Side::new(new));
        let mut versions = Self {
            map: NameMap::new(&moved, old.model),
            implied_move: Move {
                renames: Vec::new(),
                ..moved.clone()
            },
            moved,
            old,
            new,
            is_strict,
            entries: Vec::new(),
            renamed: FxHashMap::default(),
            rename_targets: FxHashSet::default(),
            usage: OnceLock::new(),
        };

        for &old in &versions.old.model.set.entries {
            if let Some(new) = versions.new_entry_for(old) {
                versions.entries.push(Both { old, new });
            }
        }
        versions
    }

    /// Records what some old global components have become.
    pub fn add_renamed(&mut self, renamed: FxHashMap<Component, Component>) {
        let sites = renamed.values().filter_map(|&new| self.new.site(new));
        self.rename_targets.extend(sites);
        self.renamed.extend(renamed);
    }

    /// What the old examples use.
    pub fn usage(&self) -> &Arc<Usage> {
        let read = || Arc::new(Usage::in_examples(&self.old.loaded.project));
        self.usage.get_or_init(read)
    }

    /// An old document as it would be written for the new version.
    pub fn moved_document(&self, old: &str) -> String {
        if self.implied_move.is_empty() {
            old.into()
        } else {
            self.implied_move.applied(old)
        }
    }

    /// Whether [`Versions::moved_document`] may change a document.
    pub fn moves_documents(&self) -> bool {
        !self.implied_move.is_empty()
    }

    /// The new entry that is most like `entry`: by its namespace, then its path, then its roots.
    fn new_entry_for(&self, entry: DocId) -> Option<DocId> {
        let old = &self.old.model.set[entry];
        let new_set = &self.new.model.set;
        let likeness = |&candidate: &DocId| {
            let new = &new_set[candidate];
            let (old_name, new_name) = (old.path.file_name(), new.path.file_name());
            [
                new.namespace == *self.map.namespace(&old.namespace),
                new.path == old.path,
                new_name == old_name,
                without_version(new_name) == without_version(old_name),
            ]
        };

        let best = new_set.entries.iter().map(likeness).max()?;
        let mut candidates = new_set.entries.clone();
        candidates.retain(|candidate| likeness(candidate) == best);
        if let [only] = candidates[..] {
            return Some(only);
        }
        let kept_roots = |new| self.kept_roots(Both { old: entry, new });
        candidates
            .into_iter()
            .min_by_key(|&new| Reverse(kept_roots(new)))
    }

    /// How many global elements of the old entry the new one has.
    fn kept_roots(&self, entries: Both<DocId>) -> usize {
        let is_kept = |&&id: &&_| {
            loads(self.old.model, entries.old, id)
                && self.in_entry(Component::Element(id), entries.new).is_some()
        };
        self.old
            .sampler
            .costs
            .globals
            .iter()
            .filter(is_kept)
            .count()
    }

    fn families_of(&self, entries: Both<DocId>) -> Both<FamilyId> {
        Both {
            old: self.old.model.family_of(entries.old),
            new: self.new.model.family_of(entries.new),
        }
    }

    /// Entries over one library are compared together, so that the library is compared once.
    /// An entry is compared alone if it would seem to keep what only another entry loads now.
    pub fn entry_groups(&self) -> Vec<EntryGroup> {
        let mut groups = Vec::<EntryGroup>::new();
        for &entries in &self.entries {
            let families = self.families_of(entries);
            let mut views = Both {
                old: View {
                    family: families.old,
                    entry: None,
                },
                new: View {
                    family: families.new,
                    entry: None,
                },
            };
            if self.lacks_what_its_family_has(entries) {
                views.old.entry = Some(entries.old);
                views.new.entry = Some(entries.new);
            }

            match groups.iter_mut().find(|group| group.views == views) {
                Some(group) => group.entries.push(entries),
                None => groups.push(EntryGroup {
                    views,
                    entries: vec![entries],
                }),
            }
        }
        groups
    }

    /// Whether a name that the old entry declares is global in the new family, but is not loaded by
    /// the new entry.
    fn lacks_what_its_family_has(&self, entries: Both<DocId>) -> bool {
        let (old, new) = (self.old.model, self.new.model);
        let family = new.family_of(entries.new);
        let is_lacking = |declaration| {
            let global = self.in_family(declaration, family);
            global.is_some_and(|global| !loads(new, entries.new, global))
        };

        new[family].entries.len() > 1
            && declarations(old).any(|own| loads(old, entries.old, own) && is_lacking(own))
    }

    /// The new global component that has the name of `old`, if `entry` loads it.
    pub fn in_entry(&self, old: Component, entry: DocId) -> Option<Component> {
        let name = self.map.name(self.old.model.name(old)?);
        self.new.model.lookup_in(entry, old.space(), &name)
    }

    /// The new global component that has the name of `old` in `family`.
    pub fn in_family(&self, old: Component, family: FamilyId) -> Option<Component> {
        let name = self.map.name(self.old.model.name(old)?);
        self.new.model.lookup(family, old.space(), &name)
    }

    /// The new global component that has the name of `old`, for any entry that loaded `old`.
    pub fn successor(&self, old: Component) -> Option<Component> {
        let origin = self.old.model.origin(old)?;
        self.entries.iter().find_map(|&entries| {
            let families = self.families_of(entries);
            if families.old == origin.family && loads(self.old.model, entries.old, old) {
                self.in_family(old, families.new)
            } else {
                None
            }
        })
    }

    /// An old global component that has the name of `new`.
    pub fn predecessor(&self, new: Component) -> Option<Component> {
        let name = self.new.model.name(new)?;
        let family = self.new.model.origin(new)?.family;

        for old_name in self.map.global_names_back(name) {
            for families in self
                .entries
                .iter()
                .map(|&entries| self.families_of(entries))
            {
                if families.new == family
                    && let Some(old) = self.old.model.lookup(families.old, new.space(), &old_name)
                {
                    return Some(old);
                }
            }
        }
        None
    }

    /// Whether the family of `new` is one that the users of `old` move to. A schema and its
    /// flattened copy are two families with the same names.
    pub fn share_an_entry(&self, old: Component, new: Component) -> bool {
        let origins = self.old.model.origin(old).zip(self.new.model.origin(new));
        origins.is_some_and(|(old, new)| {
            let mut families = self.entries.iter().map(|&it| self.families_of(it));
            families.any(|it| (it.old, it.new) == (old.family, new.family))
        })
    }

    /// What the global component `old` has been renamed to.
    pub fn renamed(&self, old: Component) -> Option<Component> {
        self.renamed.get(&old).copied()
    }

    /// Whether a type with the local name `old` has been renamed to `new`.
    pub fn is_renamed_type(&self, old: &str, new: &str) -> bool {
        let has_name = |side: &Side, component, local: &str| {
            let name = side.model.name(component);
            name.is_some_and(|name| *name.local == *local)
        };
        self.renamed.iter().any(|(&from, &to)| {
            from.space() == Space::Type
                && has_name(&self.old, from, old)
                && has_name(&self.new, to, new)
        })
    }

    /// Whether the old version had the global component `new` under no name.
    pub fn is_new(&self, new: Component) -> bool {
        let is_renamed = self
            .new
            .site(new)
            .is_some_and(|site| self.rename_targets.contains(&site));
        !is_renamed && self.predecessor(new).is_none()
    }
}
