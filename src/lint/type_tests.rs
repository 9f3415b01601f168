//! `[[type-tests]]`: values and fragments that a type must accept or reject, with no wrapper schema.

use crate::diagnostic::wording::{excerpt, some_of};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::load::Loaded;
use crate::model::{Component, TypeId};
use crate::project::manifest::TypeTest;
use crate::project::{Expect, Setting};
use crate::resolve::DocId;
use crate::validate::Against;
use crate::xml::{Document, Edit, TextFile};

pub fn run(loaded: &Loaded, report: &mut Report) {
    for test in &loaded.project.manifest.type_tests {
        let Some(tested) = report.keep(Tested::find(loaded, test)) else {
            continue;
        };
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
            let error = unusable(
                loaded,
                &test.type_name,
                format!("the test of `{}` tests nothing", test.type_name),
            );
            report.push(
                error.help("give it `accept`, `reject`, `accept-fragments` or `reject-fragments`"),
            );
        }
        for (cases, expect) in values {
            report.extend(
                cases
                    .iter()
                    .filter_map(|case| tested.failure(case, expect, tested.value_faults(case))),
            );
        }
        for (cases, expect) in fragments {
            report.extend(
                cases
                    .iter()
                    .filter_map(|case| tested.failure(case, expect, tested.fragment_faults(case))),
            );
        }
    }
}

fn unusable(loaded: &Loaded, setting: &Setting, message: String) -> Diagnostic {
    codes::MANIFEST_INVALID
        .error(message)
        .at(loaded.project.place(setting))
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
    fn find(loaded: &'a Loaded, test: &'a TypeTest) -> Result<Self, Diagnostic> {
        let (model, name) = (&*loaded.model, &test.type_name);
        let globals = model.globals().into_iter().filter_map(Component::type_id);
        let types: Vec<_> = globals
            .filter_map(|id| Some((id, model[id].name.as_ref()?)))
            .collect();
        let mut found: Vec<_> = types
            .iter()
            .filter(|(_, other)| other.answers_to(name.get_ref()))
            .collect();
        if found.iter().any(|(id, _)| model.is_ours((*id).into())) {
            found.retain(|(id, _)| model.is_ours((*id).into()));
        }
        // A chameleon's type is the same in every namespace that it takes on.
        found.dedup_by_key(|(id, _)| model[*id].origin.map(|origin| origin.site));
        match found[..] {
            [] => {
                let local = name.get_ref().rsplit(['}', ':']).next().unwrap_or_default();
                let error = unusable(loaded, name, format!("no entry reaches a type `{name}`"));
                Err(match types.iter().find(|(_, other)| &*other.local == local) {
                    Some((_, other)) => error.help(format!("did you mean `{other}`?")),
                    None => error
                        .help("name a global type; a module that no entry includes can be an entry itself")
                        .suggest(local, types.iter().map(|(_, other)| &*other.local)),
                })
            }
            // Entries that clash may each have a type of this very name; as for examples, the first entry wins.
            [&(id, first), ..] if found.iter().all(|(_, other)| *other == first) => Ok(Self {
                loaded,
                name,
                id,
                entry: model.entries_with(id.into())[0],
            }),
            _ => {
                let names = found
                    .iter()
                    .map(|(_, name)| format!("{{{}}}{}", name.namespace, name.local));
                let error = unusable(
                    loaded,
                    name,
                    format!("more than one namespace has a type `{name}`"),
                );
                Err(error.help(format!("write one of {}", some_of(names, 4))))
            }
        }
    }

    fn value_faults(&self, value: &Setting) -> Faults {
        let Some(text_type) = self.loaded.model.text_type(self.id) else {
            let error = unusable(
                self.loaded,
                value,
                format!("`{}` has no simple content to hold a value", self.name),
            );
            return Err(error.help("test it with `accept-fragments` and `reject-fragments`"));
        };
        Ok(Vec::from_iter(
            self.loaded
                .validator
                .check_value(text_type, value.get_ref())
                .err(),
        ))
    }

    fn fragment_faults(&self, fragment: &Setting) -> Faults {
        let refuse = |error: Diagnostic| {
            unusable(
                self.loaded,
                fragment,
                format!("this fragment cannot be checked: {}", error.message),
            )
            .help("write one well-formed element, of any name")
        };
        let document = Document::parse(TextFile::from_text("fragment", fragment.get_ref().trim()))
            .map_err(refuse)?;
        let text = document
            .file
            .edited(self.default_namespace(&document).as_slice());
        let errors = self.loaded.validator.errors(
            self.entry,
            &String::from_utf8_lossy(&text),
            Against::Type(self.id),
        );
        Ok(errors
            .map_err(refuse)?
            .iter()
            .map(|error| error.message.clone())
            .collect())
    }

    /// Spares a fragment the `xmlns` that the type's children need, unless it says otherwise.
    fn default_namespace(&self, fragment: &Document) -> Option<Edit> {
        let (model, root) = (&self.loaded.model, fragment.root());
        let (name, origin) = model[self.id].name.as_ref().zip(model[self.id].origin)?;
        let is_qualified = model
            .doc(origin.site)
            .xml
            .root()
            .token("elementFormDefault")
            == Some("qualified");
        let is_silent = root.qname() == root.local() && root.attribute("xmlns").is_none();
        if is_qualified && is_silent {
            Edit::set_attribute(root, "xmlns", &name.namespace)
        } else {
            None
        }
    }

    fn failure(&self, case: &Setting, expect: Expect, faults: Faults) -> Option<Diagnostic> {
        let faults = match faults {
            Ok(faults) => faults,
            Err(error) => return Some(error),
        };
        let (does, should) = match (expect, faults.is_empty()) {
            (Expect::Valid, false) => ("rejects", "accept"),
            (Expect::Invalid, true) => ("accepts", "reject"),
            _ => return None,
        };
        let message = format!(
            "`{}` {does} `{}`, which it must {should}",
            self.name,
            excerpt(case.get_ref(), 60)
        );
        let definition = self.loaded.model[self.id]
            .origin
            .map(|origin| self.loaded.model.place(origin.site));
        let error = codes::TYPE_TEST_FAILED
            .error(message)
            .at(self.loaded.project.place(case))
            .label(definition, "the type");
        Some(faults.into_iter().fold(error, Diagnostic::note))
    }
}
