//! The Schema Representation Constraints (`src-*`) that need only the element itself.
//! Its attributes and children are known to fit the grammar.

use crate::XsdVersion;
use crate::faults::broken;
use crate::model::{Occurs, flag, parts};
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{Element, XS, chars};

type Outcome = Result<(), Diagnostic>;

pub fn check(node: Element, local: &str, version: XsdVersion) -> Outcome {
    match local {
        "element" => {
            particle_correct(node)?;
            element_declaration_representation_ok(node, version)
        }
        "attribute" => attribute_declaration_representation_ok(node, version),
        "sequence" | "choice" | "all" | "group" => particle_correct(node),
        "any" => {
            particle_correct(node)?;
            wildcard_representation_ok(node)
        }
        "anyAttribute" => wildcard_representation_ok(node),
        "complexType" if version == XsdVersion::V1_1 => mixed_agrees(node, version),
        "openContent" => open_content_representation_ok(node, version),
        "restriction"
            if node
                .parent()
                .is_some_and(|parent| parent.local() == "simpleType") =>
        {
            has_one_type(node, "base", "src-restriction-base-or-simpleType", version)
        }
        "list" => has_one_type(node, "itemType", "src-list-itemType-or-simpleType", version),
        "alternative" => has_one_type(node, "type", "src-type-alternative", version),
        "union" => union_has_members(node, version),
        "notation" => notation_has_an_identifier(node),
        "schema" => is_no_empty_namespace(node, "targetNamespace"),
        "import" => import_constraints(node),
        _ => Ok(()),
    }
}

/// `p-props-correct`, clause 2.1.
fn particle_correct(node: Element) -> Outcome {
    let Occurs { min, max } = Occurs::read(node);
    let Some(max) = max.filter(|&max| max < min) else {
        return Ok(());
    };
    let message = format!("`maxOccurs` is {max}, but `minOccurs` is {min}");
    Err(broken("p-props-correct", message)
        .at(node.place_of("maxOccurs"))
        .help("both are 1 unless they are written; set the other one too"))
}

/// `src-element`.
fn element_declaration_representation_ok(node: Element, version: XsdVersion) -> Outcome {
    const RULE: &str = "src-element";

    not_both(node, ["default", "fixed"], RULE)?;
    has_at_most_one_type(node, "type", RULE, version)?;
    if version == XsdVersion::V1_0 {
        return Ok(());
    }
    local_target_namespace(node, RULE)?;

    let is_alternative = |part: &Element| part.local() == "alternative";
    let mut alternatives = parts(node, version).filter(is_alternative);
    if let Some(default) = alternatives.find(|one| one.attribute("test").is_none())
        && alternatives.next().is_some()
    {
        return Err(broken(RULE, "only the last alternative may have no `test`")
            .at(default.place())
            .help("add a `test`, or move this alternative to the end"));
    }
    Ok(())
}

/// `src-attribute`, and `no-xmlns`.
fn attribute_declaration_representation_ok(node: Element, version: XsdVersion) -> Outcome {
    const RULE: &str = "src-attribute";

    not_both(node, ["default", "fixed"], RULE)?;
    has_at_most_one_type(node, "type", RULE, version)?;
    local_target_namespace(node, RULE)?;

    if node.token("name") == Some("xmlns") {
        return Err(broken("no-xmlns", "an attribute cannot be named `xmlns`")
            .at(node.place_of("name"))
            .help("remove it; namespace declarations are allowed everywhere"));
    }

    let (value_constraint, usage) = match node.token("use") {
        None | Some("optional") => return Ok(()),
        Some(usage) if node.attribute("default").is_some() => ("default", usage),
        Some("prohibited") if version == XsdVersion::V1_1 && node.attribute("fixed").is_some() => {
            ("fixed", "prohibited")
        }
        Some(_) => return Ok(()),
    };
    let message = format!("a {usage} attribute cannot have a `{value_constraint}` value");
    Err(broken(RULE, message)
        .at(node.place_of(value_constraint))
        .help(format!(
            "remove `{value_constraint}` or `use`: a {usage} attribute needs no such value"
        )))
}

/// A local declaration may name another namespace only to restrict a type from there.
fn local_target_namespace(node: Element, rule: &str) -> Outcome {
    let Some(namespace) = node.token("targetNamespace") else {
        return Ok(());
    };
    not_both(node, ["targetNamespace", "form"], rule)?;
    if node.document.root().token("targetNamespace") == Some(namespace) {
        return Ok(());
    }

    let restricts_a_type = |step: Element| {
        let base = step
            .token("base")
            .and_then(|base| step.scope().expand(base));
        step.local() == "restriction" && base.is_some_and(|base| !base.is(XS, "anyType"))
    };
    let mut within_type = node
        .ancestors()
        .take_while(|above| above.local() != "complexType");
    if within_type.any(restricts_a_type) {
        return Ok(());
    }
    let message = "only the restriction of a complex type may declare a name of another namespace";
    Err(broken(rule, message)
        .at(node.place_of("targetNamespace"))
        .help("declare it in a schema for that namespace, and refer to it"))
}

/// `src-wildcard`.
fn wildcard_representation_ok(node: Element) -> Outcome {
    not_both(node, ["namespace", "notNamespace"], "src-wildcard")
}

/// `src-ct` of XSD 1.1, clauses 1 and 5. In XSD 1.0, `mixed` on `xs:complexContent` just wins.
fn mixed_agrees(node: Element, version: XsdVersion) -> Outcome {
    let (Some(mixed), Some(content)) = (flag(node, "mixed"), parts(node, version).next()) else {
        return Ok(());
    };
    let message = match content.local() {
        "simpleContent" if mixed => "a type with simple content cannot be mixed",
        "complexContent" if flag(content, "mixed") == Some(!mixed) => {
            "`mixed` differs between this type and its `xs:complexContent`"
        }
        _ => return Ok(()),
    };
    Err(broken("src-ct", message)
        .at(node.place_of("mixed"))
        .help("remove `mixed` here"))
}

/// `src-ct` of XSD 1.1, clauses 3 and 4.
fn open_content_representation_ok(node: Element, version: XsdVersion) -> Outcome {
    let has_wildcard = parts(node, version).next().is_some();
    let is_particle =
        |part: Element| matches!(part.local(), "sequence" | "choice" | "all" | "group");
    let lacks_particle = |parent: Element| {
        parent.local() == "restriction" && !parts(parent, version).any(is_particle)
    };

    let (message, help) = match (node.token("mode") == Some("none"), has_wildcard) {
        (true, true) => (
            "open content of the mode `none` cannot have a wildcard",
            "remove the `xs:any`",
        ),
        (false, false) => ("open content needs a wildcard", "add an `xs:any`"),
        _ if node.parent().is_some_and(lacks_particle) => (
            "in a restriction, open content must be followed by a content model",
            "add an `xs:sequence`, which may be empty",
        ),
        _ => return Ok(()),
    };
    Err(broken("src-ct", message).at(node.place()).help(help))
}

/// `src-union-memberTypes-or-simpleTypes`.
fn union_has_members(node: Element, version: XsdVersion) -> Outcome {
    let named = node.attribute("memberTypes").unwrap_or_default();
    if !chars::is_blank(named) || parts(node, version).next().is_some() {
        return Ok(());
    }
    let error = broken(
        "src-union-memberTypes-or-simpleTypes",
        "this union has no members",
    );
    Err(error
        .at(node.place())
        .help("name them in `memberTypes`, or define them in place"))
}

fn notation_has_an_identifier(node: Element) -> Outcome {
    if node
        .attribute("public")
        .or(node.attribute("system"))
        .is_some()
    {
        return Ok(());
    }
    let message = format!(
        "`{}` needs the attribute `public` or `system`",
        node.qname()
    );
    Err(broken("n-props-correct", message)
        .at(node.place())
        .help("add one"))
}

/// `src-import`, clause 1.
fn import_constraints(node: Element) -> Outcome {
    is_no_empty_namespace(node, "namespace")?;
    let message = match (
        node.token("namespace"),
        node.document.root().token("targetNamespace"),
    ) {
        (None, None) => {
            "a schema without a target namespace must name the `namespace` that it imports"
        }
        (imported, own) if imported == own => "a schema cannot import its own namespace",
        _ => return Ok(()),
    };
    Err(broken("src-import", message)
        .at(node.place_of("namespace"))
        .help("a document of the same namespace is brought in with `xs:include`"))
}

/// The empty string is no namespace name (Namespaces in XML §2.2).
fn is_no_empty_namespace(node: Element, attribute: &str) -> Outcome {
    if node.token(attribute) != Some("") {
        return Ok(());
    }
    let error = broken(
        "s4s-att-invalid-value",
        format!("`{attribute}` cannot be empty"),
    );
    Err(error
        .at(node.place_of(attribute))
        .help("for no namespace, leave the attribute out"))
}

fn not_both(node: Element, [first, second]: [&str; 2], rule: &str) -> Outcome {
    if node.attribute(first).is_none() || node.attribute(second).is_none() {
        return Ok(());
    }
    let message = format!(
        "`{}` cannot have both `{first}` and `{second}`",
        node.qname()
    );
    Err(broken(rule, message)
        .at(node.place_of(second))
        .help("remove one of the two"))
}

fn inline_type(node: Element, version: XsdVersion) -> Option<Element> {
    let first = parts(node, version).next();
    first.filter(|part| matches!(part.local(), "simpleType" | "complexType"))
}

/// A type is either named in `attribute` or defined in place.
fn has_at_most_one_type(
    node: Element,
    attribute: &str,
    rule: &str,
    version: XsdVersion,
) -> Outcome {
    if node.attribute(attribute).is_none() {
        return Ok(());
    }
    let Some(inline) = inline_type(node, version) else {
        return Ok(());
    };
    let message = format!(
        "`{}` cannot have both `{attribute}` and a type of its own",
        node.qname()
    );
    Err(broken(rule, message)
        .at(node.place_of(attribute))
        .label(inline.place(), "its own type")
        .help("remove one of the two"))
}

fn has_one_type(node: Element, attribute: &str, rule: &str, version: XsdVersion) -> Outcome {
    if node.attribute(attribute).is_some() || inline_type(node, version).is_some() {
        return has_at_most_one_type(node, attribute, rule, version);
    }
    let message = format!("`{}` needs the attribute `{attribute}`", node.qname());
    Err(broken(rule, message)
        .at(node.place())
        .help("add it, or define the type in place"))
}
