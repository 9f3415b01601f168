//! The binary, used as people use it. One test program, with a module for each capability.

mod adopt;
mod build;
mod bump;
mod compat;
mod docs;
mod documents;
mod envelopes;
mod fetch;
mod large;
mod lints;
mod migrate;
mod mistakes;
mod output;
mod packaging;
mod references;
mod released;
mod reports;
mod robustness;
mod rules;
mod sample;
mod schemas;
mod site;
mod support;
mod verify;
