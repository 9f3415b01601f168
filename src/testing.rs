//! What unit tests share.

use crate::diagnostic::{Diagnostic, Report, render};
use crate::load::{self, Loaded};
use crate::project::Target;
use crate::xml::{DiskFile, StreamedFile};
use proptest::test_runner::{Config, RngSeed};
use std::io::Write;

/// A property test that tries the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// How many cases an open-ended search tries: `XSDPACK_FUZZ_CASES`, or else `usual`.
pub fn fuzz_cases(usual: u32) -> u32 {
    std::env::var("XSDPACK_FUZZ_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

/// The document `bytes` on disk, to be read `chunk_bytes` at a time.
pub fn streamed(name: &str, bytes: &[u8], chunk_bytes: usize) -> Result<StreamedFile, Diagnostic> {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).unwrap();
    StreamedFile::open_in_chunks(name, DiskFile::new(name, file)?, chunk_bytes)
}

/// `diagnostics` as a terminal shows them.
pub fn rendered(diagnostics: Vec<Diagnostic>) -> String {
    let style = render::Style {
        colour: false,
        unfolded: true,
    };
    render::report(&Report { diagnostics }, style)
}

/// A schema document in no namespace around `body`.
pub fn schema(body: &str) -> String {
    format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{body}</xs:schema>")
}

/// Loads `files` as a project. The first is the manifest or the one entry.
pub fn try_load(files: &[(&str, &str)]) -> (Option<Loaded>, Report) {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in files {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let mut report = Report::default();
    let loaded = load::load(
        &Target::Path(folder.path().join(files[0].0)),
        None,
        &mut report,
    );
    (report.keep(loaded), report)
}

/// Loads one schema document, which must be valid.
pub fn load_schema(text: &str) -> Loaded {
    let (loaded, report) = try_load(&[("main.xsd", text)]);
    loaded.unwrap_or_else(|| {
        panic!(
            "{}\n{text}",
            crate::diagnostic::render::report(&report, Default::default())
        )
    })
}
