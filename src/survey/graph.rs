//! Every schema and WSDL document of a repository, and the references among them.

use super::copies;
use super::scan::{Kind, Scan, ScannedFile};
use crate::diagnostic::Report;
use crate::project::{Project, RelPath};
use crate::resolve::{self, LinkKind, SchemaSet, ServiceTarget, Via};
use crate::validate::BUILT_IN;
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
    /// `None` if it cannot be read.
    pub xml: Option<Arc<Document>>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub target: UnitId,
    pub is_import: bool,
}

/// It leaves out the files in third-party folders, which can be neither entries nor versions of ours.
pub struct Graph {
    units: Vec<Unit>,
}

impl std::ops::Index<UnitId> for Graph {
    type Output = Unit;

    fn index(&self, id: UnitId) -> &Unit {
        &self.units[id.0]
    }
}

impl Graph {
    /// The graph of `files`. Any copies that the repository has of imported URLs are added to the
    /// locations of `project`.
    pub fn with_copies(project: &mut Project, scan: &Scan, files: &[&ScannedFile]) -> Self {
        let paths_of = |kind| {
            files
                .iter()
                .filter(move |file| file.kind == kind)
                .map(|file| file.path.clone())
        };
        project.entries = paths_of(Kind::Schema).collect();
        project.services = paths_of(Kind::Service).collect();

        // A copy may import further URLs.
        loop {
            let walk = resolve::walk(project, BUILT_IN, &mut Report::default());
            let known = project.locations.len();
            for found in walk
                .unfetched
                .iter()
                .filter_map(|wanted| copies::find(scan, wanted))
            {
                if project
                    .locations
                    .iter()
                    .all(|location| location.url != found.url)
                {
                    project.locations.push(found);
                }
            }

            if project.locations.len() == known {
                project.locations = copies::by_folder(std::mem::take(&mut project.locations));
                return Self::new(&walk.set, files);
            }
        }
    }

    fn new(set: &SchemaSet, files: &[&ScannedFile]) -> Self {
        let unit = |file: &&ScannedFile| Unit {
            path: file.path.clone(),
            is_service: file.kind == Kind::Service,
            namespace: file.target_namespace().into(),
            xml: None,
            edges: Vec::new(),
        };
        let mut units: Vec<_> = files.iter().map(unit).collect();
        let ids: FxHashMap<_, _> = files
            .iter()
            .enumerate()
            .map(|(index, file)| (&file.path, UnitId(index)))
            .collect();
        let id_of = |path: Option<&RelPath>| ids.get(path?).copied();

        for doc in &set.docs {
            let Some(id) = id_of(doc.file()) else {
                continue;
            };
            if doc.source().is_some() {
                units[id.0].xml = Some(doc.xml.clone());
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
        Self { units }
    }

    pub fn ids(&self) -> impl Iterator<Item = UnitId> + use<> {
        (0..self.units.len()).map(UnitId)
    }

    pub fn find(&self, path: &RelPath) -> Option<UnitId> {
        self.ids().find(|&id| self[id].path == *path)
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

    /// Those of `among` that no other of them refers to, and of each cycle that nothing refers to,
    /// its largest member. Together they load all of `among`.
    pub fn tops(&self, among: &Units) -> Vec<UnitId> {
        let mut referred = FxHashSet::default();
        for &id in among {
            referred.extend(
                self[id]
                    .edges
                    .iter()
                    .map(|edge| edge.target)
                    .filter(|&target| target != id),
            );
        }
        let mut tops: Vec<_> = among
            .iter()
            .copied()
            .filter(|id| !referred.contains(id))
            .collect();

        let mut reached = self.closure(tops.iter().copied());
        let mut in_cycles: Vec<_> = among.difference(&reached).copied().collect();
        in_cycles.sort_by_cached_key(|&id| {
            std::cmp::Reverse((self.closure([id]).len(), self.bytes(&Units::from([id]))))
        });
        for id in in_cycles {
            if !reached.contains(&id) {
                reached.extend(self.closure([id]));
                tops.push(id);
            }
        }
        tops
    }
}
