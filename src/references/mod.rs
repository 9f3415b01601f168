//! The references from one file to another, of every kind.
