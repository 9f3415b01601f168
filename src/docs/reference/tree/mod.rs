//! The content of every element, as data from which scripts unfold it to any depth.
//!
//! A document's tree is endless, but its schema is not. So each type and group is one record that
//! describes only what it writes itself, and names other records by their keys.
//!
//! 1. `builder` goes breadth first from the roots and numbers the records as it meets them. So what
//!    a reader unfolds together mostly lies in one file.
//! 2. `definitions` and `declarations` write them.
//! 3. `records` has their fields, and `brief` what each line repeats of its type.

mod brief;
mod builder;
mod concrete;
mod declarations;
mod definitions;
mod records;

pub use concrete::concrete_types;
pub use records::Unfolding;

use super::Manual;
use crate::docs::data::{self, Key};
use crate::docs::html::{Html, html, put};
use crate::model::ElementId;
use crate::project::OutputFile;
use builder::Builder;
use records::Record;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Tree {
    records: Vec<Record>,
    /// For each element that has something to unfold.
    unfoldings: FxHashMap<ElementId, Unfolding>,
    /// The records of the roots.
    roots: FxHashMap<ElementId, Key>,
}

impl Tree {
    pub fn new(manual: &Manual) -> Self {
        Builder::new(manual).build()
    }

    pub fn unfolding(&self, element: ElementId) -> Option<Unfolding> {
        self.unfoldings.get(&element).copied()
    }

    pub fn key_of_root(&self, element: ElementId) -> Option<Key> {
        self.roots.get(&element).copied()
    }

    /// The attributes that tell a script how to unfold `element`; none if it holds nothing.
    pub fn attributes_for(&self, element: ElementId) -> Html {
        let Some(unfolding) = self.unfolding(element) else {
            return Html::default();
        };

        let mut out = html!(r#" data-type="{}""#, unfolding.type_key);
        if let Some(key) = unfolding.substitutes {
            put!(out, r#" data-substitutes="{}""#, key);
        }
        if let Some(key) = unfolding.variants {
            put!(out, r#" data-variants="{}""#, key);
        }
        if unfolding.is_abstract {
            put!(out, r#" data-abstract="""#);
        }
        out
    }

    pub fn files(&self) -> Vec<OutputFile> {
        data::table("tree", &self.records)
    }
}
