//! What the page knows of its release. Schemas are named by their positions in [`Release::schemas`].

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use xsdpack_xml::{Element, NodeId};
use xsdpack_xsd::XsdVersion;

#[derive(Default, Serialize, Deserialize)]
pub struct Release<'a> {
    pub version: XsdVersion,
    pub schemas: Vec<Schema<'a>>,
    pub entries: Vec<usize>,
    pub supplements: Vec<usize>,
    pub rules: Rules,
    /// The namespaces of the envelopes that only the command can judge, by the release's services.
    pub envelopes: Vec<String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Schema<'a> {
    pub path: String,
    pub text: Cow<'a, str>,
    /// The schema that it was generated to stand for, if it was.
    pub stands_for: Option<usize>,
    /// For each directive, its position among the children of `xs:schema`, and where it leads.
    pub links: Vec<(usize, Option<usize>)>,
}

impl Schema<'_> {
    /// The position of `directive` among the children of `root`, as [`Self::links`] has it.
    pub fn position(root: Element, directive: NodeId) -> Option<usize> {
        root.children().position(|child| child.id == directive)
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Rules {
    /// The paths of the rule sets.
    pub sets: Vec<String>,
    /// Whether the rules in the schemas' `appinfo` run too.
    pub embedded: bool,
    pub phase: Option<String>,
    /// The rule sets, and all that they include or read.
    pub files: Vec<RuleFile>,
}

#[derive(Serialize, Deserialize)]
pub struct RuleFile {
    pub(crate) path: String,
    /// A file may be in any encoding, and JSON has no bytes.
    base64: String,
}

impl RuleFile {
    pub fn new(path: impl Into<String>, bytes: &[u8]) -> Self {
        Self {
            path: path.into(),
            base64: BASE64_STANDARD.encode(bytes),
        }
    }

    /// `None` if the page's data is damaged.
    pub(crate) fn bytes(&self) -> Option<Vec<u8>> {
        BASE64_STANDARD.decode(&self.base64).ok()
    }
}
