//! `review`.

use super::*;
use pulldown_cmark::{Event, Parser, Tag, TagEnd};

/// The project, with a copy in `old`, which needs no git.
fn with_base() -> Scratch {
    let project = fleet();
    for path in ["xsdpack.toml", "fleet.xsd", "examples/a.xml"] {
        project.write(&format!("old/{path}"), project.read(path));
    }
    project
}

fn documented(name: &str, text: &str) -> String {
    format!(
        "<xs:element name='{name}' type='xs:string' minOccurs='0'>\
         <xs:annotation><xs:documentation>{text}</xs:documentation></xs:annotation></xs:element>"
    )
}

#[test]
fn it_shows_what_is_new_the_wording_and_only_the_new_findings() {
    let project = with_base();
    project.add_to_bike(LAMP);
    project.edit("fleet.xsd", "The number on the frame", "The serial number");

    let review = project.call("review old --format markdown").exits(0).stdout;
    let parts = [
        "minor step",
        "lamp [0..1] Depot",
        "@places [0..1] xs:positiveInteger",
        "- The number on the frame.",
        "+ The serial number.",
    ];
    assert_in_order(&review, &parts);

    let annotations = project.call("review old --format github").exits(0).stdout;
    assert_has(&annotations, &["file=fleet.xsd,line=17,", "lamp"]);
    assert_lacks(&annotations, &["fax", "email", "bell", "coverage"]);
}

#[test]
fn a_break_is_shown_and_left_to_the_gate_but_an_error_fails() {
    let project = with_base();
    project.append("xsdpack.toml", "[versioning]\nbaseline = 'old'\n");
    project.remove(BELL);
    let review = project.call("review old").exits(0).stdout;
    assert_in_order(
        &review,
        &["element `bell` was removed", "<bell>", "major step"],
    );
    let annotations = project.call("review old --format github").exits(0);
    annotations.prints("title=breaking-change");

    project.remove(r#"<xs:enumeration value="red"/>"#);
    project
        .call("review old")
        .exits(1)
        .prints("examples/a.xml:");

    project.edit("fleet.xsd", "f:Bike", "f:Bicycle");
    let review = project.call("review old --format markdown").exits(1);
    review.prints("Bicycle").prints("Nothing was compared");
}

#[test]
fn a_long_witness_is_shown_around_its_break() {
    let project = with_base();
    let required = (0..20).map(|it| format!("<xs:element name='e{it}' type='xs:int'/>"));
    let bike = r#"<xs:element name="bike""#;
    let padded = required.collect::<String>() + bike;
    for path in ["old/fleet.xsd", "fleet.xsd"] {
        project.edit(path, bike, &padded);
    }
    project.remove(BELL);

    let review = project.call("review old").stdout;
    assert_has(&review, &["<bell>"]);
    assert_lacks(&review, &["<e3>"]);
    project.call("review old --verbose").prints("<e3>");
    project.call("review old --format markdown").prints("<e3>");
}

#[test]
fn an_accepted_break_shows_its_reason_and_needs_no_major_step() {
    let project = with_base();
    project.remove(BELL);
    let accepted = "[[versioning.accept]]\npath = '/fleet/bike/bell'\nreason = 'Never used.'\n";
    project.append("xsdpack.toml", accepted);
    let review = project.call("review old").exits(0);
    review.prints("accepted: Never used.").prints("minor step");
}

#[test]
fn a_subtree_has_choices_values_and_documentation_and_ends_at_a_recursion() {
    let project = with_base();
    project.add_to_bike("<xs:element ref='f:part' maxOccurs='unbounded'/>");
    project.define(&format!(
        "<xs:element name='part' type='f:Part'/>
         <xs:complexType name='Part'><xs:choice>
           <xs:element ref='f:part' maxOccurs='2'/><xs:element name='paint' type='f:Colour'/>{}
         </xs:choice><xs:attribute name='id' type='xs:ID' use='required'/></xs:complexType>",
        documented("note", "Free text.")
    ));

    let review = project.call("review old").exits(1).stdout;
    let subtree = "    | part [1..*] Part
    |   @id [1] xs:ID
    |   (one of) [1]
    |     part [1..2] Part
    |     paint [1] Colour (red | green | teal)
    |     note [0..1] xs:string: Free text.
";
    assert_in_order(&review, &["required element `part` was added", subtree]);
    assert_lacks(&review, &["Other changes"]);
}

#[test]
fn of_two_findings_alike_the_one_on_the_new_line_is_new() {
    let project = with_base();
    project.add_to_bike(FAX);
    let annotations = project.call("review old --format github").exits(0).stdout;
    let on_fax: Vec<_> = annotations
        .lines()
        .filter(|it| it.contains("fax"))
        .collect();
    assert!(!on_fax.is_empty(), "{annotations}");
    assert!(
        on_fax.iter().all(|it| !it.contains("line=25,")),
        "{annotations}"
    );
}

#[test]
fn new_line_ends_and_indentation_bring_no_finding() {
    let project = with_base();
    let reformatted = project.read("fleet.xsd").replace("\n  ", "\r\n\r\n\t");
    project.write("fleet.xsd", reformatted);
    assert_eq!(
        project.call("review old --format github").exits(0).stdout,
        ""
    );
}

#[test]
fn a_long_text_is_shown_around_its_change() {
    let project = with_base();
    let text = (1..200)
        .map(|number| format!("w{number} "))
        .collect::<String>();
    for path in ["old/fleet.xsd", "fleet.xsd"] {
        project.edit(path, "One bicycle.", &text);
    }
    project.edit("fleet.xsd", "w100 ", "hundred ");

    let review = project.call("review old").exits(0).stdout;
    assert_in_order(
        &review,
        &["- … w94", "w100", "+ … w94", "hundred", "patch step"],
    );
    assert_lacks(&review, &["w50", "w150"]);
}

#[test]
fn text_from_a_schema_mentions_nobody_and_is_no_command() {
    let project = with_base();
    let text = "@octocat #12 &lt;img src=x> ``` ~~~ [a](http://example.org)\n::error::a ##[error]b";
    project.add_to_bike(&documented("lamp", text));
    project.edit("fleet.xsd", "One bicycle.", text);
    project.edit("fleet.xsd", "teal", "` @octocat `&#10;::error::c");

    let review = project.call("review old --format markdown").exits(0).stdout;
    assert_has(&review, &["@octocat"]);
    let mut is_in_code = false;
    for event in Parser::new(&review) {
        match event {
            Event::Start(Tag::CodeBlock(_)) => is_in_code = true,
            Event::End(TagEnd::CodeBlock) => is_in_code = false,
            Event::Start(Tag::Link { .. }) => panic!("{review}"),
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) if !is_in_code => {
                assert_lacks(&text, &["@", "#", "<img"]);
            }
            _ => {}
        }
    }

    for format in ["text", "markdown", "github"] {
        let out = project
            .call(&format!("review old --format {format}"))
            .stdout;
        assert!(
            !out.lines().any(|it| it.trim().starts_with("::error::")),
            "{out}"
        );
        assert_lacks(&out, &["##["]);
    }
}

#[test]
fn a_large_review_fits_in_a_comment_and_says_what_it_leaves_out() {
    let project = with_base();
    let words = "Some words. ".repeat(20);
    let roots = (0..500).map(|number| documented(&format!("e{number}"), &words));
    project.define(&roots.collect::<String>().replace(" minOccurs='0'", ""));

    project.define(
        &(0..900)
            .map(|it| format!("<xs:element name='f{it}'/>"))
            .collect::<String>(),
    );

    let review = project.call("review old --format markdown").exits(0).stdout;
    assert!(review.chars().count() < 65_536);
    assert_has(
        &review,
        &[
            "shows it in full",
            "more, which `xsdpack review --verbose` lists",
        ],
    );
    assert!(project.call("review old").stdout.lines().count() < 80);
}

#[test]
fn a_change_that_repairs_its_base_passes() {
    let project = with_base();
    project.edit("old/fleet.xsd", "f:Bike", "f:Bicycle");
    project.call("review old").exits(0).says("base-not-loaded");
    project.call("review older").exits(2);
}

#[test]
#[ignore = "needs git"]
fn what_the_base_has_gained_since_is_not_taken_for_a_removal() {
    let project = released_fleet();
    project.git("branch topic");
    project.add_to_bike(LAMP);
    project.commit(&[]);
    project.git("checkout -q topic");
    project.edit("fleet.xsd", "One bicycle.", "One bike.");

    let review = project
        .call("review git:main")
        .exits(0)
        .prints("patch step");
    assert_lacks(&review.stdout, &["lamp"]);
    project.call("review git:mian").exits(2).says("mian");
}

#[test]
#[ignore = "needs git"]
fn a_change_may_add_the_project() {
    let repository = Scratch::new(&[("README.md", "Soon.")]);
    repository.commit(&[]);
    repository.call("init spec").exits(0);
    repository
        .call("review git:main spec")
        .exits(0)
        .says("base-not-loaded");
}

#[test]
fn a_change_to_a_schema_and_to_its_copy_is_told_once() {
    let project = with_base();
    project.add_to_bike(LAMP);
    project.remove(FAX);
    for folder in ["", "old/"] {
        let copy = project.read(&format!("{folder}fleet.xsd"));
        project.write(&format!("{folder}merged.xsd"), copy);
        let entries = "\"fleet.xsd\", \"merged.xsd\"";
        project.edit(&format!("{folder}xsdpack.toml"), "\"fleet.xsd\"", entries);
    }

    let review = project.call("review old").exits(0).stdout;
    assert_has(&review, &["new element lamp\n", "and 1 other place: "]);
    assert_eq!(review.matches("/bike/rider/fax").count(), 1, "{review}");
}
