//! A pattern facet as an expression over classes of characters.

use super::{Acceptor, Expr, Texts};
use crate::model::Occurs;
use xsdpack_datatypes::XsdVersion;
use xsdpack_datatypes::regex::{self, Flavour, Node};

impl Texts {
    pub fn pattern(&mut self, pattern: &str) -> Option<Acceptor> {
        parse(self, pattern).map(Acceptor::Expr)
    }
}

/// `None` if it is no pattern. XSD 1.1 has all the patterns of 1.0, with the same meaning.
pub fn parse(texts: &mut Texts, pattern: &str) -> Option<Expr> {
    let node = regex::parse(pattern, Flavour::Xsd(XsdVersion::V1_1)).ok()?;
    translate(texts, &node)
}

fn translate(texts: &mut Texts, node: &Node) -> Option<Expr> {
    let mut translate_all = |nodes: &[Node]| -> Option<Vec<Expr>> {
        nodes.iter().map(|node| translate(texts, node)).collect()
    };

    Some(match node {
        Node::Class(class) => texts.class(class.chars(false)),
        Node::Sequence(parts) => {
            let parts = translate_all(parts)?;
            texts.exprs.sequence(&parts)
        }
        Node::Choice(branches) => {
            let branches = translate_all(branches)?;
            texts.exprs.either(branches)
        }
        Node::Repeat { body, min, max, .. } => {
            let body = translate(texts, body)?;
            let (min, max) = (u64::from(*min), max.map(u64::from));
            texts.exprs.repeat(body, Occurs { min, max })
        }
        Node::Group { body, .. } => translate(texts, body)?,
        Node::Start | Node::End | Node::BackReference(_) => return None,
    })
}
