//! The rules on names and namespaces that need no component to be read.

use super::scope::Scope;
use super::{children, name_of};
use crate::diagnostic::{Diagnostic, Report, codes, wording};
use crate::resolve::{Service, ServiceTarget};
use crate::xml::{Element, XS};
use rustc_hash::FxHashMap;

/// The tags whose names must differ (WSDL 1.1, 2.3 to 2.7; WSDL 2.0 Part 1, 2.1.1).
const TOP_LEVEL: [&str; 5] = ["message", "portType", "interface", "binding", "service"];

/// The same for the members of a component, as the component's tag and the member's.
const MEMBERS: [(&str, &str); 4] = [
    ("message", "part"),
    ("interface", "fault"),
    ("interface", "operation"),
    ("service", "endpoint"),
];

pub fn check(scope: &Scope, report: &mut Report) {
    let root = scope.root();
    for tag in TOP_LEVEL {
        check_unique(children(root, tag), report);
        check_against_imports(scope, tag, report);
    }
    for (parent, tag) in MEMBERS {
        for component in children(root, parent) {
            check_unique(children(component, tag), report);
        }
    }

    // Unlike an endpoint, a port has a name that is unique in the whole document (WSDL 1.1, 2.6).
    let ports = children(root, "service").flat_map(|service| children(service, "port"));
    check_unique(ports, report);
    for port_type in children(root, "portType") {
        check_operations(port_type, report);
    }
    check_imports(scope, report);
    report.extend(
        children(root, "types")
            .flat_map(Element::children)
            .filter_map(unread_schema),
    );
}

fn check_unique<'a>(nodes: impl Iterator<Item = Element<'a>>, report: &mut Report) {
    let mut seen = FxHashMap::default();
    for node in nodes {
        if name_of(node).is_empty() {
            report.push(nameless(node));
        } else if let Some(first) = seen.insert(name_of(node), node) {
            report.push(duplicate(first, node));
        }
    }
}

/// Documents of one namespace that are loaded together share their names.
fn check_against_imports(scope: &Scope, tag: &str, report: &mut Report) {
    for node in children(scope.root(), tag) {
        if let Some(imported) = scope.imported_namesake(node) {
            report.push(duplicate(imported, node));
        }
    }
}

/// WSDL 1.1 lets operations share a name, if their inputs or outputs have other names (2.4.5).
fn check_operations(port_type: Element, report: &mut Report) {
    let mut seen = FxHashMap::default();
    for operation in children(port_type, "operation") {
        let name_of_its = |tag| children(operation, tag).next().map(name_of);
        let names = (
            name_of(operation),
            name_of_its("input").unwrap_or_default(),
            name_of_its("output").unwrap_or_default(),
        );

        if name_of(operation).is_empty() {
            report.push(nameless(operation));
        } else if let Some(first) = seen.insert(names, operation) {
            report.push(duplicate(first, operation));
        }
        check_unique(children(operation, "fault"), report);
    }
}

fn nameless(node: Element) -> Diagnostic {
    codes::WSDL_INVALID
        .warning(format!("this `{}` has no `name`", node.local()))
        .at(node.place())
        .help("add the attribute `name`")
}

fn duplicate(first: Element, second: Element) -> Diagnostic {
    let (tag, name) = (second.local(), name_of(second));
    codes::WSDL_INVALID
        .warning(format!("the {tag} `{name}` is defined twice"))
        .at(second.place_of("name"))
        .label(first.place_of("name"), "also defined here")
        .help("remove one of the two, or rename it")
}

/// WS-I Basic Profile 1.1, R2005; WSDL 2.0 Part 1, 3.1.1, 4.1 and 4.2.
fn check_imports(scope: &Scope, report: &mut Report) {
    let (set, document) = (&scope.model.set, scope.document);
    for link in &document.links {
        let (found, file) = match link.target {
            ServiceTarget::Service(index) => {
                let target = &set.services[index];
                (target.namespace(), &*target.xml.file.source.name)
            }
            ServiceTarget::Schema(id) => (&*set[id].namespace, set[id].name()),
            ServiceTarget::Nothing => continue,
        };
        let node = document.xml.element(link.node);
        report.extend(wrong_namespace(node, document, found, file));

        if scope.is_version_2() && node.local() == "import" && link.attribute == "location" {
            report.extend(imports_itself(node, document));
        }
    }
}

fn wrong_namespace(
    node: Element,
    document: &Service,
    found: &str,
    file: &str,
) -> Option<Diagnostic> {
    let (wanted, help) = match node.local() {
        "include" => (
            document.namespace(),
            "a document of another namespace is imported, not included".to_owned(),
        ),
        _ => (
            node.token("namespace").unwrap_or_default(),
            format!("write `namespace=\"{found}\"`, or name another file"),
        ),
    };
    if wanted == found {
        return None;
    }

    let message = format!(
        "this {} expects {}, but `{file}` has {}",
        node.local(),
        wording::namespace(wanted),
        wording::namespace(found)
    );
    let warning = codes::WSDL_INVALID.warning(message);
    Some(warning.at(node.place_of("namespace")).help(help))
}

fn imports_itself(import: Element, document: &Service) -> Option<Diagnostic> {
    if import.token("namespace") != Some(document.namespace()) {
        return None;
    }
    let warning =
        codes::WSDL_INVALID.warning("a WSDL 2.0 document cannot import its own namespace");
    Some(
        warning
            .at(import.place_of("namespace"))
            .help("write `include` in place of `import`"),
    )
}

/// The examples of WSDL 1.1 itself use a draft of XML Schema, and authors copy them.
fn unread_schema(node: Element) -> Option<Diagnostic> {
    if node.local() != "schema" || node.is_of_xsd() {
        return None;
    }
    let namespace = wording::namespace(node.namespace());
    let warning = codes::WSDL_INVALID.warning(format!(
        "this `schema` is in {namespace}, so it is not read"
    ));
    Some(
        warning
            .at(node.place())
            .help(format!("use the namespace `{XS}`")),
    )
}
