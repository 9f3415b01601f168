//! The nodes of a schema, and the ways to change them.

use crate::model::Site;
use crate::xml::Name;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A prefix, empty for the default, and its namespace.
pub type Binding = (String, Arc<str>);

/// All that one namespace defines.
#[derive(Clone)]
pub struct Schema {
    pub namespace: Arc<str>,
    /// The `xs:schema`, with annotations and definitions but no imports.
    pub root: Node,
    /// The namespaces to import, even if no name in the tree has them.
    pub imports: BTreeSet<Arc<str>>,
    /// The prefixes that the authors chose, in order of preference.
    pub prefixes: Vec<Binding>,
}

/// An element of XML Schema. It means the same in any document of its namespace.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// Its local name, such as `complexType`.
    pub tag: String,
    pub attributes: Vec<(String, Value)>,
    pub children: Vec<Node>,
    /// The content of a `documentation` or an `appinfo`, as XML.
    pub markup: String,
    /// The comments before it.
    pub comments: Vec<String>,
    /// The prefixes that its text values and its markup may use.
    pub bindings: Vec<Binding>,
    /// Where it was read from.
    pub site: Option<Site>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Text(String),
    /// Qualified names. A keyword among them, such as `##defined`, is a name in no namespace.
    Names(Vec<Name>),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&Name> for Value {
    fn from(name: &Name) -> Self {
        Self::Names(vec![name.clone()])
    }
}

impl Node {
    pub fn new(tag: &str) -> Self {
        Self {
            tag: tag.into(),
            ..Self::default()
        }
    }

    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.set(name, value);
        self
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = Node>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        let (_, value) = self.attributes.iter().find(|(own, _)| own == name)?;
        Some(value)
    }

    /// The trimmed text of an attribute.
    pub fn text(&self, name: &str) -> Option<&str> {
        match self.get(name)? {
            Value::Text(text) => Some(crate::xml::chars::trim(text)),
            Value::Names(_) => None,
        }
    }

    pub fn names(&self, attribute: &str) -> &[Name] {
        match self.get(attribute) {
            Some(Value::Names(names)) => names,
            _ => &[],
        }
    }

    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        match self.attributes.iter_mut().find(|(own, _)| own == name) {
            Some((_, old)) => *old = value.into(),
            None => self.attributes.push((name.into(), value.into())),
        }
    }

    pub fn remove(&mut self, name: &str) -> Option<Value> {
        let position = self.attributes.iter().position(|(own, _)| own == name)?;
        Some(self.attributes.remove(position).1)
    }

    pub fn is(&self, tags: &[&str]) -> bool {
        tags.contains(&self.tag.as_str())
    }

    pub fn child_mut(&mut self, tags: &[&str]) -> Option<&mut Node> {
        self.children.iter_mut().find(|child| child.is(tags))
    }

    /// Adds `child` as the first after the annotation.
    pub fn prepend(&mut self, child: Node) {
        let annotations = self
            .children
            .iter()
            .take_while(|one| one.tag == "annotation");
        self.children.insert(annotations.count(), child);
    }

    /// The node of a type that holds its particle and attributes: its derivation, or else itself.
    pub fn body_mut(&mut self) -> &mut Node {
        const STEPS: [&str; 4] = [
            "complexContent",
            "simpleContent",
            "extension",
            "restriction",
        ];
        match self.children.iter().position(|child| child.is(&STEPS)) {
            Some(position) => self.children[position].body_mut(),
            None => self,
        }
    }

    /// Calls `visit` for this node, and then for those inside it.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        for child in &self.children {
            child.visit(visit);
        }
    }

    pub fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Node)) {
        visit(self);
        for child in &mut self.children {
            child.visit_mut(visit);
        }
    }
}
