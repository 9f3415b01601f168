//! The namespaces by which a binding names its protocol.

use crate::xml::Element;

pub const SOAP_1_1: &str = "http://schemas.xmlsoap.org/wsdl/soap/";
pub const SOAP_1_2: &str = "http://schemas.xmlsoap.org/wsdl/soap12/";
pub const HTTP: &str = "http://schemas.xmlsoap.org/wsdl/http/";
pub const SOAP_IN_VERSION_2: &str = "http://www.w3.org/ns/wsdl/soap";
pub const HTTP_IN_VERSION_2: &str = "http://www.w3.org/ns/wsdl/http";

/// Whether `node` is the element `local` of a SOAP binding, such as `soap:body`.
pub fn is_soap(node: Element, local: &str) -> bool {
    node.local() == local && [SOAP_1_1, SOAP_1_2, SOAP_IN_VERSION_2].contains(&node.namespace())
}
