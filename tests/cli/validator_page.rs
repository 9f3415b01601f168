//! `doc/validate.html`, in Chromium. It must say what the command says.
//!
//! The tests use the committed module. `XSDPACK_PAGE_MODULE` names another, which CI has just built.

use crate::docs::browser::Browser;
use crate::support::*;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// A verdict, with the messages of its errors and warnings.
type Said = (String, Vec<String>);

const IS_IDLE: &str = "document.querySelector('.validator .cancel').hidden";

struct Release {
    scratch: Scratch,
    folder: PathBuf,
}

impl Release {
    fn of(project: &Path) -> Self {
        let scratch = Scratch::new(&[]);
        let built = scratch.run(&["build", "--out", "out", project.to_str().unwrap()]);
        let folder = scratch.path(built.exits(0).stdout.trim());

        if let Some(module) = std::env::var_os("XSDPACK_PAGE_MODULE") {
            let base64 = BASE64_STANDARD.encode(std::fs::read(module).unwrap());
            let script = format!("xsdpack.piece(['module', ['{base64}']]);");
            std::fs::write(folder.join("doc/assets/validator/module.js"), script).unwrap();
        }
        Self { scratch, folder }
    }

    fn campus() -> Self {
        Self::of(&repository("example-release"))
    }

    fn open(&self, browser: &mut Browser) {
        browser.open(&self.folder.join("doc/validate.html"));
    }

    fn examples(&self) -> Vec<PathBuf> {
        let folder = self.folder.join("examples");
        let names = files_in(&folder).into_keys();
        let documents = names.filter(|name| name.ends_with(".xml"));
        documents.map(|name| folder.join(name)).collect()
    }

    fn command_says(&self, documents: &[PathBuf]) -> Vec<Said> {
        let mut command = self.scratch.command(XSDPACK);
        command.current_dir(&self.folder);
        command.args(["validate", "--format", "json", "--schema", "."]);
        let report = Ran::of(command.args(documents)).json();

        let said = |document: &Value| {
            let diagnostics = document["diagnostics"].as_array().unwrap().iter();
            let messages = diagnostics
                .filter(|one| one["severity"] != "note")
                .map(|one| one["message"].as_str().unwrap().replace('`', ""));
            (
                document["verdict"].as_str().unwrap().into(),
                messages.collect(),
            )
        };
        report["documents"]
            .as_array()
            .unwrap()
            .iter()
            .map(said)
            .collect()
    }

    #[track_caller]
    fn assert_agreement(&self, browser: &mut Browser, documents: &[PathBuf]) {
        self.open(browser);
        choose(browser, documents);
        let pairs = page_says(browser, documents.len())
            .into_iter()
            .zip(self.command_says(documents));

        for (document, (page, command)) in documents.iter().zip(pairs) {
            assert_eq!(page, command, "{}", document.display());
        }
        browser.assert_quiet();
    }
}

fn choose(browser: &mut Browser, files: &[PathBuf]) {
    let expression = json!({ "expression": "document.querySelector('input[type=file]')" });
    let input = browser.call("Runtime.evaluate", expression);
    let params = json!({ "objectId": input["result"]["objectId"], "files": files });
    browser.call("DOM.setFileInputFiles", params);
}

fn paste(browser: &mut Browser, text: &str) {
    browser.evaluate("document.querySelector('.verdicts').replaceChildren()");
    browser.evaluate("document.querySelector('textarea').select()");
    browser.call("Input.insertText", json!({ "text": text }));
}

fn page_says(browser: &mut Browser, count: usize) -> Vec<Said> {
    // One at a time, since each may take its while.
    for number in 1..=count {
        browser.wait_for(&format!(
            "document.querySelectorAll('[data-verdict]').length >= {number}"
        ));
    }
    browser.wait_for(IS_IDLE);

    let said = browser.evaluate(
        "[...document.querySelectorAll('[data-verdict]')].map((one) => [
            one.dataset.verdict,
            [...one.querySelectorAll('li:not(.is-note) > .message')]
                .map((message) => message.textContent.replace(/^\\w+: /, '').replaceAll('`', '')),
        ])",
    );
    serde_json::from_value(said).unwrap()
}

#[test]
fn a_release_has_the_page_unless_the_manifest_turns_it_off() {
    let main = schema("", "<xs:element name='a'/>");
    let project = Scratch::new(&[("xsdpack.toml", MANIFEST), ("main.xsd", &main)]);
    project.run(&["build"]).exits(0);
    assert!(
        project
            .read("dist/t-1.0.0/doc/validate.html")
            .contains(r#"type="file""#)
    );
    assert!(
        project
            .read("dist/t-1.0.0/readme.html")
            .contains(r#"href="doc/validate.html""#)
    );
    let with = std::fs::metadata(project.path("dist/t-1.0.0.zip"))
        .unwrap()
        .len();

    project.write(
        "xsdpack.toml",
        format!("{MANIFEST}[docs]\nvalidator = false\n"),
    );
    project.run(&["build"]).exits(0);
    let files = files_in(&project.path("dist/t-1.0.0"));
    assert!(!files.keys().any(|name| name.contains("validat")));
    assert!(
        !project
            .read("dist/t-1.0.0/readme.html")
            .contains("validate.html")
    );

    let without = std::fs::metadata(project.path("dist/t-1.0.0.zip"))
        .unwrap()
        .len();
    assert!(with - without < 1_500_000, "{with} - {without}");
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_says_what_the_command_says() {
    let release = Release::campus();
    let mut documents = release.examples();
    for (name, bytes) in [
        ("broken.xml", &b"<a><b></a>"[..]),
        ("unknown.xml", b"<stranger/>"),
        (
            "latin-1.xml",
            b"<?xml version='1.0' encoding='ISO-8859-1'?><caf\xe9/>",
        ),
    ] {
        release.scratch.write(name, bytes);
        documents.push(release.scratch.path(name));
    }

    let verdicts = release.command_says(&documents);
    assert!(verdicts.iter().any(|(verdict, _)| verdict == "valid"));
    release.assert_agreement(&mut Browser::start(), &documents);
}

#[test]
#[ignore = "needs Chromium, and the published sets beside the repository"]
fn the_page_agrees_with_the_command_on_the_published_examples() {
    let Ok(sets) = std::fs::read_dir(repository("../shared/corpus")) else {
        return eprintln!("skipped: there is no corpus");
    };
    let mut browser = Browser::start();
    for set in sets {
        let release = Release::of(&set.unwrap().path());
        let documents = release.examples();
        if !documents.is_empty() {
            release.assert_agreement(&mut browser, &documents);
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn pasted_text_is_checked_as_it_changes_and_stays_text() {
    let body = "<xs:element name='a'><xs:complexType><xs:sequence>
        <xs:element name='n' type='xs:int'/></xs:sequence></xs:complexType></xs:element>";
    let project = Scratch::new(&[("xsdpack.toml", MANIFEST), ("main.xsd", &schema("", body))]);
    let release = Release::of(&project.path(""));
    let mut browser = Browser::start();
    release.open(&mut browser);

    paste(
        &mut browser,
        "<a>\n<n><![CDATA[<img src=x onerror=alert(1)>]]></n></a>",
    );
    let (verdict, messages) = page_says(&mut browser, 1).remove(0);
    assert_eq!(verdict, "invalid");
    assert!(messages[0].contains("<img src=x"), "{messages:?}");
    assert_eq!(
        browser.evaluate("document.querySelector('.verdicts img')"),
        Value::Null
    );
    assert_eq!(
        browser.evaluate("document.querySelector('.quotation button').textContent"),
        "Line 2"
    );

    let link = browser.evaluate("document.querySelector('.verdicts a').href");
    assert!(
        link.as_str().unwrap().ends_with("/explorer/a.html#/a/n"),
        "{link}"
    );

    paste(&mut browser, "<a><n>1</n></a>");
    assert_eq!(page_says(&mut browser, 1), [("valid".into(), Vec::new())]);
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn a_check_can_be_cancelled_and_the_next_one_works() {
    let release = Release::campus();
    let mut browser = Browser::start();
    release.open(&mut browser);

    // The click comes as soon as the button shows, which is before the module has loaded.
    browser.evaluate(
        "const button = document.querySelector('.validator .cancel');
         const watcher = new MutationObserver(() => { watcher.disconnect(); button.click(); });
         watcher.observe(button, { attributes: true })",
    );
    paste(&mut browser, "<a/>");
    let (verdict, messages) = page_says(&mut browser, 1).remove(0);
    assert_eq!(
        (&*verdict, &*messages[0]),
        ("not checked", "the check was cancelled")
    );

    browser.evaluate(
        "document.querySelector('.verdicts').replaceChildren();
         const menu = document.querySelector('.validator select');
         menu.selectedIndex = 1;
         menu.dispatchEvent(new Event('change'))",
    );
    assert_eq!(page_says(&mut browser, 1)[0].0, "valid");
    browser.assert_quiet();
}

#[test]
fn the_page_has_a_form_unless_it_needs_a_schema_that_is_not_bundled() {
    let manifest = format!(
        "{MANIFEST}[dependencies.d]\nversion = '1'\npath = 'theirs'\nbundle = false\n\
         url = 'https://example.org/d.xsd'\n"
    );
    let theirs = schema("urn:d", "<xs:element name='secret'/>");
    let page_for = |child: &str| {
        let body = format!(
            "<xs:import namespace='urn:d'/><xs:element name='a' xmlns:d='urn:d'>\
             <xs:complexType><xs:sequence>{child}</xs:sequence></xs:complexType></xs:element>"
        );
        let project = Scratch::new(&[
            ("xsdpack.toml", &manifest),
            ("main.xsd", &schema("", &body)),
            ("theirs/d.xsd", &theirs),
        ]);
        project.run(&["build"]).exits(0);
        let files = files_in(&project.path("dist/t-1.0.0/doc"));
        if let Some(data) = files.get("assets/validator/release.js") {
            assert!(!String::from_utf8_lossy(data).contains("name='secret'"));
        }
        project.read("dist/t-1.0.0/doc/validate.html")
    };

    let page = page_for("<xs:any namespace='urn:d' processContents='lax'/>");
    assert!(page.contains(r#"type="file""#) && page.contains("d.xsd, so content"));
    let page = page_for("<xs:element ref='d:secret'/>");
    assert!(!page.contains(r#"type="file""#) && page.contains("cannot validate"));
}
