//! The release that the command line names, and where the project will keep it.

use crate::diagnostic::{Diagnostic, Report, Slashed, Stop, codes};
use crate::fetch;
use crate::project::lock::{Lock, VENDOR};
use crate::project::packages::{names_zip, read_zip, vendored_zip};
use crate::project::{
    Dependency, Files, Project, RelPath, Shape, credentials, io_error, read_file, sha256,
};
use std::path::Path;
use url::Url;

pub struct Source {
    /// As messages name it, without any password.
    pub shown: String,
    /// Its place in the project.
    pub path: RelPath,
    /// Where it was downloaded from, without any password.
    pub url: Option<Url>,
    /// `None` for a folder.
    pub zip: Option<Vec<u8>>,
    pub release: Project,
    /// Where its `doc` folder was found on the web, with `{version}` for its version.
    pub reference: Option<String>,
}

impl Source {
    pub fn get(project: &Project, written: &str, report: &mut Report) -> Result<Self, Stop> {
        match Url::parse(written) {
            Ok(url) if url.has_host() => Self::download(project, &url, report),
            _ if Path::new(written).is_dir() => Self::folder(project, Path::new(written), report),
            _ => Self::local_zip(project, Path::new(written)),
        }
    }

    pub fn label(&self) -> String {
        format!("{} {}", self.release.name(), self.release.version())
    }

    /// Whether `dependency` is declared with this very place.
    pub fn is_at(&self, dependency: &Dependency) -> bool {
        dependency.path.as_ref() == Some(&self.path)
            || (self.url.is_some() && dependency.url == self.url)
    }

    pub fn differs_from_lock(&self, lock: &Lock) -> bool {
        let (Some(zip), Some(locked)) = (&self.zip, lock.release(self.release.name())) else {
            return false;
        };
        locked.sha256 != sha256(zip)
    }

    fn download(project: &Project, full_url: &Url, report: &mut Report) -> Result<Self, Stop> {
        let url = credentials::removed(full_url);
        if credentials::are_in(full_url) {
            report.push(credentials::warning());
        }
        if !names_zip(&url) {
            let error = codes::USAGE.error(format!("`{url}` does not name a `.zip` file"));
            let help = "download the release yourself, and give its path";
            return Err(error.help(help).into());
        }

        let zip = fetch::download_zip(full_url)?;
        let release = read_zip(&project.files, url.as_str(), &zip)?;
        Ok(Self {
            shown: url.to_string(),
            path: vendored_zip(&url),
            reference: published_reference(&url, &release),
            url: Some(url),
            zip: Some(zip),
            release,
        })
    }

    /// A zip from outside the project is copied into it, so that a checkout has all that it needs.
    fn local_zip(project: &Project, file: &Path) -> Result<Self, Stop> {
        let (shown, zip) = (file.slashed(), read_file(file)?);
        let release = read_zip(&project.files, &shown, &zip)?;

        let mut path = path_in(project, file)?;
        if path.leaves_root() || !path.has_extension("zip") {
            let name = format!("{}-{}.zip", release.name(), release.version());
            path = RelPath::new(VENDOR).join(name);
        }
        Ok(Self {
            shown,
            path,
            url: None,
            zip: Some(zip),
            release,
            reference: None,
        })
    }

    fn folder(project: &Project, folder: &Path, report: &mut Report) -> Result<Self, Stop> {
        let (shown, path) = (folder.slashed(), path_in(project, folder)?);
        let files = Files::folder(folder)?;
        let release = report.quietly(|report| Project::from_files(files, report))?;
        if matches!(release.shape, Shape::Bare) || path == RelPath::default() {
            let message = format!("`{shown}` is neither a release nor another project");
            let help =
                "declare a folder of schemas by hand, as `[dependencies.NAME]` with a `path`";
            return Err(codes::USAGE.error(message).help(help).into());
        }

        Ok(Self {
            shown,
            path,
            url: None,
            zip: None,
            release,
            reference: None,
        })
    }
}

fn path_in(project: &Project, path: &Path) -> Result<RelPath, Diagnostic> {
    let real = path.canonicalize();
    let real = real.map_err(|error| io_error("open", path, error))?;
    Ok(RelPath::between(project.files.root(), &real))
}

/// A site keeps each zip in the folder of its version, beside its pages. The server is asked
/// whether this is one.
fn published_reference(zip: &Url, release: &Project) -> Option<String> {
    let folder = zip.join(".").ok()?;
    let site = folder
        .as_str()
        .strip_suffix(&format!("/{}/", release.version()))?;

    let front_page = folder.join("doc/reference/index.html").ok()?;
    fetch::is_served(&front_page).then(|| format!("{site}/{{version}}/doc/"))
}
