//! `[[type-tests]]`: values and fragments that a type must accept or reject, with no wrapper schema.

use crate::diagnostic::wording::{excerpt, some_of};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::load::Loaded;
use crate::model::{Component, Model, TypeId};
use crate::project::manifest::TypeTest;
use crate::project::{Expect, Setting};
use crate::resolve::DocId;
use crate::validate::Against;
use crate::xml::{Document, Edit, Name, TextFile};

pub fn run(loaded: &Loaded, report: &mut Report) {
    for test in &loaded.project.manifest.type_tests {
        if let Some(tested) = report.keep(Tested::find(loaded, &test.type_name)) {
            tested.run(test, report);
        }
    }
}

fn unusable(loaded: &Loaded, setting: &Setting, message: String) -> Diagnostic {
    codes::MANIFEST_INVALID
        .error(message)
        .at(loaded.project.place(setting))
}

/// A global type.
#[derive(Clone, Copy)]
struct Named<'a> {
    id: TypeId,
    name: &'a Name,
}

fn global_types(model: &Model) -> Vec<Named<'_>> {
    let ids = model.globals().into_iter().filter_map(Component::type_id);
    ids.filter_map(|id| {
        let name = model[id].name.as_ref()?;
        Some(Named { id, name })
    })
    .collect()
}

fn unknown_type(loaded: &Loaded, written: &Setting, types: &[Named]) -> Diagnostic {
    let error = unusable(
        loaded,
        written,
        format!("no entry reaches a type `{written}`"),
    );
    let local = written
        .get_ref()
        .rsplit(['}', ':'])
        .next()
        .unwrap_or_default();

    match types.iter().find(|other| &*other.name.local == local) {
        Some(other) => error.help(format!("did you mean `{}`?", other.name)),
        None => error
            .help("name a global type; a module that no entry includes can be an entry itself")
            .suggest(local, types.iter().map(|other| &*other.name.local)),
    }
}

fn ambiguous_type(loaded: &Loaded, written: &Setting, found: &[Named]) -> Diagnostic {
    let in_full = |one: &Named| format!("{{{}}}{}", one.name.namespace, one.name.local);
    let help = format!("write one of {}", some_of(found.iter().map(in_full), 4));
    let message = format!("more than one namespace has a type `{written}`");
    unusable(loaded, written, message).help(help)
}

/// Why a case is invalid; nothing if it is valid. `Err` is for a case that gets no verdict.
type Faults = Result<Vec<String>, Diagnostic>;

struct Tested<'a> {
    loaded: &'a Loaded,
    name: &'a Setting,
    id: TypeId,
    entry: DocId,
}

impl<'a> Tested<'a> {
    fn find(loaded: &'a Loaded, name: &'a Setting) -> Result<Self, Diagnostic> {
        let model = &*loaded.model;
        let types = global_types(model);

        let mut found = types.clone();
        found.retain(|one| one.name.answers_to(name.get_ref()));
        if found.iter().any(|one| model.is_ours(one.id.into())) {
            found.retain(|one| model.is_ours(one.id.into()));
        }
        // A chameleon's type is the same in every namespace that it takes on.
        found.dedup_by_key(|one| model[one.id].origin.map(|origin| origin.site));

        let Some(first) = found.first() else {
            return Err(unknown_type(loaded, name, &types));
        };
        if found.iter().any(|other| other.name != first.name) {
            return Err(ambiguous_type(loaded, name, &found));
        }

        // Entries that clash may each have a type of this name. As for examples, the first wins.
        Ok(Self {
            loaded,
            name,
            id: first.id,
            entry: model.entries_with(first.id.into())[0],
        })
    }

    fn run(&self, test: &TypeTest, report: &mut Report) {
        let values = [
            (&test.accept, Expect::Valid),
            (&test.reject, Expect::Invalid),
        ];
        let fragments = [
            (&test.accept_fragments, Expect::Valid),
            (&test.reject_fragments, Expect::Invalid),
        ];

        if values
            .iter()
            .chain(&fragments)
            .all(|(cases, _)| cases.is_empty())
        {
            let message = format!("the test of `{}` tests nothing", self.name);
            let help = "give it `accept`, `reject`, `accept-fragments` or `reject-fragments`";
            report.push(unusable(self.loaded, self.name, message).help(help));
        }

        for (cases, expect) in values {
            for case in cases {
                report.extend(self.failure(case, expect, self.value_faults(case)));
            }
        }
        for (cases, expect) in fragments {
            for case in cases {
                report.extend(self.failure(case, expect, self.fragment_faults(case)));
            }
        }
    }

    fn value_faults(&self, value: &Setting) -> Faults {
        let Some(text_type) = self.loaded.model.text_type(self.id) else {
            let message = format!("`{}` has no simple content to hold a value", self.name);
            let help = "test it with `accept-fragments` and `reject-fragments`";
            return Err(unusable(self.loaded, value, message).help(help));
        };

        let validator = &self.loaded.validator;
        let verdict = validator.check_value(text_type, value.get_ref());
        Ok(Vec::from_iter(verdict.err()))
    }

    fn fragment_faults(&self, fragment: &Setting) -> Faults {
        let refuse = |error: Diagnostic| {
            let message = format!("this fragment cannot be checked: {}", error.message);
            unusable(self.loaded, fragment, message)
                .help("write one well-formed element, of any name")
        };

        let file = TextFile::from_text("fragment", fragment.get_ref().trim());
        let document = Document::parse(file).map_err(refuse)?;
        let declaration = self.default_namespace(&document);
        let bytes = document.file.edited(declaration.as_slice());
        let text = String::from_utf8_lossy(&bytes);

        let validator = &self.loaded.validator;
        let errors = validator.errors(self.entry, &text, Against::Type(self.id));
        let errors = errors.map_err(refuse)?;
        Ok(errors.iter().map(|error| error.message.clone()).collect())
    }

    /// Spares a fragment the `xmlns` that the type's children need, unless it says otherwise.
    fn default_namespace(&self, fragment: &Document) -> Option<Edit> {
        let (model, root) = (&self.loaded.model, fragment.root());
        let (name, origin) = model[self.id].name.as_ref().zip(model[self.id].origin)?;

        let schema = model.doc(origin.site).xml.root();
        let is_qualified = schema.token("elementFormDefault") == Some("qualified");
        let has_own = root.qname() != root.local() || root.attribute("xmlns").is_some();
        if !is_qualified || has_own {
            return None;
        }
        Edit::set_attribute(root, "xmlns", &name.namespace)
    }

    fn failure(&self, case: &Setting, expect: Expect, faults: Faults) -> Option<Diagnostic> {
        let faults = match faults {
            Ok(faults) => faults,
            Err(error) => return Some(error),
        };
        let (does, should) = match expect {
            Expect::Valid if !faults.is_empty() => ("rejects", "accept"),
            Expect::Invalid if faults.is_empty() => ("accepts", "reject"),
            _ => return None,
        };

        let (model, name) = (&self.loaded.model, self.name);
        let shown = excerpt(case.get_ref(), 60);
        let definition = model[self.id].origin.map(|origin| model.place(origin.site));
        let error = codes::TYPE_TEST_FAILED
            .error(format!("`{name}` {does} `{shown}`, which it must {should}"))
            .at(self.loaded.project.place(case))
            .label(definition, "the type");
        Some(faults.into_iter().fold(error, Diagnostic::note))
    }
}
