//! What unit tests share.

use crate::diagnostic::Diagnostic;
use crate::{Storage, StreamedFile};
use proptest::test_runner::{Config, RngSeed};
use std::io::{self, Read};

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

impl Storage for Vec<u8> {
    fn bytes(&self) -> u64 {
        self.len() as u64
    }

    fn reader(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(&self[..]))
    }

    fn has_changed(&self) -> io::Result<bool> {
        Ok(false)
    }
}

/// The document `bytes`, to be read `chunk_bytes` at a time.
pub fn streamed(name: &str, bytes: &[u8], chunk_bytes: usize) -> Result<StreamedFile, Diagnostic> {
    StreamedFile::open_in_chunks(name, bytes.to_vec(), chunk_bytes)
}

/// All that a terminal shows of `error`.
pub fn told(error: &Diagnostic) -> String {
    let mut text = format!("error[{}]: {}", error.code.name, error.message);
    for label in &error.labels {
        let (file, start) = (&label.place.file, label.place.span.start());
        let line_end = file.line_span(start).end().max(start);
        let quoted: String = file.text[start..line_end].chars().take(40).collect();
        text += &format!("\n{} {quoted} {}", label.place, label.text);
    }
    format!("{text}\n{}\n{}", error.notes.join("\n"), error.remedy())
}
