//! The part of the walk that reads WSDL documents.

use super::{Referrer, Request, Walker};
use crate::limits;
use crate::project::RelPath;
use crate::resolve::locate::{Base, Found, Miss};
use crate::resolve::services::{self, Part, Service, ServiceLink, ServiceTarget};
use crate::resolve::{LinkKind, Origin, Via, reading};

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
                    let file = self.walk.set.services[index].source.clone();
                    let origin = Origin::Inline {
                        service: index,
                        file,
                        node: schema.id,
                    };
                    let found = Found {
                        origin,
                        base: base.clone(),
                        via: Via::File,
                        url: None,
                    };
                    requests.push(Request {
                        found,
                        from: Referrer::Inline(index),
                    });
                    continue;
                }
                Part::SchemaImport(import) if self.skip_xsi_import(import) => {
                    (import, "schemaLocation", Err(Miss::Unlocated))
                }
                Part::SchemaImport(import) => (
                    import,
                    "schemaLocation",
                    self.locator
                        .directive(LinkKind::Import, import, &base, self.report),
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
        if !services::is_service(&xml) {
            return None;
        }
        services.push(Service::new(path.clone(), found.url.clone(), xml));
        bases.push(found.base.clone());
        Some(services.len() - 1)
    }
}
