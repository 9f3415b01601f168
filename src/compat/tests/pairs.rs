//! Two versions of a schema in one text, which holds `«old|new»` wherever they differ.

use crate::compat::{Comparison, Options, compare_with};
use crate::load::Loaded;
use crate::testing::{load_schema, schema};

/// The old version of `both` for side 0, and the new one for side 1.
fn version(both: &str, side: usize) -> Loaded {
    let mut text = String::new();
    for (index, part) in both.split(['«', '»']).enumerate() {
        let is_shared = index % 2 == 0;
        text += if is_shared {
            part
        } else {
            part.split('|').nth(side).unwrap()
        };
    }
    load_schema(&text)
}

/// `both` is a whole schema document.
pub fn comparison_with(both: &str, options: &Options) -> Comparison {
    compare_with(&version(both, 0), &version(both, 1), options)
}

/// `body` is the content of a schema document in no namespace.
pub fn comparison(body: &str) -> Comparison {
    comparison_with(&schema(body), &Options::default())
}

pub fn root(content: &str) -> String {
    format!("<xs:element name='r'><xs:complexType>{content}</xs:complexType></xs:element>")
}

pub fn sequence(particles: &str) -> String {
    root(&format!("<xs:sequence>{particles}</xs:sequence>"))
}
