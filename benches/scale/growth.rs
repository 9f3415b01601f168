//! The time that each of the `dimensions` takes at two sizes.

use crate::XSDPACK;
use crate::dimensions::{ALL, Dimension};
use std::process::Command;
use std::time::Instant;
use std::{fs, io};

const FACTOR: usize = 10;
const RUNS: usize = 3;

/// `is_wanted` is asked about the start of each row.
pub fn print_table(is_wanted: impl Fn(&str) -> bool) -> io::Result<()> {
    println!("| Command | Grows in | Size | Time | At {FACTOR}× the size | Ratio |");
    println!("|---|---|---|---|---|---|");

    for dimension in ALL {
        let command = dimension.command.split(' ').next().unwrap_or_default();
        let start = format!("`{command}` | {}", dimension.label);
        if !is_wanted(&start) {
            continue;
        }

        let size = dimension.size;
        let (small, large) = (
            seconds(&dimension, size)?,
            seconds(&dimension, size * FACTOR)?,
        );
        let ratio = large / small;
        println!("| {start} | {size} | {small:.3} s | {large:.3} s | {ratio:.0} |");
    }
    Ok(())
}

/// The best of a few runs on one thread, so that further cores hide nothing.
fn seconds(dimension: &Dimension, size: usize) -> io::Result<f64> {
    let folder = tempfile::tempdir()?;
    for (name, text) in (dimension.files)(size) {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
        fs::write(path, text)?;
    }

    let mut best = f64::INFINITY;
    for _ in 0..RUNS {
        let start = Instant::now();
        let output = Command::new(XSDPACK)
            .args(dimension.command.split(' '))
            .env("RAYON_NUM_THREADS", "1")
            .current_dir(folder.path())
            .output()?;
        best = best.min(start.elapsed().as_secs_f64());

        if output.status.code() != Some(dimension.status) {
            let said = String::from_utf8_lossy(&output.stderr);
            let message = format!(
                "`{}` ended with {}: {said}",
                dimension.command, output.status
            );
            return Err(io::Error::other(message));
        }
    }
    Ok(best)
}
