//! `[rules]`: examples, the release, reports, the reference, samples and `diff`.

use super::{NAMESPACES, rule_set};
use crate::support::{MANIFEST, Scratch, schema};
use serde_json::{Value, json};

const SCHEMA: &str = r#"<xs:element name="trip"><xs:complexType>
  <xs:attribute name="from" type="xs:int" use="required"/>
  <xs:attribute name="to" type="xs:int" use="required"/>
  <xs:attribute name="by" type="xs:string"/>
</xs:complexType></xs:element>"#;

const ORDERED: &str = r#"<assert id="T-1" test="number(@from) lt number(@to)">It ends &lt;before> it starts.</assert>"#;

/// Its rules include one file, and read another under a name that they compute.
fn project() -> Scratch {
    let manifest = format!(
        "{MANIFEST}[rules]\nschematron = ['rules/*.sch']\n\
         [examples]\nvalid = ['good.xml']\ninvalid = ['bad.xml']\nexpected-errors = {{ 'bad.xml' = 'T-1' }}\n"
    );
    let vehicles = format!(
        r#"<pattern {NAMESPACES}><rule context="@by">
        <assert id="T-10" test=". = doc(concat('../lists/', name(), '.xml'))//code">Unknown vehicle.</assert>
        </rule></pattern>"#
    );
    let rules = rule_set(&format!(
        r#"<pattern><rule context="trip">{ORDERED}</rule></pattern><include href="vehicles.sch"/>"#
    ));
    Scratch::new(&[
        ("xsdpack.toml", &manifest),
        ("main.xsd", &schema("", SCHEMA)),
        ("rules/main.sch", &rules),
        ("rules/vehicles.sch", &vehicles),
        ("lists/by.xml", "<codes><code>bus</code></codes>"),
        ("good.xml", r#"<trip from="2" to="10" by="bus"/>"#),
        ("bad.xml", r#"<trip from="2" to="1"/>"#),
    ])
}

#[test]
fn a_release_ships_its_rules_and_says_which_verdicts_rest_on_them() {
    let project = project();
    project
        .run(&["build"])
        .exits(0)
        .says("no example makes 1 of 2 assertions fail")
        .says("never fails: `T-10`");

    let index: Value = serde_json::from_str(&project.read("dist/t-1.0.0/release.json")).unwrap();
    let rules = json!({ "schematron": ["rules/main.sch"], "embedded": false });
    assert_eq!(index["rules"], rules);
    let companions = json!(["lists/by.xml", "rules/main.sch", "rules/vehicles.sch"]);
    assert_eq!(index["companions"], companions);
    assert_eq!(index["examples"][0]["fails-only-rules"], true);
    assert_eq!(index["examples"][0]["broken-rules"], json!(["T-1"]));

    let guide = project.read("dist/t-1.0.0/examples/guide.html");
    assert!(guide.contains("Only Schematron rejects it"), "{guide}");
    assert!(guide.contains("../rules/main.sch") && !guide.contains("<before>"));

    project.run(&["verify", "dist/t-1.0.0.zip"]).exits(0);
    project.write("boat.xml", r#"<trip from="1" to="2" by="boat"/>"#);
    project
        .run(&["validate", "--schema", "dist/t-1.0.0.zip", "boat.xml"])
        .exits(1)
        .says("[T-10] Unknown vehicle.");
    project
        .run(&["diff", "dist/t-1.0.0.zip", "."])
        .exits(0)
        .prints("identical");
}

#[test]
#[ignore = "needs xmllint"]
fn other_processors_are_asked_only_what_they_can_judge() {
    let project = project();
    project.run(&["build"]).exits(0);
    project
        .run(&["verify", "dist/t-1.0.0", "--with", "xmllint"])
        .exits(0);
}

#[test]
fn a_valid_example_must_pass_and_the_finding_is_in_every_report() {
    let project = project();
    project.edit("good.xml", "bus", "boat");

    let report = project.run(&["check", "--format", "json"]).exits(1).json();
    let finding = &report["diagnostics"][0];
    assert_eq!(finding["rule"], "T-10");
    assert_eq!(finding["file"], "good.xml");
    assert_eq!(finding["related"][0]["file"], "rules/vehicles.sch");
    assert_eq!(finding["related"][0]["line"], 2);

    for format in ["sarif", "github", "junit"] {
        project
            .run(&["check", "--format", format])
            .exits(1)
            .prints("[T-10] Unknown vehicle.")
            .prints("vehicles.sch:2:");
    }
}

#[test]
fn a_counter_example_must_break_the_very_rule_that_it_names() {
    let project = project();
    project.write("bad.xml", r#"<trip from="1" to="2" by="boat"/>"#);
    project.run(&["check"]).exits(1).says("no error says `T-1`");

    project.edit("rules/vehicles.sch", "<assert", "<assert role='warning'");
    project
        .run(&["check"])
        .exits(1)
        .says("counter-example-valid");
}

#[test]
fn a_rule_that_cannot_be_evaluated_does_not_reject_a_counter_example() {
    let project = project();
    project.edit("xsdpack.toml", "expected-errors", "#");
    project.edit("rules/main.sch", "number(@from)", "(@from idiv (@to - 1))");
    project.run(&["check"]).exits(1).says("error[rule-failed]");
}

#[test]
fn embedded_rules_are_noted_and_run_when_turned_on() {
    let project = project();
    project.edit("xsdpack.toml", "schematron = ['rules/*.sch']", "");
    let embedded = format!(
        r#"<xs:annotation><xs:appinfo><rule {NAMESPACES} context="trip">
        <assert id="T-1" test="@from &lt; @to"/></rule></xs:appinfo></xs:annotation><xs:complexType>"#
    );
    project.edit("main.xsd", "<xs:complexType>", &embedded);
    project
        .run(&["check"])
        .exits(1)
        .says("`appinfo` of 1 schema are not run")
        .says("vehicles.sch` are not run");

    project.edit("xsdpack.toml", "[rules]", "[rules]\nembedded = true");
    project.run(&["build"]).exits(0);
    project.run(&["verify", "dist/t-1.0.0"]).exits(0);
}

#[test]
fn patterns_outside_the_phase_are_noted_and_the_release_keeps_the_phase() {
    let project = project();
    project.edit("rules/main.sch", "queryB", "defaultPhase='dates' queryB");
    project.edit(
        "rules/main.sch",
        "<pattern>",
        "<phase id='dates'><active pattern='p'/></phase><pattern id='p'>",
    );
    project.edit("bad.xml", "to=\"1\"", "to='3' by='boat'");
    project.edit("xsdpack.toml", "T-1", "T-10");
    project
        .run(&["check"])
        .exits(1)
        .says("`dates` leaves out 1 pattern");

    project.edit("xsdpack.toml", "[rules]", "[rules]\nphase = '#ALL'");
    project.run(&["build"]).exits(0);
    project.run(&["verify", "dist/t-1.0.0"]).exits(0);

    project.edit("xsdpack.toml", "#ALL", "all");
    project.run(&["check"]).exits(1).says("unknown-phase");
}

#[test]
fn the_schemas_may_all_be_dependencies() {
    let project = project();
    project.write("theirs/main.xsd", project.read("main.xsd"));
    std::fs::remove_file(project.path("main.xsd")).unwrap();
    project.edit(
        "xsdpack.toml",
        r#"["main.xsd"]"#,
        "['theirs/main.xsd']\n[dependencies.trips]\npath = 'theirs'\nlicense = 'MIT'",
    );
    project.run(&["build"]).exits(0);
    project.run(&["verify", "dist/t-1.0.0"]).exits(0);
}

#[test]
fn an_elements_page_shows_its_rules_and_a_sample_says_what_it_breaks() {
    let project = project();
    // With the values of the valid example, the sample would break no rule.
    project.edit("xsdpack.toml", "valid = ['good.xml']\n", "");
    project
        .run(&["sample", "trip"])
        .exits(0)
        .says("warning[rule-broken]: [T-1]");

    project.run(&["build"]).exits(0);
    let files = crate::support::files_in(&project.path("dist/t-1.0.0/doc"));
    let mut pages = files
        .iter()
        .filter(|(path, _)| path.ends_with("/trip.html"));
    let page = String::from_utf8_lossy(pages.next().unwrap().1);
    for text in ["T-1<", "T-10<", "&lt;before", "breaks Schematron rules"] {
        assert!(page.contains(text), "{text} is not in {page}");
    }
}

#[test]
fn diff_tells_each_change_to_the_rules() {
    let with = |more: &str| format!("{ORDERED}{more}");
    let main = "rules/main.sch";
    for (file, from, to, expected) in [
        (main, ORDERED, "", "compatible removed rule:T-1"),
        (main, "It ends", "Ends", "compatible documentation rule:T-1"),
        (main, " lt ", " le ", "undetermined changed rule:T-1"),
        (main, " lt ", " gt ", "breaking changed rule:T-1"),
        (
            main,
            ORDERED,
            &with("<assert id='N' test='@by'/>"),
            "undetermined added rule:N",
        ),
        (
            main,
            ORDERED,
            &with("<report id='N' test='@by'/>"),
            "breaking added rule:N",
        ),
        (
            main,
            ORDERED,
            &with("<report id='N' role='warning' test='@by'/>"),
            "compatible added rule:N",
        ),
        (main, "urn:f", "urn:g", "undetermined changed rules"),
        (
            "lists/by.xml",
            "</codes>",
            "<code/></codes>",
            "undetermined changed rules",
        ),
    ] {
        let (old, new) = (project(), project());
        new.edit(file, from, to);

        let old_path = old.path("").display().to_string();
        let diff = new
            .run(&["diff", &old_path, ".", "--format", "json"])
            .json();
        let changes = diff["changes"].as_array().unwrap().iter();
        let words = |change: &Value| ["verdict", "kind", "path"].map(|key| change[key].to_string());
        let told: Vec<_> = changes
            .map(|change| words(change).join(" ").replace('"', ""))
            .collect();
        assert_eq!(told, [expected], "{to}");
    }
}

#[test]
fn a_code_list_named_from_the_main_file_is_shipped_and_its_name_stays() {
    let project = project();
    let vehicles = project.read("rules/vehicles.sch");
    let vehicles = vehicles.replace("concat('../lists/', name(), '.xml')", "'../lists/by.xml'");
    project.write("rules/parts/vehicles.sch", &vehicles);
    std::fs::remove_file(project.path("rules/vehicles.sch")).unwrap();
    project.edit("rules/main.sch", "vehicles.sch", "parts/vehicles.sch");

    project.run(&["build"]).exits(0);
    assert_eq!(
        project.read("dist/t-1.0.0/rules/parts/vehicles.sch"),
        vehicles
    );
    project.run(&["verify", "dist/t-1.0.0"]).exits(0);
}
