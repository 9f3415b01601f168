//! The pages in a real browser.

use super::browser::Browser;
use super::{Built, commands, project};
use crate::support::{Scratch, files_in, repository};
use serde_json::json;

const FIRST_RESULT: &str = "document.querySelector('.results [aria-selected=true]')";

pub fn search(browser: &mut Browser, query: &str, wanted: &str) {
    browser.press("Escape");
    browser.evaluate("document.querySelector('.search input').value = ''");
    browser.press("/");
    browser.type_text(query);
    browser.wait_for(&format!("{FIRST_RESULT}?.href.endsWith({})", json!(wanted)));
}

#[test]
#[ignore = "needs Chromium"]
fn search_finds_names_values_and_words_from_the_keyboard() {
    let (built, mut browser) = (Built::campus(), Browser::start());
    browser.open(&built.path("readme.html"));
    search(&mut browser, "lecture hall", "element/lectureHall.html");
    search(
        &mut browser,
        "provisional",
        "type/BookingStatus.html#=provisional",
    );
    search(&mut browser, "ledger", "type/CostCentre.html");
    search(&mut browser, "attend", "group/Event.html#/attendance");
    browser.press("Enter");
    browser.wait_for(
        "document.querySelector(':target')?.textContent.startsWith('attendance') && document.readyState === 'complete'",
    );
    search(&mut browser, "room", "element/room.html");
    browser.press("ArrowDown");
    browser.wait_for(&format!("{FIRST_RESULT}.id === 'search-result-1'"));
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn a_reader_can_click_through_and_keeps_the_chosen_theme() {
    let (built, mut browser) = (Built::campus(), Browser::start());
    let background = "getComputedStyle(document.body).backgroundColor";
    browser.open(&built.path("doc/index.html"));
    let light = browser.evaluate(background);
    browser.evaluate("document.querySelector('.theme').click()");
    let dark = browser.evaluate(background);
    assert_ne!(light, dark);
    for (link, title) in [
        ("a[href$='/explorer/schedule.html']", "schedule (document)"),
        ("a[href$='/element/schedule.html']", "schedule (element)"),
        (".siblings a[href$='/room.html']", "room"),
        (".trail a", "Reference"),
    ] {
        browser.wait_for(&format!("document.querySelector({})", json!(link)));
        browser.evaluate(&format!("document.querySelector({}).click()", json!(link)));
        browser.wait_for(&format!(
            "document.title.startsWith('{title} ') && document.readyState === 'complete'"
        ));
        assert_eq!(browser.evaluate(background), dark);
    }
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn every_page_is_quiet_and_fits_a_phone() {
    let awkward = Built::of(Scratch::copy_of(&repository(
        "tests/cases/pack/awkward-names-and-text",
    )));
    let mut browser = Browser::start();
    browser.call(
        "Emulation.setDeviceMetricsOverride",
        json!({ "width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": false }),
    );
    for built in [Built::campus(), awkward] {
        for path in files_in(&built.path(""))
            .keys()
            .filter(|path| path.ends_with(".html"))
        {
            browser.open(&built.path(path));
            assert_eq!(
                browser.evaluate("document.documentElement.scrollWidth <= innerWidth"),
                true,
                "{path}"
            );
        }
        browser.press("/");
        browser.type_text("script");
        browser.wait_for("document.querySelector('.results')?.textContent");
    }
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn a_served_page_reloads_when_the_schema_changes() {
    let (scratch, mut browser) = (
        project("", "<xs:element name='first'/>", &[]),
        Browser::start(),
    );
    let (_server, url) = commands::serve(&scratch);
    browser.go(&url);
    scratch.edit("main.xsd", "first", "second");
    browser.wait_for("document.querySelector('a.element')?.textContent === 'second'");
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn a_served_page_shows_errors_and_outlasts_its_own_absence_and_a_restart() {
    const PANEL: &str = "document.querySelector('#xsdpack-preview')";
    let scratch = project("", "<xs:element name='first' type='Gone'/>", &[]);
    let mut browser = Browser::start();

    let (server, url) = commands::serve(&scratch);
    let page = json!({ "url": format!("{url}reference/t/element/first.html") });
    browser.call("Page.navigate", page);
    browser.wait_for(&format!(
        "/no pages yet[^]*Gone[^]*main.xsd:2/.test({PANEL}.textContent)"
    ));

    scratch.edit("main.xsd", "Gone", "xs:int");
    browser.wait_for(&format!("document.title.startsWith('first') && !{PANEL}"));
    scratch.edit("main.xsd", "xs:int", "&lt;img src=x>");
    browser.wait_for(&format!(
        "document.title.startsWith('first') && {PANEL}.textContent.includes('<img src=x>')"
    ));

    scratch.edit("main.xsd", "'first' type='&lt;img src=x>'", "'second'");
    browser.wait_for("document.title === 'No such page'");
    drop(server);
    browser.wait_for(&format!("{PANEL}.textContent.includes('has stopped')"));

    scratch.edit("main.xsd", "second", "first");
    let (_server, again) = commands::serve(&scratch);
    assert_eq!(again, url);
    browser.wait_for("document.title.startsWith('first')");
}
