//! Verdicts on schemas.
