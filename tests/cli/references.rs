//! Nothing in a release points at nothing.
