//! Which attributes of which XML vocabularies name a file.

use super::Kind;
use crate::xml::{CATALOG, XS};

pub const XINCLUDE: &str = "http://www.w3.org/2001/XInclude";
pub const XLINK: &str = "http://www.w3.org/1999/xlink";
pub const LINKBASE: &str = "http://www.xbrl.org/2003/linkbase";
pub const XSLT: &str = "http://www.w3.org/1999/XSL/Transform";
pub const SCHEMATRON: &str = "http://purl.oclc.org/dsdl/schematron";
pub const SCHEMATRON_1_5: &str = "http://www.ascc.net/xml/schematron";
const RELAX_NG: &str = "http://relaxng.org/ns/structure/1.0";
const NVDL: &str = "http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0";
const WSDL_1_1: &str = "http://schemas.xmlsoap.org/wsdl/";
const WSDL_2_0: &str = "http://www.w3.org/ns/wsdl";
const JAXB: &str = "http://java.sun.com/xml/ns/jaxb";
const JAKARTA_JAXB: &str = "https://jakarta.ee/xml/ns/jaxb";

/// The unprefixed attribute of this element that names a file, and the kind of that reference.
pub fn location_attribute(namespace: &str, element: &str) -> Option<(&'static str, Kind)> {
    Some(match (namespace, element) {
        (XS, "include" | "import" | "redefine" | "override") => ("schemaLocation", Kind::Directive),
        (WSDL_1_1 | WSDL_2_0, "import" | "include") => ("location", Kind::WsdlImport),
        (XINCLUDE, "include") => ("href", Kind::XInclude),
        (XSLT, "include" | "import") => ("href", Kind::Module),
        (XSLT, "import-schema") => ("schema-location", Kind::Module),
        (SCHEMATRON | SCHEMATRON_1_5, "include" | "extends") => ("href", Kind::Module),
        (RELAX_NG, "include" | "externalRef") => ("href", Kind::Module),
        (NVDL, "validate") => ("schema", Kind::Module),
        (JAXB | JAKARTA_JAXB, "bindings") => ("schemaLocation", Kind::Link),
        (CATALOG, "system" | "public" | "uri" | "systemSuffix" | "uriSuffix") => {
            ("uri", Kind::Link)
        }
        (CATALOG, "nextCatalog") => ("catalog", Kind::Link),
        _ => return None,
    })
}

/// Whether the attributes of this namespace's elements, and of those inside them, hold XPath.
pub fn uses_xpath(namespace: &str) -> bool {
    matches!(namespace, XSLT | SCHEMATRON | SCHEMATRON_1_5)
}

/// Whether a document with a root in this namespace may have references anywhere.
pub fn refers_throughout(namespace: &str) -> bool {
    uses_xpath(namespace)
        || matches!(
            namespace,
            XS | WSDL_1_1 | WSDL_2_0 | RELAX_NG | NVDL | JAXB | JAKARTA_JAXB | CATALOG
        )
}
