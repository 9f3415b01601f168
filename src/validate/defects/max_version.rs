//! `vc:maxVersion` is the first version that an element is *not* for (Structures 1.1 §4.2.2).
//!
//! The engine takes it for the last that it is for, and so in XSD 1.1 keeps what is marked
//! `vc:maxVersion="1.1"`. The feed leaves such an element out, and leaves such a document empty.

use crate::model::is_active;
use crate::project::XsdVersion;
use crate::xml::{Element, VERSIONING};

pub fn excludes(element: Element, version: XsdVersion) -> bool {
    element.attribute_node(VERSIONING, "maxVersion").is_some() && !is_active(element, version)
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn a_definition_for_xsd_1_0_makes_way_for_that_for_1_1() {
        let body = "<xs:element name='a' vc:maxVersion='1.1' VC/><xs:element name='a' vc:minVersion='1.1' VC/>"
            .replace("VC", "xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning'");
        assert!(bare::xsd11(&body).is_none());
        assert_eq!(our_errors(&body), "");
    }
}
