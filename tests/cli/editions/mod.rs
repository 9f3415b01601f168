//! Building on a release: dependencies, editions and profiles.

mod dependencies;
mod exports;
mod profiles;
mod random;
mod updates;

use crate::support::*;

/// The project `town`, which imports `fleet`, and beside it the project `base`, which is that.
fn town_and_base() -> Scratch {
    Scratch::copy_of(&repository("tests/cases/editions"))
}

/// Runs xsdpack in `town`.
fn in_town(scratch: &Scratch, arguments: &[&str]) -> Ran {
    let mut command = scratch.command(XSDPACK);
    Ran::of(command.current_dir(scratch.path("town")).args(arguments))
}

fn append(scratch: &Scratch, path: &str, text: &str) {
    scratch.write(path, scratch.read(path) + text);
}

/// Builds the project in `folder` into `town/deps`, and keeps only the zip.
fn release(scratch: &Scratch, folder: &str) {
    let built = scratch
        .run(&["build", folder, "--out", "town/deps"])
        .exits(0);
    std::fs::remove_dir_all(scratch.path(built.stdout.trim())).unwrap();
}

/// `town`, after `add` of fleet 1.0.0.
fn town_with_fleet() -> Scratch {
    let scratch = town_and_base();
    release(&scratch, "base");
    in_town(&scratch, &["add", "deps/fleet-1.0.0.zip"]).exits(0);
    scratch
}
