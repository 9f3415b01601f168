//! Moving users' documents to a new version.
