//! How a WSDL document is told from other XML.

use crate::xml::Document;

pub const WSDL_1: &str = "http://schemas.xmlsoap.org/wsdl/";
pub const WSDL_2: &str = "http://www.w3.org/ns/wsdl";

pub fn is_service_root(namespace: &str, local: &str) -> bool {
    matches!(
        (namespace, local),
        (WSDL_1, "definitions") | (WSDL_2, "description")
    )
}

pub fn is_service(document: &Document) -> bool {
    is_service_root(document.root().namespace(), document.root().local())
}
