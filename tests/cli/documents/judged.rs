//! Authors' mistakes in generated documents: where Xerces and xmllint agree, so must we.
//!
//! `XSDPACK_FUZZ_CASES` sets the number of documents, and `XSDPACK_FUZZ_SEED` the first seed.

use super::generate::schema_and_document;
use crate::schemas::judges::{self, Question};
use crate::support::{Scratch, fuzz_setting};
use fastrand::Rng;

const DOCUMENTS_PER_SCHEMA: u64 = 50;

/// Writes a schema and its documents into the folder `seed`, and returns the documents' paths.
fn write_case(scratch: &Scratch, seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let (schema, valid) = schema_and_document(&mut rng);
    scratch.write(&format!("{seed}/main.xsd"), schema);

    let mut paths = Vec::new();
    for number in 0..DOCUMENTS_PER_SCHEMA {
        let path = format!("{seed}/{number}.xml");
        scratch.write(&path, valid.with_mistake(&mut rng).document());
        paths.push(path);
    }
    paths
}

#[test]
#[ignore = "needs java and xmllint"]
fn where_xerces_and_xmllint_agree_on_a_document_so_do_we() {
    let first_seed = fuzz_setting("XSDPACK_FUZZ_SEED", 0);
    let schemas = fuzz_setting("XSDPACK_FUZZ_CASES", 1_000).div_ceil(DOCUMENTS_PER_SCHEMA);
    let scratch = Scratch::new(&[]);

    let (mut questions, mut ours) = (Vec::new(), Vec::new());
    for seed in first_seed..first_seed + schemas {
        let schema = format!("{seed}/main.xsd");
        let paths = write_case(&scratch, seed);

        let mut arguments = vec!["validate", "--schema", &schema];
        arguments.extend(paths.iter().map(String::as_str));
        let ran = scratch.run(&arguments);
        assert_eq!(ran.stdout.lines().count(), paths.len(), "{}", ran.stderr);

        for (path, line) in paths.iter().zip(ran.stdout.lines()) {
            ours.push((path.clone(), line == format!("{path}: valid")));
            questions.push(Question {
                schema: scratch.path(&schema),
                document: Some(scratch.path(path)),
            });
        }
    }

    let (mut valid, mut invalid, mut wrong) = (0, 0, Vec::new());
    for ((path, is_valid), verdicts) in ours.into_iter().zip(judges::ask(&questions)) {
        match verdicts.agreed() {
            Some(agreed) if agreed != is_valid => {
                wrong.push(format!("{path}: {verdicts:?}\n{}\n", scratch.read(&path)));
            }
            Some(true) => valid += 1,
            Some(false) => invalid += 1,
            None => {}
        }
    }

    println!(
        "of {} documents, all three accept {valid} and refuse {invalid}",
        questions.len()
    );
    assert!(
        wrong.is_empty(),
        "{} differ:\n{}",
        wrong.len(),
        wrong.join("\n")
    );
    // Otherwise the generator is broken, and the comparison proves nothing.
    assert!(valid.min(invalid) > questions.len() / 10);
}
