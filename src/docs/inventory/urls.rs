//! Names for folders and files that stay the same from version to version.

use crate::model::Model;
use crate::project::portable;
use rustc_hash::{FxHashMap, FxHashSet};

/// The words of a namespace that tell it from others: no scheme, no version, no filler.
fn words(namespace: &str) -> Vec<String> {
    const FILLER: &str = "http https urn publicid www ns namespace namespaces schema schemas xsd en draft final latest";
    const BEFORE_NUMBER: [&str; 8] = ["", "v", "r", "rc", "rev", "alpha", "beta", "version"];
    /// A shorter word owns the digits at its end, as `hl7` does.
    const SHORTEST_VERSIONED: usize = 4;
    let is_filler = |piece: &&str| FILLER.split(' ').any(|filler| filler == *piece);
    let is_version = |piece: &str| {
        piece == "version"
            || piece
                .split_once(|c: char| c.is_ascii_digit())
                .is_some_and(|(start, _)| BEFORE_NUMBER.contains(&start))
    };
    let word = |segment: &str| {
        let pieces = segment
            .split(|c: char| !c.is_alphanumeric())
            .filter(|piece| !piece.is_empty());
        let mut kept: Vec<_> = pieces
            .skip_while(is_filler)
            .take_while(|piece| !is_version(piece))
            .collect();
        kept.pop_if(|last| is_filler(last));
        let word = kept.join("-");
        let bare = word.trim_end_matches(|c: char| c.is_ascii_digit());
        if bare.len() < SHORTEST_VERSIONED {
            word
        } else {
            bare.into()
        }
    };

    // "CreditNote" becomes "credit-note".
    let (mut spaced, mut before) = (String::new(), ' ');
    for c in namespace.chars() {
        if before.is_lowercase() && c.is_uppercase() {
            spaced.push('-');
        }
        spaced.extend(c.to_lowercase());
        before = c;
    }
    spaced
        .split(['/', ':', '#', ';'])
        .map(word)
        .filter(|word| !word.is_empty())
        .collect()
}

/// Whether two namespaces are the same but for their versions.
pub fn differ_only_in_version(one: &str, other: &str) -> bool {
    words(one) == words(other)
}

/// A folder for `namespace`: its last telling word, or as many as it takes to be new to `taken`.
pub fn folder(namespace: &str, taken: &mut FxHashSet<String>) -> String {
    let mut words = words(namespace);
    if words.is_empty() {
        words.push(
            if namespace.is_empty() {
                "no-namespace"
            } else {
                "namespace"
            }
            .into(),
        );
    }
    let longer = (1..=words.len().min(2)).map(|count| words[words.len() - count..].join("-"));
    let numbered = (2..).map(|number| format!("{}-{number}", words[words.len() - 1]));
    let mut candidates = longer.chain(numbered).map(|name| portable::segment(&name));
    candidates
        .find(|name| taken.insert(name.clone()))
        .expect("the numbers do not run out")
}

/// What tells `name` from those that differ from it in letter case alone: a bit for each capital, in hexadecimal.
pub fn case_mask(name: &str) -> String {
    let capitals: Vec<_> = name.chars().map(char::is_uppercase).collect();
    let digit = |bits: &[bool]| {
        format!(
            "{:x}",
            bits.iter()
                .rev()
                .fold(0, |sum, &bit| sum * 2 + u8::from(bit))
        )
    };
    let digits: String = capitals.chunks(4).map(digit).collect();
    digits[..digits.trim_end_matches('0').len().max(1).min(digits.len())].into()
}

/// The prefix that the schemas first give each namespace, ours having the first say.
pub fn prefixes(model: &Model) -> FxHashMap<&str, &str> {
    let (ours, theirs): (Vec<_>, Vec<_>) = model.set.docs.iter().partition(|doc| doc.is_ours());
    let (mut chosen, mut taken) = (FxHashMap::default(), FxHashSet::default());
    chosen.insert(crate::xml::XS, "xs");
    for (prefix, namespace) in ours
        .into_iter()
        .chain(theirs)
        .flat_map(|doc| doc.xml.root().scope().bindings())
    {
        if !["", "tns", "xs"].contains(&prefix)
            && !chosen.contains_key(&**namespace)
            && taken.insert(prefix)
        {
            chosen.insert(namespace, prefix);
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_outlives_the_version_in_its_namespace() {
        for (namespace, wanted) in [
            ("http://example.org/schema/bom/1.6", "bom"),
            ("http://example.org/schema/kernel-4", "kernel"),
            ("http://example.org/2024/05/orders/v2.1-rc1", "orders"),
            ("http://example.org/orders2.xsd", "orders"),
            (
                "urn:publicid:-:Example:XSD+Room+Booking+1.2:EN",
                "room-booking",
            ),
            ("urn:example:CreditNote-2", "credit-note"),
            ("urn:hl7:v3:rc1", "hl7"),
            ("urn:con", "con_"),
            ("", "no-namespace"),
        ] {
            assert_eq!(folder(namespace, &mut FxHashSet::default()), wanted);
        }
    }

    #[test]
    fn namesakes_are_told_apart() {
        let mut taken = FxHashSet::default();
        assert_eq!(
            ["urn:a:t:1", "urn:b:t", "urn:b:t:2"].map(|name| folder(name, &mut taken)),
            ["t", "b-t", "t-2"]
        );
        assert_eq!(
            ["code", "Code", "StopPlace"].map(case_mask),
            ["0", "1", "11"]
        );
    }
}
