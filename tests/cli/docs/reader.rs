//! The explorer and search, tried as a reader would.

use super::browser::Browser;
use super::interaction::search;
use super::{Built, documented, project};
use crate::support::{Scratch, repository, schema};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

const EXPLORER: &str = "doc/reference/t/explorer/map.html";
const SELECTED: &str = "document.querySelector('[role=treeitem][aria-selected=true]')";

/// Substitutes that share a local name or need `xsi:type`, elements that cannot occur, and a choice
/// that an optional branch makes emptiable.
fn map() -> Built {
    let many: String = (0..80)
        .map(|number| format!("<xs:element name='field{number}' type='Area' minOccurs='0'/>"))
        .collect();
    let ours = format!(
        "<xs:import namespace='urn:x' schemaLocation='x.xsd'/>
        <xs:element name='map'><xs:complexType><xs:sequence>
          <xs:element ref='shape'/><xs:element name='legend' type='Area'/><xs:element ref='shape'/>
          <xs:choice><xs:element name='scale'/><xs:element name='remark' minOccurs='0'/></xs:choice>
          <xs:element ref='ghost' minOccurs='0'/><xs:element ref='percent' minOccurs='0'>{}</xs:element>{many}
        </xs:sequence></xs:complexType></xs:element>
        <xs:element name='shape' abstract='true'/><xs:element name='percent'/>
        <xs:element name='point' substitutionGroup='shape' type='xs:int'/>
        <xs:element name='figure' substitutionGroup='shape' type='Figure'/>
        <xs:element name='ghost' substitutionGroup='unused' type='Ghost'/><xs:element name='unused'/>
        <xs:element name='phantom' substitutionGroup='shape' type='Ghost'/>
        <xs:complexType name='Ghost' abstract='true'><xs:attribute name='a'/></xs:complexType>
        <xs:complexType name='Figure' abstract='true'/>
        <xs:complexType name='Circle'><xs:complexContent><xs:extension base='Figure'>
          <xs:attribute name='radius'/></xs:extension></xs:complexContent></xs:complexType>
        <xs:complexType name='Area'><xs:sequence>
          <xs:element name='area' type='xs:int' minOccurs='0'/></xs:sequence></xs:complexType>",
        documented("The rate of the tax.")
    );
    let theirs = "<xs:import namespace='urn:t' schemaLocation='main.xsd'/>
        <xs:element name='point' xmlns:t='urn:t' substitutionGroup='t:shape' type='xs:date'/>";
    Built::of(project("", &ours, &[("x.xsd", &schema("urn:x", theirs))]))
}

fn open_at(browser: &mut Browser, page: &Path, address: &str) {
    browser.go("data:,");
    browser.go(&format!(
        "{}#{address}",
        url::Url::from_file_path(page).unwrap()
    ));
    browser.wait_for("history.state?.view");
}

/// The names of the lines that show.
fn shown(browser: &mut Browser) -> String {
    let names = "[...document.querySelectorAll('.line .name')].filter(name => name.offsetParent)";
    let joined = browser.evaluate(&format!("{names}.map(name => name.textContent).join(', ')"));
    joined.as_str().unwrap().into()
}

fn click(browser: &mut Browser, selector: &str) {
    let found = format!("document.querySelector({})", json!(selector));
    browser.wait_for(&found);
    browser.evaluate(&format!("{found}.click()"));
}

/// The number of lines that were tried.
#[track_caller]
fn assert_addresses_lead_back(browser: &mut Browser, page: &Path) -> u64 {
    open_at(browser, page, "/");
    let outcome = browser.run(include_str!("addresses.js"));
    assert_eq!(outcome["astray"], json!([]), "{}", page.display());
    outcome["lines"].as_u64().unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn each_line_has_its_own_address_and_says_what_it_needs() {
    let (built, mut browser) = (map(), Browser::start());
    let page = built.path(EXPLORER);
    assert!(assert_addresses_lead_back(&mut browser, &page) > 90);

    for (address, line) in [
        ("/map/x:point~2", "x:point xs:date"),
        ("/map/t:point", "t:point xs:int"),
        ("/map/figure", "figure needs xsi:type"),
        ("/map/figure/@radius", "@radius 0..1 any text"),
        ("/map/ghost", "ghost 0..1 cannot occur"),
    ] {
        open_at(&mut browser, &page, address);
        let text = browser.evaluate(&format!("{SELECTED}.firstChild.textContent.trim()"));
        assert_eq!(text, line, "{address}");
    }

    open_at(&mut browser, &page, "/map/shape");
    assert!(shown(&mut browser).starts_with("map, shape, figure, t:point, x:point, legend"));
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium, and the published schema sets in XSDPACK_CORPUS or ../shared/corpus"]
fn addresses_in_iwxxm_and_ubl_lead_back_to_their_own_lines() {
    let corpus =
        std::env::var_os("XSDPACK_CORPUS").map_or(repository("../shared/corpus"), PathBuf::from);
    if !corpus.is_dir() {
        eprintln!("skipped: {} is missing", corpus.display());
        return;
    }
    let mut browser = Browser::start();

    for (set, explorers) in [
        (
            "iwxxm-2025.2.0",
            ["iwxxm/explorer/METAR", "iwxxm/explorer/SIGMET"],
        ),
        (
            "ubl-2.4.0",
            ["invoice/explorer/Invoice", "order/explorer/Order"],
        ),
    ] {
        let (scratch, project) = (Scratch::new(&[]), corpus.join(set));
        scratch
            .run(&["build", project.to_str().unwrap(), "--out", "dist"])
            .exits(0);

        for explorer in explorers {
            let page = scratch.path(&format!("dist/{set}/doc/reference/{explorer}.html"));
            let lines = assert_addresses_lead_back(&mut browser, &page);
            eprintln!("{explorer}: {lines} lines");
            assert!(lines > 300);
        }
    }
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn the_filter_history_and_the_skip_link_keep_the_readers_place() {
    let (built, mut browser) = (map(), Browser::start());
    let top = format!("Math.round({SELECTED}.getBoundingClientRect().top)");
    let state = |browser: &mut Browser| -> (String, Value, Value) {
        (
            shown(browser),
            browser.evaluate(&top),
            browser.evaluate("location.hash"),
        )
    };

    open_at(&mut browser, &built.path(EXPLORER), "/map/field70/area");
    click(&mut browser, ".toolbar input");
    assert_eq!(
        shown(&mut browser),
        "map, shape, legend, shape, One of these, scale, remark, field70, area"
    );
    browser.wait_for(&format!("{top} > 0 && {top} < innerHeight"));

    click(&mut browser, ".toolbar input");
    browser.press("Home");
    browser.evaluate("[...document.querySelectorAll('.name')].find(name => name.textContent === 'field40').click()");
    browser.wait_for("document.querySelector('.path code').textContent === '/map/field40' && history.state?.view.open.length === 4");
    let before = state(&mut browser);

    click(&mut browser, ".skip");
    assert_eq!(
        browser.evaluate(&format!("document.activeElement === {SELECTED}")),
        true
    );
    assert_eq!(state(&mut browser), before);

    for leave in [
        "location.reload()",
        "document.querySelector('.path a').click()",
        "document.querySelector('.pane .remark a').click()",
    ] {
        browser.evaluate(&format!("{SELECTED}.id = 'left'; {leave}"));
        browser.wait_for(&format!(
            "{SELECTED}?.id !== 'left' && document.readyState === 'complete'"
        ));
        if leave != "location.reload()" {
            browser.evaluate("history.back()");
        }
        browser.wait_for(&format!(
            "document.querySelector('.path code').textContent === '/map/field40' && {top} === {}",
            before.1
        ));
        assert_eq!(state(&mut browser), before, "{leave}");
    }
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn search_forgives_and_its_list_opens_to_the_end() {
    let (built, mut browser) = (map(), Browser::start());
    browser.open(&built.path("doc/index.html"));

    for (query, wanted) in [
        ("tax percent", "element/map.html#/percent"),
        ("Area", "type/Area.html"),
        ("le-gend", "element/map.html#/legend"),
        ("phnatom", "element/phantom.html"),
        ("//scale", "element/map.html#/scale"),
        (
            "map//@radius",
            "explorer/map.html#/map/figure(Circle)/@radius",
        ),
        ("area", "type/Area.html#/area"),
    ] {
        search(&mut browser, query, wanted);
    }
    let route = browser.evaluate("document.querySelector('.results code').textContent");
    assert_eq!(route, "/map/legend/area");

    search(&mut browser, "field", "#/field0");
    browser.wait_for("document.querySelector('.results .rest')?.textContent.includes('30 left')");
    browser.press("ArrowUp");
    browser.press("Enter");
    browser.wait_for("document.querySelectorAll('.results [role=option]').length === 80");

    let campus = Built::campus();
    browser.open(&campus.path("readme.html"));
    search(&mut browser, "room-too-small", "rules.html#rule-1");
    search(&mut browser, "bookedRoom", "element/schedule.html#rules");
    search(
        &mut browser,
        "summer time begins",
        "booking.html#weekly-events",
    );
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn a_failed_load_is_told_where_it_was_wanted_and_can_be_retried() {
    let (built, mut browser) = (map(), Browser::start());
    let (page, explorer) = ("doc/reference/t/element/map.html", EXPLORER);

    for (file, page, start, spot, outcome) in [
        (
            "search-index.js",
            page,
            "document.querySelector('.search input').focus()",
            ".search",
            ".search [role=combobox]",
        ),
        (
            "data/tree-0.js",
            page,
            "document.querySelector(\"[id='/legend'] .twist\").click()",
            "[id='/legend']",
            ".tree .name",
        ),
        ("data/tree-0.js", explorer, "", "main", ".tree .name"),
        ("data/namespaces-0.js", explorer, "", ".pane", ".pane .path"),
    ] {
        let (file, aside) = (
            built.path(&format!("doc/assets/{file}")),
            built.path("aside"),
        );
        std::fs::rename(&file, &aside).unwrap();
        browser.go("data:,");
        browser.open(&built.path(page));
        browser.evaluate(start);
        let retry = format!("{spot} .error button");
        browser.wait_for(&format!("document.querySelector({})", json!(retry)));

        std::fs::rename(&aside, &file).unwrap();
        click(&mut browser, &retry);
        browser.wait_for(&format!(
            "document.querySelector({}) && !document.querySelector('.error')",
            json!(outcome)
        ));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_phone_without_the_clipboard_api_loses_nothing() {
    let (built, mut browser) = (Built::campus(), Browser::start());
    let phone = json!({ "width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": false });
    browser.call("Emulation.setDeviceMetricsOverride", phone);
    let source = json!({ "source": "delete Navigator.prototype.clipboard" });
    browser.call("Page.addScriptToEvaluateOnNewDocument", source);

    browser.open(&built.path("doc/pages/docs/booking.html"));
    browser.wait_for("getComputedStyle(document.querySelector('.listing td + td'), '::before').content === '\"Occurs\"'");
    let press = "addEventListener('copy', ({ target }) => (window.copied = target.value)); document.querySelector('.copy').click()";
    browser.call(
        "Runtime.evaluate",
        json!({ "expression": press, "userGesture": true }),
    );
    browser.wait_for("copied.startsWith('<bookingRequest') && document.querySelector('.copy').textContent === 'Copied'");

    browser.open(&built.path("doc/reference/index.html"));
    browser.wait_for("document.querySelector('th').offsetHeight > 0");
    browser.open(&built.path("doc/reference/all.html"));
    browser.wait_for("document.querySelector('main a[href=\"#R\"]').offsetHeight > 0");
    browser.assert_quiet();
}
