//! Data that pages load as scripts, which unlike other files a browser reads from `file://` too.

use super::page::ASSETS;
use crate::project::OutputFile;
use crate::references::passwords;
use rayon::prelude::*;
use serde::Serialize;

/// The records in one file of a table. `page.js` has the same number.
const PIECE: usize = 200;

/// The place of a record in its table.
pub type Key = usize;

/// A script that hands `data` to a function of `page.js`.
pub fn call(function: &str, data: &impl Serialize) -> String {
    // Engines read JSON much faster than the same data as a literal.
    let json = serde_json::to_string(data).expect("the data has no map with other keys than text");
    let quoted = passwords::removed_from_prose(json)
        .replace('\\', "\\\\")
        .replace('\'', "\\'")
        .replace('<', "\\x3c");
    format!("xsdpack.{function}(JSON.parse('{quoted}'));\n")
}

/// `records` cut into files, so that a page loads only the few that it needs.
pub fn table(name: &str, records: &[impl Serialize + Sync]) -> Vec<OutputFile> {
    let pieces = records.par_chunks(PIECE).enumerate();
    pieces
        .map(|(number, piece)| {
            let name = format!("{name}-{number}");
            let path = format!("{ASSETS}/data/{name}.js");
            OutputFile::generated(path, call("piece", &(name, piece)))
        })
        .collect()
}
