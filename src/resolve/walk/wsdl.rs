//! The part of the walk that reads WSDL documents.

use super::{Referrer, Request, Walker};
use crate::limits;
use crate::project::{RelPath, XmlFile};
use crate::resolve::search::{Base, Found, Miss};
use crate::resolve::services::{self, Part, Service, ServiceLink, ServiceTarget};
use crate::resolve::{LinkKind, Origin, Via, is_service, reading, stand_ins};
use crate::xml::{Element, Handler, Name, StartTag};

impl Walker<'_> {
    /// Reads the project's WSDL documents and all that they import, and returns the requests for their schemas.
    pub(super) fn read_services(&mut self) -> Vec<Request> {
        let mut bases = Vec::new();
        for path in &self.project.services {
            let document = self
                .project
                .files
                .xml(path)
                .and_then(|xml| services::require_service(&xml).map(|()| xml));
            if let Some(xml) = self.report.keep(document) {
                self.walk
                    .set
                    .services
                    .push(Service::new(path.clone(), None, xml));
                bases.push(Base::File(path.clone(), None));
            }
        }

        // Reading a service may add the services that it imports.
        let mut requests = Vec::new();
        let mut index = 0;
        while index < bases.len() && index < limits::DOCUMENTS {
            requests.extend(self.read_service(index, &mut bases));
            index += 1;
        }
        requests
    }

    /// In a release, a service's inline schemas are read from the files that hold a copy of them.
    fn extracted_schemas(&self, index: usize) -> Vec<Request> {
        let source = &self.walk.set.services[index].source;
        let listed = self
            .project
            .release()
            .and_then(|release| release.inline_schemas.get(source));

        let request = |path: &RelPath| Request {
            found: Found {
                origin: Origin::File(path.clone()),
                base: Base::File(path.clone(), None),
                via: Via::File,
                url: None,
            },
            from: Referrer::Inline(index),
        };
        listed.into_iter().flatten().map(request).collect()
    }

    /// The request for a `schema` that stands in the service at `index`.
    fn inline_schema(&self, index: usize, schema: Element, base: &Base) -> Request {
        let origin = Origin::Inline {
            service: index,
            file: self.walk.set.services[index].source.clone(),
            node: schema.id,
        };
        let found = Found {
            origin,
            base: base.clone(),
            via: Via::File,
            url: None,
        };
        Request {
            found,
            from: Referrer::Inline(index),
        }
    }

    /// `bases` has the base of each service, and grows with them.
    fn read_service(&mut self, index: usize, bases: &mut Vec<Base>) -> Vec<Request> {
        let (xml, base) = (
            self.walk.set.services[index].xml.clone(),
            bases[index].clone(),
        );
        self.report.extend(xml.file.mislabelled());
        self.report.extend(
            self.project
                .outside_warning(&self.walk.set.services[index].source),
        );

        let mut requests = self.extracted_schemas(index);
        for part in services::parts(&xml) {
            let (element, attribute, located) = match part {
                Part::Schema(_) if self.project.release().is_some() => continue,
                Part::Schema(schema) => {
                    requests.push(self.inline_schema(index, schema, &base));
                    continue;
                }
                Part::SchemaImport(import) if self.skip_xsi_import(import) => {
                    (import, "schemaLocation", Err(Miss::Unlocated))
                }
                Part::SchemaImport(import) => (
                    import,
                    "schemaLocation",
                    self.locate_directive(LinkKind::Import, import, &base),
                ),
                Part::Import(import) => (
                    import,
                    "location",
                    self.locator
                        .attribute(import, "location", None, &base, self.report),
                ),
            };

            let mut target = ServiceTarget::Nothing;
            match located {
                Err(miss) => self.record_miss(miss, element, attribute, &base),
                Ok(found) => match self.add_service(&found, bases) {
                    Some(imported) => target = ServiceTarget::Service(imported),
                    None => {
                        let from =
                            Referrer::ServiceLink(index, self.walk.set.services[index].links.len());
                        requests.push(Request { found, from });
                    }
                },
            }
            self.walk.set.services[index].links.push(ServiceLink {
                node: element.id,
                attribute,
                target,
            });
        }
        requests
    }

    /// The index of the service at `found`, which is added if it is new. `None` if the file is no WSDL.
    fn add_service(&mut self, found: &Found, bases: &mut Vec<Base>) -> Option<usize> {
        let Origin::File(path) = &found.origin else {
            return None;
        };
        let services = &mut self.walk.set.services;
        if let Some(index) = services.iter().position(|service| service.source == *path) {
            services[index].url = services[index].url.take().or(found.url.clone());
            return Some(index);
        }

        // A file that cannot be read is asked for as a schema, and its fault is told then.
        let xml = reading::read(self.project, self.built_in, services, &found.origin).ok()?;
        if !is_service(&xml) {
            return None;
        }
        services.push(Service::new(path.clone(), found.url.clone(), xml));
        bases.push(found.base.clone());
        Some(services.len() - 1)
    }

    /// Where `directive` leads. SOAP encoding, imported from its usual address, need not be fetched.
    pub(super) fn locate_directive(
        &mut self,
        kind: LinkKind,
        directive: Element,
        base: &Base,
    ) -> Result<Found, Miss> {
        let located = self.locator.directive(kind, directive, base, self.report);
        if let Err(Miss::Unfetched(url, None)) = &located
            && !self.project.services.is_empty()
            && let Some(namespace) = directive.token("namespace")
            && [stand_ins::ENCODING_1_1, stand_ins::ENCODING_1_2].contains(&namespace)
            && url.as_str().replacen("https:", "http:", 1) == namespace
        {
            return Ok(Found {
                url: Some(url.clone()),
                ..stand_ins::of(namespace)
            });
        }
        located
    }

    /// The stand-in that `schema` needs for its import of `namespace`, which nothing else provides.
    pub(super) fn stand_in(&self, schema: Element, namespace: &str) -> Option<Found> {
        let has_services = !self.project.services.is_empty();
        (has_services && stand_ins::is_needed(schema, namespace)).then(|| stand_ins::of(namespace))
    }

    /// A stand-in for each SOAP envelope that an example has and no schema declares. With it, a
    /// consumer's validator can read the example too.
    pub(super) fn envelopes_for_examples(&self) -> Vec<Found> {
        if self.project.services.is_empty() {
            return Vec::new();
        }
        let examples = self.project.examples.iter();
        let roots: Vec<_> = examples
            .filter_map(|example| self.root_of(&example.path))
            .collect();

        let mut found = Vec::new();
        for namespace in [stand_ins::ENVELOPE_1_1, stand_ins::ENVELOPE_1_2] {
            let mut docs = self.walk.set.docs.iter();
            let is_declared = docs.any(|doc| *doc.namespace == *namespace);
            if !is_declared && roots.iter().any(|root| root.is(namespace, "Envelope")) {
                found.push(stand_ins::of(namespace));
            }
        }
        found
    }

    /// An example that cannot be read has its fault told when it is validated.
    fn root_of(&self, example: &RelPath) -> Option<Name> {
        let file = XmlFile::of_project(&self.project.files, example).ok()?;
        let mut root = RootName(None);
        file.input().read(&mut root).ok()?;
        root.0
    }
}

/// Stops the reading after the first tag.
struct RootName(Option<Name>);

impl Handler for RootName {
    fn start(&mut self, tag: &StartTag) {
        self.0 = Some(Name::new(tag.namespace.clone(), tag.local));
    }

    fn is_done(&self) -> bool {
        self.0.is_some()
    }
}
