//! How and where the operations are offered. What is gone with its interface is not told again.

use super::catalogue::{Catalogue, Paired, pair};
use super::operations::{pair_messages, pair_operations};
use super::{Comparer, Subject};
use crate::compat::versions::Both;
use crate::compat::{Kind, Verdict};
use crate::diagnostic::wording::namespace;
use crate::references::passwords;
use crate::wsdl::{
    Binding, BoundMessage, BoundOperation, Endpoint, Header, Interface, MessageRole, Operation,
    Protocol, is_same, name_of, qualified_name,
};
use crate::xml::split_qname;

type Interfaces<'a, 'm> = Paired<'a, Interface<'m>>;

fn is_for(binding: &Binding, interface: &Interface) -> bool {
    binding
        .interface
        .is_some_and(|node| is_same(node, interface.node))
}

/// The two versions of the interface that both bindings are for.
fn common_interface<'a, 'm>(
    old: &Binding,
    new: &Binding,
    interfaces: &Interfaces<'a, 'm>,
) -> Option<Both<&'a Interface<'m>>> {
    let mut pairs = interfaces.pairs.iter().copied();
    pairs.find(|both| is_for(old, both.old) && is_for(new, both.new))
}

fn pair_bindings<'a, 'm>(
    catalogues: &'a Both<Catalogue<'m>>,
    interfaces: &Interfaces,
) -> Paired<'a, Binding<'m>> {
    let is_related = |old: &Binding, new: &Binding| {
        let are_general = old.interface.is_none() && new.interface.is_none();
        are_general || common_interface(old, new, interfaces).is_some()
    };
    pair(
        &catalogues.old.bindings,
        &catalogues.new.bindings,
        &[
            &|old, new| is_related(old, new) && name_of(old.node) == name_of(new.node),
            &|old, new| is_related(old, new) && old.protocol == new.protocol,
        ],
    )
}

fn binding_name<'a>(endpoint: &Endpoint<'a>) -> &'a str {
    split_qname(endpoint.node.token("binding").unwrap_or_default()).1
}

fn full_name(endpoint: &Endpoint) -> String {
    format!("{}.{}", name_of(endpoint.service), name_of(endpoint.node))
}

fn address(endpoint: &Endpoint) -> String {
    passwords::removed(endpoint.address.unwrap_or_default())
}

impl Comparer<'_> {
    pub(super) fn bindings_and_endpoints(
        &mut self,
        catalogues: &Both<Catalogue>,
        interfaces: &Interfaces,
    ) {
        let paired = pair_bindings(catalogues, interfaces);
        let path = |of: &Binding| format!("binding:{}", name_of(of.node));
        let what = |of: &Binding| format!("the binding `{}`", name_of(of.node));

        for old in &paired.removed {
            if !interfaces.removed.iter().any(|gone| is_for(old, gone)) {
                self.removed(&Subject::new(path(old), old.node.place(), None), &what(old));
            }
        }
        for new in &paired.added {
            if !interfaces.added.iter().any(|added| is_for(new, added)) {
                self.added(&Subject::new(path(new), None, new.node.place()), &what(new));
            }
        }
        for &Both { old, new } in &paired.pairs {
            let subject = Subject::new(path(old), old.node.place(), new.node.place());
            self.binding(&subject, Both { old, new });
            if let Some(interfaces) = common_interface(old, new, interfaces) {
                self.bound_operations(Both { old, new }, interfaces);
            }
        }
        self.endpoints(catalogues, &paired);
    }

    fn binding(&mut self, subject: &Subject, bindings: Both<&Binding>) {
        let Both { old, new } = bindings;
        let name = name_of(old.node);
        self.renamed(
            subject,
            "binding",
            Both {
                old: name,
                new: name_of(new.node),
            },
        );

        if old.protocol != new.protocol {
            let protocol = |of: &Binding| of.protocol.map_or("an unknown protocol", Protocol::name);
            let (before, after) = (protocol(old), protocol(new));
            self.broken(
                subject,
                format!("the binding `{name}` changed from {before} to {after}"),
            );
        }
    }

    fn bound_operations(&mut self, bindings: Both<&Binding>, interfaces: Both<&Interface>) {
        let binding = name_of(bindings.old.node);
        for operations in pair_operations(interfaces).pairs {
            let name = name_of(operations.old.node);
            let path = format!("binding:{binding}.{name}");
            let what = format!("the operation `{name}` of the binding `{binding}`");

            match (
                bindings.old.of(operations.old),
                bindings.new.of(operations.new),
            ) {
                (Some(old), Some(new)) => {
                    let subject = Subject::new(path, old.place.clone(), new.place.clone());
                    let has_same_messages = self.has_same_messages(operations);
                    self.bound_operation(&subject, Both { old, new }, has_same_messages);
                }
                (Some(old), None) => {
                    self.removed(&Subject::new(path, old.place.clone(), None), &what)
                }
                (None, Some(new)) => {
                    self.added(&Subject::new(path, None, new.place.clone()), &what)
                }
                (None, None) => {}
            }
        }
    }

    fn has_same_messages(&self, operations: Both<&Operation>) -> bool {
        let pairs = pair_messages(operations).pairs;
        (pairs.iter()).all(|both| self.are_same_parts(&both.old.parts, &both.new.parts))
    }

    /// A change to the parts of the messages themselves has been told with the interface.
    fn bound_operation(
        &mut self,
        subject: &Subject,
        operations: Both<&BoundOperation>,
        has_same_messages: bool,
    ) {
        let Both { old, new } = operations;
        let actions = Both {
            old: &*old.action,
            new: &*new.action,
        };
        self.action(
            subject,
            &format!("the SOAP action of `{}`", old.name),
            actions,
        );

        for role in [MessageRole::Input, MessageRole::Output] {
            let has_role = |message: &&BoundMessage| message.role == role;
            let Some((before, after)) =
                (old.messages.iter().find(has_role)).zip(new.messages.iter().find(has_role))
            else {
                continue;
            };

            let title = format!("the {} of `{}`", role.name(), old.name);
            self.form(
                subject,
                &title,
                Both {
                    old: before,
                    new: after,
                },
            );
            self.headers(subject, &title, &before.headers, &after.headers);
            if has_same_messages && !self.are_same_parts(&before.parts, &after.parts) {
                let Both { old, new } = self.described(&before.parts, &after.parts, false);
                self.broken(
                    subject,
                    format!("the body in {title} changed from {old} to {new}"),
                );
            }
        }
    }

    fn form(&mut self, subject: &Subject, title: &str, messages: Both<&BoundMessage>) {
        let Both { old, new } = messages;
        let form = |of: &BoundMessage| {
            let style = if of.wrapper.is_some() {
                "rpc"
            } else {
                "document"
            };
            let usage = if of.is_encoded { "encoded" } else { "literal" };
            format!("{style}/{usage}")
        };

        if form(old) != form(new) {
            self.broken(
                subject,
                format!("{title} changed from {} to {}", form(old), form(new)),
            );
        } else if let (Some(before), Some(after)) = (&old.wrapper, &new.wrapper)
            && before != after
            && self.versions.map.name(before) != *after
        {
            let (before, after) = (namespace(&before.namespace), namespace(&after.namespace));
            self.broken(subject, format!("{title} moved from {before} to {after}"));
        }
    }

    fn headers(&mut self, subject: &Subject, title: &str, old: &[Header], new: &[Header]) {
        let map = &self.versions.map;
        let paired = pair(old, new, &[&|old, new| map.name(&old.name) == new.name]);
        let what = |of: &Header| format!("the header `{}` in {title}", of.name.local);

        for old in paired.removed {
            let message = format!(
                "{} was removed; a message that says `mustUnderstand` may be refused",
                what(old)
            );
            self.tell(subject, Verdict::Undetermined, Kind::Removed, message);
        }
        for new in paired.added {
            if new.is_required {
                self.broken(subject, format!("{} is new, and required", what(new)));
            } else {
                self.added(subject, &what(new));
            }
        }
        for Both { old, new } in paired.pairs {
            if new.is_required && !old.is_required {
                self.broken(subject, format!("{} is now required", what(old)));
            }
        }
    }

    fn endpoints(&mut self, catalogues: &Both<Catalogue>, bindings: &Paired<Binding>) {
        let has_same_binding = |old: &Endpoint, new: &Endpoint| {
            let names = (binding_name(old), binding_name(new));
            let mut pairs = bindings.pairs.iter();
            names.0 == names.1
                || pairs.any(|both| (name_of(both.old.node), name_of(both.new.node)) == names)
        };
        let paired = pair(
            &catalogues.old.endpoints,
            &catalogues.new.endpoints,
            &[
                &|old, new| {
                    qualified_name(old.node) == qualified_name(new.node)
                        && full_name(old) == full_name(new)
                        && has_same_binding(old, new)
                },
                &|old, new| full_name(old) == full_name(new) && has_same_binding(old, new),
                &|old, new| address(old) == address(new) && has_same_binding(old, new),
            ],
        );
        let path = |of: &Endpoint| format!("endpoint:{}", full_name(of));
        let what = |of: &Endpoint| format!("the {} `{}`", of.node.local(), full_name(of));

        for old in paired.removed {
            if !bindings
                .removed
                .iter()
                .any(|gone| name_of(gone.node) == binding_name(old))
            {
                self.removed(&Subject::new(path(old), old.node.place(), None), &what(old));
            }
        }
        for new in paired.added {
            self.added(&Subject::new(path(new), None, new.node.place()), &what(new));
        }
        for Both { old, new } in paired.pairs {
            let subject = Subject::new(path(old), old.node.place(), new.node.place());
            let names = Both {
                old: &*full_name(old),
                new: &*full_name(new),
            };
            self.renamed(&subject, old.node.local(), names);

            // Clients are usually told the address by other means, and many documents have a dummy.
            let (before, after) = (address(old), address(new));
            if before != after {
                let message = format!("{} moved from `{before}` to `{after}`", what(old));
                self.tell(&subject, Verdict::Compatible, Kind::Changed, message);
            }
        }
    }
}
