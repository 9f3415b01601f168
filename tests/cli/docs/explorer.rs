//! Walking a document: the list of roots, the explorer, and what unfolds on a component's page.

use super::browser::Browser;
use super::{Built, documented, project};
use crate::support::files_in;
use serde_json::{Value, json};

/// Recursion, a base, a group, a choice, a substitution group, an abstract type and a restriction.
const SHOP: &str = r#"
<xs:element name="order" type="Order"><xs:annotation><xs:documentation>What a customer buys.

It is sent once.</xs:documentation></xs:annotation></xs:element>
<xs:complexType name="Record"><xs:sequence><xs:element name="id" type="xs:token"/></xs:sequence>
  <xs:attribute name="draft" type="xs:boolean"/></xs:complexType>
<xs:complexType name="Order"><xs:complexContent><xs:extension base="Record"><xs:sequence>
  <xs:element name="note" type="xs:string" minOccurs="0"/>
  <xs:group ref="Delivery"/>
  <xs:element name="part" type="Part" maxOccurs="unbounded"/>
  <xs:element ref="payment"/>
  <xs:element name="party" type="Party" minOccurs="0"/>
  <xs:element name="filed" type="Filed" minOccurs="0"/>
</xs:sequence></xs:extension></xs:complexContent></xs:complexType>
<xs:group name="Delivery"><xs:choice>
  <xs:element name="post" type="xs:string"/><xs:element name="pickup" type="xs:date"/></xs:choice></xs:group>
<xs:complexType name="Part"><xs:sequence><xs:element name="part" type="Part" minOccurs="0"/></xs:sequence>
  <xs:attribute name="unit" type="Unit" use="required"><xs:annotation>
    <xs:documentation>How it is counted.

Never &lt;script>alert(1)&lt;/script>.</xs:documentation></xs:annotation></xs:attribute></xs:complexType>
<xs:simpleType name="Unit"><xs:restriction base="xs:token">
  <xs:enumeration value="kg"/><xs:enumeration value="piece"/></xs:restriction></xs:simpleType>
<xs:element name="payment" abstract="true"/>
<xs:element name="card" substitutionGroup="payment" type="Record"/>
<xs:element name="giftCard" substitutionGroup="card"/>
<xs:complexType name="Party" abstract="true"/>
<xs:complexType name="Person"><xs:complexContent><xs:extension base="Party">
  <xs:attribute name="born" type="xs:date"/></xs:extension></xs:complexContent></xs:complexType>
<xs:complexType name="Filed"><xs:complexContent><xs:restriction base="Record">
  <xs:sequence><xs:element name="id" type="xs:token"/></xs:sequence>
  <xs:attribute name="draft" use="prohibited"/></xs:restriction></xs:complexContent></xs:complexType>"#;

const EXPLORER: &str = "doc/reference/t/explorer/order.html";
const SELECTED: &str = "document.querySelector('[role=treeitem][aria-selected=true]')";

#[test]
fn the_reference_opens_with_the_roots_and_their_examples() {
    let built = Built::campus();
    for (page, section) in [
        ("doc/index.html", "start-here"),
        ("doc/reference/index.html", "documents"),
    ] {
        built
            .page(page)
            .section(section)
            .has("campus-bookings/explorer/schedule.html")
            .shows("Asks the timetabling office for a room. The office chooses which. Examples: request.xml")
            .lacks("lectureHall");
    }
    built
        .page("doc/reference/campus-bookings/element/schedule.html")
        .has("explorer/schedule.html");
}

#[test]
fn an_example_makes_a_root_and_a_summary_that_roots_share_gives_way() {
    let (same, own) = (documented("A root."), documented("Asks for goods."));
    let body = format!(
        r#"<xs:element name="a" type="A">{same}</xs:element><xs:element name="b" type="xs:int">{same}</xs:element>
        <xs:complexType name="A">{own}<xs:sequence><xs:element ref="held"/></xs:sequence></xs:complexType>
        <xs:element name="held" type="xs:int"/>"#
    );
    let example = [("one.xml", "<held xmlns='urn:t'>1</held>")];
    let built = Built::of(project(
        "[examples]\nvalid = ['one.xml']\n",
        &body,
        &example,
    ));

    let roots = built.page("doc/index.html").section("start-here");
    roots.shows("a Asks for goods. held Examples: one.xml 1 other root Document Summary b A root.");
}

#[test]
fn the_data_grows_in_step_with_the_schema() {
    // Each level has two children of the next level's type, so the paths double with each.
    let size = |levels: usize| {
        let mut body =
            format!("<xs:element name='r' type='T0'/><xs:complexType name='T{levels}'/>");
        for (level, next) in (0..levels).zip(1..) {
            body += &format!(
                "<xs:complexType name='T{level}'><xs:sequence minOccurs='0'><xs:element name='a' type='T{next}'/>
                <xs:element name='b' type='T{next}'/></xs:sequence></xs:complexType>"
            );
        }
        let files = files_in(&Built::schema(&body).path("doc/assets/data"));
        files.values().map(Vec::len).sum::<usize>()
    };

    let (small, large) = (size(30), size(60));
    assert!(
        small < large && large < small * 21 / 10,
        "{small} and {large}"
    );
}

#[test]
fn deep_local_content_is_folded_and_the_index_has_local_names() {
    let nest = |name: &str, inner: &str| {
        format!(
            "<xs:element name='{name}'><xs:complexType><xs:sequence>{inner}</xs:sequence><xs:attribute name='of-{name}'/></xs:complexType></xs:element>"
        )
    };
    let built = Built::schema(&nest("a", &nest("b", &nest("c", "<xs:element name='d'/>"))));

    let content = built.component("element/a").section("content");
    content
        .between("<details>", "</details>")
        .has(r#"id="/b/c/d""#)
        .lacks(r#"id="/b/c""#);
    built
        .page("doc/reference/all.html")
        .shows("d element in a")
        .shows("of-c attribute in a");
}

fn open_at(browser: &mut Browser, built: &Built, address: &str) {
    browser.go("data:,");
    let page = url::Url::from_file_path(built.path(EXPLORER)).unwrap();
    browser.go(&format!("{page}#{address}"));
    browser.wait_for(
        "document.activeElement.role === 'treeitem' && document.querySelector('.details .path')",
    );
}

/// The names of the lines that show below the selected one, each with its cardinality.
fn lines_below(browser: &mut Browser) -> Value {
    browser.evaluate(&format!(
        "[...{SELECTED}.querySelectorAll(':scope > ul .line')].filter(line => line.offsetParent)
            .map(line => [...line.querySelectorAll('.name, .range')].map(part => part.textContent).join(' ')).join(', ')"
    ))
}

#[test]
#[ignore = "needs Chromium"]
fn every_path_has_an_address_and_shows_what_is_in_effect() {
    let (built, mut browser) = (Built::schema(SHOP), Browser::start());
    let all = "@draft 0..1, id 1, note 0..1, One of these, post 1, pickup 1, part 1..∞, payment 1, party 0..1, filed 0..1";

    for (address, below) in [
        ("/order", all),
        ("/order/part/part/part/part", "@unit 1, part 0..1"),
        ("/order/payment", "card, giftCard"),
        ("/order/giftCard", "@draft 0..1, id 1"),
        ("/order/party(Person)", "@born 0..1"),
        ("/order/filed", "id 1"),
    ] {
        open_at(&mut browser, &built, address);
        assert_eq!(lines_below(&mut browser), below, "{address}");
        assert_eq!(
            browser.evaluate("document.querySelector('.toolbar [role=status]').textContent"),
            ""
        );
    }

    open_at(&mut browser, &built, "/order/part/part/@unit");
    browser.evaluate("navigator.clipboard.writeText = async text => (window.copied = text); document.querySelector('.path button').click()");
    assert_eq!(browser.evaluate("copied"), "/t:order/t:part/t:part/@unit");
    let details = browser.evaluate("document.querySelector('.pane').textContent");
    for wanted in [
        "Never <script>alert(1)</script>.",
        "Once, required",
        "One of 2 values:kgpiece",
    ] {
        assert!(details.as_str().unwrap().contains(wanted), "{details}");
    }

    open_at(&mut browser, &built, "/order/part/gone");
    browser.wait_for(
        "document.querySelector('.toolbar').textContent.includes('has no /order/part/gone')",
    );

    open_at(&mut browser, &built, "/order");
    browser.evaluate("document.querySelector('.toolbar input').click()");
    assert_eq!(
        lines_below(&mut browser),
        "id 1, One of these, post 1, pickup 1, part 1..∞, payment 1"
    );
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn the_explorer_and_search_walk_by_keyboard() {
    let (built, mut browser) = (Built::schema(SHOP), Browser::start());
    open_at(&mut browser, &built, "/order/pickup");

    browser.press("ArrowDown");
    browser.press("ArrowRight");
    browser.wait_for(&format!("{SELECTED}.querySelector('[role=group]')"));
    for (key, address) in [
        ("ArrowRight", "/order/part/@unit"),
        ("ArrowLeft", "/order/part"),
        ("f", "/order/filed"),
        ("Home", "/order"),
    ] {
        browser.press(key);
        assert_eq!(browser.evaluate("location.hash"), format!("#{address}"));
    }

    browser.press("/");
    browser.type_text("/t:order/part[2]/part/un");
    browser.wait_for(
        "document.querySelector('.results a b')?.textContent === 'order/part/part/@unit'",
    );
    browser.press("Enter");
    browser
        .wait_for("document.querySelector('.path code').textContent === '/order/part/part/@unit'");
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn rows_boxes_and_descriptions_unfold_where_they_stand() {
    let (built, mut browser) = (Built::schema(SHOP), Browser::start());
    let click = |browser: &mut Browser, selector: &str| {
        let found = format!("document.querySelector({})", json!(selector));
        browser.wait_for(&found);
        browser.evaluate(&format!(
            "{found}.dispatchEvent(new MouseEvent('click', {{ bubbles: true }}))"
        ));
    };

    browser.open(&built.path("doc/reference/t/type/Order.html"));
    click(&mut browser, "[id='/part'] .twist");
    browser.wait_for("document.querySelector('.tree .name')?.textContent === '@unit'");
    click(&mut browser, ".tree .name");
    browser.wait_for("document.querySelector('.tree .details')?.textContent.includes('piece')");

    let height = "document.querySelector('.diagram svg').height.baseVal.value";
    let folded = browser.evaluate(height).as_u64().unwrap();
    click(&mut browser, ".knob[aria-label='Content of part']");
    browser.wait_for(&format!("{height} === {folded} + 2 * 28"));
    click(&mut browser, ".knob[aria-expanded=true]");
    browser.wait_for(&format!("{height} === {folded}"));

    browser.open(&built.path("doc/index.html"));
    assert_eq!(
        browser.evaluate("document.body.innerText.includes('It is sent once')"),
        false
    );
    click(&mut browser, ".more");
    browser.wait_for("document.body.innerText.includes('It is sent once')");
    browser.assert_quiet();
}
