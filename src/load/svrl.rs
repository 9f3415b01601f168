//! The folder that `validate --svrl` writes its reports to.

use crate::diagnostic::{Diagnostic, Slashed, codes};
use crate::project::io_error;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub(super) struct SvrlFolder<'a>(&'a Path);

impl<'a> SvrlFolder<'a> {
    /// Creates the folder, unless one of the `documents` or its report would be overwritten.
    pub fn new(folder: &'a Path, documents: &[PathBuf]) -> Result<Self, Diagnostic> {
        let this = Self(folder);

        let mut reports = FxHashMap::default();
        for document in documents {
            let report = this.path_for(document);
            let shown = report.slashed();
            if report.exists() && report.canonicalize().ok() == document.canonicalize().ok() {
                let message = format!("the report on `{shown}` would replace that document");
                return Err(codes::SVRL_COLLISION
                    .error(message)
                    .help("choose another folder"));
            }

            // Some disks ignore letter case.
            if let Some(other) = reports.insert(shown.to_string().to_lowercase(), document)
                && other != document
            {
                return Err(codes::SVRL_COLLISION.error(format!(
                    "the reports on `{}` and `{}` would both be `{shown}`",
                    other.slashed(),
                    document.slashed()
                )));
            }
        }

        fs::create_dir_all(folder).map_err(|error| io_error("create", folder, error))?;
        Ok(this)
    }

    fn path_for(&self, document: &Path) -> PathBuf {
        let mut name = match document.file_stem() {
            Some(stem) if document != Path::new("-") => stem.to_owned(),
            _ => "stdin".into(),
        };
        name.push(".svrl");
        self.0.join(name)
    }

    pub fn write(&self, document: &Path, report: &str) -> Result<(), Diagnostic> {
        let path = self.path_for(document);
        fs::write(&path, report).map_err(|error| io_error("write", path, error))
    }

    /// For a document that could not be read: an earlier run's report must not speak for it.
    pub fn remove(&self, document: &Path) -> Result<(), Diagnostic> {
        let path = self.path_for(document);
        match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(io_error("remove", path, error))
            }
            _ => Ok(()),
        }
    }
}
