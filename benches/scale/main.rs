//! `cargo bench` prints two tables, and `cargo bench -- WORD` only their rows with that word.
//!
//! 1. Time and memory of xsdpack, xmllint and the JDK's Xerces on generated sets. Memory is read
//!    through GNU `time`; a tool that is not installed gets a dash.
//! 2. The `growth` of time with each of the `dimensions` of an input.

mod dimensions;
mod generate;
mod growth;

use generate::{EXAMPLES, Size};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{fs, io};

const BASE: Size = Size {
    documents: 25,
    components: 1_000,
    instance_bytes: 3 << 20,
};
const SIZES: [(&str, Size); 5] = [
    ("1×", BASE),
    (
        "10× documents",
        Size {
            documents: BASE.documents * 10,
            ..BASE
        },
    ),
    (
        "10× components",
        Size {
            components: BASE.components * 10,
            ..BASE
        },
    ),
    (
        "10× instance bytes",
        Size {
            instance_bytes: BASE.instance_bytes * 10,
            ..BASE
        },
    ),
    (
        "10× all three",
        Size {
            documents: BASE.documents * 10,
            components: BASE.components * 10,
            instance_bytes: BASE.instance_bytes * 10,
        },
    ),
];
const XSDPACK: &str = env!("CARGO_BIN_EXE_xsdpack");
const JAVA_PROGRAM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/templates/verify/Verify.java");
const QUESTIONS: &str = "questions.txt";

fn main() -> io::Result<()> {
    // Cargo adds `--bench`.
    let word = std::env::args()
        .skip(1)
        .find(|word| !word.starts_with("--"));
    let is_wanted = |row: &str| word.as_ref().is_none_or(|word| row.contains(word));

    print_comparison(is_wanted)?;
    println!();
    growth::print_table(is_wanted)
}

fn print_comparison(is_wanted: impl Fn(&str) -> bool) -> io::Result<()> {
    println!("| Set | `check` | `build` | xmllint | Xerces |\n|---|---|---|---|---|");
    let examples: Vec<_> = (0..EXAMPLES)
        .map(|number| format!("example{number}.xml"))
        .collect();
    let xmllint: Vec<_> = ["xmllint", "--noout", "--schema", "main.xsd"]
        .into_iter()
        .chain(examples.iter().map(String::as_str))
        .collect();

    for (label, size) in SIZES.into_iter().filter(|(label, _)| is_wanted(label)) {
        let folder = tempfile::tempdir()?;
        generate::write(folder.path(), size)?;
        let documents: String = examples
            .iter()
            .map(|name| format!("document {name}\n"))
            .collect();
        fs::write(
            folder.path().join(QUESTIONS),
            format!("schema main.xsd\n{documents}"),
        )?;
        let tools: [(&[&str], usize); 4] = [
            (&[XSDPACK, "check"], 3),
            (&[XSDPACK, "build"], 3),
            (&xmllint, 1),
            (&["java", JAVA_PROGRAM], 1),
        ];
        let cells = tools
            .iter()
            .map(|(words, runs)| median(folder.path(), words, *runs))
            .collect::<io::Result<Vec<_>>>()?;
        println!("| {label} | {} |", cells.join(" | "));
    }
    Ok(())
}

fn median(folder: &Path, words: &[&str], runs: usize) -> io::Result<String> {
    if Command::new(words[0]).arg("--version").output().is_err() {
        return Ok("–".into());
    }
    let mut results = (0..runs)
        .map(|_| measure(folder, words))
        .collect::<io::Result<Vec<_>>>()?;
    results.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (seconds, kilobytes) = results[runs / 2];
    Ok(format!(
        "{seconds:.2} s{}",
        kilobytes
            .map(|kilobytes| format!(", {} MB", kilobytes / 1024))
            .unwrap_or_default()
    ))
}

/// Seconds, and the peak resident kilobytes.
fn measure(folder: &Path, words: &[&str]) -> io::Result<(f64, Option<u64>)> {
    const TIMED: [&str; 5] = ["time", "-f", "%M", "-o", "memory.txt"];
    let has_time = Command::new("time")
        .arg("--version")
        .output()
        .is_ok_and(|output| output.status.success());
    let words = [if has_time { &TIMED[..] } else { &[] }, words].concat();
    if folder.join("dist").exists() {
        fs::remove_dir_all(folder.join("dist"))?;
    }
    let start = Instant::now();
    let input = Stdio::from(fs::File::open(folder.join(QUESTIONS))?);
    let output = Command::new(words[0])
        .args(&words[1..])
        .current_dir(folder)
        .stdin(input)
        .output()?;
    let seconds = start.elapsed().as_secs_f64();
    let (printed, said) = (
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr),
    );
    if !output.status.success()
        || (words.contains(&JAVA_PROGRAM) && printed.lines().any(|line| line != "ok"))
    {
        return Err(io::Error::other(format!(
            "{words:?} did not accept the set: {printed}{said}"
        )));
    }
    Ok((
        seconds,
        fs::read_to_string(folder.join("memory.txt"))
            .ok()
            .and_then(|text| text.trim().parse().ok()),
    ))
}
