//! The XPath subset of identity constraints.

use std::sync::Arc;
use xsdpack_xml::{Name, Scope, chars};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NameTest {
    Any,
    InNamespace(Arc<str>),
    Name(Name),
}

impl NameTest {
    pub fn matches(&self, namespace: &str, local: &str) -> bool {
        match self {
            Self::Any => true,
            Self::InNamespace(wanted) => **wanted == *namespace,
            Self::Name(name) => name.is(namespace, local),
        }
    }
}

/// One branch of a selector or field. `.` steps are left out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Path {
    /// Whether it starts with `.//`.
    pub anywhere: bool,
    pub steps: Vec<NameTest>,
    pub attribute: Option<NameTest>,
}

impl Path {
    /// Whether it ends in an attribute test that this name passes.
    pub fn takes_attribute(&self, namespace: &str, local: &str) -> bool {
        let test = self.attribute.as_ref();
        test.is_some_and(|test| test.matches(namespace, local))
    }
}

/// `default` is the namespace of unprefixed element names.
pub(super) fn parse(text: &str, scope: &Scope, default: &Arc<str>) -> Result<Vec<Path>, String> {
    text.split('|')
        .map(|branch| parse_path(branch, scope, default))
        .collect()
}

fn parse_path(text: &str, scope: &Scope, default: &Arc<str>) -> Result<Path, String> {
    let below = chars::trim(text)
        .strip_prefix('.')
        .and_then(|rest| chars::trim(rest).strip_prefix("//"));
    let mut path = Path {
        anywhere: below.is_some(),
        ..Path::default()
    };
    for step in below.unwrap_or(text).split('/').map(chars::trim) {
        let after_axis = |axis| chars::trim(step.strip_prefix(axis)?).strip_prefix("::");
        if path.attribute.is_some() {
            return Err("nothing may follow an attribute".into());
        } else if let Some(test) = step.strip_prefix('@').or_else(|| after_axis("attribute")) {
            path.attribute = Some(parse_test(test, scope, &Arc::default())?);
        } else if step != "." {
            path.steps.push(parse_test(
                after_axis("child").unwrap_or(step),
                scope,
                default,
            )?);
        }
    }
    Ok(path)
}

fn parse_test(text: &str, scope: &Scope, default: &Arc<str>) -> Result<NameTest, String> {
    let text = chars::trim(text);
    let (namespace, local) = match text.split_once(':') {
        None if text == "*" => return Ok(NameTest::Any),
        None => (default, text),
        Some((prefix, local)) if chars::is_ncname(prefix) && !local.starts_with(':') => (
            scope
                .namespace(prefix)
                .ok_or_else(|| format!("the prefix `{prefix}` is not declared"))?,
            local,
        ),
        Some(_) => (default, text),
    };
    match local {
        "*" => Ok(NameTest::InNamespace(namespace.clone())),
        "" => Err("a step is missing".into()),
        _ if chars::is_ncname(local) => Ok(NameTest::Name(Name::new(namespace.clone(), local))),
        _ => Err(format!("`{text}` is not a name")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn parsed(text: &str) -> Result<Vec<Path>, String> {
        parse(text, &Scope::default(), &"urn:d".into())
    }

    #[test]
    fn every_spelling_of_a_path_reads_alike() {
        let name = |namespace, local| NameTest::Name(Name::new(namespace, local));
        let expected = [Path {
            anywhere: true,
            steps: vec![name("urn:d", "a")],
            attribute: Some(name("", "b")),
        }];
        for text in [
            ".//a/@b",
            " . // ./child :: a / attribute::b ",
            ".//a/./@ b",
        ] {
            assert_eq!(parsed(text).unwrap(), expected, "{text}");
        }
        for text in [
            "",
            "/a",
            "a//b",
            "@a/b",
            "a[1]",
            "..",
            "p:a",
            "a|",
            "parent::a",
        ] {
            assert!(parsed(text).is_err(), "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn what_is_accepted_has_a_path_for_each_branch(text in r"([./@*|: é]|a|child|attribute|xml){0,9}") {
            if let Ok(paths) = parsed(&text) {
                prop_assert_eq!(paths.len(), text.matches('|').count() + 1);
            }
        }
    }
}
