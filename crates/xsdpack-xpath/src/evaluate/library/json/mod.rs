//! JSON as maps and arrays, and as XML (F&O, 17.4 and 17.5).

mod read;
mod write;

use super::nodes::Markup;
use super::{Arguments, Row};
use crate::atomic::Atomic;
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::value::{Array, Item, Map, Value};
use read::{Json, Unit};
use rustc_hash::FxHashSet;
use xsdpack_xml::chars;

pub(super) const TABLE: &[Row] = &[
    ("parse-json", parse_json),
    ("json-to-xml", json_to_xml),
    ("xml-to-json", write::xml_to_json),
];

fn parse_json(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let policies = ["use-first", "use-last", "reject"];
    let mut converter = Converter::new(evaluator, arguments, &policies)?;
    match arguments.string(0) {
        Some(text) => converter.value(&read::read(text)?),
        None => Ok(Value::EMPTY),
    }
}

fn json_to_xml(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let policies = ["retain", "use-first", "reject"];
    let mut converter = Converter::new(evaluator, arguments, &policies)?;
    let Some(text) = arguments.string(0) else {
        return Ok(Value::EMPTY);
    };

    let mut markup = Markup::in_document();
    converter.element(&mut markup, &read::read(text)?, None)?;
    Ok(Value::of(markup.finish()))
}

struct Converter<'a, 'b> {
    evaluator: &'a mut Evaluator<'b>,
    /// What happens to a key that an object has twice.
    duplicates: &'a str,
    /// Whether special characters are given as escapes.
    escapes: bool,
    /// The function that replaces a character that XML does not allow.
    fallback: Option<&'a Item>,
}

impl<'a, 'b> Converter<'a, 'b> {
    fn new(
        evaluator: &'a mut Evaluator<'b>,
        arguments: Arguments<'a>,
        policies: &[&'a str],
    ) -> Result<Self, Fault> {
        evaluator.spend(2 * arguments.text(0).len())?;
        let converter = Self {
            evaluator,
            duplicates: arguments.choice(1, "duplicates", policies)?,
            escapes: arguments.choice(1, "escape", &["false", "true"])? == "true",
            fallback: arguments
                .option(1, "fallback")
                .and_then(|one| one.items().first()),
        };
        if converter.escapes && converter.fallback.is_some() {
            return fail("the options `escape` and `fallback` cannot be used together");
        }
        Ok(converter)
    }

    fn string(&mut self, units: &[Unit]) -> Result<String, Fault> {
        let mut text = String::new();
        for &unit in units {
            let character = char::from_u32(unit).filter(|&c| chars::is_char(c));
            let is_special = character.is_none_or(|c| c == '\\' || c.is_control());

            match (character, self.fallback) {
                _ if self.escapes && is_special => text += &write::escape(unit),
                (Some(character), _) => text.push(character),
                (None, None) => text.push(char::REPLACEMENT_CHARACTER),
                (None, Some(fallback)) => {
                    let given = self
                        .evaluator
                        .apply(fallback, vec![Value::of(write::escape(unit))])?;
                    text.extend(
                        given
                            .atomic_for("`fallback`")?
                            .as_ref()
                            .map(Atomic::to_string),
                    );
                }
            }
        }
        Ok(text)
    }

    /// The entries of an object that the policy on duplicates keeps.
    fn entries<'j>(
        &mut self,
        entries: &'j [(Vec<Unit>, Json)],
    ) -> Result<Vec<(String, &'j Json<'j>)>, Fault> {
        let mut seen = FxHashSet::default();
        let mut kept = Vec::new();
        for (key, value) in entries {
            let key = self.string(key)?;
            match self.duplicates {
                _ if seen.insert(key.clone()) => kept.push((key, value)),
                "reject" => return fail(format!("a JSON object has the key `{key}` twice")),
                "use-first" => {}
                _ => kept.push((key, value)),
            }
        }
        Ok(kept)
    }

    fn value(&mut self, json: &Json) -> Outcome {
        match json {
            Json::Null => Ok(Value::EMPTY),
            Json::Boolean(truth) => Ok(Value::of(*truth)),
            Json::Number(digits) => Ok(Value::of(Atomic::string(*digits).to_number())),
            Json::String(units) => self.string(units).map(Value::of),
            Json::Array(members) => {
                let members = members.iter().map(|member| self.value(member));
                Array::value_of(members.collect::<Result<_, _>>()?)
            }
            Json::Object(entries) => {
                let mut map = Map::default();
                for (key, value) in self.entries(entries)? {
                    map.insert(key.into(), self.value(value)?);
                }
                map.into_value()
            }
        }
    }

    fn element(
        &mut self,
        markup: &mut Markup,
        json: &Json,
        key: Option<&str>,
    ) -> Result<(), Fault> {
        markup.open(json.element_name());
        if let Some(key) = key {
            markup.attribute("key", key);
            if self.escapes && key.contains('\\') {
                markup.attribute("escaped-key", "true");
            }
        }

        match json {
            Json::Null => {}
            Json::Boolean(truth) => markup.text(&truth.to_string()),
            Json::Number(digits) => markup.text(digits),
            Json::String(units) => {
                let text = self.string(units)?;
                if self.escapes && text.contains('\\') {
                    markup.attribute("escaped", "true");
                }
                markup.text(&text);
            }
            Json::Array(members) => {
                for member in members {
                    self.element(markup, member, None)?;
                }
            }
            Json::Object(entries) => {
                for (key, value) in self.entries(entries)? {
                    self.element(markup, value, Some(&key))?;
                }
            }
        }
        markup.close();
        Ok(())
    }
}
