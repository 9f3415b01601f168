//! `xsi` hints, which name a namespace as well as a file.
//!
//! An example's hint is pointed at the schema that it was validated against for that namespace,
//! whatever location it gave. So the consumer's validator loads what ours did.

use super::combined::Combinations;
use super::file::{Role, Shipped};
use crate::diagnostic::{Diagnostic, codes, wording};
use crate::load::CheckedExample;
use crate::project::{Expect, RelPath};
use crate::references::{Kind, Reference};
use crate::resolve::{DocId, LinkKind, SchemaDoc, SchemaSet};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// By namespace, the first document that a validator loads for it.
type Roots<'a> = FxHashMap<&'a str, &'a RelPath>;

pub struct Hints<'a> {
    set: &'a SchemaSet,
    examples: &'a [CheckedExample],
    combinations: &'a Combinations,
    schemas: FxHashMap<&'a RelPath, &'a SchemaDoc>,
    /// For each entry that an example has used so far.
    roots: FxHashMap<DocId, Roots<'a>>,
    /// By message, its first warning and how often it was found.
    faults: BTreeMap<String, (Diagnostic, usize)>,
}

impl<'a> Hints<'a> {
    pub fn new(
        set: &'a SchemaSet,
        examples: &'a [CheckedExample],
        combinations: &'a Combinations,
    ) -> Self {
        Self {
            set,
            examples,
            combinations,
            schemas: set.docs.iter().map(|doc| (&doc.path, doc)).collect(),
            roots: FxHashMap::default(),
            faults: BTreeMap::new(),
        }
    }

    /// The schema that `reference` should lead to, if it is an example's hint for a namespace that
    /// the example's entries load. `located` is the shipped file that its location names.
    pub fn follow(
        &mut self,
        file: &Shipped,
        reference: &Reference,
        located: Option<&RelPath>,
    ) -> Option<RelPath> {
        let Role::Example(index) = file.role else {
            return None;
        };
        let example = &self.examples[index];
        let located = located.and_then(|path| self.schemas.get(path).copied());

        let (target, fault) = match &reference.kind {
            Kind::Hint { namespace } => {
                let target = self.schema_for(example, namespace);
                let meant = match located {
                    None if target.is_none() => self.probably_meant(example, file, reference),
                    _ => located,
                };
                (
                    target,
                    meant.and_then(|doc| wrong_namespace(namespace, doc)),
                )
            }
            Kind::UnpairedHint => (None, Some(unpaired(reference))),
            _ => return None,
        };

        // A counter-example may have a wrong hint on purpose.
        if let (Some(warning), Expect::Valid) = (fault, example.example.expect) {
            let entry = self.faults.entry(warning.message.clone());
            let (_, count) = entry.or_insert_with(|| (warning.at(file.place(reference.span)), 0));
            *count += 1;
        }
        target
    }

    fn schema_for(&mut self, example: &CheckedExample, namespace: &str) -> Option<RelPath> {
        if let Some(combination) = self.combinations.of(example) {
            let mut locations = combination.locations.iter();
            let (_, path) = locations.find(|(loaded, _)| loaded == namespace)?;
            return Some(path.clone());
        }

        let roots = self.roots.entry(example.entry);
        let roots = roots.or_insert_with(|| roots_of(self.set, example.entry));
        roots.get(namespace).map(|&path| path.clone())
    }

    /// The example's entry, if no hint is for its namespace and this one looks like an attempt.
    fn probably_meant(
        &self,
        example: &CheckedExample,
        file: &Shipped,
        hint: &Reference,
    ) -> Option<&'a SchemaDoc> {
        let entry = &self.set[example.entry];
        let Kind::Hint { namespace } = &hint.kind else {
            return None;
        };
        let right = Kind::Hint {
            namespace: entry.namespace.to_string(),
        };
        if file.found.references.iter().any(|one| one.kind == right) {
            return None;
        }

        let has_its_name = RelPath::new(hint.split().0).file_name() == entry.path.file_name();
        let is_near = wording::closest(namespace, [&entry.namespace]).is_some();
        (has_its_name || is_near).then_some(entry)
    }

    pub fn warnings(self) -> impl Iterator<Item = Diagnostic> {
        self.faults
            .into_values()
            .map(|(warning, count)| match count - 1 {
                0 => warning,
                more => warning.note(format!("the same in {}", wording::count(more, "more hint"))),
            })
    }
}

fn roots_of(set: &SchemaSet, entry: DocId) -> Roots<'_> {
    let mut loaded = vec![entry];
    for id in set.closure(entry) {
        let links = set[id].links.iter();
        let imports = links.filter(|link| link.kind == LinkKind::Import);
        loaded.extend(imports.filter_map(|link| link.target));
    }

    let mut roots = Roots::default();
    for doc in loaded.into_iter().map(|id| &set[id]) {
        if doc.shipped {
            roots.entry(&doc.namespace).or_insert(&doc.path);
        }
    }
    roots
}

fn wrong_namespace(hinted: &str, doc: &SchemaDoc) -> Option<Diagnostic> {
    if *doc.namespace == *hinted {
        return None;
    }

    let message = format!(
        "this hint is for {}, but `{}` has {}",
        wording::namespace(hinted),
        doc.name(),
        wording::namespace(&doc.namespace)
    );
    let help = match (hinted, &*doc.namespace) {
        (_, "") => "give this location in `xsi:noNamespaceSchemaLocation`".into(),
        ("", namespace) => format!("write `xsi:schemaLocation=\"{namespace} LOCATION\"`"),
        (_, namespace) => {
            format!("write `{namespace}` before the location, or name another schema")
        }
    };
    Some(codes::HINT_MISMATCH.warning(message).help(help))
}

fn unpaired(hint: &Reference) -> Diagnostic {
    let written = crate::references::passwords::removed(&hint.location);
    codes::HINT_MISMATCH
        .warning(format!(
            "`{written}` has no partner in `xsi:schemaLocation`"
        ))
        .help("write pairs: a namespace, a space, and the location of its schema")
}
