//! The namespace bindings of the open elements, as the engine takes them.

use super::session::Session;
use crate::xml::Scope;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xsd_schema::namespace::context::NamespaceContextSnapshot;

/// Has an entry only for the root, and for each open element that declares namespaces.
#[derive(Default)]
pub struct OpenScopes(Vec<OpenScope>);

struct OpenScope {
    /// How many ancestors its element has.
    depth: usize,
    scope: Arc<Scope>,
    bindings: NamespaceContextSnapshot,
}

impl OpenScopes {
    /// Notes the start of an element that has `depth` ancestors.
    pub fn enter(&mut self, depth: usize, scope: &Arc<Scope>, session: &Session) {
        if let Some(outer) = self.0.last()
            && Arc::ptr_eq(&outer.scope, scope)
        {
            return;
        }

        self.0.push(OpenScope {
            depth,
            scope: scope.clone(),
            bindings: bindings(scope, session),
        });
    }

    /// Notes the end of an element that has `depth` ancestors.
    pub fn leave(&mut self, depth: usize) {
        self.0.pop_if(|innermost| innermost.depth == depth);
    }

    /// The bindings of the innermost open element.
    pub fn current(&self) -> &NamespaceContextSnapshot {
        &self.0.last().expect("the root has a scope").bindings
    }
}

fn bindings(scope: &Scope, session: &Session) -> NamespaceContextSnapshot {
    let names = &session.engine.set.name_table;
    let mut seen = FxHashSet::default();
    let mut bindings = Vec::new();
    for (prefix, namespace) in scope.bindings() {
        let is_innermost = seen.insert(prefix);
        if is_innermost && !prefix.is_empty() && !namespace.is_empty() {
            bindings.push((names.add(prefix), names.add(namespace)));
        }
    }

    let default = scope.namespace("").map_or("", |namespace| namespace);
    NamespaceContextSnapshot {
        default_ns: session.intern_namespace(default),
        bindings,
    }
}
