//! A new version as one move, which `bump`, `diff` and `migrate` share.
