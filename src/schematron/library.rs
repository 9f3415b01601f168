//! The files that `document()` and `doc()` may read: those of the project, and those beside the rules.

use crate::project::{Files, RelPath};
use crate::validate::xpath::{Documents, Node, Tree};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use url::Url;

pub struct Library {
    files: Files,
    /// The folders that may be read, with all that is below them.
    folders: Vec<RelPath>,
    /// Each file is parsed once, however many documents are validated.
    opened: Mutex<BTreeMap<Url, (RelPath, Node)>>,
}

impl Library {
    pub fn new<'a>(files: &Files, rule_files: impl Iterator<Item = &'a RelPath>) -> Self {
        let mut folders = vec![RelPath::default()];
        folders.extend(rule_files.map(RelPath::parent).filter(RelPath::leaves_root));
        Self {
            files: files.clone(),
            folders,
            opened: Mutex::default(),
        }
    }

    pub fn files_read(&self) -> Vec<RelPath> {
        let opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        opened.values().map(|(path, _)| path.clone()).collect()
    }

    pub fn root(&self) -> &Path {
        self.files.root()
    }

    /// The file at `uri`, or why the rules may not read it.
    pub fn locate(&self, uri: &Url) -> Result<RelPath, String> {
        let is_local = uri.scheme() == "file" && uri.host().is_none();
        let (true, Ok(location)) = (is_local, uri.to_file_path()) else {
            return Err("rules never use the network; keep a copy beside them".into());
        };
        if uri.fragment().is_some() {
            return Err("a fragment (`#…`) is not supported".into());
        }

        // A link in one of the folders does not lead out of them either.
        let path = RelPath::between(self.files.root(), &location);
        let holds = |folder| self.files.outside(&path, folder).is_none();
        if !self.folders.iter().any(holds) {
            return Err("rules read only files of the project, or files beside them".into());
        }
        if !self.files.is_file(&path) {
            return Err(format!("there is no file `{}`", self.files.name(&path)));
        }
        Ok(path)
    }
}

impl Documents for Library {
    fn open(&self, uri: &Url) -> Result<Node, String> {
        let mut opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, document)) = opened.get(uri) {
            return Ok(document.clone());
        }
        let path = self.locate(uri)?;
        if let Some((_, document)) = opened.values().find(|(known, _)| *known == path) {
            return Ok(document.clone());
        }

        let file = self.files.text(&path);
        let document = file.and_then(|file| Tree::parse(&file, uri.to_string()));
        let document = document.map_err(|error| match error.place() {
            Some(place) => format!("{place}: {}", error.message),
            None => error.message.clone(),
        })?;
        opened.insert(uri.clone(), (path, document.clone()));
        Ok(document)
    }
}

/// The `file:` URI of an absolute path.
pub fn uri_of(location: &Path) -> Url {
    Url::from_file_path(location)
        .unwrap_or_else(|()| Url::parse("about:blank").expect("this is a URL"))
}
