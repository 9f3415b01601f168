//! The `[format]` section of the manifest.

use serde::Deserialize;

/// Deeper nesting would soon leave no room for the text.
const MOST_SPACES: u8 = 16;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct Format {
    pub indent: Option<Indent>,
    /// The attributes that come first, in this order.
    pub attribute_order: Vec<String>,
}

/// One level of indentation.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "toml::Value")]
pub struct Indent(pub String);

impl TryFrom<toml::Value> for Indent {
    type Error = String;

    fn try_from(written: toml::Value) -> Result<Self, String> {
        let spaces = match &written {
            toml::Value::String(text) if text == "tab" || text == "\t" => {
                return Ok(Self("\t".into()));
            }
            toml::Value::String(text) if text.bytes().all(|byte| byte == b' ') => {
                u8::try_from(text.len()).ok()
            }
            toml::Value::Integer(number) => u8::try_from(*number).ok(),
            _ => None,
        };
        match spaces {
            Some(spaces @ 1..=MOST_SPACES) => Ok(Self(" ".repeat(spaces.into()))),
            _ => Err(format!(
                "an indent is \"tab\", or from 1 to {MOST_SPACES} spaces, as in `indent = 2`"
            )),
        }
    }
}
