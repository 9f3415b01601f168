//! Every file of a release, ready to be written.

use super::{Checked, catalog, index};
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{INDEX, Index, OutputFile};
use crate::shipment::Shipped;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub struct Plan {
    pub index: Index,
    /// Sorted by path.
    pub files: Vec<OutputFile>,
}

impl Plan {
    pub fn new(checked: &Checked, pages: Vec<OutputFile>) -> Result<Self, Diagnostic> {
        let (project, set) = (&checked.loaded.project, &checked.loaded.model.set);
        let shipment = &checked.shipment;

        let mut files: Vec<_> = shipment.files.par_iter().map(Shipped::output).collect();
        for (path, text) in &set.forwarders {
            files.push(OutputFile::generated(path, text.as_str()));
        }
        files.extend(shipment.combinations.files());
        files.extend(catalog::files(project, set));
        files.extend(checked.migration.clone());
        files.extend(checked.editions.iter().cloned());
        files.extend(pages);
        files.sort_by(|a, b| a.path.cmp(&b.path));
        refuse_collisions(&files)?;

        let index = index::of(checked, &files)?;
        let json = serde_json::to_string_pretty(&index)
            .expect("an index holds only strings, numbers and lists");
        let position = files.partition_point(|file| file.path.as_str() < INDEX);
        files.insert(position, OutputFile::generated(INDEX, json + "\n"));

        Ok(Self { index, files })
    }
}

fn refuse_collisions(files: &[OutputFile]) -> Result<(), Diagnostic> {
    let mut seen = FxHashMap::default();

    for OutputFile { path, .. } in files {
        if let Some(twin) = seen.insert(path.as_str().to_lowercase(), path) {
            let message = format!("`{twin}` and `{path}` would be one file on some disks");
            return Err(codes::INTERNAL_ERROR.error(message));
        }
    }
    Ok(())
}
