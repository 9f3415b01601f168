//! Functions on strings (F&O, 5).

use super::arguments::CODEPOINT_COLLATION;
use super::sequences::selected_range;
use super::{Arguments, Row};
use crate::atomic::Atomic;
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::value::{Value, check_length};
use rustc_hash::FxHashMap;
use std::ops::Range;
use unicode_normalization::UnicodeNormalization;
use xsdpack_datatypes::{Atom, BuiltIn};
use xsdpack_xml::chars;

pub(super) const TABLE: &[Row] = &[
    ("string", string),
    ("codepoints-to-string", codepoints_to_string),
    ("string-to-codepoints", string_to_codepoints),
    ("compare", compare),
    ("codepoint-equal", codepoint_equal),
    ("collation-key", collation_key),
    ("default-collation", |_, _| {
        Ok(Value::of(CODEPOINT_COLLATION))
    }),
    ("default-language", default_language),
    ("contains-token", contains_token),
    ("concat", concat),
    ("string-join", string_join),
    ("substring", substring),
    ("string-length", string_length),
    ("normalize-space", normalize_space),
    ("normalize-unicode", normalize_unicode),
    ("upper-case", upper_case),
    ("lower-case", lower_case),
    ("translate", translate),
    ("contains", contains),
    ("starts-with", starts_with),
    ("ends-with", ends_with),
    ("substring-before", substring_before),
    ("substring-after", substring_after),
];

fn string(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    match arguments.item(0) {
        Some(item) => evaluator.string_of(item).map(Value::of),
        None => Ok(Value::of("")),
    }
}

fn codepoints_to_string(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut text = String::new();
    for code in arguments.atomics(0) {
        let character = u32::try_from(code.to_i64()).ok().and_then(char::from_u32);
        match character.filter(|&c| chars::is_char(c)) {
            Some(character) => text.push(character),
            None => return fail(format!("{code} is not the code of an XML character")),
        }
    }
    Ok(Value::of(text))
}

fn string_to_codepoints(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let characters = arguments.text(0).chars();
    check_length(characters.clone().count())?;
    Ok(characters.map(|character| character as usize).collect())
}

fn compare(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let collation = arguments.collation(2)?;
    let both = arguments.string(0).zip(arguments.string(1));
    let order = both.map(|(left, right)| collation.fold(left).cmp(&collation.fold(right)));
    Ok(Value::optional(order.map(|order| order as i64)))
}

fn codepoint_equal(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let both = arguments.string(0).zip(arguments.string(1));
    Ok(Value::optional(both.map(|(left, right)| left == right)))
}

fn collation_key(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let key = arguments.collation(1)?.fold(arguments.text(0));
    Ok(Value::of(Atom::Base64Binary(key.as_bytes().into())))
}

fn default_language(_: &mut Evaluator, _: Arguments) -> Outcome {
    Atomic::string("en").cast(BuiltIn::Language).map(Value::of)
}

fn contains_token(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let collation = arguments.collation(2)?;
    let wanted = collation.fold(chars::trim(arguments.text(1)));

    let texts = arguments.atomics(0).filter_map(Atomic::as_str);
    let mut tokens = texts.flat_map(chars::tokens);
    Ok(Value::of(
        tokens.any(|token| collation.fold(token) == wanted),
    ))
}

fn concat(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    evaluator.concatenate(arguments.values)
}

fn string_join(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let separator = arguments.text(1);
    evaluator.spend(arguments.items(0).len().saturating_mul(separator.len()) / 8)?;

    let parts = arguments
        .atomics(0)
        .map(|part| evaluator.atomic_string(part));
    Ok(Value::of(parts.collect::<Vec<_>>().join(separator)))
}

fn substring(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let text = arguments.text(0);
    let range = selected_range(arguments, text.len());
    let characters = text.chars().take(range.end).skip(range.start);
    Ok(Value::of(characters.collect::<String>()))
}

fn string_length(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::of(arguments.text(0).chars().count()))
}

fn normalize_space(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::of(chars::collapse(arguments.text(0))))
}

fn normalize_unicode(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let text = arguments.text(0);
    let form = chars::trim(arguments.string(1).unwrap_or("NFC")).to_ascii_uppercase();
    let normalized: String = match &*form {
        "" => text.into(),
        "NFC" => text.nfc().collect(),
        "NFD" => text.nfd().collect(),
        "NFKC" => text.nfkc().collect(),
        "NFKD" => text.nfkd().collect(),
        _ => return fail(format!("the normalization form `{form}` is not supported")),
    };
    Ok(Value::of(normalized))
}

fn upper_case(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::of(arguments.text(0).to_uppercase()))
}

fn lower_case(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::of(arguments.text(0).to_lowercase()))
}

fn translate(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut replacements = FxHashMap::default();
    let mut targets = arguments.text(2).chars();
    for from in arguments.text(1).chars() {
        replacements.entry(from).or_insert(targets.next());
    }

    let replace = |c: char| replacements.get(&c).copied().unwrap_or(Some(c));
    let translated = arguments.text(0).chars().filter_map(replace);
    Ok(Value::of(translated.collect::<String>()))
}

/// Where the second argument first stands in the first.
fn find(arguments: Arguments) -> Result<Option<Range<usize>>, Fault> {
    let collation = arguments.collation(2)?;
    let part = collation.fold(arguments.text(1));
    let start = collation.fold(arguments.text(0)).find(&*part);
    Ok(start.map(|start| start..start + part.len()))
}

fn contains(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::of(find(arguments)?.is_some()))
}

fn starts_with(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let collation = arguments.collation(2)?;
    let [text, part] = [0, 1].map(|index| collation.fold(arguments.text(index)));
    Ok(Value::of(text.starts_with(&*part)))
}

fn ends_with(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let collation = arguments.collation(2)?;
    let [text, part] = [0, 1].map(|index| collation.fold(arguments.text(index)));
    Ok(Value::of(text.ends_with(&*part)))
}

fn substring_before(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let before = find(arguments)?.map(|found| &arguments.text(0)[..found.start]);
    Ok(Value::of(before.unwrap_or("")))
}

fn substring_after(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let after = find(arguments)?.map(|found| &arguments.text(0)[found.end..]);
    Ok(Value::of(after.unwrap_or("")))
}
