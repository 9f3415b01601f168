//! The query language binding (6.4), and what a rule set uses beyond it.

use super::sources::Part;
use crate::codes;
use std::cell::RefCell;
use xsdpack_xml::diagnostic::wording::count;
use xsdpack_xml::diagnostic::{Diagnostic, Place};
use xsdpack_xpath::{Feature, Version};

pub struct Binding {
    pub version: Version,
    /// Where it is written, or would be. Embedded rules may have no `schema` element.
    place: Option<Place>,
    newer_features: RefCell<Vec<(Feature, Place)>>,
}

impl Binding {
    pub fn of(root: Option<Part>) -> Result<Self, Diagnostic> {
        let written = root.and_then(|root| root.element.token("queryBinding"));
        let place = root.map(|root| root.element.place_of("queryBinding"));

        let name = written.unwrap_or("xslt");
        let version = match name.to_ascii_lowercase().as_str() {
            "xslt" | "xslt1" | "xpath" => Version::V1,
            "xslt2" | "xpath2" => Version::V2,
            "xslt3" | "xpath3" | "xpath31" => Version::V3,
            _ => {
                return Err(codes::RULES_UNSUPPORTED
                    .error(format!("the query binding `{name}` is not supported"))
                    .at(place)
                    .help("if the rules need no more than XPath 3.1, write `xslt3`"));
            }
        };
        Ok(Self {
            version,
            place,
            newer_features: RefCell::default(),
        })
    }

    /// Notes that the rule set has `feature` at `place`.
    pub fn uses(&self, feature: &Feature, place: Place) {
        if feature.since > self.version {
            let used = (feature.clone(), place);
            self.newer_features.borrow_mut().push(used);
        }
    }

    /// The warning that processors of this binding will refuse the rule set, if they will.
    pub fn warning(&self) -> Option<Diagnostic> {
        let mut used = self.newer_features.take();
        used.sort_by(|(_, a), (_, b)| (&a.file.name, a.span).cmp(&(&b.file.name, b.span)));
        used.dedup_by(|(_, a), (_, b)| a.file.name == b.file.name && a.span == b.span);
        let needed = used.iter().map(|(feature, _)| feature.since).max()?;
        let (feature, place) = used.iter().find(|(feature, _)| feature.since == needed)?;

        let own = if self.version == Version::V1 { 1 } else { 2 };
        let wanted = if needed == Version::V2 { 2 } else { 3 };
        let mut warning = codes::RULES_NEED_BINDING
            .warning(format!(
                "{feature}, but the `queryBinding` of these rules gives them XPath {}",
                self.version
            ))
            .at(place.clone())
            .note(format!("XSLT {own}.0 processors will refuse these rules"));
        if used.len() > 1 {
            let others = count(used.len() - 1, "other place");
            warning = warning.note(format!("a later version is needed in {others} too"));
        }

        let attribute = format!("`queryBinding=\"xslt{wanted}\"`");
        Some(match &self.place {
            Some(place) => warning.help(format!("write {attribute} at {place}")),
            None => warning.help(format!("put the rules in a `schema` with {attribute}")),
        })
    }
}
