//! The files that rules may read: those of the project, and those beside the rules.

use crate::diagnostic::Diagnostic;
use crate::project::{Files, RelPath};
use crate::xml::TextFile;
use std::path::Path;
use url::Url;

impl xsdpack_schematron::Files for Files {
    fn text(&self, path: &str) -> Result<TextFile, Diagnostic> {
        self.text(&RelPath::new(path))
    }

    fn is_file(&self, path: &str) -> bool {
        self.is_file(&RelPath::new(path))
    }

    fn beside(&self, path: &str, relative: &str) -> String {
        RelPath::new(path).parent().join(relative).to_string()
    }

    fn uri(&self, path: &str) -> String {
        uri_of(&RelPath::new(path).under(self.root()))
    }

    fn locate(&self, reference: &str, base: &str, rule_files: &[String]) -> Result<String, String> {
        let uri = Url::parse(base).and_then(|base| base.join(reference));
        let uri = uri.map_err(|_| "it is not a URI")?;
        let is_local = uri.scheme() == "file" && uri.host().is_none();
        let (true, Ok(location)) = (is_local, uri.to_file_path()) else {
            return Err("rules never use the network; keep a copy beside them".into());
        };
        if uri.fragment().is_some() {
            return Err("a fragment (`#…`) is not supported".into());
        }

        let beside_rules = rule_files.iter().map(|file| RelPath::new(file).parent());
        let outer = beside_rules.filter(RelPath::leaves_root);
        let mut folders = [RelPath::default()].into_iter().chain(outer);

        // A link in one of the folders does not lead out of them either.
        let path = RelPath::between(self.root(), &location);
        if folders.all(|folder| self.outside(&path, &folder).is_some()) {
            return Err("rules read only files of the project, or files beside them".into());
        }
        if !self.is_file(&path) {
            return Err(format!("there is no file `{}`", self.name(&path)));
        }
        Ok(path.to_string())
    }

    fn name(&self, path: &str) -> String {
        self.name(&RelPath::new(path))
    }

    fn names_beside(&self, path: &str) -> Vec<String> {
        let listing = self.list(&RelPath::new(path).parent());
        listing.keys().cloned().collect()
    }
}

/// The `file:` URI of an absolute path.
pub fn uri_of(location: &Path) -> String {
    let Ok(uri) = Url::from_file_path(location) else {
        return "about:blank".into();
    };

    // Parsing removes the `..` of a path that leaves the root.
    Url::parse(uri.as_str()).unwrap_or(uri).into()
}
