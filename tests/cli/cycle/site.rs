//! Tags, drafts, amendments and addresses of a site.

use super::*;
use crate::docs::browser::Browser;
use crate::support::{files_in, schema};
use std::collections::BTreeSet;

const SITE: &str = "site . --out public";
const BIKE: &str = "doc/reference/fleet/type/Bike.html";

impl Scratch {
    fn addresses(&self) -> BTreeSet<String> {
        files_in(&self.path("public")).into_keys().collect()
    }

    fn page(&self, version: &str, path: &str) -> String {
        self.read(&format!("public/{version}/{path}"))
    }

    fn withdraw(&self, folder: &str) {
        std::fs::remove_dir_all(self.path(&format!("public/{folder}"))).unwrap();
        self.call("site --out public").exits(0);
    }

    fn set_package(&self, settings: &str) {
        self.edit(
            "xsdpack.toml",
            "license =",
            &format!("{settings}\nlicense ="),
        );
    }
}

/// A site of 1.0.0 and 2.0.0, which has lost the type `Gone` and moved to another namespace.
fn moved_site() -> Scratch {
    let project = fleet();
    let gone = "<xs:complexType name='Gone'/>";
    project.define(gone);
    project.call(SITE).exits(0);

    project.remove(gone);
    for path in ["fleet.xsd", "examples/a.xml"] {
        project.edit(path, "urn:example:fleet", "urn:example:bikes");
    }
    project.set_version("2.0.0");
    project.call(SITE).exits(0);
    project
}

#[test]
fn a_draft_may_be_replaced_and_is_never_the_latest() {
    let project = fleet();
    project.call("site --draft main --out public").exits(0);
    assert!(!project.path("public/latest").exists());
    assert_has(
        &project.read("public/index.html"),
        &["drafts/main/readme.html"],
    );

    project.call(SITE).exits(0);
    project.append(
        "xsdpack.toml",
        "[versioning]\nbaseline = 'public/1.0.0/fleet-1.0.0.zip'\n",
    );
    project.add_to_bike(LAMP);
    project.call("site . --draft main --out public").exits(0);
    project.edit("fleet.xsd", "lamp", "light");
    project.call("site . --draft main --out public").exits(0);
    project.call("site --out public").exits(0);

    let parts = [
        "noindex",
        "This is the draft",
        &format!("latest/{BIKE}"),
        "light",
    ];
    assert_has(&project.page("drafts/main", BIKE), &parts);
    assert_has(
        &project.page("drafts/main", "doc/changes-since-1.0.0.html"),
        &["light"],
    );
    assert_lacks(&project.page("latest", BIKE), &["light", "This is the"]);

    project.withdraw("drafts/main");
    assert!(!project.addresses().iter().any(|it| it.contains("draft")));
    project
        .call("site . --draft ../1.0.0 --out public")
        .exits(2);
}

#[test]
fn an_amendment_changes_pages_and_nothing_else() {
    let project = fleet();
    project.call(SITE).exits(0);
    let published = files_in(&project.path("public"));

    project.add_to_bike(LAMP);
    project
        .call("site . --amend --out public")
        .exits(1)
        .says("fleet.xsd");
    project.remove(&format!("{LAMP}\n"));
    project.write("README.md", "An erratum.");
    project.append("examples/a.xml", "<!-- corrected -->");
    project.call(SITE).exits(1).says("--amend");
    project
        .call("site . --amend --out public")
        .exits(0)
        .says("keeps its published");

    // It outlasts later runs.
    project.call(SITE).exits(0);
    project.set_version("1.0.1");
    project.call(SITE).exits(0);
    assert_has(&project.page("1.0.0", "readme.html"), &["An erratum."]);
    let amended = files_in(&project.path("public"));
    for path in [
        "1.0.0/fleet-1.0.0.zip",
        "1.0.0/release.json",
        "1.0.0/examples/a.xml",
    ] {
        assert!(published[path] == amended[path], "{path}");
    }
}

#[test]
fn no_address_is_lost_when_a_version_is_added() {
    let project = fleet();
    project.define("<xs:complexType name='Gone'/>");
    let mut addresses = BTreeSet::new();
    for version in ["1.0.0", "1.2.0", "1.1.0", "2.0.0"] {
        if version == "2.0.0" {
            project.remove("<xs:complexType name='Gone'/>");
        }
        project.set_version(version);
        project.call(SITE).exits(0);
        assert_eq!(addresses.difference(&project.addresses()).next(), None);
        addresses = project.addresses();
    }

    let forward = project.page("latest", "doc/reference/fleet/type/Gone.html");
    assert_has(
        &forward,
        &["url=../../../../../1.2.0/doc/reference/fleet/type/Gone.html"],
    );
    let kept = project.page("1.2.0", "doc/changes-since-1.0.0.html");
    assert_eq!(kept.matches("This is the old version").count(), 1);

    let before = files_in(&project.path("public"));
    project.call("site --out public").exits(0);
    assert!(before == files_in(&project.path("public")));
}

#[test]
fn no_address_stays_when_a_version_is_withdrawn() {
    let project = fleet();
    project.set_package("base-url = 'https://example.org/v{major}/'");
    project.call(SITE).exits(0);
    let addresses = project.addresses();

    for version in ["2.0.0", "0.9.0"] {
        project.set_version(version);
        project.call(SITE).exits(0);
        project.withdraw(version);
        assert_eq!(project.addresses(), addresses);
    }
    assert!(!project.path("public/v2").exists());

    // What someone else has put there stays.
    project.call(SITE).exits(0);
    project.write("public/v0/mine.txt", "mine");
    project.withdraw("0.9.0");
    assert_eq!(
        Vec::from_iter(files_in(&project.path("public/v0")).keys()),
        ["mine.txt"]
    );
}

#[test]
fn every_address_of_the_catalog_is_served_with_what_it_loads() {
    let address = "https://example.org/Schemas/Parts/1.0/parts.xsd";
    let project = fleet();
    project.set_package("base-url = 'https://example.org/Schemas/Fleet/{version}/'");
    project.append(
        "xsdpack.toml",
        &format!("[schemas.locations]\n'{address}' = 'lib/parts.xsd'\n"),
    );
    let import = format!("<xs:import namespace='urn:example:parts' schemaLocation='{address}'/>");
    project.edit(
        "fleet.xsd",
        r#""qualified">"#,
        &format!(r#""qualified">{import}"#),
    );

    let back = "<xs:import namespace='urn:example:fleet' \
                schemaLocation='https://example.org/Schemas/Fleet/1.0.0/fleet.xsd'/>\
                <xs:element name='rack' type='f:Bike' xmlns:f='urn:example:fleet'/>";
    project.write("lib/parts.xsd", schema("urn:example:parts", back));
    project.append(
        "xsdpack.toml",
        "'https://example.org/Schemas/Fleet/1.0.0/fleet.xsd' = 'fleet.xsd'\n",
    );
    project.call(SITE).exits(0);

    let served = "public/Schemas/Parts/1.0/parts.xsd";
    assert_has(&project.read(served), &["'../../Fleet/1.0.0/fleet.xsd'"]);
    project.call(&format!("check {served}")).exits(0);
}

#[test]
fn an_old_page_says_so_and_leads_to_its_counterpart() {
    let project = moved_site();
    let counterpart = "../../../../../latest/doc/reference/bikes/type/Bike.html";
    let parts = [
        &*format!(r#"<link rel="canonical" href="{counterpart}">"#),
        &format!(r#"old version 1.0.0. <a href="{counterpart}">See this page in 2.0.0"#),
    ];
    assert_has(&project.page("1.0.0", BIKE), &parts);
    let gone = project.page("1.0.0", "doc/reference/fleet/type/Gone.html");
    assert_has(&gone, &["noindex", "has no such page"]);

    let links = [
        "fleet-2.0.0.zip\"",
        "changes-since-1.0.0.html\"",
        "migrate/from-1.0.0.xsl\"",
    ];
    assert_has(&project.page("2.0.0", "readme.html"), &links);
    assert_has(&project.read("public/index.html"), &links);
    assert_has(
        &project.page("2.0.0", "migrate/from-1.0.0.xsl"),
        &["urn:example:bikes"],
    );
}

#[test]
#[ignore = "needs Chromium"]
fn the_menu_follows_a_component_into_another_namespace_or_says_that_it_is_gone() {
    let (project, mut browser) = (moved_site(), Browser::start());
    let choose = "{ const menu = document.querySelector('select.versions'); menu.value = '2.0.0'; \
                  menu.dispatchEvent(new Event('change')); }";

    browser.open(&project.path(&format!("public/1.0.0/{BIKE}")));
    browser.evaluate(choose);
    browser.wait_for("location.pathname.endsWith('2.0.0/doc/reference/bikes/type/Bike.html')");

    browser.open(&project.path("public/1.0.0/doc/reference/fleet/type/Gone.html"));
    browser.evaluate(choose);
    browser.wait_for("document.body?.innerText.includes('no page for Gone in 2.0.0')");
    browser.assert_quiet();
}

#[test]
fn the_landing_page_has_the_look_of_the_project() {
    let project = fleet();
    project.append(
        "xsdpack.toml",
        "[docs]\ntitle = 'A & <B>'\nlogo = 'a b.svg'\ncss = ['x.css']\n",
    );
    project.write("a b.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>");
    project.write("x.css", "h1 { color: red }");
    project.call(SITE).exits(0);

    let heading = r#"<h1><img src="1.0.0/doc/files/a%20b.svg" alt="">A &amp; &lt;B&gt;</h1>"#;
    assert_has(
        &project.read("public/index.html"),
        &[heading, "1.0.0/doc/files/x.css"],
    );
}

#[test]
fn a_kept_version_is_of_the_same_family_and_lacks_todays_licence() {
    let project = fleet();
    project.append("xsdpack.toml", "[versioning]\nearlier = ['0.*/*.xsd']\n");
    project.write("LICENSE", "The terms of today.");
    project.write("0.9/fleet.xsd", project.read("fleet.xsd").replace(BELL, ""));
    project.write(
        "0.8/tool.xsd",
        schema("urn:example:tool", "<xs:element name='settings'/>"),
    );
    project.call(SITE).exits(0);

    assert!(!project.path("public/0.8").exists());
    assert_lacks(
        &project.page("0.9", "license.html"),
        &["MIT", "terms of today"],
    );
}

#[test]
fn the_licence_page_names_the_owner_and_namespace_of_a_bundled_file() {
    let (project, namespace) = (fleet(), "http://www.example.net/units");
    project.write(
        "vendor/units.xsd",
        schema(namespace, "<xs:element name='metre'/>"),
    );
    let import = format!("<xs:import namespace='{namespace}' schemaLocation='vendor/units.xsd'/>");
    project.edit(
        "fleet.xsd",
        r#""qualified">"#,
        &format!(r#""qualified">{import}"#),
    );
    project.call("build").exits(0);

    let page = project.read("dist/fleet-1.0.0/license.html");
    assert_has(&page, &[namespace, "<td>example.net</td>"]);
    assert_lacks(&page, &["not known"]);
}

#[test]
#[ignore = "needs git"]
fn every_tag_is_published_as_its_own_build_would_be() {
    let project = fleet();
    let manifest = project.read("xsdpack.toml");
    std::fs::remove_file(project.path("xsdpack.toml")).unwrap();
    project.commit(&["v1.0.0", "nightly-2020-01-01"]);
    project.write("xsdpack.toml", manifest);
    project.add_to_bike(LAMP);
    project.set_version("1.1.0");
    project.commit(&["v1.1.0", "v1"]);
    project.call("build --against git:last-release").exits(0);

    project.edit("fleet.xsd", "f:Bike", "f:Bicycle");
    project.set_version("1.2.0");
    project.commit(&["v1.2.0"]);
    project.edit("fleet.xsd", "f:Bicycle", "f:Bike");
    project.set_version("1.3.0");
    project
        .call("site . --tags --out public")
        .exits(0)
        .says("version 1.2.0 is left out")
        .says("1.3.0 has no tag yet")
        .says("`nightly-2020-01-01` is not taken")
        .says("now has `1.1.0`, `1.0.0`\n");

    let old = project.page("1.0.0", BIKE);
    assert_has(&old, &["See this page in 1.1.0"]);
    assert_lacks(&old, &["lamp"]);
    for release in ["dist/fleet-1.1.0.zip", "git:v1.1.0", "git:v1.0.0"] {
        project
            .call(&format!("site {release} --out public"))
            .exits(0);
    }
}

#[test]
fn the_licence_page_says_that_the_built_in_schemas_are_not_the_w3cs() {
    let project = fleet();
    let import = "<xs:import namespace='http://www.w3.org/XML/1998/namespace' \
                  schemaLocation='http://www.w3.org/2001/xml.xsd'/>";
    let schema = project.read("fleet.xsd");
    let start = schema.find("<xs:schema").unwrap();
    let (opening, rest) = schema.split_at(start + schema[start..].find('>').unwrap() + 1);
    project.write("fleet.xsd", format!("{opening}{import}{rest}"));

    project.call("site . --out public").exits(0);
    let page = project.read("public/1.0.0/license.html");
    assert_has(&page, &["written for xsdpack", "MIT or Apache-2.0"]);
    assert_lacks(&page, &["copied from", "not known"]);
}
