//! Content models and simple types as formal languages. Samples are drawn from them, and versions
//! are compared on them.
//!
//! 1. `xsdpack_xsd::automata` has regular expressions with counts, and content models as such.
//! 2. `pattern` writes a pattern facet as one, and `classes` finds the letters that it tells apart.
//! 3. `space` flattens a simple type into branches with limits, and `lexical` writes those as patterns.
//! 4. `acceptor` combines patterns with and, or, not and whitespace rules. It finds a text with an
//!    A* search.

mod acceptor;
mod classes;
mod lexical;
mod pattern;
mod space;

pub use acceptor::{Acceptor, Texts};
pub use space::{Branch, Kind, Limit, Role, branches, pin};
pub use xsdpack_xsd::automata::{
    ANY_NUMBER, Expr, Exprs, Frontier, Leaf, Order, Shape, Slot, TooLarge,
};

#[cfg(test)]
mod tests;
