//! The engine refuses whitespace inside `xs:base64Binary`, which may be wrapped at any character
//! (Datatypes 3.2.16).

use crate::xml::chars;

/// Whether `value` could be base64 with whitespace in it.
pub fn applies_to(value: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || chars::is_space(c) || "+/=".contains(c);
    value.contains(chars::is_space) && value.chars().all(is_allowed)
}

pub fn respell(value: &str) -> Option<String> {
    if !value.contains(chars::is_space) {
        return None;
    }
    Some(value.replace(chars::is_space, ""))
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn base64_may_be_wrapped() {
        let schema = Schema::of_type("base64Binary");
        schema.only_we_accept("<r>YWJj\nZGVm</r>");
        schema.both_refuse("<r>YWJ\n!</r>");
    }
}
