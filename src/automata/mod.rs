//! Content models and simple types as formal languages. Samples are drawn from them, and versions
//! are compared on them.
//!
//! 1. `expr` holds regular expressions with counts. Their automata are never built: each state is a
//!    partial derivative, worked out when a search first needs it.
//! 2. `content` writes a content model as such an expression, and `pattern` a pattern facet, over the
//!    character sets in `classes`.
//! 3. `space` flattens a simple type into branches with limits, and `lexical` writes those as patterns.
//! 4. `acceptor` combines patterns with and, or, not and whitespace rules. It finds a text with the
//!    A* search in `search`.

mod acceptor;
mod classes;
mod content;
mod expr;
mod lexical;
mod pattern;
mod search;
mod space;

pub use acceptor::{Acceptor, Texts};
pub use content::{Order, Slot};
pub use expr::{ANY_NUMBER, Expr, Exprs, Leaf, Shape};
pub use search::{Frontier, TooLarge};
pub use space::{Branch, Kind, Limit, Role, branches, pin};

#[cfg(test)]
mod tests;
