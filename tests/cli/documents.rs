//! Verdicts on documents, and on whether they are well-formed.
