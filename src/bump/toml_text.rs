//! Editing a TOML file as text, so that its comments, layout, line ends and encoding stay.

use crate::diagnostic::Span;
use crate::xml::{Edit, TextFile};
use std::ops::Range;
use toml_edit::{Document, Item, Key, Value};

pub struct TomlText {
    pub file: TextFile,
}

/// A string in the file: a value or a key.
pub struct Text {
    pub value: String,
    /// With its quotes.
    pub span: Range<usize>,
}

impl TomlText {
    pub fn apply(&mut self, edits: &[Edit]) {
        self.file = TextFile::decode_prose(&self.file.source.name, self.file.edited(edits)).0;
    }

    /// Every string and key below `keys`, or the string at `keys` itself.
    pub fn texts(&self, keys: &[&str]) -> Vec<Text> {
        let mut found = Vec::new();
        if let Some(item) = self.item(keys) {
            collect_texts(&item, &mut found);
        }
        found
    }

    /// The edit that gives the string at `span` a new value, within the quotes that the author chose.
    pub fn replacement(&self, span: Range<usize>, value: &str) -> Edit {
        let written = &self.file.text()[span.clone()];
        let quotes = written.len() - written.trim_start_matches(['"', '\'']).len();
        if quotes == 0 || value.contains(['"', '\'', '\\']) {
            return Edit::new(span, Value::from(value).to_string());
        }
        Edit::new(span.start + quotes..span.end - quotes, value)
    }

    /// Puts `values` first in the array `key` of the top-level `table`. Both are made if need be.
    pub fn prepend(&mut self, table: &str, key: &str, values: &[String]) {
        if values.is_empty() {
            return;
        }
        let quoted: Vec<_> = values
            .iter()
            .map(|value| Value::from(value).to_string())
            .collect();

        let Some(Item::Value(Value::Array(array))) = self.item(&[table, key]) else {
            return self.insert(&[table], &format!("{key} = [{}]", quoted.join(", ")));
        };
        let start = array.span().unwrap_or_default().start + "[".len();

        // In an array of one value a line, so are the new ones.
        let rest = &self.file.text()[start..];
        let space = &rest[..rest.len() - rest.trim_start().len()];
        let mut text = format!(
            "{space}{}",
            quoted.join(&format!(",{}", if space.is_empty() { " " } else { space }))
        );
        if !array.is_empty() {
            text += if space.is_empty() { ", " } else { "," };
        }
        self.apply(&[Edit::new(Span::at(start), text)]);
    }

    /// Sets `key` to the string `value` in the table at `keys`, which is made if need be.
    pub fn set(&mut self, keys: &[&str], key: &str, value: &str) {
        match self.texts(&[keys, &[key]].concat()).pop() {
            Some(old) => self.apply(&[self.replacement(old.span, value)]),
            None => self.insert(keys, &format!("{} = {}", Key::new(key), Value::from(value))),
        }
    }

    /// Adds `pair`, a key with its value, to the table at `keys`.
    fn insert(&mut self, keys: &[&str], pair: &str) {
        let text = self.file.text();
        let line_end = self.line_end();

        let edit = match (self.item(keys), keys) {
            (Some(Item::Value(Value::InlineTable(table))), _) if !table.is_dotted() => {
                let first = table.iter().find_map(|(key, _)| table.key(key)?.span());
                match first {
                    Some(key) => Edit::new(Span::at(key.start), format!("{pair}, ")),
                    None => Edit::new(table.span().unwrap_or_default(), format!("{{ {pair} }}")),
                }
            }
            (Some(Item::Table(table)), _) if table.is_dotted() || !table.is_implicit() => {
                let mut values = table.iter().filter(|(_, item)| item.is_value());
                match values.find_map(|(key, _)| table.key(key)?.span()) {
                    // What leads up to the key, an indent or `examples.`, is repeated.
                    Some(key) => {
                        let lead = &text[self.file.source.line_span(key.start).start()..key.start];
                        Edit::new(Span::at(key.start), format!("{pair}{line_end}{lead}"))
                    }
                    None => {
                        let header = self
                            .file
                            .source
                            .line_span(table.span().unwrap_or_default().start);
                        Edit::new(Span::at(header.end()), format!("{line_end}{pair}"))
                    }
                }
            }
            (None, [outer @ .., last])
                if self.item(outer).is_some_and(|item| item.is_inline_table()) =>
            {
                return self.insert(outer, &format!("{last} = {{ {pair} }}"));
            }
            _ => {
                let last_line_end = if text.ends_with(['\n', '\r']) {
                    ""
                } else {
                    line_end
                };
                let table = format!(
                    "{last_line_end}{line_end}[{}]{line_end}{pair}{line_end}",
                    keys.join(".")
                );
                Edit::new(Span::at(text.len()), table)
            }
        };
        self.apply(&[edit]);
    }

    fn line_end(&self) -> &'static str {
        let mut known = ["\r\n", "\r"].into_iter();
        known
            .find(|end| self.file.text().contains(end))
            .unwrap_or("\n")
    }

    fn item(&self, keys: &[&str]) -> Option<Item> {
        // TOML forbids a lone carriage return; swapping it keeps every offset.
        let mut text = self.file.text().to_owned();
        if !text.contains('\n') {
            text = text.replace('\r', "\n");
        }

        let document = Document::parse(text).ok()?;
        let item = keys
            .iter()
            .try_fold(document.as_item(), |item, key| item.get(key));
        item.cloned()
    }
}

fn collect_texts(item: &Item, found: &mut Vec<Text>) {
    if let Some(table) = item.as_table_like() {
        for (name, item) in table.iter() {
            let span = table.key(name).and_then(Key::span);
            found.extend(span.map(|span| Text {
                value: name.into(),
                span,
            }));
            collect_texts(item, found);
        }
    } else if let Some(tables) = item.as_array_of_tables() {
        for table in tables {
            collect_texts(&Item::Table(table.clone()), found);
        }
    } else if let Some(array) = item.as_array() {
        for value in array {
            collect_texts(&Item::Value(value.clone()), found);
        }
    } else if let (Some(value), Some(span)) = (item.as_str(), item.span()) {
        found.push(Text {
            value: value.into(),
            span,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_added_to_a_table_however_it_is_written() {
        for text in [
            "",
            "a = 1",
            "[v]",
            "[v] # comment\r\n[w]\r\n",
            "[v]\n  b = 1\n[v.m]\nold = 'x'\n",
            "[v]\ne = [\n  'z', # comment\n]\nm = {}\n",
            "[v]\ne = []\nm.k = 'x'\n",
            "[[v.accept]]\nb = 1\n",
            "v.b = 1\n[w]\n",
            "v = { b = 1 }\n",
            "v = {}\n",
        ] {
            let mut toml = TomlText {
                file: TextFile::from_text("t", text),
            };
            toml.prepend("v", "e", &["x".into(), "y".into()]);
            toml.set(&["v", "m"], "urn:a", "urn:b");
            toml.set(&["v", "m"], "urn:a", "urn:c");

            let edited = toml.file.text();
            let table: toml::Table = edited.parse().expect(edited);
            assert_eq!(table["v"]["e"][1].as_str(), Some("y"), "{edited}");
            assert_eq!(table["v"]["m"]["urn:a"].as_str(), Some("urn:c"), "{edited}");
            assert_eq!(edited.contains("# comment"), text.contains("# comment"));
        }
    }
}
