//! Where the images of annotations lie in the output.

use crate::docs::html::DOC_FOLDER;
use crate::docs::page::DOC;
use crate::project::RelPath;
use crate::resolve::DocId;
use rustc_hash::FxHashMap;

/// By the schema that shows an image, and the address written there.
#[derive(Default)]
pub struct Images(FxHashMap<(DocId, String), RelPath>);

impl Images {
    pub fn insert(&mut self, doc: DocId, written: String, path: RelPath) {
        self.0.insert((doc, written), path);
    }

    /// The address, for any page, of the image that `doc` names as `written`.
    pub fn address(&self, doc: DocId, written: &str) -> Option<String> {
        let path = self.0.get(&(doc, written.to_owned()))?;
        let within = path.relative_to(&RelPath::new(DOC)).to_uri();
        Some(format!("{DOC_FOLDER}{within}"))
    }
}
