//! Which places in documents the examples use.

use crate::project::{Expect, Project, XmlFile};
use crate::xml::Document;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// How near the old examples come to a place. The nearest is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    Itself,
    /// They have the element that holds it, which matters if the place is new and required.
    Parent,
    None,
}

/// Each element and attribute of the valid examples, after its parent: `item/@sku`, or `/order`.
#[derive(Debug, Default)]
pub struct Usage(FxHashSet<String>);

impl Usage {
    /// An example that is too large to be held in memory does not count.
    pub fn in_examples(project: &Project) -> Self {
        let examples = project.examples.par_iter();
        let valid = examples.filter(|example| example.expect == Expect::Valid);
        let documents =
            valid.filter_map(
                |example| match XmlFile::of_project(&project.files, &example.path) {
                    Ok(XmlFile::InMemory(file)) => Document::parse(file).ok(),
                    _ => None,
                },
            );
        Self(documents.flat_map_iter(|it| steps_in(&it)).collect())
    }

    /// `path` is that of a change, such as `/order/payment[Card]/@number`.
    pub fn of(&self, path: &str) -> Use {
        let without_type = |step: &str| step.split('[').next().unwrap_or(step).to_owned();
        let steps: Vec<_> = path.split('/').map(without_type).collect();
        let mut from_the_end = steps.windows(2).rev();
        let is_used = |pair: &[String]| self.0.contains(&pair.join("/"));

        if from_the_end.next().is_some_and(is_used) {
            Use::Itself
        } else if from_the_end.next().is_some_and(is_used) {
            Use::Parent
        } else {
            Use::None
        }
    }
}

fn steps_in(document: &Document) -> FxHashSet<String> {
    let mut steps = FxHashSet::default();
    for element in document.root().descendants() {
        let name = element.local();
        let parent = element.parent().map_or("", |parent| parent.local());
        steps.insert(format!("{parent}/{name}"));
        for attribute in element.attributes() {
            steps.insert(format!("{name}/@{}", attribute.local()));
        }
    }
    steps
}
