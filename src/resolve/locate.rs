//! Where one directive leads. The order is: declared dependency, catalogs, local file,
//! vendored copy, built-in W3C copy.

use super::catalog::{Catalogs, Mapping};
use super::providers::{self, Providers};
use super::{Address, LinkKind, Origin, Via, generated};
use crate::diagnostic::{Diagnostic, Place, Report, codes, wording};
use crate::project::lock::VENDOR;
use crate::project::{Project, RelPath, portable};
use crate::xml::{Element, XML};
use url::Url;

/// A W3C schema that needs no download.
pub struct BuiltIn {
    /// Its addresses; the first is the usual one.
    pub urls: &'static [&'static str],
    pub bytes: &'static [u8],
}

/// How the locations inside a document are read.
#[derive(Clone, Debug)]
pub enum Base {
    /// A file of the project, and the URL that it stands for, if any.
    File(RelPath, Option<Url>),
    /// A downloaded or built-in document, which can only refer to other URLs.
    Url(Url),
}

pub struct Found {
    pub origin: Origin,
    pub base: Base,
    pub via: Via,
    pub url: Option<Url>,
}

pub enum Miss {
    /// An import without a location, which the set itself may yet provide.
    Unlocated,
    /// With the catalog entry that led nowhere, if there was one.
    Unfetched(Url, Option<Place>),
    Fault(Diagnostic),
}

pub struct Locator<'a> {
    project: &'a Project,
    catalogs: Catalogs<'a>,
    providers: Providers,
    built_in: &'a [BuiltIn],
}

fn file(path: RelPath, url: Option<Url>, via: Via) -> Found {
    Found {
        origin: Origin::File(path.clone()),
        base: Base::File(path, url.clone()),
        via,
        url,
    }
}

impl<'a> Locator<'a> {
    pub fn new(project: &'a Project, built_in: &'a [BuiltIn], report: &mut Report) -> Self {
        let catalogs = Catalogs::load(&project.files, &project.catalogs, report);
        Self {
            project,
            catalogs,
            providers: Providers::survey(project),
            built_in,
        }
    }

    pub fn locate(
        &self,
        kind: LinkKind,
        directive: Element,
        base: &Base,
        report: &mut Report,
    ) -> Result<Found, Miss> {
        let namespace = directive
            .token("namespace")
            .filter(|_| kind == LinkKind::Import);
        match directive
            .token("schemaLocation")
            .filter(|location| !location.is_empty())
        {
            Some(location) => self.by_location(location, namespace, directive, base, report),
            None if kind == LinkKind::Import => namespace
                .and_then(|namespace| self.by_namespace(namespace))
                .ok_or(Miss::Unlocated),
            None => Err(Miss::Fault(
                codes::LOCATION_MISSING
                    .error(format!("this {} has no `schemaLocation`", kind.name()))
                    .at(directive.place()),
            )),
        }
    }

    fn by_location(
        &self,
        location: &str,
        namespace: Option<&str>,
        directive: Element,
        base: &Base,
        report: &mut Report,
    ) -> Result<Found, Miss> {
        let files = &self.project.files;
        let at = |home: Address| home.based(directive, files).join(location, files);
        let as_url = |address| {
            if let Address::Remote(url) = address {
                Some(url)
            } else {
                None
            }
        };
        let (local, url) = match base {
            Base::Url(home) => match as_url(at(Address::Remote(home.clone())))
                .filter(|url| url.scheme() != "file")
            {
                Some(url) => (None, Some(url)),
                None => return Err(Miss::Fault(local_from_remote(location, directive))),
            },
            Base::File(home, home_url) => match at(Address::Local(home.clone())) {
                Address::Remote(url) => (self.without_base(home, location), Some(url)),
                Address::Local(path) => {
                    let is_usable = |path: &RelPath| {
                        !files.ignoring_case(path).is_empty()
                            && !generated::is_forwarder(files, path)
                    };
                    let unbased = self
                        .without_base(home, location)
                        .filter(|unbased| *unbased != path && !is_usable(&path));
                    let url = home_url
                        .clone()
                        .and_then(|home| as_url(at(Address::Remote(home))));
                    (
                        Some(unbased.unwrap_or(path)),
                        url.filter(|url| url.scheme() != "file"),
                    )
                }
            },
        };
        let place = || directive.place_of("schemaLocation");
        let in_dependency = |path: &RelPath| {
            self.project
                .dependencies
                .iter()
                .filter_map(|found| found.path.as_ref())
                .any(|home| path.is_within(home))
        };
        let declared = url
            .as_ref()
            .and_then(|url| providers::by_url(self.project, url))
            .or_else(|| {
                let elsewhere = !local.as_ref().is_some_and(|path| {
                    files.is_file(path) && (in_dependency(path) || self.project.release().is_some())
                });
                namespace
                    .filter(|_| elsewhere)
                    .and_then(|namespace| self.providers.by_namespace(namespace, location))
                    .cloned()
            });
        if let Some(path) = declared {
            return Ok(file(path, url, Via::Dependency));
        }
        // A relative location is looked up as written and in full, as tools do either.
        let absolute = local
            .clone()
            .map(Address::Local)
            .or(url.clone().map(Address::Remote));
        let mapping = self
            .catalogs
            .map(location)
            .or_else(|| self.catalogs.map(&absolute?.identifier(files)));
        if let Some(found) = mapping
            .as_ref()
            .and_then(|mapping| self.mapped(mapping, url.as_ref()))
        {
            return Ok(found);
        }
        if let Some(path) = local
            .as_ref()
            .and_then(|path| self.repaired(path, location, base, place, report))
        {
            let via = if in_dependency(&path) {
                Via::Dependency
            } else {
                Via::File
            };
            return Ok(file(path, url, via));
        }
        let by_url = url.as_ref().and_then(|url| {
            self.cataloged(url.as_str(), Some(url))
                .or_else(|| self.vendored(url))
        });
        let found = by_url
            .or_else(|| self.cataloged(namespace.filter(|_| local.is_none())?, url.as_ref()))
            .or_else(|| self.built_in(url.as_ref()?));
        found.ok_or_else(|| match (mapping, url, local) {
            (
                Some(Mapping {
                    address: Address::Remote(url),
                    ..
                }),
                ..,
            ) => Miss::Unfetched(url, None),
            (mapping, Some(url), None) if matches!(url.scheme(), "http" | "https") => {
                Miss::Unfetched(url, mapping.map(|mapping| mapping.place))
            }
            (mapping, _, local) => {
                Miss::Fault(self.dangling(location, local, base, place(), mapping))
            }
        })
    }

    /// Xerces ignores `xml:base`, so schemas written against it may only resolve without.
    fn without_base(&self, home: &RelPath, location: &str) -> Option<RelPath> {
        match Address::Local(home.clone()).join(location, &self.project.files) {
            Address::Local(path) if self.project.files.is_file(&path) => Some(path),
            _ => None,
        }
    }

    fn by_namespace(&self, namespace: &str) -> Option<Found> {
        let declared = || {
            self.providers
                .by_namespace(namespace, "")
                .map(|path| file(path.clone(), None, Via::Dependency))
        };
        let downloaded = || {
            let copies = self
                .project
                .dependencies
                .iter()
                .filter_map(|dependency| self.by_url(dependency.url.as_ref()?));
            let provides = |found: &Found| match &found.origin {
                Origin::File(path) => self
                    .project
                    .files
                    .xml(path)
                    .is_ok_and(|xml| super::schema_file::target_namespace(&xml) == namespace),
                _ => false,
            };
            copies.into_iter().find(provides).map(|found| Found {
                via: Via::Dependency,
                ..found
            })
        };
        declared()
            .or_else(downloaded)
            .or_else(|| self.cataloged(namespace, None))
    }

    /// The schema for `xml:lang` and its kin. XLink's has older variants, so it is only taken by URL.
    pub fn built_in_by_namespace(&self, namespace: &str) -> Option<Found> {
        let url = Url::parse("http://www.w3.org/2001/xml.xsd")
            .ok()
            .filter(|_| namespace == XML)?;
        self.by_url(&url).map(|found| Found { url: None, ..found })
    }

    pub fn by_url(&self, url: &Url) -> Option<Found> {
        let declared = providers::by_url(self.project, url)
            .map(|path| file(path, Some(url.clone()), Via::Dependency));
        declared
            .or_else(|| self.cataloged(url.as_str(), Some(url)))
            .or_else(|| self.vendored(url))
            .or_else(|| self.built_in(url))
    }

    fn cataloged(&self, identifier: &str, url: Option<&Url>) -> Option<Found> {
        self.mapped(&self.catalogs.map(identifier)?, url)
    }

    fn mapped(&self, mapping: &Mapping, url: Option<&Url>) -> Option<Found> {
        match &mapping.address {
            Address::Local(path) => Some(file(self.on_disk(path)?, url.cloned(), Via::Catalog)),
            Address::Remote(other) => {
                let found = self.vendored(other).or_else(|| self.built_in(other))?;
                Some(Found {
                    via: Via::Catalog,
                    url: url.cloned().or(found.url),
                    ..found
                })
            }
        }
    }

    fn vendored(&self, url: &Url) -> Option<Found> {
        let usual = RelPath::new(VENDOR).join(portable::url_path(url));
        let (path, home) = match self.project.lock.find(url) {
            Some(locked) => (locked.path.clone(), &locked.final_url),
            // Another URL's download, such as the `http` twin of an `https` one, is not this one's.
            None if self
                .project
                .lock
                .files
                .iter()
                .any(|locked| locked.path == usual) =>
            {
                return None;
            }
            None => (usual, url),
        };
        let is_there = self.project.files.is_file(&path);
        is_there.then(|| Found {
            origin: Origin::File(path),
            base: Base::Url(home.clone()),
            via: Via::Vendored,
            url: Some(url.clone()),
        })
    }

    fn built_in(&self, url: &Url) -> Option<Found> {
        let plain = url.as_str().replacen("https://", "http://", 1);
        let usual = Url::parse(
            self.built_in
                .iter()
                .find(|copy| copy.urls.contains(&&*plain))?
                .urls[0],
        )
        .ok()?;
        Some(Found {
            origin: Origin::BuiltIn(usual.clone()),
            base: Base::Url(usual),
            via: Via::BuiltIn,
            url: Some(url.clone()),
        })
    }

    /// `path`, or the one file that differs from it in letter case.
    fn on_disk(&self, path: &RelPath) -> Option<RelPath> {
        let files = &self.project.files;
        if files.is_file(path) {
            return Some(path.clone());
        }
        let mut twins = files
            .ignoring_case(path)
            .into_iter()
            .filter(|twin| files.is_file(twin));
        twins.next().filter(|_| twins.next().is_none())
    }

    /// The file that a local location means, with a warning if it only works on some systems.
    fn repaired(
        &self,
        path: &RelPath,
        location: &str,
        base: &Base,
        place: impl Fn() -> Place,
        report: &mut Report,
    ) -> Option<RelPath> {
        let Base::File(home, _) = base else {
            return None;
        };
        let undecoded = || {
            Some(home.parent().join(location.replace('\\', "/")))
                .filter(|path| self.project.files.is_file(path))
        };
        let found = self.on_disk(path).or_else(undecoded)?;
        let fault = match location {
            _ if found != *path
                && found.as_str().to_lowercase() == path.as_str().to_lowercase() =>
            {
                "differs from the file's name in letter case"
            }
            _ if location.contains('\\') => "has backslashes",
            _ if location.contains(' ') => "has raw spaces",
            _ if found != *path => "has a raw `%` or `#`",
            _ => return Some(found),
        };
        let warning = codes::LOCATION_REPAIRED
            .warning(format!("the location `{location}` {fault}"))
            .at(place());
        report.push(warning.help(format!(
            "write `{}`; the release does",
            found.uri_from(home)
        )));
        Some(found)
    }

    fn dangling(
        &self,
        location: &str,
        local: Option<RelPath>,
        base: &Base,
        place: Place,
        mapping: Option<Mapping>,
    ) -> Diagnostic {
        let files = &self.project.files;
        let error = codes::LOCATION_MISSING
            .error(format!("cannot find `{location}`"))
            .at(place);
        let error = error.label(
            mapping.map(|mapping| mapping.place),
            "this catalog entry matches, but its file does not exist",
        );
        let (Some(path), Base::File(home, _)) = (local, base) else {
            return error.help("map this address to a file in a catalog");
        };
        let twins = files.ignoring_case(&path);
        if twins.len() > 1 {
            return error.help(format!(
                "write the letter case of one of {}",
                wording::some_of(&twins, 4)
            ));
        }
        let siblings = files.list(&path.parent());
        let near = wording::closest(path.file_name(), siblings.keys())
            .map(|name| path.parent().join(name));
        let moved = || {
            files
                .sources(&RelPath::default())
                .into_iter()
                .find(|other| other.file_name().eq_ignore_ascii_case(path.file_name()))
        };
        let error = error.note(format!("there is no file `{}`", files.name(&path)));
        match near
            .filter(|near| near != home && files.is_file(near))
            .or_else(moved)
        {
            Some(meant) => error.help(format!("did you mean `{}`?", meant.uri_from(home))),
            None => error,
        }
    }
}

fn local_from_remote(location: &str, directive: Element) -> Diagnostic {
    codes::UNSAFE_LOCATION
        .error(format!(
            "a downloaded schema refers to the local file `{location}`"
        ))
        .at(directive.place_of("schemaLocation"))
}
