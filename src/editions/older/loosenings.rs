//! The places where the XSD 1.0 edition accepts more than the original.

use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::{Model, Site};
use std::collections::{BTreeMap, BTreeSet};

pub const LIST: &str = "loosenings.txt";

/// For each thing that was changed, the places where it was.
#[derive(Clone, Default)]
pub struct Loosenings(BTreeMap<&'static str, BTreeSet<Site>>);

impl Loosenings {
    pub fn add(&mut self, what: &'static str, site: Option<Site>) {
        self.0.entry(what).or_default().extend(site);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn summary(&self) -> Diagnostic {
        let message = "the schemas of the xsd-1.0 edition accept more than the original";
        let mut note = codes::EDITION_LOOSENED.note(message);
        for (what, sites) in &self.0 {
            note = note.note(format!("{}: {what}", wording::count(sites.len(), "place")));
        }
        note.help(format!("`{LIST}` in the edition lists each place"))
    }

    pub fn listing(&self, model: &Model) -> String {
        let mut out = String::from(
            "Where these schemas differ from the XSD 1.1 schemas that they were made from.\n",
        );
        for (what, sites) in &self.0 {
            out += &format!("\n{}:\n", wording::capitalised(what));
            for &site in sites {
                let node = model.node(site);
                let names = node.ancestors().filter_map(|one| one.token("name"));
                let mut names: Vec<_> = names.collect();
                names.reverse();

                let (file, line) = (model.doc(site).path.file_name(), node.place().line());
                let test = node.token("test").map(crate::xml::chars::collapse);
                let test = test.map_or_else(String::new, |test| format!(": {test}"));
                out += &format!("  {file}:{line}  {}{test}\n", names.join("/"));
            }
        }
        out
    }
}
