//! WSDL 1.1 and 2.0 documents in a release.

mod changes;
mod checks;
mod desk;
mod messages;
mod schemas;

use super::{RELEASE, build_whole, index, project, released};
use crate::support::{Ran, Scratch};
use serde_json::json;

const TYPES: &str = r#"<types>
  <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:stock">
    <xs:import namespace="urn:main" schemaLocation="https://example.org/t/xsd/main.xsd"/>
    <xs:element name="order"><xs:complexType><xs:sequence>
      <xs:element ref="m:box"/>
    </xs:sequence></xs:complexType></xs:element>
    <xs:element name="soldOut" type="xs:string"/>
  </xs:schema>
</types>"#;

const OPERATIONS: &str = r#"
<message name="Order"><part name="body" element="s:order"/></message>
<message name="Delivery"><part name="body" element="m:box"/></message>
<message name="SoldOut"><part name="body" element="s:soldOut"/></message>
<portType name="Stock"><operation name="Buy">
  <documentation>Takes a &lt;box> from the shelf.</documentation>
  <input message="s:Order"/><output message="s:Delivery"/><fault name="f" message="s:SoldOut"/>
</operation></portType>"#;

const SERVICE: &str = r#"<import namespace="urn:stock" location="parts/stock.wsdl"/>
<binding name="Soap" type="s:Stock">
  <soap:binding style="document" transport="http://schemas.xmlsoap.org/soap/http"/>
  <operation name="Buy"><soap:operation soapAction="urn:buy"/>
    <input><soap:body use="literal"/></input><output><soap:body use="literal"/></output>
  </operation>
</binding>
<service name="Shop"><port name="Main" binding="s:Soap">
  <soap:address location="https://clerk:sesame@shop.example.org/"/>
</port></service>"#;

const VERSION_2: &str = r##"
<interface name="Base"><fault name="SoldOut" element="s:soldOut"/>
  <operation name="Ping"><input element="#none"/></operation></interface>
<interface name="Stock" extends="s:Base"><operation name="Buy">
  <input element="s:order"/><output element="#any"/><outfault ref="s:SoldOut"/>
</operation></interface>
<binding name="Soap" interface="s:Stock" type="http://www.w3.org/ns/wsdl/soap"
  xmlns:w="http://www.w3.org/ns/wsdl/soap" w:protocol="http://www.w3.org/2003/05/soap/bindings/HTTP/"/>
<service name="Shop" interface="s:Stock">
  <endpoint name="Main" binding="s:Soap" address="https://shop.example.org/"/>
</service>"##;

fn document(root: &str, namespace: &str, body: &str) -> String {
    format!(
        "<{root} xmlns='{namespace}' targetNamespace='urn:stock' xmlns:s='urn:stock' \
         xmlns:m='urn:main' xmlns:soap='http://schemas.xmlsoap.org/wsdl/soap/'>\n{body}\n</{root}>"
    )
}

fn with_services(files: &[(&str, &str)]) -> Scratch {
    let project = project("wsdl = ['wsdl/*.wsdl']", files);
    let published = "base-url = 'https://example.org/t/'\n[examples]";
    project.edit("xsdpack.toml", "[examples]", published);
    project
}

fn version_1() -> Scratch {
    let definitions =
        |body: &str| document("definitions", "http://schemas.xmlsoap.org/wsdl/", body);
    with_services(&[
        ("wsdl/shop.wsdl", &definitions(SERVICE)),
        (
            "wsdl/parts/stock.wsdl",
            &definitions(&format!("{TYPES}{OPERATIONS}")),
        ),
    ])
}

fn version_2() -> Scratch {
    let body = format!("{TYPES}{VERSION_2}");
    let description = document("description", "http://www.w3.org/ns/wsdl", &body);
    with_services(&[("wsdl/shop.wsdl", &description)])
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part} is not in:\n{text}");
    }
}

#[test]
fn a_service_is_shipped_catalogued_and_documented() {
    let project = version_1();
    build_whole(&project);

    let paths = ["schemas/wsdl/shop.wsdl", "schemas/wsdl/parts/stock.wsdl"];
    assert_eq!(index(&project)["services"], json!(paths));
    assert_holds(
        &released(&project, paths[0]),
        &[r#""https://shop.example.org/""#],
    );
    assert_holds(&released(&project, paths[1]), &[r#""../../xsd/main.xsd""#]);
    assert_holds(
        &released(&project, "catalog.xml"),
        &["https://example.org/t/wsdl/shop.wsdl"],
    );
    assert_holds(&released(&project, "readme.html"), &paths);

    assert_holds(
        &released(&project, "doc/services/shop.html"),
        &[
            r#"<article id="Stock.Buy">"#,
            "Takes a &lt;box&gt; from the shelf.",
            r#"href="../reference/stock/element/order.html""#,
            r#"href="../reference/main/element/box.html""#,
            "SOAP 1.1",
            "urn:buy",
        ],
    );
    let element = released(&project, "doc/reference/stock/element/order.html");
    assert_holds(&element, &["services/shop.html#Stock.Buy"]);
}

#[test]
fn an_interface_of_wsdl_2_inherits_operations_and_faults() {
    let project = version_2();
    build_whole(&project);

    assert_holds(
        &released(&project, "doc/services/shop.html"),
        &[
            r#"id="Stock.Ping""#,
            "any element",
            "element/soldOut.html",
            "SOAP 1.2",
        ],
    );
}

#[test]
fn a_release_built_from_a_release_keeps_its_services() {
    let project = version_1();
    build_whole(&project);
    project.run(&["build", RELEASE, "--out", "again"]).exits(0);

    let again = crate::support::files_in(&project.path("again/t-1.0.0"));
    let first = crate::support::files_in(&project.path(RELEASE));
    assert_eq!(Vec::from_iter(again.keys()), Vec::from_iter(first.keys()));
    for path in ["schemas/wsdl/parts/stock.wsdl", "doc/services/index.html"] {
        assert_eq!(again[path], first[path], "{path}");
    }
}

#[test]
fn a_name_that_means_nothing_is_an_error() {
    for (right, wrong, said) in [
        (
            r#"element="s:order""#,
            r#"element="s:ordre""#,
            "did you mean `order`?",
        ),
        (
            r#"element="s:order""#,
            r#"element="m:order""#,
            "there is one in namespace `urn:stock`",
        ),
        (
            r#"element="s:order""#,
            r#"type="s:order""#,
            "write `element` in place of `type`",
        ),
        (
            r#"element="s:order""#,
            r#"element="x:order""#,
            "prefix of `x:order`",
        ),
        (
            r#"element="s:order""#,
            "",
            "the part `body` names no element or type",
        ),
        (
            r#"message="s:Order""#,
            r#"message="s:Orders""#,
            "there is no message `Orders`",
        ),
    ] {
        let project = version_1();
        project.edit("wsdl/parts/stock.wsdl", right, wrong);
        project
            .run(&["check"])
            .exits(1)
            .says(said)
            .says("stock.wsdl:");
    }

    for (right, wrong, said) in [
        (
            r#"element="s:order""#,
            r#"element="s:none""#,
            "there is no element `none`",
        ),
        (
            r#"ref="s:SoldOut""#,
            r#"ref="s:Gone""#,
            "has no fault `Gone`",
        ),
        (
            r#"extends="s:Base""#,
            r#"extends="s:Bass""#,
            "did you mean `Base`?",
        ),
    ] {
        let project = version_2();
        project.edit("wsdl/shop.wsdl", right, wrong);
        project.run(&["check"]).exits(1).says(said);
    }
}

#[test]
fn a_service_may_use_only_built_in_types() {
    let body = "<message name='M'>\
        <part name='text' xmlns:xs='http://www.w3.org/2001/XMLSchema' type='xs:string'/></message>\
        <portType name='Echo'><operation name='Say'><input message='s:M'/></operation></portType>";
    let manifest = "[package]\nname = 't'\nversion = '1.0.0'\n[schemas]\n\
        entries = ['main.xsd']\nwsdl = ['echo.wsdl']";
    let project = Scratch::new(&[
        ("main.xsd", &crate::support::schema("urn:main", "")),
        ("xsdpack.toml", manifest),
        (
            "echo.wsdl",
            &document("definitions", "http://schemas.xmlsoap.org/wsdl/", body),
        ),
    ]);
    build_whole(&project);

    assert_holds(
        &released(&project, "doc/services/echo.html"),
        &["text: <code>xs:string</code>"],
    );
}

#[test]
#[ignore = "needs Python's zeep"]
fn zeep_loads_a_released_service_without_a_network() {
    const PROGRAM: &str = r#"
import sys, zeep
from lxml import etree

class Offline(zeep.Transport):
    def _load_remote_data(self, url: str) -> bytes:
        raise SystemExit(f"asked for {url}")

client = zeep.Client(sys.argv[1], transport=Offline())
print(etree.tostring(client.create_message(client.service, "Buy", box="tea")).decode())
"#;
    let project = version_1();
    build_whole(&project);
    for sources in ["xsd", "wsdl"] {
        std::fs::remove_dir_all(project.path(sources)).unwrap();
    }

    let wsdl = format!("{RELEASE}/schemas/wsdl/shop.wsdl");
    let ran = Ran::of(
        project
            .command("/usr/bin/python3")
            .args(["-c", PROGRAM, &wsdl]),
    );
    ran.exits(0).prints(":order").prints(">tea</");
}
