//! The single page, the diagrams as files, and the other forms in a release.

use super::browser::Browser;
use super::{Built, Page, documented, project};
use crate::support::{Scratch, files_in, repository};
use serde_json::json;

fn campus_with_every_form() -> Scratch {
    let scratch = Scratch::copy_of(&repository("example-release"));
    let mut manifest = scratch.read("xsdpack.toml");
    if !manifest.contains("[docs]") {
        manifest += "\n[docs]\n";
    }
    let setting = "[docs]\nformats = [\"csv\", \"xlsx\", \"single-page\", \"svg\"]";
    scratch.write("xsdpack.toml", manifest.replace("[docs]", setting));
    scratch
}

#[test]
fn a_release_holds_the_forms_that_the_manifest_names() {
    let (built, again) = (
        Built::of(campus_with_every_form()),
        Built::of(campus_with_every_form()),
    );

    let downloads = built.page("doc/index.html").section("downloads");
    for name in [
        "reference.html",
        "dictionary.xlsx",
        "dictionary.csv",
        "enumerations.csv",
    ] {
        downloads.has(&format!("href=\"{name}\""));
        let [first, second] =
            [&built, &again].map(|one| std::fs::read(one.path("doc").join(name)).unwrap());
        assert!(first == second, "{name} differs from build to build");
    }

    let diagrams = files_in(&built.path("doc/diagrams"));
    assert!(!diagrams.is_empty());
    for (path, bytes) in diagrams {
        assert!(
            built
                .path("doc/reference")
                .join(path.replace(".svg", ".html"))
                .exists()
        );
        Page(String::from_utf8(bytes).unwrap())
            .has("xmlns=\"http://www.w3.org/2000/svg\"")
            .lacks("href");
    }
}

#[test]
fn an_unknown_form_is_refused_with_the_known_ones() {
    let scratch = project("[docs]\nformats = ['pdf']\n", "<xs:element name='r'/>", &[]);
    let ran = scratch.run(&["check"]).says("single-page");
    assert_ne!(ran.status, Some(0));
}

const PLAN: &str = "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'><rect width='9' height='9'/></svg>";

fn illustrated_single_page() -> Scratch {
    let body = format!(
        "<xs:element name='größe' type='T'>{}</xs:element>
         <xs:complexType name='T'><xs:attribute name='unit'/></xs:complexType>",
        documented("![plan](plan.svg) See `@unit`.")
    );
    let files = [
        ("plan.svg", PLAN),
        (
            "intro.md",
            "# Hello\n\n## Part\n\n[down](#part) [terms](terms.txt)",
        ),
        ("terms.txt", "Terms."),
        (
            "brand.css",
            "h1 { color: rgb(1, 2, 3); background: url('plan.svg') no-repeat } /* </style> */",
        ),
    ];
    let scratch = project(
        "[docs]\nintroduction = 'intro.md'\ncss = ['brand.css']\n",
        &body,
        &files,
    );
    scratch
        .run(&["doc", "--format", "single-page"])
        .exits(0)
        .prints("reference.html");
    scratch
}

#[test]
fn the_single_page_needs_no_other_file() {
    let page = Page(illustrated_single_page().read("dist/doc/reference.html"));
    page.has("src=\"data:image/svg+xml;base64,")
        .has("download=\"terms.txt\"")
        .has("href=\"#index:part\"")
        .lacks("<script");

    let addresses = page
        .0
        .split(" href=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap());
    for address in addresses.filter(|address| !address.starts_with("data:")) {
        let id = percent_encoding::percent_decode_str(address.strip_prefix('#').unwrap());
        let anchor = format!(" id=\"{}\"", id.decode_utf8_lossy());
        assert_eq!(page.0.matches(&anchor).count(), 1, "{address}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_single_page_shows_its_images_and_styles_and_prints() {
    let (scratch, mut browser) = (illustrated_single_page(), Browser::start());
    browser.open(&scratch.path("dist/doc/reference.html"));

    assert_eq!(
        browser.evaluate("document.querySelector('article img').naturalWidth"),
        9
    );
    assert_eq!(
        browser.evaluate("getComputedStyle(document.querySelector('h1')).color"),
        "rgb(1, 2, 3)"
    );
    let printed = browser.call("Page.printToPDF", json!({}));
    // "%PDF" in Base64.
    assert!(printed.to_string().contains("JVBERi"));
    browser.assert_quiet();
}

#[test]
fn an_image_is_published_without_its_scripts() {
    let image = |doctype: &str, attributes: &str, content: &str| {
        format!(
            "{doctype}<svg xmlns='http://www.w3.org/2000/svg' {attributes}><rect id='kept'/>{content}</svg>"
        )
    };
    let active = [
        image("", "onload='alert(1)'", ""),
        image("", "", "<script>alert(1)</script>"),
        image(
            "",
            "xmlns:s='http://www.w3.org/2000/svg'",
            "<s:script>alert(1)</s:script>",
        ),
        image(
            "",
            "xmlns:x='http://www.w3.org/1999/xlink'",
            "<a x:href=' Java&#9;Script:alert(1)'/>",
        ),
        image(
            "",
            "",
            "<a><animate attributeName='href' values='#;javascript:alert(1)'/></a>",
        ),
        image(
            "",
            "",
            "<foreignObject><iframe xmlns='http://www.w3.org/1999/xhtml' srcdoc='alert'/></foreignObject>",
        ),
        image(
            "<!DOCTYPE svg [<!ENTITY e '<script>alert(1)</script>'>]>",
            "",
            "&e;",
        ),
        image(
            "<!DOCTYPE svg [<!ATTLIST svg onload CDATA 'alert(1)'>]>",
            "",
            "",
        ),
        image(
            "<?xml-stylesheet type='text/xsl' href='alert.xsl'?>",
            "",
            "",
        ),
    ];

    let scratch = project(
        "",
        "<xs:element name='r'/>",
        &[("plain.svg", PLAN), ("torn.svg", "<svg onload='alert(1)'>")],
    );
    let mut readme = String::from("![](plain.svg) ![](torn.svg)");
    for (number, text) in active.iter().enumerate() {
        scratch.write(&format!("{number}.svg"), text);
        readme += &format!(" [image]({number}.svg)");
    }
    scratch.write("README.md", readme);
    let built = Built::of(scratch);

    for number in 0..active.len() {
        built
            .page(&format!("doc/files/{number}.svg"))
            .has("id=\"kept\"")
            .lacks("alert");
    }
    assert_eq!(built.page("doc/files/plain.svg").0, PLAN);
    assert!(!built.path("doc/files/torn.svg").exists());
    built
        .ran
        .says("script-removed")
        .says("cannot be read as SVG");
}
