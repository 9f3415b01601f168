//! Sequence types (2.5.4) and kind tests.

use super::Version::{V2, V3};
use super::{Parsed, Parser, mistake};
use crate::types::{
    AtomicType, Cast, ItemType, NodeKind, NodeTest, Occurrence, SequenceType, Signature, TypeName,
    TypedTest,
};
use std::sync::Arc;
use xsdpack_datatypes::BuiltIn;
use xsdpack_xml::{Name, XS, chars};

const KIND_TESTS: &[&str] = &[
    "attribute",
    "comment",
    "document-node",
    "element",
    "namespace-node",
    "node",
    "processing-instruction",
    "schema-attribute",
    "schema-element",
    "text",
];

impl Parser<'_> {
    /// `SequenceType`
    pub(super) fn sequence_type(&mut self) -> Parsed<SequenceType> {
        let start = self.cursor.at;
        let (item, occurrence) = if self.cursor.eat_both("empty-sequence", "(") {
            self.expect(")")?;
            (None, Occurrence::OPTIONAL)
        } else {
            (Some(self.nested(Self::item_type)?), self.occurrence())
        };

        Ok(SequenceType {
            item,
            occurrence,
            written: self.cursor.since(start).into(),
        })
    }

    fn occurrence(&mut self) -> Occurrence {
        if self.cursor.eat("?") {
            Occurrence::OPTIONAL
        } else if self.cursor.eat("*") {
            Occurrence::ANY
        } else if self.cursor.eat("+") {
            Occurrence::SOME
        } else {
            Occurrence::ONE
        }
    }

    /// `ItemType`
    fn item_type(&mut self) -> Parsed<ItemType> {
        let offset = self.cursor.at;
        if self.sees_kind_test() {
            return self.kind_test().map(ItemType::Node);
        }
        if self.cursor.eat_both("function", "(") {
            self.uses(V3, "the type of a function", offset);
            return self.function_test();
        }

        let item = if self.cursor.eat_both("item", "(") {
            ItemType::Any
        } else if self.cursor.eat_both("map", "(") {
            self.uses(V3, "the type of a map", offset);
            self.map_test()?
        } else if self.cursor.eat_both("array", "(") {
            self.uses(V3, "the type of an array", offset);
            ItemType::Array(Box::new(self.type_or_any()?))
        } else if self.cursor.eat("(") {
            self.uses(V3, "a type in parentheses", offset);
            self.nested(Self::item_type)?
        } else {
            return self.atomic_type().map(ItemType::Atomic);
        };
        self.expect(")")?;
        Ok(item)
    }

    fn type_or_any(&mut self) -> Parsed<SequenceType> {
        if self.cursor.eat("*") {
            return Ok(SequenceType::any());
        }
        self.sequence_type()
    }

    /// What follows `function(`.
    fn function_test(&mut self) -> Parsed<ItemType> {
        if self.cursor.eat_both("*", ")") {
            return Ok(ItemType::Function(None));
        }
        let parameters = self.list(")", Self::sequence_type)?;
        self.expect("as")?;
        let result = self.sequence_type()?;

        let signature = Signature { parameters, result };
        Ok(ItemType::Function(Some(Arc::new(signature))))
    }

    /// What stands in `map(…)`.
    fn map_test(&mut self) -> Parsed<ItemType> {
        let mut key = AtomicType::ANY;
        if !self.cursor.sees("*") {
            key = self.atomic_type()?;
            self.expect(",")?;
        }
        Ok(ItemType::Map(key, Box::new(self.type_or_any()?)))
    }

    fn type_name(&mut self) -> Parsed<Name> {
        let (written, names) = (self.expect_name()?, self.names);
        self.expand(written, names.default_element_namespace())
    }

    fn not_a_type<T>(&self, offset: usize, what: &str) -> Parsed<T> {
        let written = self.cursor.since(offset);
        mistake(offset, format!("`{written}` is not {what}"))
    }

    fn atomic_type(&mut self) -> Parsed<AtomicType> {
        let offset = self.cursor.at;
        match AtomicType::named(&self.type_name()?) {
            Some(atomic) if !atomic.is_list() => Ok(atomic),
            _ => self.not_a_type(offset, "a built-in atomic type"),
        }
    }

    /// `SingleType`
    pub(super) fn single_type(&mut self) -> Parsed<Cast> {
        let offset = self.cursor.at;
        match AtomicType::named(&self.type_name()?) {
            None => self.not_a_type(offset, "a built-in atomic type"),
            Some(AtomicType::BuiltIn(BuiltIn::AnyAtomicType | BuiltIn::Notation)) => {
                self.not_a_type(offset, "a type that a value can be cast to")
            }
            Some(target) => {
                let allows_none = self.cursor.eat("?");
                Ok(self.cast_to(target, allows_none))
            }
        }
    }

    pub(super) fn cast_to(&self, target: AtomicType, allows_none: bool) -> Cast {
        let mut prefixes = Vec::new();
        if target == AtomicType::BuiltIn(BuiltIn::QName) {
            prefixes.push((String::new(), self.names.default_element_namespace().into()));
            for prefix in self.names.prefixes() {
                prefixes.extend(self.names.namespace(prefix).map(|uri| (prefix.into(), uri)));
            }
        }
        Cast {
            target,
            allows_none,
            prefixes,
        }
    }

    pub(super) fn sees_kind_test(&self) -> bool {
        let mut ahead = self.cursor;
        ahead
            .ncname()
            .is_some_and(|word| KIND_TESTS.contains(&word))
            && ahead.sees("(")
    }

    /// `KindTest`
    pub(super) fn kind_test(&mut self) -> Parsed<NodeTest> {
        let offset = self.cursor.at;
        let word = self.cursor.ncname().unwrap_or_default();
        self.expect("(")?;

        let test = match word {
            "node" => NodeTest::Any,
            "text" => NodeTest::Kind(NodeKind::Text),
            "comment" => NodeTest::Kind(NodeKind::Comment),
            "processing-instruction" => self.instruction_test()?,
            "namespace-node" => NodeTest::Kind(NodeKind::Namespace),
            "element" => self.named_test(NodeKind::Element)?,
            "attribute" => self.named_test(NodeKind::Attribute)?,
            "document-node" if self.cursor.sees_both("element", "(") => {
                NodeTest::Document(Box::new(self.kind_test()?))
            }
            "document-node" => NodeTest::Kind(NodeKind::Document),
            _ => {
                return mistake(
                    offset,
                    format!("`{word}()` needs declarations, and none is in scope"),
                );
            }
        };
        self.expect(")")?;

        match word {
            "namespace-node" => self.uses(V3, "`namespace-node()`", offset),
            "element" | "attribute" | "document-node" => {
                self.uses(V2, format_args!("`{word}()`"), offset)
            }
            _ => {}
        }
        Ok(test)
    }

    /// What stands in `processing-instruction(…)`.
    fn instruction_test(&mut self) -> Parsed<NodeTest> {
        let target = if self.cursor.sees("'") || self.cursor.sees("\"") {
            chars::collapse(&self.string_literal()?)
        } else if let Some(name) = self.cursor.ncname() {
            name.into()
        } else {
            return Ok(NodeTest::Kind(NodeKind::Instruction));
        };
        Ok(NodeTest::Named(
            NodeKind::Instruction,
            Name::new("", target),
        ))
    }

    /// What stands in `element(…)` or `attribute(…)`.
    fn named_test(&mut self, kind: NodeKind) -> Parsed<NodeTest> {
        let node = if self.cursor.sees(")") || self.cursor.eat("*") {
            NodeTest::Kind(kind)
        } else if kind == NodeKind::Element {
            NodeTest::Named(kind, self.type_name()?)
        } else {
            let written = self.expect_name()?;
            NodeTest::Named(kind, self.expand(written, "")?)
        };
        if !self.cursor.eat(",") {
            return Ok(node);
        }

        Ok(NodeTest::Typed(Box::new(TypedTest {
            node,
            type_name: self.annotation_type()?,
            is_nillable: kind == NodeKind::Element && self.cursor.eat("?"),
        })))
    }

    fn annotation_type(&mut self) -> Parsed<TypeName> {
        let offset = self.cursor.at;
        let name = self.type_name()?;
        let found = match &*name.local {
            _ if *name.namespace != *XS => None,
            "anyType" => Some(TypeName::AnyType),
            "untyped" => Some(TypeName::Untyped),
            "untypedAtomic" => Some(TypeName::UntypedAtomic),
            local => BuiltIn::named(local).map(TypeName::Simple),
        };
        found.map_or_else(|| self.not_a_type(offset, "a built-in type"), Ok)
    }
}
