//! Where rule files, and the documents that they read, come from.

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use std::collections::BTreeMap;
use xsdpack_xml::TextFile;
use xsdpack_xml::diagnostic::{Diagnostic, codes};
use xsdpack_xpath::resolve_uri;

/// A source of files. A path has `/` between its parts, and each file has one path.
pub trait Files: Send + Sync {
    fn text(&self, path: &str) -> Result<TextFile, Diagnostic>;

    fn is_file(&self, path: &str) -> bool;

    /// The path that `relative` leads to from the file at `path`.
    fn beside(&self, path: &str, relative: &str) -> String;

    /// The absolute URI of a file.
    fn uri(&self, path: &str) -> String;

    /// The file that `reference` leads to from the URI `base`, or why the rules that are written in
    /// `rule_files` cannot read it.
    fn locate(&self, reference: &str, base: &str, rule_files: &[String]) -> Result<String, String>;

    /// What messages call a file.
    fn name(&self, path: &str) -> String {
        path.into()
    }

    /// The names in the folder of `path`, from which a message may suggest one.
    fn names_beside(&self, _path: &str) -> Vec<String> {
        Vec::new()
    }
}

/// The bytes of some files, by their paths below one root. The rules may read them all.
#[derive(Debug, Default)]
pub struct InMemory(BTreeMap<String, Vec<u8>>);

const ROOT: &str = "file:///";
const NOT_IN_A_PATH: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b'#').add(b'?').add(b':');

impl InMemory {
    /// The URI that a document at `path` has among these files.
    pub fn uri_of(path: &str) -> String {
        format!("{ROOT}{}", utf8_percent_encode(path, NOT_IN_A_PATH))
    }

    fn path_of(uri: &str) -> Option<String> {
        let encoded = uri.strip_prefix(ROOT)?;
        Some(percent_decode_str(encoded).decode_utf8_lossy().into())
    }
}

impl<P: Into<String>, B: Into<Vec<u8>>> FromIterator<(P, B)> for InMemory {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Self {
        let owned = |(path, bytes): (P, B)| (path.into(), bytes.into());
        Self(files.into_iter().map(owned).collect())
    }
}

impl Files for InMemory {
    fn text(&self, path: &str) -> Result<TextFile, Diagnostic> {
        match self.0.get(path) {
            Some(bytes) => TextFile::decode(path, bytes.clone()),
            None => Err(codes::IO_ERROR.error(format!("there is no file `{path}`"))),
        }
    }

    fn is_file(&self, path: &str) -> bool {
        self.0.contains_key(path)
    }

    fn beside(&self, path: &str, relative: &str) -> String {
        let reference = utf8_percent_encode(relative, NOT_IN_A_PATH).to_string();
        Self::path_of(&resolve_uri(&reference, &Self::uri_of(path))).unwrap_or_default()
    }

    fn uri(&self, path: &str) -> String {
        Self::uri_of(path)
    }

    fn locate(&self, reference: &str, base: &str, _: &[String]) -> Result<String, String> {
        match Self::path_of(&resolve_uri(reference, base)) {
            Some(path) if self.is_file(&path) => Ok(path),
            Some(path) => Err(format!("there is no file `{path}`")),
            None => Err("rules never use the network; keep a copy beside them".into()),
        }
    }
}
