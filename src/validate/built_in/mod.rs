//! Equivalents of the W3C schemas that nearly every set imports, so that they need no download.

use crate::resolve::BuiltIn;

pub const BUILT_IN: &[BuiltIn] = &[
    BuiltIn {
        urls: &[
            "http://www.w3.org/2001/xml.xsd",
            "http://www.w3.org/2001/03/xml.xsd",
            "http://www.w3.org/2004/10/xml.xsd",
            "http://www.w3.org/2005/08/xml.xsd",
            "http://www.w3.org/2007/08/xml.xsd",
            "http://www.w3.org/2009/01/xml.xsd",
        ],
        bytes: include_bytes!("xml.xsd"),
    },
    BuiltIn {
        urls: &[
            "http://www.w3.org/1999/xlink.xsd",
            "http://www.w3.org/XML/2008/06/xlink.xsd",
        ],
        bytes: include_bytes!("xlink.xsd"),
    },
];
