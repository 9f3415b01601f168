//! Mistakes in published examples, and in a document of XSD 1.1, against other processors.
//!
//! `XSDPACK_FUZZ_CASES` sets the number of documents, and `XSDPACK_FUZZ_SEED` the seed.

use super::mutate::Original;
use crate::schemas::judges::{self, Question};
use crate::support::*;
use fastrand::Rng;

/// NeTEx is left out, as xmllint takes half a minute to load it for each document.
const SETS: [&str; 4] = [
    "datacite-4.6.0",
    "cyclonedx-1.6.0",
    "ubl-2.4.0",
    "iwxxm-2025.2.0",
];
const LARGEST_EXAMPLE: usize = 50_000;

/// Prints `True` or `False` for each document after the schema. Where xmlschema crashes, it
/// has no verdict.
const XMLSCHEMA: &str = "import sys, xmlschema
schema = xmlschema.XMLSchema11(sys.argv[1])
for path in sys.argv[2:]:
    try: print(schema.is_valid(path))
    except Exception: print(None)";

/// Writes `count` mutations of `originals`, and returns their paths.
fn write_mutations(scratch: &Scratch, originals: &[Original], count: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(fuzz_setting("XSDPACK_FUZZ_SEED", 0));
    let mut paths = Vec::new();
    for number in 0..count {
        let path = format!("mutated/{number}.xml");
        let original = &originals[rng.usize(..originals.len())];
        scratch.write(&path, original.mutated(&mut rng));
        paths.push(path);
    }
    paths
}

fn our_verdicts(scratch: &Scratch, schema: &str, paths: &[String]) -> Vec<bool> {
    let ran = Ran::of(
        scratch
            .command(XSDPACK)
            .args(["validate", "--schema", schema])
            .args(paths),
    );
    assert_eq!(ran.stdout.lines().count(), paths.len(), "{}", ran.stderr);
    ran.stdout
        .lines()
        .map(|line| line.ends_with(": valid"))
        .collect()
}

/// `theirs` has `None` where the other processors do not agree with each other.
fn assert_agreement(scratch: &Scratch, schema: &str, paths: &[String], theirs: &[Option<bool>]) {
    let ours = our_verdicts(scratch, schema, paths);
    for ((path, ours), theirs) in paths.iter().zip(ours).zip(theirs) {
        if *theirs == Some(!ours) {
            let said = scratch.run(&["validate", "--schema", schema, path]).stderr;
            panic!("{schema}: we say {ours} of\n{}\n{said}", scratch.read(path));
        }
    }

    let count = |verdict| theirs.iter().filter(|&&one| one == Some(verdict)).count();
    println!(
        "{schema}: of {}, all accept {} and refuse {}",
        paths.len(),
        count(true),
        count(false)
    );
    // Otherwise the mutations are broken, and the comparison proves nothing.
    assert!(count(true) > 0 && count(false) > 0);
}

/// Builds `set` into `release`, and gives the entry that has the most examples, with those.
fn released_examples(scratch: &Scratch, set: &str) -> (String, Vec<Original>) {
    let project = repository("../shared/corpus").join(set);
    scratch
        .run(&["build", project.to_str().unwrap(), "--out", "."])
        .exits(0);

    let index: serde_json::Value =
        serde_json::from_str(&scratch.read(&format!("{set}/release.json"))).unwrap();
    let examples = index["examples"].as_array().unwrap();
    let count = |entry: &&_| {
        examples
            .iter()
            .filter(|one| one["entry"] == **entry)
            .count()
    };
    let entries = examples.iter().map(|one| &one["entry"]);
    let entry = entries.max_by_key(count).unwrap();

    let mut originals = Vec::new();
    for example in examples
        .iter()
        .filter(|one| one["expect"] == "valid" && one["entry"] == *entry)
    {
        let path = format!("{set}/{}", example["path"].as_str().unwrap());
        let bytes = std::fs::read(scratch.path(&path)).unwrap();
        if bytes.len() <= LARGEST_EXAMPLE {
            originals.push(Original::new(bytes));
        }
    }
    (format!("{set}/{}", entry.as_str().unwrap()), originals)
}

#[test]
#[ignore = "needs java, xmllint and the published sets in ../shared"]
fn mistakes_in_published_examples_are_judged_as_xerces_and_xmllint_do() {
    if !repository("../shared/corpus").is_dir() {
        return println!("skipped: there is no ../shared/corpus");
    }
    let count = fuzz_setting("XSDPACK_FUZZ_CASES", 200) / SETS.len() as u64;

    for set in SETS {
        let scratch = Scratch::new(&[]);
        let (entry, originals) = released_examples(&scratch, set);
        let paths = write_mutations(&scratch, &originals, count);

        let question = |path: &String| Question {
            schema: scratch.path(&entry),
            document: Some(scratch.path(path)),
        };
        let answers = judges::ask(&paths.iter().map(question).collect::<Vec<_>>());
        let theirs: Vec<_> = answers.iter().map(judges::Verdicts::agreed).collect();
        assert_agreement(&scratch, &entry, &paths, &theirs);
    }
}

#[test]
#[ignore = "needs Python's xmlschema"]
fn mistakes_in_xsd_1_1_are_judged_as_xmlschema_does() {
    let scratch = Scratch::new(&[("depot.xsd", include_str!("depot.xsd"))]);
    let original = Original::new(include_bytes!("depot.xml").into());
    let paths = write_mutations(
        &scratch,
        &[original],
        fuzz_setting("XSDPACK_FUZZ_CASES", 500),
    );

    let mut python = scratch.command("/usr/bin/python3");
    let answers = Ran::of(python.args(["-c", XMLSCHEMA, "depot.xsd"]).args(&paths)).exits(0);
    let theirs: Vec<_> = answers
        .stdout
        .lines()
        .map(|line| line.to_lowercase().parse().ok())
        .collect();
    assert_agreement(&scratch, "depot.xsd", &paths, &theirs);
}
