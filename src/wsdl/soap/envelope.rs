//! The parts of an envelope, and what SOAP demands of them (SOAP 1.1, 4; SOAP 1.2 Part 1, 5).

use crate::diagnostic::{Diagnostic, codes, wording};
use crate::wsdl::Protocol;
use crate::xml::{Child, Document, Element, Name, XML, chars};

/// SOAP 1.2 Part 1, 5.4.6.
const FAULT_CODES: [&str; 5] = [
    "VersionMismatch",
    "MustUnderstand",
    "DataEncodingUnknown",
    "Sender",
    "Receiver",
];

pub struct Envelope<'a> {
    pub protocol: Protocol,
    pub headers: Vec<Element<'a>>,
    pub body: Element<'a>,
    /// The entries in the detail, if the message is a fault.
    pub fault_details: Option<Vec<Element<'a>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Presence {
    Required,
    Optional,
}
use Presence::{Optional, Required};

struct Reader<'e, 'a> {
    protocol: Protocol,
    /// That of the envelope.
    namespace: &'a str,
    errors: &'e mut Vec<Diagnostic>,
}

impl<'a> Envelope<'a> {
    /// `None` if there is no body to judge.
    pub fn read(
        document: &'a Document,
        protocol: Protocol,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let root = document.root();
        let mut reader = Reader {
            protocol,
            namespace: root.namespace(),
            errors,
        };
        if document.text()[..root.span().start()].contains("<!DOCTYPE") {
            reader.refuse(root, "a SOAP message cannot have a DOCTYPE");
            return None;
        }

        let expected = [("Header", Optional), ("Body", Required)];
        let [header, body] = reader.sequence(root, root.namespace(), expected);
        let headers = header.map_or(Vec::new(), |header| reader.headers(header));
        let body = body?;
        reader.refuse_text(body);

        let fault = body.children().find(|&one| reader.is_own(one, "Fault"));
        Some(Self {
            protocol,
            headers,
            body,
            fault_details: fault.map(|fault| reader.fault(fault, body)),
        })
    }
}

impl<'a> Reader<'_, 'a> {
    fn refuse(&mut self, node: Element, message: impl Into<String>) {
        let error = codes::MESSAGE_INVALID.error(message).at(node.place());
        let help = format!("write the envelope as {} demands", self.protocol.name());
        self.errors.push(error.help(help));
    }

    fn is_own(&self, node: Element, local: &str) -> bool {
        node.namespace() == self.namespace && node.local() == local
    }

    fn refuse_text(&mut self, parent: Element) {
        if has_text(parent) {
            self.refuse(parent, format!("`{}` cannot hold text", parent.local()));
        }
    }

    /// The children of `parent`, which must be those of `expected`, in that order.
    fn sequence<const N: usize>(
        &mut self,
        parent: Element<'a>,
        namespace: &str,
        expected: [(&str, Presence); N],
    ) -> [Option<Element<'a>>; N] {
        self.refuse_text(parent);
        let mut children = parent.children().peekable();
        let found =
            expected.map(|(local, _)| children.next_if(|one| one.name().is(namespace, local)));

        let mut pairs = expected.iter().zip(&found);
        let missing = pairs.find(|((_, presence), found)| *presence == Required && found.is_none());
        if let Some(((local, _), _)) = missing {
            let wanted = format!("`{local}` in {}", wording::namespace(namespace));
            match children.next() {
                Some(other) => self.refuse(other, format!("expected {wanted} here")),
                None => self.refuse(parent, format!("`{}` lacks {wanted}", parent.local())),
            }
        } else if let Some(extra) = children.find(|&one| !self.may_trail(one)) {
            let (extra_name, parent) = (extra.qname(), parent.local());
            self.refuse(
                extra,
                format!("`{extra_name}` is not allowed here in `{parent}`"),
            );
        }
        found
    }

    /// SOAP 1.1 allows further elements, in a namespace of their own, after the body and in a fault.
    fn may_trail(&self, node: Element) -> bool {
        self.protocol == Protocol::Soap11 && !["", self.namespace].contains(&node.namespace())
    }

    fn headers(&mut self, header: Element<'a>) -> Vec<Element<'a>> {
        self.refuse_text(header);
        let mut headers = Vec::new();
        for block in header.children() {
            if block.namespace().is_empty() {
                self.refuse(
                    block,
                    format!("the header `{}` has no namespace", block.local()),
                );
                continue;
            }
            self.check_flag(block, "mustUnderstand");
            self.check_flag(block, "relay");
            headers.push(block);
        }
        headers
    }

    /// SOAP 1.1 names only `0` and `1`, but toolkits write and read the words too.
    fn check_flag(&mut self, block: Element, local: &str) {
        if let Some(flag) = block.attribute_node(self.namespace, local)
            && !["0", "1", "false", "true"].contains(&chars::trim(flag.value()))
        {
            let value = wording::excerpt(flag.value(), 40);
            self.refuse(
                block,
                format!("`{local}` must be `0` or `1`, not `{value}`"),
            );
        }
    }

    /// The entries of the detail.
    fn fault(&mut self, fault: Element<'a>, body: Element) -> Vec<Element<'a>> {
        let is_forbidden = |one: &Element| {
            one.id != fault.id && (self.protocol == Protocol::Soap12 || self.is_own(*one, "Fault"))
        };
        if let Some(other) = body.children().find(is_forbidden) {
            self.refuse(
                other,
                format!("`{}` cannot stand beside a `Fault`", other.qname()),
            );
        }

        let detail = match self.protocol {
            Protocol::Soap11 => self.fault_1_1(fault),
            _ => self.fault_1_2(fault),
        };
        detail.into_iter().flat_map(Element::children).collect()
    }

    fn fault_1_1(&mut self, fault: Element<'a>) -> Option<Element<'a>> {
        let expected = [
            ("faultcode", Required),
            ("faultstring", Required),
            ("faultactor", Optional),
            ("detail", Optional),
        ];
        let [code, _, _, detail] = self.sequence(fault, "", expected);
        if let Some(code) = code {
            self.code_in(code);
        }
        detail
    }

    fn fault_1_2(&mut self, fault: Element<'a>) -> Option<Element<'a>> {
        let expected = [
            ("Code", Required),
            ("Reason", Required),
            ("Node", Optional),
            ("Role", Optional),
            ("Detail", Optional),
        ];
        let [code, reason, _, _, detail] = self.sequence(fault, self.namespace, expected);

        let mut next = code;
        while let Some(code) = next {
            let expected = [("Value", Required), ("Subcode", Optional)];
            let [value, subcode] = self.sequence(code, self.namespace, expected);
            if let Some(value) = value {
                self.check_code_1_2(value, code);
            }
            next = subcode;
        }
        if let Some(reason) = reason {
            self.check_reason(reason);
        }
        detail
    }

    fn check_code_1_2(&mut self, value: Element, parent: Element) {
        let Some(name) = self.code_in(value) else {
            return;
        };
        let is_defined = FAULT_CODES.iter().any(|code| name.is(self.namespace, code));
        if parent.local() == "Code" && !is_defined {
            let codes = wording::some_of(FAULT_CODES, FAULT_CODES.len());
            self.refuse(
                value,
                format!("the code must be one of SOAP's own: {codes}"),
            );
        }
    }

    fn check_reason(&mut self, reason: Element) {
        if reason.children().next().is_none() {
            self.refuse(reason, "`Reason` lacks `Text`");
        }
        for text in reason.children() {
            if !self.is_own(text, "Text") || text.attribute_node(XML, "lang").is_none() {
                self.refuse(text, "`Reason` holds only `Text` elements with `xml:lang`");
            }
        }
    }

    /// The qualified name that `node` holds.
    fn code_in(&mut self, node: Element) -> Option<Name> {
        let text = node.text();
        let name = node.scope().expand(&text);
        let name = name.filter(|name| chars::is_ncname(&name.local));
        if name.is_none() {
            let text = wording::excerpt(&text, 40);
            self.refuse(
                node,
                format!("the code `{text}` is no name with a declared prefix"),
            );
        }
        name
    }
}

pub fn has_text(parent: Element) -> bool {
    let is_text = |child| matches!(child, Child::Text(text) if !chars::is_blank(text));
    parent.content().any(is_text)
}
