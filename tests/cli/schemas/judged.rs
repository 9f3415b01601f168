//! Authors' mistakes in generated schemas: where Xerces and xmllint agree, so must we.
//!
//! `XSDPACK_FUZZ_CASES` sets the number of schemas, and `XSDPACK_FUZZ_SEED` the first seed.

use super::judges::{self, Question, Verdicts};
use super::{generate, slips};
use crate::support::{Ran, Scratch, fuzz_setting};
use fastrand::Rng;

/// `xs:NMTOKENS` has a `minLength` of 1, which a restriction may not lower (Datatypes §4.3.2.4).
/// libxml2 does not know that, and Xerces overlooks it when the base has a `maxLength`.
fn is_missed_by_both(ours: &Ran) -> bool {
    ours.stderr
        .contains("minLength 0 is less restrictive than base minLength 1")
}

/// How our verdict departs from the judges', if it does.
pub fn departure(ours: &Ran, theirs: &Verdicts) -> Option<&'static str> {
    let is_accepted = ours.status == Some(0);
    let is_warned_of = ours.stderr.contains("[not-portable]");

    match theirs.agreed() {
        _ if !matches!(ours.status, Some(0 | 1)) => Some("we fail"),
        Some(true) if is_missed_by_both(ours) => None,
        Some(true) if !is_accepted => Some("we refuse what both accept"),
        Some(true) if is_warned_of => Some("we warn of what both accept"),
        Some(false) if is_accepted && !is_warned_of => Some("we accept what both refuse"),
        Some(_) => None,
        // libxml2 does not compare content models, so on restrictions Xerces decides alone.
        None => match &theirs.xerces {
            Ok(()) if ours.stderr.contains("[illegal-restriction]") => {
                Some("we refuse a restriction that Xerces accepts")
            }
            Err(_) if is_accepted && !is_warned_of => Some("we accept what Xerces refuses"),
            _ => None,
        },
    }
}

#[test]
#[ignore = "needs java and xmllint"]
fn where_xerces_and_xmllint_agree_on_a_schema_so_do_we() {
    let first_seed = fuzz_setting("XSDPACK_FUZZ_SEED", 0);
    let seeds = first_seed..first_seed + fuzz_setting("XSDPACK_FUZZ_CASES", 500);
    let scratch = Scratch::new(generate::NEIGHBOURS);

    let (mut questions, mut cases) = (Vec::new(), Vec::new());
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let mut schema = generate::schema(&mut rng);
        let slip = slips::make(&mut schema, &mut rng);

        let path = format!("{seed}.xsd");
        scratch.write(&path, schema.markup());
        questions.push(Question {
            schema: scratch.path(&path),
            document: None,
        });
        cases.push((path, slip));
    }

    let (mut valid, mut invalid, mut wrong) = (0, 0, Vec::new());
    for ((path, slip), theirs) in cases.iter().zip(judges::ask(&questions)) {
        let ours = scratch.run(&["check", path, "--xsd-version", "1.0"]);
        match (departure(&ours, &theirs), theirs.agreed()) {
            (Some(how), _) => {
                let said = ours.stderr.split("warning[undocumented").next().unwrap();
                let text = scratch.read(path);
                wrong.push(format!("{path}: {how}: {slip}\n{theirs:?}\n{said}\n{text}"));
            }
            (None, Some(true)) => valid += 1,
            (None, Some(false)) => invalid += 1,
            (None, None) => {}
        }
    }

    let total = cases.len();
    println!("of {total} schemas, all three accept {valid} and refuse {invalid}");
    assert!(
        wrong.is_empty(),
        "{} differ:\n{}",
        wrong.len(),
        wrong.join("\n")
    );
    // Otherwise the generator is broken, and the comparison proves nothing.
    assert!(valid.min(invalid) > total / 5);
}
