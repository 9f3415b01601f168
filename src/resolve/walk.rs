//! Reading every document that the entries lead to, one level at a time on all cores.

use super::locate::{Base, BuiltIn, Found, Locator, Miss};
use super::schema_file::{check_namespace, directives, require_schema, target_namespace};
use super::{DocId, Link, LinkKind, Origin, Owner, SchemaDoc, SchemaSet, Via};
use crate::diagnostic::{Diagnostic, Place, Report, codes};
use crate::limits;
use crate::project::{Project, RelPath};
use crate::xml::{Document, TextFile};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use url::Url;

/// The documents as the sources link them, before anything is merged or placed.
pub struct Walk {
    pub set: SchemaSet,
    pub unfetched: Vec<Unfetched>,
}

/// A URL of which the project has no copy.
pub struct Unfetched {
    pub url: Url,
    pub place: Option<Place>,
    /// The final URL of the downloaded schema that asks for it; `None` if the project itself does.
    pub referrer: Option<Url>,
    dead_catalog_entry: Option<Place>,
}

impl Unfetched {
    pub fn diagnostic(&self) -> Diagnostic {
        codes::NOT_FETCHED
            .error(format!("the project has no copy of `{}`", self.url))
            .at(self.place.clone())
            .label(
                self.dead_catalog_entry.clone(),
                "this catalog entry matches, but its file does not exist",
            )
    }
}

/// A document to read, and the link that waits for it.
struct Request {
    found: Found,
    from: Option<(DocId, usize)>,
}

struct Walker<'a> {
    project: &'a Project,
    built_in: &'a [BuiltIn],
    locator: Locator<'a>,
    /// `None` for a file that could not be read.
    known: FxHashMap<Origin, Option<DocId>>,
    unlocated: Vec<(DocId, usize)>,
    walk: Walk,
}

/// Faults go to the report, and the links at fault have no target.
pub fn walk(project: &Project, built_in: &[BuiltIn], report: &mut Report) -> Walk {
    let locator = Locator::new(project, built_in, report);
    let walk = Walk {
        set: SchemaSet::default(),
        unfetched: Vec::new(),
    };
    let mut walker = Walker {
        project,
        built_in,
        locator,
        known: FxHashMap::default(),
        unlocated: Vec::new(),
        walk,
    };
    walker.require_dependencies();
    let entry = |path: &RelPath| Found {
        origin: Origin::File(path.clone()),
        base: Base::File(path.clone(), None),
        via: Via::File,
        url: None,
    };
    walker.follow(
        project
            .entries
            .iter()
            .map(|path| Request {
                found: entry(path),
                from: None,
            })
            .collect(),
        report,
    );
    let requests = walker.search_by_namespace();
    walker.follow(requests, report);
    walker.walk
}

impl Walker<'_> {
    fn require_dependencies(&mut self) {
        for dependency in self
            .project
            .dependencies
            .iter()
            .filter(|dependency| dependency.path.is_none() && self.project.release().is_none())
        {
            if let Some(url) = dependency
                .url
                .clone()
                .filter(|url| self.locator.by_url(url).is_none())
            {
                self.walk.unfetched.push(Unfetched {
                    url,
                    place: dependency.place.clone(),
                    referrer: None,
                    dead_catalog_entry: None,
                });
            }
        }
    }

    fn follow(&mut self, mut requests: Vec<Request>, report: &mut Report) {
        for depth in 0.. {
            let Some(first) = requests.first() else { break };
            let place = self.place_of(first);
            let fresh: Vec<_> = requests
                .iter()
                .filter(|request| self.is_new(&request.found.origin))
                .collect();
            let excess = match self.known.len() {
                count if count > limits::DOCUMENTS => Some(format!(
                    "the set has more than {} documents",
                    limits::DOCUMENTS
                )),
                _ if depth > limits::IMPORT_DEPTH && !fresh.is_empty() => Some(format!(
                    "imports and includes nest more than {} deep",
                    limits::IMPORT_DEPTH
                )),
                _ => None,
            };
            if let Some(message) = excess {
                return report.push(codes::LIMIT_EXCEEDED.error(message).at(place));
            }
            let (project, built_in) = (self.project, self.built_in);
            let documents: Vec<_> = fresh
                .par_iter()
                .map(|request| read(project, built_in, &request.found.origin))
                .collect();
            let mut next = Vec::new();
            for (request, document) in fresh.into_iter().zip(documents) {
                match document {
                    Ok(document) => self.add(request, document, &mut next, report),
                    Err(error) => {
                        report.push(error.label(self.place_of(request), "reached from here"))
                    }
                }
            }
            requests
                .into_iter()
                .for_each(|request| self.connect(request, report));
            requests = next;
        }
    }

    fn is_new(&mut self, origin: &Origin) -> bool {
        !self.known.contains_key(origin) && self.known.insert(origin.clone(), None).is_none()
    }

    fn place_of(&self, request: &Request) -> Option<Place> {
        let (from, index) = request.from?;
        let doc = &self.walk.set[from];
        Some(doc.directive(&doc.links[index]).place_of("schemaLocation"))
    }

    fn add(
        &mut self,
        request: &Request,
        xml: Document,
        next: &mut Vec<Request>,
        report: &mut Report,
    ) {
        let Found { origin, base, .. } = &request.found;
        let id = DocId(self.walk.set.docs.len());
        report.extend(xml.file.mislabelled());
        if let Origin::File(path) = origin {
            report.extend(
                self.project
                    .outside_warning(path)
                    .map(|warning| warning.at(self.place_of(request))),
            );
        }
        let mut links = Vec::new();
        for (kind, directive) in directives(&xml) {
            let from = (id, links.len());
            links.push(Link {
                kind,
                node: directive.id,
                target: None,
                via: Via::Unresolved,
                url: None,
            });
            match self.locator.locate(kind, directive, base, report) {
                Ok(found) => next.push(Request {
                    found,
                    from: Some(from),
                }),
                Err(Miss::Unlocated) => self.unlocated.push(from),
                Err(Miss::Fault(error)) => report.push(error),
                Err(Miss::Unfetched(url, dead_catalog_entry)) => {
                    let referrer = if let Base::Url(home) = base {
                        Some(home.clone())
                    } else {
                        None
                    };
                    let place = Some(directive.place_of("schemaLocation"));
                    self.walk.unfetched.push(Unfetched {
                        url,
                        place,
                        referrer,
                        dead_catalog_entry,
                    });
                }
            }
        }
        self.known.insert(origin.clone(), Some(id));
        self.walk
            .set
            .docs
            .push(SchemaDoc::new(origin.clone(), xml, links));
    }

    fn connect(&mut self, request: Request, report: &mut Report) {
        let Some(target) = self.known[&request.found.origin] else {
            return;
        };
        let set = &mut self.walk.set;
        let Some((from, index)) = request.from else {
            return set.entries.push(target);
        };
        let Found { via, url, .. } = request.found;
        let link = &set[from].links[index];
        if report
            .keep(check_namespace(
                link.kind,
                set[from].directive(link),
                &set[target].xml,
            ))
            .is_some()
        {
            let urls = &mut set[target].urls;
            urls.extend(url.clone().filter(|url| !urls.contains(url)));
            let link = &mut set[from].links[index];
            (link.target, link.via, link.url) = (Some(target), via, url);
        }
    }

    /// Gives imports without a location a document of the set, or asks for a built-in one.
    fn search_by_namespace(&mut self) -> Vec<Request> {
        let set = &self.walk.set;
        let closures: Vec<_> = set
            .entries
            .iter()
            .filter(|_| !self.unlocated.is_empty())
            .map(|&entry| set.closure(entry))
            .collect();
        let imports = set
            .docs
            .iter()
            .flat_map(|doc| &doc.links)
            .filter(|link| link.kind == LinkKind::Import);
        let roots: rustc_hash::FxHashSet<_> = imports
            .filter_map(|link| link.target)
            .chain(set.entries.iter().copied())
            .collect();
        let mut requests = Vec::new();
        for (from, index) in std::mem::take(&mut self.unlocated) {
            let wanted = set[from]
                .directive(&set[from].links[index])
                .token("namespace")
                .unwrap_or_default();
            // What the importing document's own entry already loads comes first.
            let mut candidates = closures
                .iter()
                .filter(|closure| closure.contains(&from))
                .chain(&closures)
                .flatten();
            let provider = candidates.find(|&&id| {
                roots.contains(&id)
                    && *set[id].namespace == *wanted
                    && set[id].namespace != set[from].namespace
            });
            let in_set = provider.map(|&id| Found {
                origin: set[id].origin.clone(),
                base: Base::File(RelPath::default(), None),
                via: Via::Namespace,
                url: None,
            });
            let found = in_set.or_else(|| self.locator.built_in_by_namespace(wanted));
            requests.extend(found.map(|found| Request {
                found,
                from: Some((from, index)),
            }));
        }
        requests
    }
}

impl SchemaDoc {
    pub(super) fn new(origin: Origin, xml: Document, links: Vec<Link>) -> Self {
        let (namespace, xml) = (target_namespace(&xml).into(), Arc::new(xml));
        Self {
            origin,
            released: xml.clone(),
            xml,
            path: RelPath::default(),
            shipped: true,
            namespace,
            owner: Owner::Ours,
            urls: Vec::new(),
            links,
        }
    }
}

fn read(project: &Project, built_in: &[BuiltIn], origin: &Origin) -> Result<Document, Diagnostic> {
    let file = match origin {
        Origin::File(path) => {
            let (name, bytes) = (project.files.name(path), project.files.read(path)?);
            match project
                .lock
                .files
                .iter()
                .find(|locked| locked.path == *path)
            {
                Some(locked) => {
                    let changed = || {
                        format!(
                            "`{name}` is no longer what was fetched from `{}`",
                            locked.url
                        )
                    };
                    TextFile::decode(
                        &name,
                        locked
                            .original(bytes)
                            .ok_or_else(|| codes::LOCK_MISMATCH.error(changed()))?,
                    )?
                }
                None => TextFile::decode(&name, bytes)?,
            }
        }
        Origin::BuiltIn(url) => {
            let copy = built_in.iter().find(|copy| copy.urls[0] == url.as_str());
            TextFile::decode(
                url.as_str(),
                copy.map(|copy| copy.bytes.to_vec()).unwrap_or_default(),
            )?
        }
        Origin::Generated { .. } => unreachable!("documents are generated after the walk"),
    };
    let document = Document::parse(file)?;
    require_schema(&document)?;
    Ok(document)
}
