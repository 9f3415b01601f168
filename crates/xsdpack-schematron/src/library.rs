//! The documents that `document()` and `doc()` have read.

use crate::files::Files;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use xsdpack_xpath::syntax::NamedDocument;
use xsdpack_xpath::{Documents, Node, Tree};

pub struct Library {
    files: Arc<dyn Files>,
    rule_files: Vec<String>,
    opened: Mutex<Opened>,
}

/// Each file is parsed once, however many documents are validated.
#[derive(Default)]
struct Opened {
    by_path: BTreeMap<String, Node>,
    /// By the reference and its base, since to locate a file may take system calls.
    by_reference: BTreeMap<(String, String), Node>,
}

impl Library {
    pub fn new(files: Arc<dyn Files>, rule_files: Vec<String>) -> Self {
        Self {
            files,
            rule_files,
            opened: Mutex::default(),
        }
    }

    fn opened(&self) -> MutexGuard<'_, Opened> {
        self.opened.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn files_read(&self) -> Vec<String> {
        self.opened().by_path.keys().cloned().collect()
    }

    /// The file that a call with a literal name would read.
    pub fn locate(&self, named: &NamedDocument) -> Option<String> {
        let locate = |base: &String| self.files.locate(named.reference, base, &self.rule_files);
        named.bases.iter().find_map(|base| locate(base).ok())
    }

    fn parse(&self, path: &str) -> Result<Node, String> {
        let file = self.files.text(path);
        let document = file.and_then(|file| Tree::parse(&file, self.files.uri(path)));
        document.map_err(|error| match error.place() {
            Some(place) => format!("{place}: {}", error.message),
            None => error.message.clone(),
        })
    }
}

impl Documents for Library {
    fn open(&self, reference: &str, base: &str) -> Result<Node, String> {
        let mut opened = self.opened();
        let asked = (reference.to_owned(), base.to_owned());
        if let Some(document) = opened.by_reference.get(&asked) {
            return Ok(document.clone());
        }

        let path = self.files.locate(reference, base, &self.rule_files)?;
        let document = match opened.by_path.get(&path) {
            Some(document) => document.clone(),
            None => self.parse(&path)?,
        };
        opened.by_path.insert(path, document.clone());
        opened.by_reference.insert(asked, document.clone());
        Ok(document)
    }
}
