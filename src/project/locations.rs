//! URLs that stand for files of the project.

use super::{Project, RelPath};
use percent_encoding::percent_decode_str;
use url::Url;

/// A line of `[schemas.locations]`: the URL of a file and its copy, or of a folder and its copy.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub url: Url,
    pub path: RelPath,
}

/// The rest of `url` after the URL of a folder. One host serves both `http` and `https`.
pub fn path_below(url: &Url, folder: &Url) -> Option<RelPath> {
    let rest = without_scheme(url)?.strip_prefix(without_scheme(folder)?)?;
    let path = RelPath::new(&percent_decode_str(rest).decode_utf8_lossy());
    (!path.leaves_root()).then_some(path)
}

fn without_scheme(url: &Url) -> Option<&str> {
    url.as_str()
        .strip_prefix("https://")
        .or(url.as_str().strip_prefix("http://"))
}

impl Location {
    fn file_for(&self, url: &Url) -> Option<RelPath> {
        if self.url == *url {
            Some(self.path.clone())
        } else if self.url.path().ends_with('/') {
            Some(self.path.join(path_below(url, &self.url)?))
        } else {
            None
        }
    }
}

impl Project {
    /// The file that `[schemas.locations]` gives for `url`. The longest URL that has one wins.
    pub fn located(&self, url: &Url) -> Option<RelPath> {
        let candidates = self
            .locations
            .iter()
            .filter_map(|location| Some((location.url.as_str().len(), location.file_for(url)?)));
        let (_, path) = candidates
            .filter(|(_, path)| self.files.is_file(path))
            .max()?;
        Some(path)
    }
}
