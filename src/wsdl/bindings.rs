//! Bindings and endpoints (WSDL 1.1, 2.5 to 2.7; WSDL 2.0 Part 1, 2.7 to 2.13).
//!
//! A name that means nothing here is only a warning. The schemas and the operations are still
//! sound, and published documents that leave their bindings to another file are common.

use super::scope::Scope;
use super::{Binding, Description, Endpoint, children, is_same, name_of};
use crate::diagnostic::{Diagnostic, Report, Severity, codes};
use crate::xml::{Element, split_qname};

const SOAP_1_1: &str = "http://schemas.xmlsoap.org/wsdl/soap/";
const SOAP_1_2: &str = "http://schemas.xmlsoap.org/wsdl/soap12/";
const HTTP: &str = "http://schemas.xmlsoap.org/wsdl/http/";
const SOAP_IN_VERSION_2: &str = "http://www.w3.org/ns/wsdl/soap";
const HTTP_IN_VERSION_2: &str = "http://www.w3.org/ns/wsdl/http";

/// The bindings that the document of `scope` defines.
pub fn read_own<'a>(scope: &Scope<'a>, report: &mut Report) -> Vec<Binding<'a>> {
    let nodes = children(scope.root(), "binding");
    nodes.map(|node| read(node, scope, report)).collect()
}

/// Adds the document's endpoints, and the bindings of other documents that they use.
pub fn add_endpoints<'a>(
    description: &mut Description<'a>,
    scope: &Scope<'a>,
    scopes: &[Scope<'a>],
    report: &mut Report,
) {
    for service in children(scope.root(), "service") {
        for node in children(service, "port").chain(children(service, "endpoint")) {
            let extension = node.children().find(|child| child.local() == "address");
            let address = extension.and_then(|extension| extension.token("location"));
            description.endpoints.push(Endpoint {
                node,
                service,
                address: address.or(node.token("address")),
            });

            let bindings = &mut description.bindings;
            if let Some(binding) = or_warn(scope.definition(node, "binding", "binding"), report)
                && !bindings.iter().any(|known| is_same(known.node, binding))
            {
                // Its faults are reported with its own document.
                let home = Scope::around(scopes, binding);
                bindings.push(read(binding, home, &mut Report::default()));
            }
        }
    }
}

fn or_warn<T>(result: Result<T, Diagnostic>, report: &mut Report) -> Option<T> {
    report.keep(result.map_err(|error| error.with_severity(Severity::Warning)))
}

fn read<'a>(node: Element<'a>, scope: &Scope<'a>, report: &mut Report) -> Binding<'a> {
    let interface = match (scope.is_version_2(), node.token("interface")) {
        (false, _) => or_warn(scope.definition(node, "type", "portType"), report),
        (true, Some(_)) => or_warn(scope.definition(node, "interface", "interface"), report),
        // Such a binding fits any interface.
        (true, None) => None,
    };
    if let (false, Some(port_type)) = (scope.is_version_2(), interface) {
        report.extend(unknown_operations(node, port_type));
    }

    Binding {
        node,
        interface,
        protocol: protocol(node),
        actions: children(node, "operation").filter_map(action).collect(),
    }
}

fn unknown_operations(binding: Element, port_type: Element) -> Vec<Diagnostic> {
    let known: Vec<_> = children(port_type, "operation").map(name_of).collect();
    let mut warnings = Vec::new();

    for operation in children(binding, "operation") {
        let name = name_of(operation);
        if !known.contains(&name) {
            let message = format!("`{}` has no operation `{name}`", name_of(port_type));
            let warning = codes::WSDL_INVALID.warning(message);
            warnings.push(warning.at(operation.place_of("name")).suggest(name, &known));
        }
    }
    warnings
}

fn protocol(binding: Element) -> Option<&'static str> {
    let version = binding.attribute_node(SOAP_IN_VERSION_2, "version");
    let extension = binding.children().find(|child| child.local() == "binding");

    match extension
        .map(Element::namespace)
        .or(binding.token("type"))?
    {
        SOAP_1_1 => Some("SOAP 1.1"),
        SOAP_IN_VERSION_2 if version.is_some_and(|one| one.value() == "1.1") => Some("SOAP 1.1"),
        SOAP_1_2 | SOAP_IN_VERSION_2 => Some("SOAP 1.2"),
        HTTP | HTTP_IN_VERSION_2 => Some("HTTP"),
        _ => None,
    }
}

/// The name and the SOAP action of a binding's `operation`.
fn action(operation: Element<'_>) -> Option<(&str, &str)> {
    let (name, action) = match operation.token("ref") {
        Some(written) => {
            let action = operation.attribute_node(SOAP_IN_VERSION_2, "action")?;
            (split_qname(written).1, action.value())
        }
        None => {
            let mut extensions = operation.children();
            let action = extensions.find_map(|child| child.token("soapAction"))?;
            (name_of(operation), action)
        }
    };
    (!action.is_empty()).then_some((name, action))
}
