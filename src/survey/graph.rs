//! Every schema and WSDL document of a repository, and the references among them.

use super::copies;
use super::scan::{Kind, Scan, ScannedFile};
use crate::project::{Project, RelPath};
use crate::resolve::owners::Authority;
use crate::resolve::{LinkKind, SchemaSet, ServiceTarget, Via, version};
use crate::xml::Document;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct UnitId(usize);

pub type Units = BTreeSet<UnitId>;

/// A schema or a WSDL document.
pub struct Unit {
    pub path: RelPath,
    pub is_service: bool,
    pub namespace: String,
    pub authority: Option<Authority>,
    pub uses_xsd_1_1: bool,
    /// `None` if it cannot be read.
    pub xml: Option<Arc<Document>>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub target: UnitId,
    pub is_import: bool,
}

pub struct Graph {
    units: Vec<Unit>,
    by_path: FxHashMap<RelPath, UnitId>,
}

impl Unit {
    /// Whether or not the repository has a schema for them.
    pub fn imported_namespaces(&self) -> impl Iterator<Item = &str> {
        let children = self.xml.iter().flat_map(|xml| xml.root().children());
        let imports = children.filter(|child| child.local() == "import");
        imports.filter_map(|import| import.token("namespace"))
    }
}

impl std::ops::Index<UnitId> for Graph {
    type Output = Unit;

    fn index(&self, id: UnitId) -> &Unit {
        &self.units[id.0]
    }
}

impl Graph {
    /// The graph of all that `scan` found. Any copies that the repository has of imported URLs are
    /// added to the locations of `project`.
    pub fn new(project: &mut Project, scan: &Scan) -> Self {
        let paths_of = |kind| scan.of_kind(kind).map(|file| file.path.clone()).collect();
        project.entries = paths_of(Kind::Schema);
        project.services = paths_of(Kind::Service);

        let set = copies::add_all(project, scan);
        Self::of_set(&set, &Vec::from_iter(scan.descriptions()))
    }

    fn of_set(set: &SchemaSet, files: &[&ScannedFile]) -> Self {
        let unit = |file: &&ScannedFile| Unit {
            path: file.path.clone(),
            is_service: file.kind == Kind::Service,
            namespace: file.target_namespace().into(),
            authority: Authority::of(file.target_namespace()),
            uses_xsd_1_1: false,
            xml: None,
            edges: Vec::new(),
        };
        let mut units: Vec<_> = files.iter().map(unit).collect();
        let by_path: FxHashMap<_, _> = files
            .iter()
            .enumerate()
            .map(|(index, file)| (file.path.clone(), UnitId(index)))
            .collect();
        let id_of = |path: Option<&RelPath>| by_path.get(path?).copied();
        let constructs = version::new_constructs(set);
        let of_xsd_1_1: FxHashSet<_> = constructs.iter().map(|it| &*it.place.file.name).collect();

        for doc in &set.docs {
            let Some(id) = id_of(doc.file()) else {
                continue;
            };
            if doc.source().is_some() {
                units[id.0].xml = Some(doc.xml.clone());
                units[id.0].uses_xsd_1_1 =
                    of_xsd_1_1.contains(doc.name()) || version::demands_1_1(doc.xml.root());
            }
            // An import without a location could have been given any version's document.
            for link in doc.links.iter().filter(|link| link.via != Via::Namespace) {
                let target = link.target.and_then(|target| id_of(set[target].file()));
                let is_import = link.kind == LinkKind::Import;
                units[id.0]
                    .edges
                    .extend(target.map(|target| Edge { target, is_import }));
            }
        }

        for service in &set.services {
            let Some(id) = id_of(Some(&service.source)) else {
                continue;
            };
            units[id.0].xml = Some(service.xml.clone());
            for link in &service.links {
                let path = match link.target {
                    ServiceTarget::Service(other) => Some(&set.services[other].source),
                    ServiceTarget::Schema(schema) => set[schema].file(),
                    ServiceTarget::Nothing => None,
                };
                units[id.0].edges.extend(id_of(path).map(|target| Edge {
                    target,
                    is_import: true,
                }));
            }
        }
        Self { units, by_path }
    }

    pub fn ids(&self) -> impl Iterator<Item = UnitId> + use<> {
        (0..self.units.len()).map(UnitId)
    }

    pub fn find(&self, path: &RelPath) -> Option<UnitId> {
        self.by_path.get(path).copied()
    }

    /// `starts` and all that they lead to by the edges that `follow` accepts.
    fn reach(
        &self,
        starts: impl IntoIterator<Item = UnitId>,
        follow: impl Fn(&Edge) -> bool,
    ) -> Units {
        let mut reached = Units::new();
        let mut pending = Vec::from_iter(starts);
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(
                    self[id]
                        .edges
                        .iter()
                        .filter(|edge| follow(edge))
                        .map(|edge| edge.target),
                );
            }
        }
        reached
    }

    /// `starts` and all that they load.
    pub fn closure(&self, starts: impl IntoIterator<Item = UnitId>) -> Units {
        self.reach(starts, |_| true)
    }

    /// `id` and what it includes, redefines or overrides.
    pub fn parts(&self, id: UnitId) -> Units {
        self.reach([id], |edge| !edge.is_import)
    }

    pub fn documents<'a>(&'a self, units: &'a Units) -> impl Iterator<Item = &'a Document> {
        units.iter().filter_map(|&id| self[id].xml.as_deref())
    }

    pub fn bytes(&self, units: &Units) -> usize {
        self.documents(units).map(|xml| xml.text().len()).sum()
    }

    /// What any of `users` imports.
    pub fn imported_by(&self, users: &Units) -> Units {
        let edges = users.iter().flat_map(|&id| &self[id].edges);
        let imports = edges.filter(|edge| edge.is_import);
        imports.map(|edge| edge.target).collect()
    }

    /// Those of `among` that no other of them refers to, and of each cycle that nothing refers to,
    /// its largest member. Together they load all of `among`.
    pub fn tops(&self, among: &Units) -> Vec<UnitId> {
        self.tops_by(among, |_| true)
    }

    /// The same, counting only the edges that `follow` accepts.
    pub fn tops_by(&self, among: &Units, follow: impl Fn(&Edge) -> bool) -> Vec<UnitId> {
        let mut referred = FxHashSet::default();
        for &id in among {
            let edges = self[id].edges.iter().filter(|edge| follow(edge));
            referred.extend(edges.map(|edge| edge.target).filter(|&target| target != id));
        }
        let mut tops = Vec::from_iter(among.iter().copied());
        tops.retain(|id| !referred.contains(id));

        let mut reached = self.reach(tops.iter().copied(), &follow);
        let mut in_cycles: Vec<_> = among.difference(&reached).copied().collect();
        in_cycles.sort_by_cached_key(|&id| {
            let size = self.reach([id], &follow).len();
            std::cmp::Reverse((size, self.bytes(&Units::from([id]))))
        });
        for id in in_cycles {
            if !reached.contains(&id) {
                reached.extend(self.reach([id], &follow));
                tops.push(id);
            }
        }
        tops
    }
}
