//! The rules that one schema document must meet by itself, before any name in it is resolved.
//!
//! 1. This file checks each element's attributes and children against `grammar`.
//! 2. `values` checks the value of each attribute.
//! 3. `representation` checks what the grammar cannot say, such as `default` beside `fixed`.

mod grammar;
mod representation;
mod values;

use crate::conditions::{NEW_ATTRIBUTES, NEW_ELEMENTS, is_active};
use crate::faults::broken;
use crate::model::Site;
use crate::{DocId, DocumentSet, XsdVersion};
use grammar::{Count, Production};
use rustc_hash::FxHashMap;
use xsdpack_xml::diagnostic::{Diagnostic, Place, wording};
use xsdpack_xml::{Attribute, Child, Element, XS, chars};

const USE_1_1: &str = "rewrite it in XSD 1.0, or set `xsd-version = \"1.1\"` under `[schemas]`";

/// Each fault of the document `doc`, with the element whose meaning it leaves in doubt.
pub(super) fn check(set: &DocumentSet, doc: DocId) -> Vec<(Site, Diagnostic)> {
    let mut walk = Walk {
        doc,
        version: set.version,
        ids: FxHashMap::default(),
        faults: Vec::new(),
    };
    let root = set[doc].xml.root();
    if is_active(root, set.version) {
        walk.element(root, "");
    }
    walk.faults
}

struct Walk<'a> {
    doc: DocId,
    version: XsdVersion,
    ids: FxHashMap<&'a str, Attribute<'a>>,
    faults: Vec<(Site, Diagnostic)>,
}

/// How far the children of an element have come through its slots.
#[derive(Default)]
struct Progress<'a> {
    /// The slot of the last child that fitted one, and that child.
    last: Option<(usize, Element<'a>)>,
    /// A bit for each slot that has a child.
    filled: u32,
    annotation: Option<Element<'a>>,
    has_stray: bool,
}

impl<'a> Walk<'a> {
    fn fault(&mut self, node: Element, fault: Diagnostic) {
        let site = Site {
            doc: self.doc,
            node: node.id,
        };
        self.faults.push((site, fault));
    }

    fn element(&mut self, node: Element<'a>, parent: &str) {
        let local = node.local();
        let production = grammar::production(node, local, parent);

        let are_attributes_sound = self.attributes(node, local, production);
        if is_prose(local) {
            return;
        }
        let are_children_sound = self.children(node, local, production);

        if are_attributes_sound
            && are_children_sound
            && let Err(fault) = representation::check(node, local, self.version)
        {
            self.fault(node, fault);
        }
    }

    /// False if it finds a fault.
    fn attributes(&mut self, node: Element<'a>, local: &str, production: &Production) -> bool {
        let faults_before = self.faults.len();
        let mut has_unknown = false;
        let mut required_count = 0;

        for attribute in node.attributes() {
            let name = attribute.qname();
            let result = if name == "id" && !is_prose(local) {
                self.id(attribute)
            } else if production.attributes.contains(&name) && !self.lacks(local, name) {
                required_count += usize::from(production.required.contains(&name));
                values::check(node, local, attribute, self.version)
            } else if attribute.declared_prefix().is_some() {
                Ok(())
            } else if !matches!(attribute.namespace(), "" | XS) {
                values::check_foreign(node, attribute, self.version)
            } else {
                has_unknown = true;
                Err(unknown_attribute(node, attribute, production))
            };
            if let Err(fault) = result {
                self.fault(node, fault);
            }
        }

        // An unknown attribute, such as `nmae`, was probably meant for the one that is missing.
        if required_count < production.required.len() && !has_unknown {
            let is_missing = |name: &&&str| node.attribute(name).is_none();
            for name in production.required.iter().filter(is_missing) {
                self.fault(node, missing_attribute(node, name));
            }
        }
        self.faults.len() == faults_before
    }

    /// Whether the version of XSD is too old for this attribute.
    fn lacks(&self, element: &str, attribute: &str) -> bool {
        self.version == XsdVersion::V1_0 && is_new_attribute(element, attribute)
    }

    fn id(&mut self, attribute: Attribute<'a>) -> Result<(), Diagnostic> {
        values::name(attribute)?;
        let id = chars::trim(attribute.value());
        let Some(first) = self.ids.insert(id, attribute) else {
            return Ok(());
        };
        Err(broken("cvc-id", format!("the id `{id}` is used twice"))
            .at(attribute.place())
            .label(first.place(), "first used here")
            .help("give each element of a schema document an `id` of its own"))
    }

    /// False if a child is out of place or missing. Faults within the children do not count.
    fn children(&mut self, node: Element<'a>, local: &str, production: &Production) -> bool {
        let mut progress = Progress::default();
        let mut has_text = false;

        for child in node.content() {
            match child {
                Child::Element(child) => self.child(node, local, child, production, &mut progress),
                Child::Text(text) if has_text || chars::is_blank(text) => {}
                Child::Text(text) => {
                    has_text = true;
                    self.fault(node, stray_text(node, text));
                }
            }
        }
        if progress.has_stray {
            return false;
        }

        for (index, slot) in production.slots.iter().enumerate() {
            if slot.is_required() && progress.filled & (1 << index) == 0 {
                self.fault(node, missing_child(node, slot.names, production));
                return false;
            }
        }
        true
    }

    fn child(
        &mut self,
        parent: Element<'a>,
        parent_local: &str,
        child: Element<'a>,
        production: &Production,
        progress: &mut Progress<'a>,
    ) {
        if !is_active(child, self.version) {
            return;
        }

        let local = child.local();
        let slots = production.slots;
        let slot = slots.iter().position(|slot| slot.names.contains(&local));
        let is_annotation = local == "annotation" && parent_local != "annotation";
        let is_too_new = self.version == XsdVersion::V1_0 && is_new_child(parent_local, local);

        if !child.is_of_xsd() || (slot.is_none() && !is_annotation) || is_too_new {
            progress.has_stray = true;
            let is_cured_by_1_1 = is_too_new && slot.is_some();
            return self.fault(
                child,
                stray_child(parent, child, production, is_cured_by_1_1),
            );
        }

        let earlier = match slot {
            Some(slot) => progress.advance(child, slot, production),
            None if matches!(parent_local, "schema" | "redefine" | "override") => None,
            None => progress.annotate(child),
        };
        if let Some(earlier) = earlier {
            progress.has_stray = true;
            self.fault(parent, out_of_order(parent, child, earlier, production));
        }
        self.element(child, parent_local);
    }
}

impl<'a> Progress<'a> {
    /// Takes `child` into its `slot`, or returns the earlier child that it cannot follow.
    fn advance(
        &mut self,
        child: Element<'a>,
        slot: usize,
        production: &Production,
    ) -> Option<Element<'a>> {
        if let Some((last_slot, last)) = self.last {
            let previous = &production.slots[last_slot];
            let is_repeat = slot == last_slot && !previous.repeats();
            if slot < last_slot || is_repeat || previous.count == Count::Alone {
                return Some(last);
            }
        }
        self.last = Some((slot, child));
        self.filled |= 1 << slot;
        None
    }

    /// The same for an annotation, which comes first.
    fn annotate(&mut self, annotation: Element<'a>) -> Option<Element<'a>> {
        let earlier = self.last.map(|(_, last)| last).or(self.annotation);
        self.annotation = Some(annotation);
        earlier
    }
}

fn is_prose(local: &str) -> bool {
    matches!(local, "documentation" | "appinfo")
}

fn is_new_attribute(element: &str, attribute: &str) -> bool {
    match attribute {
        "name" | "type" | "value" => false,
        "targetNamespace" => element != "schema",
        "ref" => matches!(element, "unique" | "key" | "keyref"),
        _ => NEW_ATTRIBUTES.contains(&attribute),
    }
}

fn is_new_child(parent: &str, child: &str) -> bool {
    NEW_ELEMENTS.contains(&child) || (parent == "all" && matches!(child, "any" | "group"))
}

fn unknown_attribute(node: Element, attribute: Attribute, production: &Production) -> Diagnostic {
    let (tag, name) = (node.qname(), attribute.qname());
    let place = place_of_name(attribute);
    if production.attributes.contains(&name) {
        let message = format!("the attribute `{name}` of `{tag}` requires XSD 1.1");
        return broken("s4s-att-not-allowed", message)
            .at(place)
            .help(USE_1_1);
    }

    let parent = node.parent().map_or("", Element::local);
    let is_top = matches!(parent, "schema" | "redefine" | "override");
    let is_reference = production.required == ["ref"];
    let help = match name {
        "lang" => "write `xml:lang`",
        _ if attribute.namespace() == XS => "remove the prefix",
        "minOccurs" | "maxOccurs" if parent == "group" => "move it to the references to this group",
        "minOccurs" | "maxOccurs" if node.local() == "attribute" => {
            "remove it; an attribute is optional unless it has `use=\"required\"`"
        }
        "minOccurs" | "maxOccurs" | "use" if is_top => {
            "move it to the references to this definition"
        }
        "use" if node.local() == "element" => {
            "remove it; `minOccurs=\"0\"` makes an element optional"
        }
        "ref" if is_top => "write `name`; a reference belongs inside a type or a group",
        "name" | "type" | "form" | "nillable" | "block" | "default" | "fixed" if is_reference => {
            "remove it; beside `ref`, the definition that is referred to says that"
        }
        "name" | "abstract" | "block" | "final" if !is_top && node.local().ends_with("Type") => {
            "remove it, or move the type to the top of the schema and refer to it by its name"
        }
        _ => "",
    };

    let message = format!("this `{tag}` cannot have the attribute `{name}`");
    let error = broken("s4s-att-not-allowed", message).at(place);
    if help.is_empty() {
        return error.help("remove it").suggest(name, production.attributes);
    }
    error.help(help)
}

/// An attribute's place is its value, and the name stands just before that.
fn place_of_name(attribute: Attribute) -> Place {
    let (value, name) = (attribute.place(), attribute.qname());
    let before = &value.file.text[..value.span.start()];
    match before.rfind(name) {
        Some(start) if attribute.value_span().is_some() => {
            Place::new(&value.file, start..start + name.len())
        }
        _ => value,
    }
}

fn missing_attribute(node: Element, name: &str) -> Diagnostic {
    let is_local = node
        .parent()
        .is_some_and(|parent| parent.parent().is_some());
    let may_refer = is_local && matches!(node.local(), "element" | "attribute");
    let alternative = if may_refer { " or `ref`" } else { "" };

    let message = format!(
        "`{}` needs the attribute `{name}`{alternative}",
        node.qname()
    );
    broken("s4s-att-must-appear", message)
        .at(node.place())
        .help("add it")
}

fn stray_text(node: Element, text: &str) -> Diagnostic {
    let (tag, text) = (node.qname(), chars::trim(text));
    let error = match text.chars().next().filter(|&c| chars::looks_like_space(c)) {
        Some(space) => {
            let space = chars::describe(space);
            let message = format!("`{tag}` holds {space}, which is not whitespace in XML");
            broken("s4s-elt-character", message).help("replace it with an ordinary space")
        }
        None => {
            let message = format!("`{tag}` holds the text `{}`", wording::excerpt(text, 40));
            broken("s4s-elt-character", message)
                .help("remove it, or put it in an `xs:documentation` within an `xs:annotation`")
        }
    };
    error.at(node.place())
}

/// The error for a child that `parent` has no slot for.
fn stray_child(
    parent: Element,
    child: Element,
    production: &Production,
    is_cured_by_1_1: bool,
) -> Diagnostic {
    let (tag, local, outer) = (child.qname(), child.local(), parent.qname());
    let error = |message| broken("s4s-elt-invalid-content", message).at(child.place());
    let slots = production.slots.iter();
    let allowed: Vec<_> = slots
        .flat_map(|slot| slot.names)
        .chain(&["annotation"])
        .collect();

    if !child.is_of_xsd() {
        let namespace = wording::namespace(child.namespace());
        let help = if allowed.contains(&&local) {
            format!("give it the prefix that `{outer}` has")
        } else {
            "move it into an `xs:appinfo` within an `xs:annotation`".into()
        };
        return error(format!(
            "`{tag}` is in {namespace}, not in that of XML Schema"
        ))
        .help(help);
    }
    if is_cured_by_1_1 {
        return error(format!("`{tag}` in `{outer}` requires XSD 1.1")).help(USE_1_1);
    }

    let error = error(format!("`{tag}` is not allowed in this `{outer}`"));
    if is_prose(local) {
        return error.help("put it in an `xs:annotation`");
    }
    let error = error.help(order(parent, production));
    // `attribute` is near `attributeGroup`, but is no misspelling of it.
    let is_misplaced = matches!(
        local,
        "attribute" | "element" | "complexType" | "simpleType"
    );
    if is_misplaced {
        return error;
    }
    error.suggest(local, allowed)
}

fn out_of_order(
    parent: Element,
    child: Element,
    earlier: Element,
    production: &Production,
) -> Diagnostic {
    let message = if child.local() == earlier.local() {
        format!("`{}` can have only one `{}`", parent.qname(), child.qname())
    } else {
        format!(
            "`{}` cannot come after `{}`",
            child.qname(),
            earlier.qname()
        )
    };
    broken("s4s-elt-invalid-content", message)
        .at(child.place())
        .label(earlier.place(), "after this")
        .help(order(parent, production))
}

fn missing_child(node: Element, names: &[&str], production: &Production) -> Diagnostic {
    let message = format!(
        "`{}` needs a child: {}",
        node.qname(),
        values::one_of(names)
    );
    broken("s4s-elt-must-match", message)
        .at(node.place())
        .help(order(node, production))
}

/// What `parent` may hold, and in which order.
fn order(parent: Element, production: &Production) -> String {
    let (local, order) = (parent.local(), production.order);
    match local {
        "annotation" | "schema" | "redefine" | "override" => format!("`{local}` holds {order}"),
        _ if production.required == ["ref"] => "a reference holds only an `annotation`".into(),
        _ => format!("`{local}` holds an optional `annotation`, and then {order}"),
    }
}
