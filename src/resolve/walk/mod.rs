//! Reading every document that the project leads to, one level at a time on all cores.
//!
//! 1. The entries are followed, then the WSDL documents.
//! 2. Imports without a location are given a document of the set.
//! 3. Schemas that only documents need, for a payload or a module, are added as supplements.

mod wsdl;

use super::locate::Locator;
use super::schema_file::{check_namespace, directives, require_schema};
use super::search::{Base, BuiltIn, Found, Miss};
use super::services::ServiceTarget;
use super::{
    DocId, Link, LinkKind, Origin, SchemaDoc, SchemaSet, Via, misses, reading, supplements, version,
};
use crate::diagnostic::{Diagnostic, Place, Report, Severity, codes};
use crate::limits;
use crate::project::{Project, RelPath, XsdVersion, credentials};
use crate::workers;
use crate::xml::{Document, Element, XSI};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use url::Url;

/// The documents as the sources link them, before anything is merged or placed.
#[derive(Default)]
pub struct Walk {
    pub set: SchemaSet,
    pub unfetched: Vec<Unfetched>,
}

/// A URL of which the project has no copy.
pub struct Unfetched {
    /// Without any user name and password, so that it can be shown and stored.
    pub url: Url,
    /// The URL to download.
    pub url_with_credentials: Url,
    pub place: Option<Place>,
    /// The final URL of the downloaded schema that asks for it; `None` if the project itself does.
    pub referrer: Option<Url>,
    /// The project's file that asks for it.
    pub importer: Option<RelPath>,
    /// The namespace that it must have, unless it is an included schema without one.
    pub namespace: String,
    dead_catalog_entry: Option<Place>,
}

impl Unfetched {
    fn new(url: Url, place: Option<Place>) -> Self {
        Self {
            url: credentials::removed(&url),
            url_with_credentials: url,
            place,
            referrer: None,
            importer: None,
            namespace: String::new(),
            dead_catalog_entry: None,
        }
    }

    pub fn diagnostic(&self) -> Diagnostic {
        misses::not_fetched(
            &self.url,
            self.place.clone(),
            self.dead_catalog_entry.clone(),
        )
    }
}

/// What waits for a document to be read.
#[derive(Clone, Copy)]
enum Referrer {
    Entry,
    Supplement,
    /// A document, and the index of its link.
    Link(DocId, usize),
    /// The index of a service, and of its link.
    ServiceLink(usize, usize),
    /// The index of the service that holds the schema.
    Inline(usize),
}

struct Request {
    found: Found,
    from: Referrer,
}

struct Walker<'a> {
    project: &'a Project,
    built_in: &'a [BuiltIn],
    locator: Locator<'a>,
    /// `None` for a file that could not be read.
    known: FxHashMap<Origin, Option<DocId>>,
    /// The imports without a location, each as its document and the index of its link.
    unlocated: Vec<(DocId, usize)>,
    walk: Walk,
    report: &'a mut Report,
}

/// Faults go to the report, and the links at fault have no target.
pub fn walk(project: &Project, built_in: &[BuiltIn], report: &mut Report) -> Walk {
    let mut walker = Walker {
        project,
        built_in,
        locator: Locator::new(project, built_in, report),
        known: FxHashMap::default(),
        unlocated: Vec::new(),
        walk: Walk::default(),
        report,
    };
    walker.require_dependencies();

    let entry = |path: &RelPath| Request {
        found: Found::file(path.clone(), None, Via::File),
        from: Referrer::Entry,
    };
    let mut requests: Vec<_> = project.entries.iter().map(entry).collect();
    requests.extend(walker.read_services());
    walker.follow_to_the_end(requests);

    let supplements = supplements::find(project, &walker.locator, &walker.walk.set);
    let supplement = |found| Request {
        found,
        from: Referrer::Supplement,
    };
    walker.follow_to_the_end(supplements.into_iter().map(supplement).collect());

    let envelopes = walker.envelopes_for_examples();
    walker.follow(envelopes.into_iter().map(supplement).collect());
    walker.walk
}

impl Walker<'_> {
    /// A dependency that is declared by its URL must be there, even if no schema imports it.
    fn require_dependencies(&mut self) {
        for (name, spec) in &self.project.manifest.dependencies {
            if spec.path.is_none()
                && let Some(url) = &spec.url
                && self.locator.by_url(&credentials::removed(url)).is_none()
            {
                self.walk
                    .unfetched
                    .push(Unfetched::new(url.clone(), self.project.place(name)));
            }
        }
    }

    fn follow_to_the_end(&mut self, requests: Vec<Request>) {
        self.follow(requests);
        let requests = self.search_by_namespace();
        self.follow(requests);
    }

    /// A breadth-first search from `requests`.
    fn follow(&mut self, mut requests: Vec<Request>) {
        let mut depth = 0;
        while !requests.is_empty() {
            let fresh = self.register_new(&requests);
            if let Some(first) = fresh.first()
                && let Some(excess) = self.exceeded_limit(depth)
            {
                let error = codes::LIMIT_EXCEEDED.error(excess).at(self.place_of(first));
                return self.report.push(error);
            }

            let (project, built_in, services) =
                (self.project, self.built_in, &self.walk.set.services);
            let read = |request: &&Request| {
                let document = reading::read(project, built_in, services, &request.found.origin)?;
                workers::note_input(document.text().len());
                require_schema(&document).map(|()| document)
            };
            let documents: Vec<_> = fresh.par_iter().map(read).collect();

            let mut next = Vec::new();
            for (request, document) in fresh.into_iter().zip(documents) {
                match document {
                    Ok(document) => next.extend(self.add(request, document)),
                    Err(error) => self
                        .report
                        .push(error.label(self.place_of(request), "reached from here")),
                }
            }
            for request in requests {
                self.connect(request);
            }

            requests = next;
            depth += 1;
        }
    }

    /// Marks the requested documents as known, and returns the first request for each that was not.
    fn register_new<'r>(&mut self, requests: &'r [Request]) -> Vec<&'r Request> {
        let mut fresh = Vec::new();
        for request in requests {
            if let Entry::Vacant(slot) = self.known.entry(request.found.origin.clone()) {
                slot.insert(None);
                fresh.push(request);
            }
        }
        fresh
    }

    fn exceeded_limit(&self, depth: usize) -> Option<String> {
        if self.known.len() > limits::DOCUMENTS {
            Some(format!(
                "the set has more than {} documents",
                limits::DOCUMENTS
            ))
        } else if depth > limits::IMPORT_DEPTH {
            Some(format!(
                "imports and includes nest more than {} deep",
                limits::IMPORT_DEPTH
            ))
        } else {
            None
        }
    }

    /// The location that led to `request`.
    fn place_of(&self, request: &Request) -> Option<Place> {
        let set = &self.walk.set;
        match request.from {
            Referrer::Link(from, index) => Some(
                set[from]
                    .directive(&set[from].links[index])
                    .place_of("schemaLocation"),
            ),
            Referrer::ServiceLink(from, index) => {
                let (service, link) = (&set.services[from], set.services[from].links[index]);
                Some(service.xml.element(link.node).place_of(link.attribute))
            }
            Referrer::Entry | Referrer::Supplement | Referrer::Inline(_) => None,
        }
    }

    /// Adds a schema document to the set, and returns the requests for what it refers to.
    fn add(&mut self, request: &Request, xml: Document) -> Vec<Request> {
        let Found { origin, base, .. } = &request.found;
        let id = DocId(self.walk.set.docs.len());
        self.report.extend(xml.file.mislabelled());
        if let Origin::File(path) = origin
            && let Some(warning) = self.project.outside_warning(path)
        {
            self.report.push(warning.at(self.place_of(request)));
        }

        let (mut links, mut requests) = (Vec::new(), Vec::new());
        for (index, (kind, directive)) in directives(xml.root()).enumerate() {
            links.push(Link {
                kind,
                node: directive.id,
                target: None,
                via: Via::Unresolved,
                url: None,
            });
            if self.skip_xsi_import(directive) {
                continue;
            }
            match self.locate_directive(kind, directive, base) {
                Ok(found) => requests.push(Request {
                    found,
                    from: Referrer::Link(id, index),
                }),
                Err(Miss::Unlocated) => self.unlocated.push((id, index)),
                Err(Miss::Fault(error)) if self.is_for_other_versions(directive) => {
                    let warning = error.with_severity(Severity::Warning);
                    self.report.push(warning.note(
                        "`vc:` attributes exclude this, so only a processor of another version of XSD needs it",
                    ));
                }
                Err(miss) => self.record_miss(miss, directive, "schemaLocation", base),
            }
        }

        self.known.insert(origin.clone(), Some(id));
        self.walk
            .set
            .docs
            .push(SchemaDoc::new(origin.clone(), xml, links));
        requests
    }

    /// Whether `vc:` attributes exclude `directive`. Unless the manifest says otherwise, their use
    /// makes the set XSD 1.1. Every type of XML Schema is taken to exist, as only the model knows them.
    fn is_for_other_versions(&self, directive: Element) -> bool {
        let declared = self.project.manifest.schemas.xsd_version;
        let version = declared.unwrap_or(XsdVersion::V1_1);
        !version::is_followed(directive, version, |_| true)
    }

    /// No schema may declare the `xsi` attributes (Structures 3.2.6, "xsi: Not Allowed"), so validators
    /// refuse a copy of their schema. Such an import is left without a target, and a warning says so.
    fn skip_xsi_import(&mut self, directive: Element) -> bool {
        if directive.token("namespace") != Some(XSI) {
            return false;
        }
        if directive.attribute("schemaLocation").is_some() {
            let warning = codes::LOCATION_REPAIRED.warning(
                "the `xsi` namespace is built in to every validator, so its location is ignored",
            );
            self.report.push(
                warning
                    .at(directive.place_of("schemaLocation"))
                    .help("remove the `schemaLocation`; the release does"),
            );
        }
        true
    }

    fn record_miss(&mut self, miss: Miss, element: Element, attribute: &str, base: &Base) {
        match miss {
            Miss::Unlocated => {}
            Miss::Fault(error) => self.report.push(error),
            Miss::Unfetched(url, dead_catalog_entry) => {
                let (importer, referrer) = match base {
                    Base::File(path, _) => (Some(path.clone()), None),
                    Base::Url(home) => (None, Some(home.clone())),
                };
                let namespace = match element.local() {
                    "import" => element.token("namespace"),
                    _ => element.document.root().token("targetNamespace"),
                };
                self.walk.unfetched.push(Unfetched {
                    referrer,
                    importer,
                    namespace: namespace.unwrap_or_default().into(),
                    dead_catalog_entry,
                    ..Unfetched::new(url, Some(element.place_of(attribute)))
                });
            }
        }
    }

    /// Gives the document that `request` asked for to whatever waits for it.
    fn connect(&mut self, request: Request) {
        let Some(target) = self.known[&request.found.origin] else {
            return;
        };
        let Found { via, url, .. } = request.found;
        let set = &mut self.walk.set;

        match request.from {
            Referrer::Entry => set.entries.push(target),
            Referrer::Supplement => set.add_supplement(target),
            Referrer::Inline(service) => {
                if !set.entries.contains(&target) {
                    set.entries.push(target);
                }
                set.services[service].schemas.push(target);
            }
            Referrer::ServiceLink(service, index) => {
                set.add_supplement(target);
                set.services[service].schemas.push(target);
                set.services[service].links[index].target = ServiceTarget::Schema(target);
            }
            Referrer::Link(from, index) => {
                let link = &set[from].links[index];
                if let Err(error) =
                    check_namespace(link.kind, set[from].directive(link), &set[target].xml)
                {
                    return self.report.push(error);
                }
                let link = &mut set[from].links[index];
                (link.target, link.via, link.url) = (Some(target), via, url.clone());
            }
        }
        set[target].add_urls(url);
    }

    /// Gives imports without a location a document of the set, or asks for a built-in one.
    fn search_by_namespace(&mut self) -> Vec<Request> {
        if self.unlocated.is_empty() {
            return Vec::new();
        }
        let set = &self.walk.set;
        let closures: Vec<_> = set.roots().map(|root| set.closure(root)).collect();
        let imports = set
            .docs
            .iter()
            .flat_map(|doc| &doc.links)
            .filter(|link| link.kind == LinkKind::Import);
        let importable: FxHashSet<_> = imports
            .filter_map(|link| link.target)
            .chain(set.roots())
            .collect();

        let mut requests = Vec::new();
        for (from, index) in std::mem::take(&mut self.unlocated) {
            let wanted = set[from]
                .directive(&set[from].links[index])
                .token("namespace")
                .unwrap_or_default();
            let provides = |id: &DocId| {
                importable.contains(id)
                    && *set[*id].namespace == *wanted
                    && *wanted != *set[from].namespace
            };

            // The schemas of the same WSDL document come first, then what the importer's own entry loads.
            let siblings = set
                .services
                .iter()
                .filter(|service| service.schemas.contains(&from))
                .map(|service| &service.schemas);
            let own = closures.iter().filter(|closure| closure.contains(&from));
            let provider = siblings
                .chain(own)
                .chain(&closures)
                .flatten()
                .copied()
                .find(provides);

            let found = match provider {
                Some(id) => Some(Found {
                    origin: set[id].origin.clone(),
                    ..Found::file(RelPath::default(), None, Via::Namespace)
                }),
                None => (self.locator.built_in_by_namespace(wanted))
                    .or_else(|| self.stand_in(set[from].xml.root(), wanted)),
            };
            requests.extend(found.map(|found| Request {
                found,
                from: Referrer::Link(from, index),
            }));
        }
        requests
    }
}
