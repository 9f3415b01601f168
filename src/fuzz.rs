//! Mutation fuzzing of everything that reads a project. `XSDPACK_FUZZ_CASES` lengthens the run.

use crate::diagnostic::{Diagnostic, Report, codes, render};
use crate::project::{Files, Project, RelPath};
use crate::xml::{Document, TextFile};
use crate::{load, release, testing};
use proptest::prelude::*;
use proptest::sample::Index;

const CATALOG: &str = "<!DOCTYPE catalog PUBLIC 'p' 's' [<!ENTITY b 'lib/'><!ATTLIST group prefer CDATA 'public'><!ENTITY % p '<!ENTITY q \"&#38;#60;\">'>%p;]>
<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><group xml:base='&b;'><rewriteSystem systemIdStartString='http://e.org/' rewritePrefix='./'/>
<delegateURI uriStartString='urn:' catalog='../catalog.xml'/></group><public publicId='-//a//b' uri='x%20y'/><![CDATA[é]]><?pi x?><!-- c --></catalog>";
const MAIN: &str = "<?xml version='1.0' encoding='UTF-8'?>
<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='urn:t' xmlns:t='urn:t' targetNamespace='urn:t' elementFormDefault='qualified'>
<xs:import namespace='urn:u' schemaLocation='http://e.org/u.xsd'/>
<xs:element name='r' type='T'><xs:annotation><xs:documentation>*A* <b>b</b> [c](d)</xs:documentation></xs:annotation>
<xs:key name='k'><xs:selector xpath='.//t:v|t:r/*'/><xs:field xpath='.'/></xs:key>
<xs:keyref name='f' refer='k'><xs:selector xpath='.'/><xs:field xpath='@to'/></xs:keyref></xs:element>
<xs:complexType name='T'><xs:choice maxOccurs='3'><xs:element name='v' type='V' default='a1'/><xs:element ref='r'/><xs:any namespace='##other'/></xs:choice>
<xs:attribute name='to' type='V'/></xs:complexType>
<xs:simpleType name='V'><xs:restriction base='xs:token'><xs:pattern value='[\\i-[:]]\\p{Nd}{1,2}|(é\\.)+'/><xs:maxLength value='9'/></xs:restriction></xs:simpleType>
</xs:schema>";
const FILES: [(&str, &str); 6] = [
    ("main.xsd", MAIN),
    ("catalog.xml", CATALOG),
    (
        "a.xml",
        "<r xmlns='urn:t' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:schemaLocation='urn:t &#109;.xsd' to='b2'><v/><v>b&#50;</v></r>",
    ),
    (
        "xsdpack.toml",
        "[package]\nname='t'\nversion='1.0.0'\n[schemas]\nentries=['m*.xsd']\ncatalogs=['catalog.xml']\n[examples]\nvalid=['a.xml']\n",
    ),
    (
        "README.md",
        "# T\n\n[a](a.xml#x) ![b](<lib/u.xsd>) <a href='#t'>c</a>",
    ),
    (
        "lib/u.xsd",
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:u'><element name='u'/></schema>",
    ),
];
const PIECES: &[&str] = &[
    "",
    "<",
    ">",
    "&",
    "'",
    "\"",
    "/",
    "..",
    ":",
    "%",
    "é",
    "\u{feff}",
    "\r",
    "\n",
    " ",
    "\\",
    "[",
    "]",
    "{",
    "|",
    "*",
    "0",
    "99999999999",
    "-",
    "#",
    "\0",
];

/// Where, how many bytes go, and what comes instead: a piece, or a stretch of the file itself.
type Mutation = (Index, usize, Result<&'static str, (Index, usize)>);

fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    let insertion =
        prop::result::maybe_ok(prop::sample::select(PIECES), (any::<Index>(), 1..60usize));
    prop::collection::vec(
        (
            any::<Index>(),
            prop_oneof![0..2usize, 0..30usize],
            insertion,
        ),
        1..3,
    )
}

/// Half the mutations are aimed at attribute values, since most others only break the markup.
fn mutated(text: &str, mutations: &[Mutation]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (at, length, insertion) in mutations {
        let anywhere = at.index(bytes.len() + 1);
        let start = match memchr::memmem::find(&bytes[anywhere..], b"='") {
            Some(value) if *length < 2 => {
                (anywhere + value + 2 + at.index(997) % 4).min(bytes.len())
            }
            _ => anywhere,
        };

        let inserted = match insertion {
            Ok(piece) => piece.as_bytes(),
            Err((from, length)) => text.as_bytes()[from.index(text.len())..]
                .chunks(*length)
                .next()
                .unwrap_or_default(),
        };
        bytes.splice(
            start..(start + length).min(bytes.len()),
            inserted.iter().copied(),
        );
    }
    bytes
}

fn config(factor: u32) -> ProptestConfig {
    testing::seeded(factor * testing::fuzz_cases(200))
}

proptest! {
    #![proptest_config(config(20))]
    #[test]
    fn xml_is_read_or_refused_at_a_place(file in 0..3usize, mutations in mutations()) {
        let bytes = mutated(FILES[file].1, &mutations);
        match TextFile::decode("f", bytes.clone()).and_then(Document::parse) {
            Ok(document) => prop_assert_eq!(document.file.edited(&[]), bytes),
            Err(error) => {
                let report = Report { diagnostics: vec![error] };
                prop_assert!(render::report(&report, Default::default()).contains("--> f:"));
            }
        }
    }
}

proptest! {
    #![proptest_config(config(1))]
    #[test]
    fn a_damaged_project_is_built_or_refused_with_a_reason(file in prop_oneof![Just(0), 0..FILES.len()], mutations in mutations()) {
        let (folder, mut report) = (tempfile::tempdir().unwrap(), Report::default());
        let contents = FILES.iter().enumerate().map(|(index, (path, text))| (RelPath::new(path), mutated(text, if index == file { &mutations } else { &[] })));
        let files = Files::folder(folder.path()).unwrap().with_contents(contents);
        let built = Project::from_files(files, &mut report).and_then(|project| load::from_project(project, None, &mut report)).and_then(|loaded| {
            let checked = release::check(loaded, None, &mut report);
            let built = release::build(&checked, folder.path(), Default::default(), &mut report)?;
            crate::verify::verify(&built.folder, &[], &mut report)
        });
        let is_built = report.keep(built).is_some();
        let text = render::report(&report, Default::default());
        prop_assert!(is_built || report.errors().next().is_some());
        prop_assert!(report.errors().all(|error| ![&codes::INTERNAL_ERROR, &codes::RELEASE_INVALID].contains(&error.code)), "{}", text);
    }
}

/// A document that uses every production of the prolog.
const PROLOG: &str = "<?xml version='1.0' encoding='UTF-8' standalone='no'?><!-- a --><?p i?>
<!DOCTYPE r [<!ELEMENT r (#PCDATA|a)*><!ELEMENT a ((b,c?)|d+)*><!ELEMENT b EMPTY><!NOTATION n PUBLIC 'p' 's'>
<!ENTITY u SYSTEM 'u' NDATA n><!ENTITY t 'x&#65;'><!ENTITY e '<b>&t;</b>'><!-- b --><?p?>
<!ATTLIST a i ID #REQUIRED j (k|l) 'k' m NOTATION (n) #IMPLIED o CDATA #FIXED '&t;'>]>
<r xmlns:p='urn:p'><a p:i='&t;&#x41;'>&e;</a><![CDATA[<]]><?p i?><!-- c -->&amp;</r><!-- d -->";

/// Whether xmllint finds the file well-formed; `None` if it has doubts that are no verdict.
fn xmllint_verdict(bytes: &[u8]) -> Option<bool> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let output = std::process::Command::new("xmllint")
        .args(["--nonet", "--noout"])
        .arg(file.path())
        .output()
        .unwrap();

    // It also refuses some system identifiers, which is not a matter of well-formedness.
    let complaints = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() && !complaints.contains("Fragment not allowed") {
        return Some(false);
    }
    complaints.is_empty().then_some(true)
}

/// Whether this is one of the faults that libxml2 is known to overlook.
fn xmllint_overlooks(error: &Diagnostic, bytes: &[u8]) -> bool {
    // It stops reading at a NUL, knows more encodings, and takes a few spaces for optional.
    bytes.contains(&0)
        || *error.code == codes::ENCODING_INVALID
        || *error.code == codes::EXTERNAL_ENTITY
        || error.message == "expected a space here" && is_after_optional_space(error)
}

fn is_after_optional_space(error: &Diagnostic) -> bool {
    let place = error.place().unwrap();
    let (before, after) = place.file.text.split_at(place.span.start());
    before.ends_with("<!DOCTYPE") || after.starts_with("standalone")
}

proptest! {
    #![proptest_config(config(10))]
    #[test]
    #[ignore = "needs xmllint"]
    fn xml_is_well_formed_exactly_when_xmllint_says_so(
        text in prop::sample::select(&[PROLOG, PROLOG, CATALOG, MAIN][..]),
        mutations in mutations(),
    ) {
        let bytes = mutated(text, &mutations);
        let shown = String::from_utf8_lossy(&bytes);
        let ours = TextFile::decode("f", bytes.clone()).and_then(Document::parse);

        match (ours, xmllint_verdict(&bytes)) {
            (Ok(_), Some(false)) => prop_assert!(false, "only we accept {shown}"),
            (Err(error), Some(true)) => {
                prop_assert!(xmllint_overlooks(&error, &bytes), "{} in {shown}", error.message);
            }
            _ => {}
        }
    }
}
