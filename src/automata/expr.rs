pub use xsdpack_xsd::automata::{ANY_NUMBER, Expr, Exprs, Leaf, Shape};
