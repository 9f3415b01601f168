//! The author's own texts, files and templates.

use super::{Built, project};
use crate::support::{Scratch, files_in};

const BODY: &str = "<xs:element name='a'/>";

#[test]
fn a_readme_takes_its_images_and_links_along() {
    let readme = "# T\n![plan](<img/Plan 1.svg>) <img src='IMG/plan%201.svg' width='9'> [more](docs/more.md#next-steps) \
                  [schema](main.xsd) [top](#t) [raw](page.html)";
    let files = [
        ("README.md", readme),
        (
            "img/Plan 1.svg",
            "<svg xmlns='http://www.w3.org/2000/svg'/>",
        ),
        (
            "docs/more.md",
            "# More\n## Next steps\n[back](../README.md)",
        ),
        ("page.html", "<p onclick='go()'>Hello<script>go()</script>"),
    ];
    let built = Built::of(project("", BODY, &files));
    let page = built.page("readme.html");
    page.has("<img src=\"doc/files/img/Plan%201.svg\" alt=\"plan\">")
        .has("<img src=\"doc/files/img/Plan%201.svg\" width=\"9\">");
    page.has("href=\"doc/pages/docs/more.html#next-steps\"")
        .has("href=\"schemas/main.xsd\">schema")
        .lacks("<svg");
    built
        .page("doc/pages/docs/more.html")
        .has("href=\"../../../readme.html\">back");
    built
        .page("doc/pages/page.html")
        .has("<p>Hello</p>")
        .lacks("go()");
    assert!(
        !built.ran.stderr.contains("dead-link"),
        "{}",
        built.ran.stderr
    );
}

#[test]
fn what_cannot_be_carried_gives_a_warning_and_no_link() {
    let inner = project(
        "",
        BODY,
        &[(
            "README.md",
            "[gone](mian.xsd) [secret](../secret.txt)\n![badge](https://a.example/b.svg) [x](#nowhere)",
        )],
    );
    let scratch = Scratch::new(&[("secret.txt", "private")]);
    files_in(&inner.path(""))
        .iter()
        .for_each(|(path, bytes)| scratch.write(&format!("p/{path}"), bytes));
    for command in ["check", "build"] {
        let ran = scratch.run(&[command, "p"]).exits(0);
        ran.says("warning[dead-link]")
            .says("README.md:1:8")
            .says("did you mean `main.xsd`")
            .says("warning[outside-project]")
            .says("names no heading");
    }
    scratch.run(&["verify", "p/dist/t-1.0.0"]).exits(0);
    let page = super::Page(scratch.read("p/dist/t-1.0.0/readme.html"));
    page.has("<a>gone</a> <a>secret</a>")
        .has("<a href=\"https://a.example/b.svg\">badge</a>");
    assert!(
        files_in(&scratch.path("p/dist/t-1.0.0"))
            .values()
            .all(|bytes| bytes != b"private")
    );
}

#[test]
fn a_text_reads_the_same_however_it_was_saved() {
    let page = |bytes: Vec<u8>| {
        let scratch = project("", BODY, &[]);
        scratch.write("LICENSE", bytes);
        Built::of(scratch).page("license.html").0
    };
    let clean = page("© <Owner>\n  indented\n".into());
    assert!(clean.contains("© &lt;Owner&gt;\n  indented"));
    assert_eq!(
        page(
            "\u{feff}© <Owner>\r\n  indented\r\n"
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        ),
        clean
    );
}

#[test]
fn the_manifest_sets_title_logo_style_pages_and_templates() {
    let settings = "[docs]\ntitle = 'A & B'\nlogo = 'logo.svg'\ncss = ['look/a.css']\npages = ['faq.md']\ntemplates = 'theme'\n";
    let files = [
        ("logo.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>"),
        ("look/a.css", "body { background: url('paper.png') }"),
        ("look/paper.png", ""),
        ("faq.md", "# Questions"),
        (
            "theme/footer.html",
            "<footer>{{ site.title }} / {{ page.title }} / {{ package.version }}</footer>",
        ),
        (
            "theme/page.html",
            "{% extends 'xsdpack/page.html' %}{% block content %}<p>Draft</p>{{ super() }}{% endblock %}",
        ),
    ];
    let built = Built::of(project(settings, BODY, &files));
    let page = built.component("element/a");
    page.has("<footer>A &amp; B / a / 1.0.0</footer>")
        .has("<p>Draft</p>")
        .has("../../../files/look/a.css")
        .has("../../../files/logo.svg");
    built
        .page("doc/index.html")
        .has("href=\"pages/faq.html\">Questions");
    assert!(built.path("doc/files/look/paper.png").is_file());
}

#[test]
fn a_faulty_template_is_named_with_its_line() {
    for (text, said) in [
        ("\n{% if %}", "syntax error"),
        ("\n{{ package.nmae }}", "undefined value"),
    ] {
        let scratch = project(
            "[docs]\ntemplates = 'theme'\n",
            BODY,
            &[("theme/footer.html", text), ("theme/fotter.html", "")],
        );
        for command in ["check", "build", "doc"] {
            scratch
                .run(&[command])
                .exits(1)
                .says("error[template-invalid]")
                .says(said)
                .says("footer.html:2:1")
                .says("did you mean `footer.html`");
        }
    }
}
