//! Types on nodes (Data Model, 3.3.1), which only the assertions of a schema see.

use super::Node;
use crate::atomic::{Atomic, Atomics};
use crate::fault::{Fault, fail};
use crate::types::{NodeKind, TypeName, TypedTest};
use xsdpack_datatypes::BuiltIn;

/// What validation has found out about an element or an attribute.
#[derive(Clone, Debug)]
pub struct Annotation {
    /// The nearest built-in type that its type derives from; `None` for `xs:anyType`.
    pub built_in: Option<BuiltIn>,
    pub value: TypedValue,
}

#[derive(Clone, Debug)]
pub enum TypedValue {
    /// One for an atomic type, any number for a list, and none for empty content.
    Atomics(Vec<Atomic>),
    /// The text, without a type.
    Mixed,
    /// To ask for the value is an error.
    ElementOnly,
    Nilled,
}

impl Node {
    pub(crate) fn annotation(&self) -> Option<&Annotation> {
        if self.tree.annotations.is_empty() || self.namespace_node.is_some() {
            return None;
        }
        self.tree.annotations.get(&self.index)
    }

    pub(crate) fn is_nilled(&self) -> bool {
        self.annotation().is_some_and(Annotation::is_nilled)
    }

    pub(crate) fn has_simple_type(&self) -> bool {
        self.annotation()
            .is_some_and(|annotation| annotation.built_in.is_some())
    }

    /// Adds the node's typed value to `atomics`.
    pub(crate) fn atomize(&self, atomics: &mut Atomics) -> Result<(), Fault> {
        match self.annotation().map(|annotation| &annotation.value) {
            Some(TypedValue::Atomics(value)) => atomics.extend(value.iter().cloned()),
            Some(TypedValue::Nilled) => {}
            Some(TypedValue::ElementOnly) => {
                let name = self.qname();
                return fail(format!(
                    "`{name}` has no value, since it holds only elements"
                ));
            }
            Some(TypedValue::Mixed) | None => atomics.push(match self.kind() {
                NodeKind::Comment | NodeKind::Instruction | NodeKind::Namespace => {
                    Atomic::string(self.string_value())
                }
                _ => Atomic::untyped(self.string_value()),
            }),
        }
        Ok(())
    }
}

impl Annotation {
    fn is_nilled(&self) -> bool {
        matches!(self.value, TypedValue::Nilled)
    }
}

impl TypedTest {
    /// Whether a node of the right kind and name has the type too (2.5.5.3 and 2.5.5.5).
    pub(super) fn accepts(&self, annotation: Option<&Annotation>) -> bool {
        let is_attribute = self.node.kind() == Some(NodeKind::Attribute);
        let Some(annotation) = annotation else {
            return match self.type_name {
                TypeName::AnyType => true,
                TypeName::Untyped => !is_attribute,
                TypeName::UntypedAtomic => is_attribute,
                TypeName::Simple(wanted) => {
                    is_attribute && BuiltIn::AnyAtomicType.derives_from(wanted)
                }
            };
        };

        let derives = match (self.type_name, annotation.built_in) {
            (TypeName::AnyType, _) => true,
            (TypeName::Simple(wanted), Some(actual)) => actual.derives_from(wanted),
            _ => false,
        };
        derives && (self.is_nillable || !annotation.is_nilled())
    }
}
