//! A schema document must be valid against the schema for schemas (Structures, Appendix A), and
//! meet the rules for its XML representation.
//!
//! The engine checks most of that. These are the parts that it leaves out.

use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::Model;
use crate::project::XsdVersion;
use crate::xml::{Child, Element, XML, XSI, chars, is_any_uri};

pub const URI_HELP: &str =
    "write `%` as `%25`, a second `#` as `%23`, and brackets as `%5B` and `%5D`";

pub fn errors(model: &Model) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for node in model.schema_elements() {
        found.extend(stray_text(node));
        found.extend(unknown_attribute(node));
        found.extend(missing_attribute(node));
        found.extend(after_attribute_wildcard(node));
        found.extend(bad_form(node));
        found.extend(false_space(node));
        found.extend(bad_derivation_word(node, model.set.version));
        found.extend(bad_language(node));
        if model.set.version == XsdVersion::V1_0 {
            found.extend(absent_all(node));
            found.extend(bad_uri(node));
            found.extend(xsi_without_import(node));
        }
    }
    found
}

fn is_prose(node: Element) -> bool {
    matches!(node.local(), "documentation" | "appinfo")
}

/// Only prose holds text. The engine takes any of Unicode's spaces for whitespace.
fn stray_text(node: Element) -> Option<Diagnostic> {
    if is_prose(node) {
        return None;
    }
    let stray = node.content().find_map(|child| match child {
        Child::Text(text) => chars::trim(text).chars().next(),
        Child::Element(_) => None,
    })?;
    let message = format!(
        "`{}` holds {}, which is not whitespace in XML",
        node.qname(),
        chars::describe(stray)
    );
    Some(
        codes::SCHEMA_INVALID
            .error(message)
            .at(node.place())
            .help("replace it with an ordinary space"),
    )
}

fn unknown_attribute(node: Element) -> Option<Diagnostic> {
    let parent = node.parent()?.local();
    let is_top_level = matches!(parent, "schema" | "redefine" | "override");

    let allowed: &[&str] = match node.local() {
        "complexType" if !is_top_level => &["id", "mixed", "defaultAttributesApply"],
        "simpleType" if !is_top_level => &["id"],
        "sequence" | "choice" | "all" if parent == "group" => &["id"],
        "documentation" | "appinfo" => &["source"],
        "enumeration" | "pattern" => &["value", "id"],
        _ => return None,
    };
    let unknown = node.attributes().find(|attribute| {
        attribute.namespace().is_empty()
            && attribute.declared_prefix().is_none()
            && !allowed.contains(&attribute.local())
    })?;

    let help = match unknown.local() {
        "lang" => "write `xml:lang`",
        "minOccurs" | "maxOccurs" if parent == "group" => "move it to the references to this group",
        _ => "remove it",
    };
    let message = format!(
        "this `{}` cannot have the attribute `{}`",
        node.qname(),
        unknown.local()
    );
    Some(
        codes::SCHEMA_INVALID
            .error(message)
            .at(unknown.place())
            .help(help),
    )
}

fn missing_attribute(node: Element) -> Option<Diagnostic> {
    let required = match node.local() {
        "enumeration" | "pattern" => "value",
        "restriction" if !node.children().any(|child| child.is_xs("simpleType")) => "base",
        _ => return None,
    };
    if node.attribute(required).is_some() {
        return None;
    }
    let message = format!("`{}` needs the attribute `{required}`", node.qname());
    Some(
        codes::SCHEMA_INVALID
            .error(message)
            .at(node.place())
            .help("add it"),
    )
}

fn after_attribute_wildcard(node: Element) -> Option<Diagnostic> {
    if node.local() != "attributeGroup" {
        return None;
    }
    let mut from_wildcard = node
        .children()
        .skip_while(|child| !child.is_xs("anyAttribute"));
    let next = from_wildcard.nth(1)?;

    let message = format!("`{}` cannot come after `xs:anyAttribute`", next.qname());
    let error = codes::SCHEMA_INVALID.error(message).at(next.place());
    Some(error.help("an attribute group has at most one `xs:anyAttribute`, at its end"))
}

/// The engine takes any `form` but `qualified` for `unqualified`.
fn bad_form(node: Element) -> Option<Diagnostic> {
    let name = ["form", "elementFormDefault", "attributeFormDefault"]
        .into_iter()
        .find(|name| !matches!(node.token(name), None | Some("qualified" | "unqualified")))?;

    let value = wording::excerpt(node.attribute(name)?, 60);
    let error = codes::SCHEMA_INVALID.error(format!("`{value}` is not a value of `{name}`"));
    Some(
        error
            .at(node.place_of(name))
            .help("write `qualified` or `unqualified`"),
    )
}

/// The engine trims all of Unicode's spaces from numbers, names and keywords.
fn false_space(node: Element) -> Option<Diagnostic> {
    for attribute in node.attributes() {
        let is_free_text = match attribute.qname() {
            "value" => matches!(node.local(), "enumeration" | "pattern"),
            "default" | "fixed" | "test" | "version" | "public" => true,
            "source" | "system" | "schemaLocation" | "namespace" | "notNamespace"
            | "targetNamespace" => true,
            _ => !attribute.namespace().is_empty() || attribute.declared_prefix().is_some(),
        };
        let is_false_space = |&c: &char| c.is_whitespace() && !chars::is_space(c);

        if !is_free_text && let Some(space) = attribute.value().chars().find(is_false_space) {
            let message = format!("`{}` holds {}", attribute.qname(), chars::describe(space));
            let error = codes::SCHEMA_INVALID.error(message).at(attribute.place());
            return Some(error.help("remove it; XML does not count it as whitespace"));
        }
    }
    None
}

/// The engine allows some words of `block` and `final` where they do not apply.
fn bad_derivation_word(node: Element, version: XsdVersion) -> Option<Diagnostic> {
    let forbidden: &[(&str, &str)] = match node.local() {
        "schema" => &[
            ("blockDefault", "list"),
            ("blockDefault", "union"),
            ("finalDefault", "substitution"),
        ],
        "simpleType" if version == XsdVersion::V1_0 => &[("final", "extension")],
        _ => return None,
    };
    let (name, word) = forbidden.iter().find(|(name, word)| {
        chars::tokens(node.attribute(name).unwrap_or_default()).any(|token| token == *word)
    })?;

    let error = codes::SCHEMA_INVALID.error(format!("`{name}` cannot hold `{word}` here"));
    Some(error.at(node.place_of(name)).help("remove the word"))
}

/// The engine checks `xml:lang` on `xs:documentation`, but not on `xs:schema`.
fn bad_language(node: Element) -> Option<Diagnostic> {
    if node.parent().is_some() {
        return None;
    }
    let attribute = node.attribute_node(XML, "lang")?;
    let language = chars::trim(attribute.value());
    let is_subtag = |part: &str| {
        (1..=8).contains(&part.len()) && part.chars().all(|c| c.is_ascii_alphanumeric())
    };
    if language.is_empty() || language.split('-').all(is_subtag) {
        return None;
    }
    let error = codes::SCHEMA_INVALID.error(format!(
        "`{}` is not a language tag",
        wording::excerpt(language, 60)
    ));
    Some(
        error
            .at(attribute.place())
            .help("write it as in `en` or `en-US`"),
    )
}

/// Only XSD 1.1 lets an `xs:all` have `maxOccurs="0"`. The engine knows that, but gives no remedy.
fn absent_all(node: Element) -> Option<Diagnostic> {
    if node.local() != "all" || node.token("maxOccurs")?.parse() != Ok(0_u64) {
        return None;
    }
    let error = codes::SCHEMA_INVALID.error("in XSD 1.0, the `maxOccurs` of an `xs:all` must be 1");
    Some(
        error
            .at(node.place_of("maxOccurs"))
            .help("remove the `xs:all`"),
    )
}

fn bad_uri(node: Element) -> Option<Diagnostic> {
    let name = match node.local() {
        "schema" => "targetNamespace",
        "import" | "any" | "anyAttribute" => "namespace",
        "documentation" | "appinfo" => "source",
        "notation" => "system",
        _ => return None,
    };
    let value = node.token(name)?;
    let bad = match node.local() {
        "any" | "anyAttribute" => {
            let keywords = ["##any", "##other", "##local", "##targetNamespace"];
            chars::tokens(value).find(|token| !keywords.contains(token) && !is_any_uri(token))?
        }
        _ if is_any_uri(value) => return None,
        _ => value,
    };
    let error =
        codes::SCHEMA_INVALID.error(format!("`{}` is not a URI", wording::excerpt(bad, 60)));
    Some(error.at(node.place_of(name)).help(URI_HELP))
}

/// In XSD 1.0 the `xsi` namespace must be imported like any other (§3.15.3, `src-resolve` 4).
fn xsi_without_import(node: Element) -> Option<Diagnostic> {
    if node.local() != "attribute" {
        return None;
    }
    let written = node.token("ref")?;
    let imports_xsi =
        |child: Element| child.is_xs("import") && child.token("namespace") == Some(XSI);
    if &*node.scope().expand(written)?.namespace != XSI
        || node.document.root().children().any(imports_xsi)
    {
        return None;
    }
    let error = codes::UNRESOLVED_NAME
        .error(format!("`{written}` is in a namespace that this document does not import"))
        .at(node.place_of("ref"))
        .help("remove it: `xsi` attributes need no declaration; for `xsi:nil`, make the element `nillable`");
    Some(error)
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn slips_in_the_syntax_are_refused() {
        for (content, says) in [
            ("<xs:sequence>\u{a0}</xs:sequence>", "U+00A0"),
            (
                "<xs:annotation><xs:documentation lang='en'/></xs:annotation>",
                "`lang`",
            ),
            ("<xs:anyAttribute namespace='urn:100%'/>", "not a URI"),
            (
                "<xs:sequence><xs:element name='a' form='Qualified'/></xs:sequence>",
                "`form`",
            ),
            (
                "<xs:attribute name='a'><xs:simpleType><xs:restriction base='xs:string'>
                 <xs:length value='1\u{a0}'/></xs:restriction></xs:simpleType></xs:attribute>",
                "U+00A0",
            ),
            (
                "<xs:attribute name='a'><xs:simpleType><xs:restriction base='xs:string'>
                 <xs:enumeration/></xs:restriction></xs:simpleType></xs:attribute>",
                "`value`",
            ),
            (
                "<xs:attribute ref='i:nil' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'/>",
                "does not import",
            ),
        ] {
            let body = format!("<xs:complexType name='T'>{content}</xs:complexType>");
            assert!(bare::xsd10(&body).is_some(), "{content}");
            assert!(our_errors(&body).contains(says), "{content}");
        }
    }

    #[test]
    fn an_all_group_that_never_occurs_is_refused() {
        let all = "<xs:all minOccurs='0' maxOccurs='0'><xs:element name='a'/></xs:all>";
        let body = format!("<xs:complexType name='T'>{all}</xs:complexType>");
        assert!(our_errors(&body).contains("must be 1"));
    }

    #[test]
    fn what_belongs_elsewhere_is_refused() {
        for (body, says) in [
            (
                "<xs:element name='a'><xs:complexType abstract='true'/></xs:element>",
                "`abstract`",
            ),
            (
                "<xs:group name='g'><xs:sequence minOccurs='1'/></xs:group>",
                "`minOccurs`",
            ),
            (
                "<xs:attributeGroup name='g'><xs:anyAttribute/><xs:anyAttribute/></xs:attributeGroup>",
                "cannot come after",
            ),
            (
                "<xs:simpleType name='S' final='extension'><xs:list itemType='xs:int'/></xs:simpleType>",
                "`extension`",
            ),
        ] {
            assert!(bare::xsd10(body).is_some(), "{body}");
            assert!(our_errors(body).contains(says), "{body}");
        }
    }
}
