//! Where one reference leads. [`Locator::search`] lists the places to look, in order.

use super::catalog::{Catalogs, Mapping};
use super::providers::{self, Providers};
use super::schema_file::target_namespace;
use super::search::{Base, BuiltIn, Found, Miss, Wanted};
use super::{Address, LinkKind, Origin, Via, generated, misses, published, repair};
use crate::diagnostic::{Report, codes};
use crate::project::lock::VENDOR;
use crate::project::{Project, RelPath, credentials, portable};
use crate::xml::{Element, XML};
use url::Url;

const XML_SCHEMA_URL: &str = "http://www.w3.org/2001/xml.xsd";

pub struct Locator<'a> {
    project: &'a Project,
    catalogs: Catalogs<'a>,
    providers: Providers,
    built_in: &'a [BuiltIn],
}

impl<'a> Locator<'a> {
    pub fn new(project: &'a Project, built_in: &'a [BuiltIn], report: &mut Report) -> Self {
        let catalogs = Catalogs::load(&project.files, &project.catalogs, report);
        Self {
            project,
            catalogs,
            providers: Providers::read(project),
            built_in,
        }
    }

    /// The project's file that `location` means, when it is written in the file `from`.
    pub fn file_for(&self, location: &str, from: &RelPath) -> Option<RelPath> {
        let (path, url) = match Address::Local(from.clone()).join(location, &self.project.files) {
            Address::Local(path) => (Some(path), None),
            Address::Remote(url) => (None, Some(credentials::removed(&url))),
        };
        let base = Base::File(from.clone(), None);
        let wanted = Wanted {
            written: location,
            namespace: None,
            base: &base,
            path,
            url,
        };

        match self.search(&wanted)?.origin {
            Origin::File(path) => Some(path),
            _ => None,
        }
    }

    /// Where an include, import, redefine or override leads.
    pub(super) fn directive(
        &self,
        kind: LinkKind,
        directive: Element,
        base: &Base,
        report: &mut Report,
    ) -> Result<Found, Miss> {
        let location = directive.token("schemaLocation").unwrap_or_default();
        let is_import = kind == LinkKind::Import;
        let namespace = if is_import {
            directive.token("namespace")
        } else {
            None
        };

        if !location.is_empty() {
            self.attribute(directive, "schemaLocation", namespace, base, report)
        } else if is_import {
            namespace
                .and_then(|namespace| self.by_namespace(namespace))
                .ok_or(Miss::Unlocated)
        } else {
            let message = format!("this {} has no `schemaLocation`", kind.name());
            Err(Miss::Fault(
                codes::LOCATION_MISSING.error(message).at(directive.place()),
            ))
        }
    }

    /// Where the location in the attribute `name` of `element` leads.
    pub(super) fn attribute(
        &self,
        element: Element,
        name: &str,
        namespace: Option<&str>,
        base: &Base,
        report: &mut Report,
    ) -> Result<Found, Miss> {
        let written = element.token(name).unwrap_or_default();
        let place = element.place_of(name);
        let (path, full_url) = self.absolute(written, element, base);
        if path.is_none() && full_url.is_none() {
            return Err(Miss::Fault(misses::local_from_remote(written, place)));
        }
        if Url::parse(written).is_ok_and(|url| credentials::are_in(&url)) {
            report.push(credentials::warning().at(place.clone()));
        }

        let url = full_url.as_ref().map(credentials::removed);
        let wanted = Wanted {
            written,
            namespace,
            base,
            path,
            url,
        };
        let Some(found) = self.search(&wanted) else {
            return Err(misses::explain(
                self.project,
                &wanted,
                full_url,
                self.mapping(&wanted),
                place,
            ));
        };

        report.extend(repair::warning(&wanted, &found).map(|warning| warning.at(place.clone())));
        report.extend(
            published::downloaded_warning(self.project, &found).map(|warning| warning.at(place)),
        );
        Ok(found)
    }

    /// `written` as a path in the project, and as a URL. It is neither if a download names a local file.
    fn absolute(
        &self,
        written: &str,
        element: Element,
        base: &Base,
    ) -> (Option<RelPath>, Option<Url>) {
        let files = &self.project.files;
        let against = |home: Address| home.based(element, files).join(written, files);
        let against_url = |home: &Url| match against(Address::Remote(home.clone())) {
            Address::Remote(url) if url.scheme() != "file" => Some(url),
            _ => None,
        };

        let (home, home_url) = match base {
            Base::Url(home) => return (None, against_url(home)),
            Base::File(home, home_url) => (home, home_url),
        };

        // Xerces ignores `xml:base`, so a schema written for it may only resolve without.
        let unbased = match Address::Local(home.clone()).join(written, files) {
            Address::Local(path) if files.is_file(&path) => Some(path),
            _ => None,
        };
        match against(Address::Local(home.clone())) {
            Address::Remote(url) => (unbased, Some(url)),
            Address::Local(based) => {
                let path = match unbased {
                    Some(unbased) if unbased != based && !self.is_usable(&based) => unbased,
                    _ => based,
                };
                (Some(path), home_url.as_ref().and_then(against_url))
            }
        }
    }

    fn is_usable(&self, path: &RelPath) -> bool {
        let files = &self.project.files;
        !files.ignoring_case(path).is_empty() && !generated::is_forwarder(files, path)
    }

    /// The places to look, in the order that `docs/imports.md` gives.
    fn search(&self, wanted: &Wanted) -> Option<Found> {
        self.in_dependencies(wanted)
            .or_else(|| self.in_catalogs(wanted))
            .or_else(|| self.as_local_file(wanted))
            .or_else(|| self.copy_in_project(wanted.url.as_ref()?))
            .or_else(|| self.in_catalogs_by_namespace(wanted))
            .or_else(|| self.built_in(wanted.url.as_ref()?))
    }

    fn in_dependencies(&self, wanted: &Wanted) -> Option<Found> {
        let found = |path| Found::file(path, wanted.url.clone(), Via::Dependency);
        if let Some(url) = &wanted.url
            && let Some(path) = providers::by_url(self.project, url)
        {
            return Some(found(path));
        }

        // A path into a dependency or within a release already names the very file.
        if let Some(path) = &wanted.path
            && self.project.files.is_file(path)
            && (self.is_in_dependency(path) || self.project.release().is_some())
        {
            return None;
        }
        self.providers
            .by_namespace(wanted.namespace?, wanted.written)
            .cloned()
            .map(found)
    }

    fn is_in_dependency(&self, path: &RelPath) -> bool {
        let mut homes = self
            .project
            .dependencies
            .iter()
            .filter_map(|dependency| dependency.path.as_ref());
        homes.any(|home| path.is_within(home))
    }

    fn in_catalogs(&self, wanted: &Wanted) -> Option<Found> {
        self.mapped(&self.mapping(wanted)?, wanted.url.as_ref())
    }

    /// A relative location is looked up as written and in full, as tools do either.
    fn mapping(&self, wanted: &Wanted) -> Option<Mapping> {
        if self.project.catalogs.is_empty() {
            return None;
        }
        if let Some(mapping) = self.catalogs.map(wanted.written) {
            return Some(mapping);
        }
        let absolute = match &wanted.path {
            Some(path) => Address::Local(path.clone()),
            None => Address::Remote(wanted.url.clone()?),
        };
        self.catalogs.map(&absolute.identifier(&self.project.files))
    }

    fn as_local_file(&self, wanted: &Wanted) -> Option<Found> {
        let path = repair::file_meant(&self.project.files, wanted)?;
        let via = if self.is_in_dependency(&path) {
            Via::Dependency
        } else {
            Via::File
        };
        Some(Found::file(path, wanted.url.clone(), via))
    }

    /// The project's file for `url`: by a catalog, by `[schemas.locations]`, under `base-url`, or in `vendor/`.
    fn copy_in_project(&self, url: &Url) -> Option<Found> {
        let found = |path, via| Found::file(path, Some(url.clone()), via);
        self.cataloged(url.as_str(), Some(url))
            .or_else(|| Some(found(self.project.located(url)?, Via::Catalog)))
            .or_else(|| Some(found(published::own_file(self.project, url)?, Via::File)))
            .or_else(|| self.vendored(url))
    }

    /// A catalog's entry for a namespace stands in for a URL, but not for a path that is wrong.
    fn in_catalogs_by_namespace(&self, wanted: &Wanted) -> Option<Found> {
        if wanted.path.is_some() {
            return None;
        }
        self.cataloged(wanted.namespace?, wanted.url.as_ref())
    }

    /// The schema that a dependency or a catalog has for `namespace`.
    pub(super) fn by_namespace(&self, namespace: &str) -> Option<Found> {
        if let Some(path) = self.providers.by_namespace(namespace, "") {
            return Some(Found::file(path.clone(), None, Via::Dependency));
        }

        for url in self
            .project
            .dependencies
            .iter()
            .filter_map(|dependency| dependency.url.as_ref())
        {
            if let Some(found) = self.by_url(url)
                && self.has_namespace(&found, namespace)
            {
                return Some(Found {
                    via: Via::Dependency,
                    ..found
                });
            }
        }

        self.cataloged(namespace, None)
    }

    /// Whether `found` is a file of the project with this target namespace.
    pub(super) fn has_namespace(&self, found: &Found, namespace: &str) -> bool {
        let Origin::File(path) = &found.origin else {
            return false;
        };
        let Ok(xml) = self.project.files.xml(path) else {
            return false;
        };
        super::is_schema(&xml) && target_namespace(&xml) == namespace
    }

    /// The schema for `xml:lang` and its kin. XLink's has older variants, so it is only taken by URL.
    pub(super) fn built_in_by_namespace(&self, namespace: &str) -> Option<Found> {
        if namespace != XML {
            return None;
        }
        let found = self.by_url(&Url::parse(XML_SCHEMA_URL).ok()?)?;
        Some(Found { url: None, ..found })
    }

    pub(super) fn by_url(&self, url: &Url) -> Option<Found> {
        if let Some(path) = providers::by_url(self.project, url) {
            return Some(Found::file(path, Some(url.clone()), Via::Dependency));
        }
        self.copy_in_project(url).or_else(|| self.built_in(url))
    }

    fn cataloged(&self, identifier: &str, url: Option<&Url>) -> Option<Found> {
        self.mapped(&self.catalogs.map(identifier)?, url)
    }

    /// The file that a catalog's answer leads to, if the project has it.
    fn mapped(&self, mapping: &Mapping, url: Option<&Url>) -> Option<Found> {
        match &mapping.address {
            Address::Local(path) => {
                let path = repair::on_disk(&self.project.files, path)?;
                Some(Found::file(path, url.cloned(), Via::Catalog))
            }
            Address::Remote(other) => {
                let other = credentials::removed(other);
                let found = match published::own_file(self.project, &other) {
                    Some(path) => Found::file(path, Some(other), Via::Catalog),
                    None => self.vendored(&other).or_else(|| self.built_in(&other))?,
                };
                Some(Found {
                    via: Via::Catalog,
                    url: url.cloned().or(found.url),
                    ..found
                })
            }
        }
    }

    fn vendored(&self, url: &Url) -> Option<Found> {
        let lock = &self.project.lock;
        let usual = RelPath::new(VENDOR).join(portable::url_path(url));
        let (path, home) = match lock.find(url) {
            Some(locked) => (locked.path.clone(), &locked.final_url),
            // Another URL's download, such as the `http` twin of an `https` one, is not this one's.
            None if lock.files.iter().any(|locked| locked.path == usual) => return None,
            None => (usual, url),
        };
        if !self.project.files.is_file(&path) {
            return None;
        }

        Some(Found {
            origin: Origin::File(path),
            base: Base::Url(home.clone()),
            via: Via::Vendored,
            url: Some(url.clone()),
        })
    }

    fn built_in(&self, url: &Url) -> Option<Found> {
        let plain = url.as_str().replacen("https://", "http://", 1);
        // The W3C serves this schema at its namespace's name too, and authors use that as a location.
        let plain = if plain.trim_end_matches(".xsd") == XML {
            XML_SCHEMA_URL
        } else {
            &plain
        };

        let copy = self
            .built_in
            .iter()
            .find(|copy| copy.urls.contains(&plain))?;
        let usual = Url::parse(copy.urls[0]).ok()?;
        Some(Found {
            origin: Origin::BuiltIn(usual.clone()),
            base: Base::Url(usual),
            via: Via::BuiltIn,
            url: Some(url.clone()),
        })
    }
}
