//! Interfaces, their operations, and the messages and faults of those.

use super::catalogue::{self, Catalogue, Paired, pair};
use super::{Comparer, Subject};
use crate::compat::versions::{Both, Versions, loads};
use crate::compat::{Kind, Verdict};
use crate::diagnostic::wording::{count, namespace};
use crate::model::{Component, Model, TypeId};
use crate::wsdl::{self, Content, Interface, Message, MessageRole, Operation, Part, name_of};
use crate::xml::{Name, split_qname};

/// The types of an element that no schema declares: a part, or an item of an encoded array.
pub struct PartTypes {
    /// Such as `operation:Desk.Ask/size`.
    pub path: String,
    pub name: Name,
    pub types: Both<TypeId>,
}

pub fn part_types(versions: &Versions) -> Vec<PartTypes> {
    if versions.old.model.set.services.is_empty() {
        return Vec::new();
    }

    let catalogues = Catalogue::of_both(versions);
    let mut found = Vec::new();
    for interfaces in catalogue::pair_interfaces(&catalogues).pairs {
        for operations in pair_operations(interfaces).pairs {
            let path = path_of(interfaces.old, operations.old);
            for messages in pair_messages(operations).pairs {
                found.extend(types_in(messages, &path));
            }
        }
    }
    found.extend(item_types(versions));
    found
}

fn types_in(messages: Both<&Message>, operation: &str) -> Vec<PartTypes> {
    let mut found = Vec::new();
    for old in &messages.old.parts {
        if let Some(new) = messages.new.parts.iter().find(|new| new.name == old.name)
            && let Some(types) = types_of(old, new)
        {
            found.push(PartTypes {
                path: format!("{operation}/{}", old.name),
                name: Name::new("", &*old.name),
                types,
            });
        }
    }
    found
}

fn types_of(old: &Part, new: &Part) -> Option<Both<TypeId>> {
    match (&old.content, &new.content) {
        (Content::Declared(old), Content::Declared(new)) => Some(Both {
            old: old.type_id()?,
            new: new.type_id()?,
        }),
        _ => None,
    }
}

/// An array of SOAP encoding names the type of its items in an attribute that XML Schema ignores.
fn item_types(versions: &Versions) -> Vec<PartTypes> {
    let (old, new) = (versions.old.model, versions.new.model);
    let of_array = |array: Component| {
        let types = Both {
            old: wsdl::soap::annotated_item_type(old, array.type_id()?)?,
            new: wsdl::soap::annotated_item_type(new, versions.successor(array)?.type_id()?)?,
        };
        Some(PartTypes {
            path: format!("type:{}/item", old.name(array)?.local),
            name: Name::new("", "item"),
            types,
        })
    };
    old.globals().into_iter().filter_map(of_array).collect()
}

fn path_of(interface: &Interface, operation: &Operation) -> String {
    let (interface, operation) = (name_of(interface.node), name_of(operation.node));
    format!("operation:{interface}.{operation}")
}

pub fn pair_operations<'a, 'm>(interfaces: Both<&'a Interface<'m>>) -> Paired<'a, Operation<'m>> {
    let has_same_name = |old: &Operation, new: &Operation| name_of(old.node) == name_of(new.node);
    // In WSDL 1.1, overloaded operations differ in the names of their messages.
    let has_same_messages = |old: &Operation, new: &Operation| {
        let names = |of: &Operation| Vec::from_iter(of.messages.iter().map(message_name));
        has_same_name(old, new) && names(old) == names(new)
    };
    let (old, new) = (&interfaces.old.operations, &interfaces.new.operations);
    pair(old, new, &[&has_same_messages, &has_same_name])
}

fn message_name(message: &Message) -> String {
    let written = message.node.token("ref").unwrap_or(name_of(message.node));
    split_qname(written).1.into()
}

/// The name of a fault is not in the message, so a fault with the same parts is the same one.
pub fn pair_messages<'a, 'm>(operations: Both<&'a Operation<'m>>) -> Paired<'a, Message<'m>> {
    let is_same_kind = |old: &Message, new: &Message| old.node.local() == new.node.local();
    let written = |of: &Message| of.node.token("message").map(str::to_owned);
    pair(
        &operations.old.messages,
        &operations.new.messages,
        &[
            &|old, new| is_same_kind(old, new) && message_name(old) == message_name(new),
            &|old, new| is_same_kind(old, new) && old.role != MessageRole::Fault,
            &|old, new| {
                is_same_kind(old, new) && written(old).is_some() && written(old) == written(new)
            },
        ],
    )
}

/// Such as "the input of `Ask`" or "the fault `Busy` of `Ask`".
fn title(message: &Message, operation: &str) -> String {
    match message.role {
        MessageRole::Fault => {
            format!("the fault `{}` of `{operation}`", message_name(message))
        }
        role => format!("the {} of `{operation}`", role.name()),
    }
}

impl Comparer<'_> {
    pub(super) fn interfaces(&mut self, paired: &Paired<Interface>) {
        let path = |of: &Interface| format!("interface:{}", name_of(of.node));
        let what = |of: &Interface| {
            let (tag, name) = (of.node.local(), name_of(of.node));
            let operations = count(of.operations.len(), "operation");
            format!("the {tag} `{name}`, with {operations},")
        };

        for old in &paired.removed {
            self.removed(&Subject::new(path(old), old.node.place(), None), &what(old));
        }
        for new in &paired.added {
            self.added(&Subject::new(path(new), None, new.node.place()), &what(new));
        }
        for &Both { old, new } in &paired.pairs {
            let subject = Subject::new(path(old), old.node.place(), new.node.place());
            let names = Both {
                old: name_of(old.node),
                new: name_of(new.node),
            };
            self.renamed(&subject, old.node.local(), names);
            self.operations(Both { old, new });
        }
    }

    fn operations(&mut self, interfaces: Both<&Interface>) {
        let paired = pair_operations(interfaces);
        let what = |of: &Operation| format!("the operation `{}`", name_of(of.node));

        for old in paired.removed {
            let path = path_of(interfaces.old, old);
            let subject = Subject::new(path, old.node.place(), interfaces.new.node.place());
            self.removed(&subject, &what(old));
        }
        for new in paired.added {
            let path = path_of(interfaces.new, new);
            self.added(&Subject::new(path, None, new.node.place()), &what(new));
        }
        for operations in paired.pairs {
            let Both { old, new } = operations;
            let path = path_of(interfaces.old, old);
            self.messages(
                &Subject::new(path, old.node.place(), new.node.place()),
                operations,
            );
        }
    }

    fn messages(&mut self, subject: &Subject, operations: Both<&Operation>) {
        let name = name_of(operations.old.node);
        let paired = pair_messages(operations);

        for old in paired.removed {
            self.removed(subject, &title(old, name));
        }
        for new in paired.added {
            if new.role == MessageRole::Fault {
                self.added(subject, &title(new, name));
            } else {
                // A one-way client would not wait for the answer, nor a notified one send a request.
                self.broken(subject, format!("{} is new", title(new, name)));
            }
        }
        for Both { old, new } in paired.pairs {
            let title = title(old, name);
            self.parts(subject, &title, Both { old, new });

            let actions = Both {
                old: wsdl::addressing_action(old.node),
                new: wsdl::addressing_action(new.node),
            };
            self.action(subject, &format!("the action of {title}"), actions);
        }
    }

    fn parts(&mut self, subject: &Subject, title: &str, messages: Both<&Message>) {
        let (old, new) = (&messages.old.parts, &messages.new.parts);
        if !self.are_same_parts(old, new) {
            let mut lists = self.described(old, new, false);
            if lists.old == lists.new {
                lists = self.described(old, new, true);
            }
            let Both {
                old: before,
                new: after,
            } = lists;
            let message = format!("{title} changed from {before} to {after}");

            if is_any_element(new) && old.len() == 1 {
                return self.tell(subject, Verdict::Compatible, Kind::Changed, message);
            }
            return self.broken(subject, message);
        }

        for (old, new) in old.iter().zip(new) {
            if let Some(types) = types_of(old, new) {
                self.part_type(
                    subject,
                    &format!("the part `{}` in {title}", old.name),
                    types,
                );
            }
        }
    }

    /// The walk tells what the new type rejects, if one pair of entries has both types.
    fn part_type(&mut self, subject: &Subject, what: &str, types: Both<TypeId>) {
        let Versions {
            old,
            new,
            map,
            entries,
            ..
        } = self.versions;
        let (Some(before), Some(after)) = (&old.model[types.old].name, &new.model[types.new].name)
        else {
            return;
        };
        if map.name(before) == *after {
            return;
        }

        let is_walked = entries.iter().any(|entries| {
            loads(old.model, entries.old, types.old) && loads(new.model, entries.new, types.new)
        });
        let verdict = if is_walked {
            Verdict::Compatible
        } else {
            Verdict::Undetermined
        };
        let message = format!(
            "{what} has the type `{}` in place of `{}`",
            after.local, before.local
        );
        self.tell(subject, verdict, Kind::Changed, message);
    }

    /// Whether the parts are the same elements in the same order, whatever those may hold.
    pub(super) fn are_same_parts(&self, old: &[Part], new: &[Part]) -> bool {
        let Versions {
            old: before,
            new: after,
            map,
            ..
        } = self.versions;
        let is_same = |(old, new): (&Part, &Part)| match (&old.content, &new.content) {
            (
                Content::Declared(Component::Element(a)),
                Content::Declared(Component::Element(b)),
            ) => map.name(&before.model[*a].name) == after.model[*b].name,
            (Content::Declared(_), _) => types_of(old, new).is_some() && old.name == new.name,
            _ => old == new,
        };
        old.len() == new.len() && old.iter().zip(new).all(is_same)
    }

    pub(super) fn described(&self, old: &[Part], new: &[Part], in_full: bool) -> Both<String> {
        Both {
            old: described(self.versions.old.model, old, in_full),
            new: described(self.versions.new.model, new, in_full),
        }
    }
}

fn is_any_element(parts: &[Part]) -> bool {
    matches!(
        parts,
        [Part {
            content: Content::AnyElement,
            ..
        }]
    )
}

/// Such as "`size: int` and `Ask`". In full, each element has its namespace.
fn described(model: &Model, parts: &[Part], in_full: bool) -> String {
    let describe = |part: &Part| match &part.content {
        Content::Declared(Component::Element(id)) if in_full => {
            let name = &model[*id].name;
            format!("`{}` in {}", name.local, namespace(&name.namespace))
        }
        Content::Declared(Component::Element(id)) => format!("`{}`", model[*id].name.local),
        Content::Declared(other) => {
            let name = model.name(*other).map_or("", |name| &name.local);
            format!("`{}: {name}`", part.name)
        }
        Content::Undeclared(name) => format!("`{}: {}`", part.name, name.local),
        Content::AnyElement => "any element".into(),
        Content::Empty => "nothing".into(),
        Content::Other => "content that no schema describes".into(),
    };

    match parts {
        [] => "nothing".into(),
        _ => Vec::from_iter(parts.iter().map(describe)).join(" and "),
    }
}
