//! The data for search, for the sidebar, and for all that pages unfold.

use super::Manual;
use crate::docs::data::{self, call};
use crate::docs::inventory::Kind;
use crate::docs::notes::Note;
use crate::docs::page::in_reference;
use crate::project::OutputFile;
use rayon::prelude::*;
use std::collections::BTreeMap;

impl Manual<'_> {
    pub fn scripts(&self) -> Vec<OutputFile> {
        let notes: Vec<_> = self.notes.all.par_iter().map(Note::html).collect();

        let mut files = vec![self.search_index()];
        files.extend(self.sibling_lists());
        files.extend(self.tree.files());
        files.extend(data::table("notes", &notes));
        files.extend(data::table("rules", &self.rules.records()));
        files.extend(data::table("namespaces", &[self.namespaces_by_prefix()]));
        files
    }

    /// For each folder of components' pages, a heading and the pages in it.
    fn sibling_lists(&self) -> Vec<OutputFile> {
        let mut files = Vec::new();

        for namespace in &self.inventory.namespaces {
            let entries = self.inventory.entries_of(namespace);
            for of_kind in entries.chunk_by(|a, b| a.kind.folder() == b.kind.folder()) {
                let mut names: Vec<_> = of_kind.iter().map(|entry| entry.path.stem()).collect();
                names.sort_by_cached_key(|name| name.to_lowercase());

                let heading = match of_kind[0].kind {
                    Kind::ComplexType | Kind::SimpleType => "Types",
                    other => other.section().1,
                };
                let path = in_reference(of_kind[0].path.parent()).join("siblings.js");
                files.push(OutputFile::generated(
                    path,
                    call("siblings", &(heading, names)),
                ));
            }
        }
        files
    }

    fn namespaces_by_prefix(&self) -> BTreeMap<&str, &str> {
        let families = self.inventory.model.families();
        let documents = families.flat_map(|(_, family)| &family.documents);
        documents
            .filter_map(|(_, name)| Some((self.inventory.prefix(name)?, &**name)))
            .collect()
    }
}
