//! The codes that only the page gives.

/// The codes of this module.
pub fn all() -> &'static [&'static xsdpack_xml::diagnostic::Code] {
    ALL
}

xsdpack_xml::codes! {
    NEEDS_COMMAND "needs-command" Call
        "The validator in a release's page does not read WSDL, so it gives no verdict on a SOAP message."
        "run `xsdpack validate` on the message, or check the content of its body in the page";
}
