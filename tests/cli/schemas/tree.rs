//! A schema document as a tree that is easy to change.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

/// An element of XML Schema. Text is not kept.
#[derive(Clone, Default)]
pub struct Node {
    /// Without the prefix `xs`.
    pub kind: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Node>,
}

impl Node {
    /// Reads one element. Its tags may leave the prefix `xs` out.
    pub fn parse(text: &str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;

        let mut open: Vec<Self> = Vec::new();
        loop {
            match reader.read_event().unwrap() {
                Event::Start(tag) => open.push(Self::from_tag(&tag)),
                Event::End(_) => {
                    let closed = open.pop().unwrap();
                    match open.last_mut() {
                        Some(parent) => parent.children.push(closed),
                        None => return closed,
                    }
                }
                Event::Eof => panic!("unclosed: {text}"),
                _ => {}
            }
        }
    }

    fn from_tag(tag: &BytesStart) -> Self {
        let text = |bytes: &[u8]| String::from_utf8(bytes.to_vec()).unwrap();
        let mut node = Self {
            kind: text(tag.local_name().as_ref()),
            ..Self::default()
        };
        for attribute in tag.attributes().map(Result::unwrap) {
            node.set(&text(attribute.key.as_ref()), &text(&attribute.value));
        }
        node
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(other, _)| other == name)?;
        Some(value)
    }

    pub fn set(&mut self, name: &str, value: &str) {
        self.attributes.retain(|(other, _)| other != name);
        self.attributes.push((name.into(), value.into()));
    }

    /// This node and all below it, in document order.
    pub fn descendants(&self) -> Vec<&Self> {
        let below = self.children.iter().flat_map(Self::descendants);
        std::iter::once(self).chain(below).collect()
    }

    /// The node at `index` among the `descendants`.
    pub fn descendant_mut(&mut self, index: usize) -> &mut Self {
        let Some(mut rest) = index.checked_sub(1) else {
            return self;
        };
        for child in &mut self.children {
            let size = child.descendants().len();
            if rest < size {
                return child.descendant_mut(rest);
            }
            rest -= size;
        }
        panic!("no descendant {index}")
    }

    /// One tag to a line, so that a processor's line number shows the element.
    pub fn markup(&self) -> String {
        let mut out = format!("<xs:{}", self.kind);
        for (name, value) in &self.attributes {
            out += &format!(" {name}='{value}'");
        }
        if self.children.is_empty() {
            return out + "/>\n";
        }

        let content: String = self.children.iter().map(Self::markup).collect();
        format!("{out}>\n{content}</xs:{}>\n", self.kind)
    }
}
