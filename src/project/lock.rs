//! `xsdpack.lock`: what `fetch` downloaded, so that later builds are offline and repeatable.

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
    /// What was fetched, if `bytes` are that, or that with the line ends that git gives it.
    pub fn original(&self, bytes: Vec<u8>) -> Option<Vec<u8>> {
        if sha256(&bytes) == self.sha256 {
            return Some(bytes);
        }
        let lines: Vec<_> = bytes
            .split(|&byte| byte == b'\n')
            .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
            .collect();
        [&b"\n"[..], b"\r\n"]
            .into_iter()
            .map(|end| lines.join(end))
            .find(|whole| sha256(whole) == self.sha256)
    }
}

impl Default for Lock {
    fn default() -> Self {
        Self {
            format: FORMAT,
            files: Vec::new(),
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

        for locked in &mut lock.files {
            if !locked.path.is_within(&RelPath::new(VENDOR)) {
                return Err(refuse(format!(
                    "`{}` is not inside `{VENDOR}`",
                    locked.path
                )));
            }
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

    pub fn to_toml(&self) -> String {
        let mut sorted = self.clone();
        sorted.files.sort_by(|a, b| a.url.cmp(&b.url));
        let body = toml::to_string(&sorted).expect("a lock holds only strings and a number");
        format!("# Written by `xsdpack fetch`. Commit it together with `{VENDOR}/`.\n{body}")
    }
}
