//! The functions that `validator-worker.js` calls. They take and give bytes.

use crate::{Checker, Release, Report};
use std::cell::OnceCell;
use wasm_minimal_protocol::{initiate_protocol, wasm_func};

initiate_protocol!();

thread_local! {
    static CHECKER: OnceCell<Checker> = const { OnceCell::new() };
}

#[wasm_func]
fn load(release: &[u8]) -> Result<Vec<u8>, String> {
    let release: Release = serde_json::from_slice(release).map_err(|error| error.to_string())?;
    let checker = Checker::new(release)?;

    let stored = CHECKER.with(|cell| cell.set(checker));
    stored.map_err(|_| "a release is loaded already")?;
    Ok(Vec::new())
}

#[wasm_func]
fn check(name: &[u8], document: &[u8]) -> Result<Vec<u8>, String> {
    answer(|checker| checker.check(&String::from_utf8_lossy(name), document.into()))
}

#[wasm_func]
fn check_pasted(name: &[u8], text: &[u8]) -> Result<Vec<u8>, String> {
    let (name, text) = (String::from_utf8_lossy(name), String::from_utf8_lossy(text));
    answer(|checker| checker.check_pasted(&name, &text))
}

fn answer(check: impl FnOnce(&Checker) -> Report) -> Result<Vec<u8>, String> {
    let report = CHECKER.with(|cell| cell.get().map(check));
    let report = report.ok_or("no release is loaded")?;
    serde_json::to_vec(&report).map_err(|error| error.to_string())
}
