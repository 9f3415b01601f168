//! Authors' mistakes in published schemas, judged by Xerces and xmllint in XSD 1.0, and by Python's
//! xmlschema in XSD 1.1.
//!
//! `XSDPACK_FUZZ_CASES` sets the number of schemas, and `XSDPACK_FUZZ_SEED` the first seed.

use super::judged::departure;
use super::judges::{self, Question, Verdicts};
use super::slips;
use super::tree::Node;
use crate::support::{Ran, Scratch, fuzz_setting, repository};
use fastrand::Rng;

/// Paths under `../shared`. Each schema stands alone, and all three judges load it.
const PUBLISHED: &[&str] = &[
    "corpus/musicxml-4.0.0/schema/container.xsd",
    "corpus/netex-1.3.1/xsd/gml/basicTypes.xsd",
    "corpus/netex-1.3.1/xsd/netex_framework/netex_utility/netex_utility_types.xsd",
    "corpus/ubl-2.4.0/xsd/common/BDNDR-CCTS_CCT_SchemaModule-1.1.xsd",
    "harder-repos/phpunit/schema/9.6.xsd",
    "harder-repos/sdmx/schemas/SDMXCommonReferences.xsd",
    "harder-repos/ssp/schema/SystemStructureCommon.xsd",
    "harder-repos/vast/vast_4.2.xsd",
    "repos/mets/v2/mets2.xsd",
    "repos/neuroml/Schemas/NeuroML2/NeuroML_v2beta3.xsd",
    "repos/votable/VOTable.xsd",
];

/// Prints a line for each file: `accepted`, or the reason for its refusal.
const XMLSCHEMA: &str = "
import sys, warnings, xmlschema
warnings.simplefilter('ignore')
for path in sys.argv[1:]:
    try:
        xmlschema.XMLSchema11(path)
        print('accepted')
    except Exception as refusal:
        print(' '.join(str(refusal).split())[:200])
";

/// Where xmlschema refuses what XSD 1.1 allows: a part of its message for each.
const WRONG_REFUSALS: &[&str] = &[
    // It says so of a QName without a prefix. Xerces and xmllint accept that as a default too.
    "is not compatible with attribute's type",
];

/// Where it accepts what XSD 1.1 forbids: a part of our message for each.
const WRONG_ACCEPTANCES: &[&str] = &[
    // Structures §3.4.3, clause 1, which is new in XSD 1.1.
    "a type with simple content cannot be mixed",
];

/// The schema without its annotations, and with the prefix that `slips` writes.
fn read(path: &str) -> Node {
    fn drop_annotations(node: &mut Node) {
        node.children.retain(|child| child.kind != "annotation");
        node.children.iter_mut().for_each(drop_annotations);
    }

    let bytes = std::fs::read(repository("../shared").join(path)).unwrap();
    let mut schema = Node::parse(&String::from_utf8_lossy(&bytes).replace('\'', "&apos;"));
    drop_annotations(&mut schema);
    schema.set("xmlns:xs", "http://www.w3.org/2001/XMLSchema");
    schema
}

/// How our verdict in XSD 1.1 departs from xmlschema's, if it does.
fn departure_in_1_1(ours: &Ran, xmlschema: &str, in_1_0: &Verdicts) -> Option<&'static str> {
    let has_any = |text: &str, parts: &[&str]| parts.iter().any(|part| text.contains(part));
    match (ours.status, xmlschema) {
        (Some(0), "accepted") => None,
        (Some(0), refusal) if has_any(refusal, WRONG_REFUSALS) => None,
        (Some(0), _) => Some("we accept what xmlschema refuses"),
        // xmlschema leaves many rules unchecked, so a refusal in XSD 1.0 backs ours.
        (Some(1), "accepted")
            if in_1_0.xerces.is_ok() && !has_any(&ours.stderr, WRONG_ACCEPTANCES) =>
        {
            Some("we refuse what xmlschema accepts")
        }
        (Some(1), _) => None,
        _ => Some("we fail"),
    }
}

#[test]
#[ignore = "needs java, xmllint, Python's xmlschema and the published schemas in ../shared"]
fn mistakes_in_published_schemas_are_judged_as_other_processors_do() {
    if !repository("../shared/corpus").is_dir() {
        return println!("skipped: there is no ../shared/corpus");
    }
    let originals: Vec<_> = PUBLISHED.iter().map(|path| read(path)).collect();
    let first_seed = fuzz_setting("XSDPACK_FUZZ_SEED", 0);
    let scratch = Scratch::new(&[]);

    let (mut paths, mut mistakes) = (Vec::new(), Vec::new());
    for seed in first_seed..first_seed + fuzz_setting("XSDPACK_FUZZ_CASES", 150) {
        let mut rng = Rng::with_seed(seed);
        let index = rng.usize(..originals.len());
        let mut schema = originals[index].clone();
        mistakes.push(format!(
            "{}: {}",
            PUBLISHED[index],
            slips::make(&mut schema, &mut rng)
        ));

        let path = format!("{seed}.xsd");
        scratch.write(&path, schema.markup());
        paths.push(path);
    }

    let question = |path: &String| Question {
        schema: scratch.path(path),
        document: None,
    };
    let in_1_0 = judges::ask(&paths.iter().map(question).collect::<Vec<_>>());
    let mut python = scratch.command("/usr/bin/python3");
    let in_1_1 = Ran::of(python.args(["-c", XMLSCHEMA]).args(&paths))
        .exits(0)
        .stdout;
    assert_eq!(in_1_1.lines().count(), paths.len());

    let mut wrong = Vec::new();
    for (index, (path, xmlschema)) in paths.iter().zip(in_1_1.lines()).enumerate() {
        let (mistake, theirs) = (&mistakes[index], &in_1_0[index]);
        let [old, new] =
            ["1.0", "1.1"].map(|version| scratch.run(&["check", path, "--xsd-version", version]));

        for (how, ours) in [
            (departure(&old, theirs), &old),
            (departure_in_1_1(&new, xmlschema, theirs), &new),
        ] {
            if let Some(how) = how {
                let said = ours.stderr.lines().find(|line| line.starts_with("error"));
                wrong.push(format!(
                    "{path}: {how}: {mistake}\n  {said:?}\n  {theirs:?}\n  {xmlschema}"
                ));
            }
        }
    }

    let count = |verdict| {
        in_1_0
            .iter()
            .filter(|theirs| theirs.agreed() == Some(verdict))
            .count()
    };
    let (total, valid, invalid) = (paths.len(), count(true), count(false));
    println!("of {total} schemas, Xerces and xmllint accept {valid} and refuse {invalid}");
    assert!(
        wrong.is_empty(),
        "{} differ:\n{}",
        wrong.len(),
        wrong.join("\n")
    );
    // Otherwise the originals are broken, and the comparison proves nothing.
    assert!(valid.min(invalid) > total / 5);
}
