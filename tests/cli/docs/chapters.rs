//! Chapters: their links, includes and snippets, and the book that they make.

use super::{Built, Page, project};
use crate::support::Scratch;

const FLEET: &str = r#"
<xs:element name="fleet"><xs:complexType><xs:sequence>
  <xs:element name="bike" type="Bike" maxOccurs="unbounded"/>
  <xs:element ref="depot" minOccurs="0"/>
</xs:sequence></xs:complexType></xs:element>
<xs:complexType name="Bike"><xs:sequence>
  <xs:element name="frame" type="xs:string"><xs:annotation>
    <xs:documentation>The number on the frame.</xs:documentation></xs:annotation></xs:element>
  <xs:choice minOccurs="0"><xs:element name="colour" type="Colour"/><xs:element name="name"/></xs:choice>
</xs:sequence><xs:attribute name="gears" type="xs:int" default="3"/></xs:complexType>
<xs:element name="depot" type="Depot"/>
<xs:element name="shed" substitutionGroup="depot"/>
<xs:complexType name="Depot"><xs:sequence><xs:element name="name"/></xs:sequence></xs:complexType>
<xs:simpleType name="Colour"><xs:restriction base="xs:token">
  <xs:enumeration value="red"/><xs:enumeration value="teal"/></xs:restriction></xs:simpleType>"#;

const EXAMPLE: &str = "<fleet xmlns='urn:t'>
  <bike><frame>A1</frame></bike>
  <bike>
    <frame>B2</frame>
  </bike>
</fleet>";

fn fleet(chapter: &str) -> Scratch {
    let settings = "[examples]\nvalid = ['my fleet.xml']\n[docs]\npages = ['spec/*.md']\n";
    let files = [("spec/bikes.md", chapter), ("my fleet.xml", EXAMPLE)];
    project(settings, FLEET, &files)
}

/// The line and the message of each warning on the chapter, which `check` and `doc` agree on.
fn faults(chapter: &str) -> Vec<(usize, String)> {
    let scratch = fleet(chapter);
    let of = |command| {
        let said = scratch.run(&[command, "--verbose"]).exits(0).stderr;
        let lines: Vec<_> = said.lines().collect();

        let mut found = Vec::new();
        for pair in lines.windows(2) {
            if let Some((_, place)) = pair[1].split_once("--> spec/bikes.md:") {
                let line = place.split(':').next().unwrap().parse::<usize>().unwrap();
                found.push((line, pair[0].to_owned()));
            }
        }
        found.sort();
        found
    };

    let found = of("check");
    assert_eq!(found, of("doc"));
    found
}

#[track_caller]
fn assert_faults(chapter: &str, wanted: &[(usize, &str)]) {
    let found = faults(chapter);
    let agrees = |((line, message), (at, words)): (&(usize, String), &(usize, &str))| {
        line == at && message.starts_with("warning") && message.contains(words)
    };
    assert!(
        found.len() == wanted.len() && found.iter().zip(wanted).all(agrees),
        "{found:#?}"
    );
}

#[test]
fn names_and_paths_are_links_and_their_pages_link_back() {
    let built = Built::of(fleet(
        "# Bicycles\nA `Bike`, a `name` and a `unicycle`.\n## Paint\n\
         [a](xsd:/fleet/bike[1]/colour) [b](xsd:Bike/@gears) [c](xsd:~Depot) [d](xsd:/t:fleet/shed/name)",
    ));

    built
        .page("doc/pages/spec/bikes.html")
        .has(r#"<a href="../../reference/t/type/Bike.html"><code>Bike</code></a>"#)
        .has("a <code>name</code> and a <code>unicycle</code>")
        .has(r#"explorer/fleet.html#/fleet/bike/colour">a<"#)
        .has(r#"type/Bike.html#/@gears">b<"#)
        .has(r#"type/Depot.html">c<"#)
        .has(r#"explorer/fleet.html#/fleet/shed/name">d<"#);
    built
        .component("type/Bike")
        .shows("Described in Bicycles, Bicycles › Paint")
        .has("pages/spec/bikes.html#paint");
    built.component("type/Colour").lacks("Described in");
}

#[test]
fn each_dead_link_is_told_on_its_own_line() {
    assert_faults(
        "[a](xsd:Bkie)\r\n`xsd:Bkie`\r\n[a](xsd:Bkie)\r\n[b](xsd:/fleet/bike/horn)\r\n[c](xsd:name)\r\n\
         [d](xsd:/bike)\r\n[e](gone.md)\r\n[e](gone.md)\r\n[f](xsd:)\r\n",
        &[
            (1, "nothing named `Bkie`"),
            (3, "nothing named `Bkie`"),
            (4, "`bike` has no child `horn`"),
            (5, "`name` names 2 things"),
            (6, "no document starts with `bike`"),
            (7, "`gone.md` leads to no file"),
            (8, "`gone.md` leads to no file"),
            (9, "nothing named"),
        ],
    );
}

#[test]
fn a_snippet_is_found_whatever_ends_the_lines() {
    for end in ["\r\n", "\r"] {
        let chapter = ["Text", "```xml", "<fleet xmlns='urn:t'/>", "```"].join(end);
        fleet(&chapter)
            .run(&["check"])
            .exits(0)
            .says("snippet-invalid");
    }
}

#[test]
fn no_snippet_goes_unchecked_in_silence() {
    for (snippet, code) in [
        ("<f:fleet/>", "snippet-invalid"),
        (
            "<?xml version='1.0'?>\n<fleet xmlns='urn:t' id=3/>",
            "snippet-invalid",
        ),
        ("<bike", "snippet-invalid"),
        ("<bike><colour>mauve</colour></bike>", "snippet-unchecked"),
    ] {
        let ran = fleet(&format!("```xml\n{snippet}\n```")).run(&["check"]);
        ran.exits(0).says(code);
    }

    let ran = fleet("```xml,invalid\n<stranger/>\n```").run(&["check"]);
    ran.exits(0).says("snippet-unchecked");
}

#[test]
fn includes_show_what_the_project_has_now() {
    let chapter = "Before\n{{#table Bike}}\nafter.\n\n- {{#nothing}}\n\n  {{#values /fleet/bike/colour}}\n\n\
                   {{#diagram Depot}}\n{{#example ../my fleet.xml /fleet/bike[2]}}\n\n`{{#table Bike}}`";
    let built = Built::of(fleet(chapter));

    built
        .page("doc/pages/spec/bikes.html")
        .shows("Before The content of Bike Name Occurs Type Description @gears 0..1 xs:int default 3")
        .shows("frame 1 xs:string The number on the frame. One of these 0..1 › colour 1 Colour: red | teal")
        .has("<p>after.</p>")
        .shows("One of 2 values: from Colour red teal")
        .has("<svg ")
        .shows("<bike><frame>B2</frame></bike> my fleet.xml, lines 3 to 5")
        .lacks("A1")
        .has("<code>{{#table Bike}}</code>");

    built.scratch.run(&["doc", "--format", "markdown"]).exits(0);
    Page(built.scratch.read("dist/doc/pages/spec/bikes.md"))
        .has("| [frame](../../reference/t/type/Bike.md#/frame) | 1 | `xs:string` | The number on the frame. |")
        .has("```xml\n<bike>\n  <frame>B2</frame>\n</bike>\n```");
}

#[test]
fn an_include_that_shows_nothing_is_told() {
    assert_faults(
        "{{#table Gone}}\n{{#values Bike}}\n{{#diagram Colour}}\n{{#tabel Bike}}\n{{#table}}\n\
         {{#example gone.xml}}\n{{#example ../my fleet.xml /fleet/bike[3]}}\n{{#example ../../secret}}\n\
         See {{#table Bike}}.\n{{#example}}\n```\n{{#table Gone}}\n```\n",
        &[
            (1, "nothing named `Gone`"),
            (2, "`Bike` has no simple type"),
            (3, "neither children nor attributes"),
            (4, "no include `tabel`"),
            (5, "needs a name"),
            (6, "leads to no file"),
            (7, "has no `/fleet/bike[3]`"),
            (8, "leads outside the project"),
            (9, "needs a line of its own"),
            (10, "names no file"),
        ],
    );
}

#[test]
fn snippets_with_a_root_of_ours_are_validated() {
    let chapter = "- In a list:
  ```xml
  <fleet xmlns='urn:t'>
    <bike><frame/><colour>mauve</colour></bike>
  </fleet>
  ```
```xml
<bike xmlns='urn:t'
  gears='many'><frame/></bike>
```
```xml
<fleet><bike><frame/>
<colour>pink</colour></bike></fleet>
```
```xml
<fleet xmlns='urn:t:2'/>
```
```xml,invalid
<fleet xmlns='urn:t'><bike><frame/></bike></fleet>
```
```xml,invalid
<fleet xmlns='urn:t'/>
```
```xml,ignore
<fleet xmlns='urn:t'>…</fleet>
```
```xml
<project><name>Another vocabulary</name></project>
```
```xml
<bike xmlns='urn:t'><frame/></bike>
```
";
    assert_faults(
        chapter,
        &[
            (4, "mauve"),
            (9, "many"),
            (13, "pink"),
            (16, "no schema declares the root"),
            (18, "marked `invalid`, but it is valid"),
        ],
    );
}

fn book() -> Scratch {
    let settings = "[docs]\nintroduction = 'README.md'\nnumbered = true\n\
                    pages = ['spec/*.md', 'spec/1-annex.md', 'README.md']\n";
    let files = [
        ("README.md", "Why a fleet."),
        ("spec/1-annex.md", "# Annex"),
        (
            "spec/2-terms.md",
            "# Terms\n## Wheels\n### Spokes\n## Bells\nThey ring.",
        ),
        ("spec/10-rules.md", "# Rules"),
    ];
    project(settings, FLEET, &files)
}

#[test]
fn the_texts_are_one_numbered_book() {
    let built = Built::of(book());

    built
        .page("readme.html")
        .lacks("Why a fleet")
        .has(r#"rel="next" href="doc/index.html""#);
    built
        .page("doc/index.html")
        .shows("Why a fleet. Chapters 1 Terms 1.1 Wheels 1.2 Bells 2 Rules 3 Annex");
    built
        .page("doc/pages/spec/2-terms.html")
        .shows("On this page 1.1 Wheels 1.1.1 Spokes 1.2 Bells")
        .has(r#"<h2 id="bells"><span>1.2</span> Bells</h2>"#)
        .shows("Previous Introduction Next 2 Rules");
    built
        .page("doc/pages/spec/1-annex.html")
        .lacks(r#"rel="next""#);
    built
        .page("doc/assets/search-index.js")
        .has("2-terms.html#bells")
        .has("They ring.");
}

#[test]
fn the_single_page_and_the_summary_keep_the_order() {
    let scratch = book();
    scratch.run(&["doc", "--format", "single-page"]).exits(0);
    Page(scratch.read("dist/doc/reference.html"))
        .between(r#"<nav class="contents""#, "</nav>")
        .shows("1 Terms 1.1 Wheels 1.2 Bells 2 Rules 3 Annex Reference urn:t depot element fleet element");

    scratch.run(&["doc", "--format", "markdown"]).exits(0);
    Page(scratch.read("dist/doc/SUMMARY.md")).has(
        "- [1 Terms](pages/spec/2-terms.md)\n- [2 Rules](pages/spec/10-rules.md)\n- [3 Annex]",
    );
}

#[test]
fn a_format_that_is_not_rendered_gets_a_note() {
    let files = [
        ("a.adoc", "= Title"),
        ("b.pdf", "%PDF-1.4"),
        ("c.txt", "Plain."),
    ];
    let scratch = project(
        "[docs]\npages = ['a.adoc', 'b.pdf', 'c.txt']\n",
        FLEET,
        &files,
    );

    let ran = scratch.run(&["check", "--verbose"]).exits(0);
    assert_eq!(ran.stderr.matches("note[page-not-rendered]").count(), 2);

    let built = Built::of(scratch);
    built
        .page("doc/pages/a.html")
        .shows("This is the source text of a.adoc. = Title");
    built
        .page("doc/pages/b.html")
        .has(r#"href="../files/b.pdf""#);
}
