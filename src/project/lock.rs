//! `xsdpack.lock`: what `fetch` downloaded and `add` took, so that later builds are offline and repeatable.

use super::manifest::parse_toml;
use super::{Files, RelPath, credentials, sha256};
use crate::diagnostic::{Diagnostic, codes};
use serde::{Deserialize, Serialize};
use url::Url;

pub const LOCK: &str = "xsdpack.lock";
pub const VENDOR: &str = "vendor";
const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lock {
    format: u32,
    #[serde(default, rename = "file", skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<LockedFile>,
    #[serde(default, rename = "release", skip_serializing_if = "Vec::is_empty")]
    pub releases: Vec<LockedRelease>,
}

/// The zip of a dependency.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LockedRelease {
    /// The dependency, as the manifest names it.
    pub name: String,
    pub version: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<Url>,
    pub path: RelPath,
    pub sha256: String,
    /// The zip before the last `update`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub previous: Option<RelPath>,
}

impl LockedRelease {
    /// What comes before the zip at `path`, once that takes the place of this one.
    pub fn before(self, path: &RelPath) -> Option<RelPath> {
        if self.path == *path {
            self.previous
        } else {
            Some(self.path)
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct LockedFile {
    pub url: Url,
    /// Where redirects ended; relative locations in the file resolve against it.
    pub final_url: Url,
    pub path: RelPath,
    pub sha256: String,
}

impl LockedFile {
    /// What was fetched, if `bytes` are that.
    pub fn original(&self, bytes: Vec<u8>) -> Option<Vec<u8>> {
        original(bytes, &self.sha256)
    }
}

/// The file with this `checksum`, if `bytes` are that, or that with the line ends that git gives it.
pub fn original(bytes: Vec<u8>, checksum: &str) -> Option<Vec<u8>> {
    if sha256(&bytes) == checksum {
        return Some(bytes);
    }

    let lines: Vec<_> = bytes
        .split(|&byte| byte == b'\n')
        .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
        .collect();
    [&b"\n"[..], b"\r\n"]
        .into_iter()
        .map(|end| lines.join(end))
        .find(|whole| sha256(whole) == checksum)
}

impl Default for Lock {
    fn default() -> Self {
        Self {
            format: FORMAT,
            files: Vec::new(),
            releases: Vec::new(),
        }
    }
}

impl Lock {
    pub fn read(files: &Files) -> Result<Self, Diagnostic> {
        let path = RelPath::new(LOCK);
        if !files.is_file(&path) {
            return Ok(Self::default());
        }
        let file = files.text(&path)?;
        let mut lock: Self = parse_toml(&file, &codes::LOCK_INVALID)?;

        let refuse = |message: String| codes::LOCK_INVALID.error(message).at(file.place(0..0));
        if lock.format > FORMAT {
            return Err(refuse(format!("the lock file has format {}", lock.format))
                .help("use a newer xsdpack"));
        }

        // A download is written to its path, so that must not be just anywhere.
        let zips = lock.releases.iter().filter(|locked| locked.url.is_some());
        let schemas = lock.files.iter().map(|locked| &locked.path);
        for path in schemas.chain(zips.map(|locked| &locked.path)) {
            if !path.is_within(&RelPath::new(VENDOR)) {
                return Err(refuse(format!("`{path}` is not inside `{VENDOR}`")));
            }
        }

        for locked in &mut lock.files {
            // Older locks may hold a password.
            locked.url = credentials::removed(&locked.url);
            locked.final_url = credentials::removed(&locked.final_url);
        }
        Ok(lock)
    }

    /// The file that was asked for as `url`, or else reached under it.
    pub fn find(&self, url: &Url) -> Option<&LockedFile> {
        self.files
            .iter()
            .find(|file| file.url == *url)
            .or_else(|| self.files.iter().find(|file| file.final_url == *url))
    }

    /// The zip of the dependency `name`.
    pub fn release(&self, name: &str) -> Option<&LockedRelease> {
        self.releases.iter().find(|locked| locked.name == name)
    }

    /// The zip that was downloaded from `url`.
    pub fn release_from(&self, url: &Url) -> Option<&LockedRelease> {
        let mut releases = self.releases.iter();
        releases.find(|locked| locked.url.as_ref() == Some(url))
    }

    pub fn to_toml(&self) -> String {
        let mut sorted = self.clone();
        sorted.files.sort_by(|a, b| a.url.cmp(&b.url));
        sorted.releases.sort_by(|a, b| a.name.cmp(&b.name));
        let body = toml::to_string(&sorted).expect("a lock holds only strings and a number");
        format!("# Written by `xsdpack fetch`. Commit it together with `{VENDOR}/`.\n{body}")
    }
}
