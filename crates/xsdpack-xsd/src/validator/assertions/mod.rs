//! The XPath in a schema: assertions (3.13.4), assertion facets, and type alternatives (3.12.4).
//!
//! 1. `expressions` compiles each expression once, and runs those of facets.
//! 2. `tree` keeps an element that has assertions, with all that is in it, and evaluates them.
//! 3. `alternatives` selects an element's type by its attributes.

mod alternatives;
mod expressions;
mod tree;

pub use expressions::{TestId, Tests};
pub use tree::Trees;

use xsdpack_datatypes::Value;
use xsdpack_xpath::Atomic;

/// A value as XPath sees it: a list is a sequence.
fn atomics(value: &Value) -> Vec<Atomic> {
    let items = value.items().iter();
    items
        .map(|item| Atomic::new(item.built_in, item.atom.clone()))
        .collect()
}
