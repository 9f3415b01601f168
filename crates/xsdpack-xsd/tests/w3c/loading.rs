//! Makes one schema of a group's documents, as the tool would.

use std::fs;
use std::path::{Path, PathBuf};
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{XML, XS};
use xsdpack_xsd::conditions::is_active;
use xsdpack_xsd::{Bundle, Documents, LinkKind, SchemaDocument, XsdVersion, codes};

/// The schemas that the tool supplies for an import that leads nowhere.
const BUILT_IN: [(&str, &str); 2] = [
    (XML, "xml.xsd"),
    ("http://www.w3.org/1999/xlink", "xlink.xsd"),
];
const BUILT_IN_FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../src/validate/built_in");

const WRAPPER: &str = "wrapper.xsd";

pub fn load(documents: &[PathBuf], version: XsdVersion) -> Result<Bundle, Diagnostic> {
    let mut tops: Vec<Bundle> = Vec::new();
    for path in documents {
        let path = path.to_str().unwrap();
        if !tops.iter().any(|top| loads(top, path)) {
            let bundle = Bundle::load(path, version, read)?;
            tops.retain(|top| !loads(&bundle, top.documents()[0].name()));
            tops.push(bundle);
        }
    }

    let loaded: Vec<_> = tops.iter().flat_map(Bundle::documents).collect();
    for (namespace, file) in BUILT_IN {
        if loaded.iter().any(|document| imports(document, namespace))
            && loaded
                .iter()
                .all(|document| *document.namespace != *namespace)
        {
            tops.push(Bundle::load(
                &format!("{BUILT_IN_FOLDER}/{file}"),
                version,
                read,
            )?);
        }
    }

    for document in &loaded {
        refuse_dangling_locations(document, &loaded, version)?;
    }

    if tops.len() == 1 {
        return Ok(tops.remove(0));
    }
    let wrapper = wrapper(&tops);
    Bundle::load(WRAPPER, version, |path| match path {
        WRAPPER => Some(wrapper.clone().into()),
        _ => read(path),
    })
}

fn read(path: &str) -> Option<Vec<u8>> {
    fs::read(path.replace("%20", " ")).ok()
}

/// Whether `location` names one of `loaded` in other capitals, which the tool repairs.
fn is_among(loaded: &[SchemaDocument], location: &str) -> bool {
    let mut names = loaded
        .iter()
        .filter_map(|document| Path::new(document.name()).file_name());
    names.any(|name| name.eq_ignore_ascii_case(location))
}

/// XML Schema lets a location lead nowhere, but the tool does not release such a schema.
fn refuse_dangling_locations(
    document: &SchemaDocument,
    loaded: &[SchemaDocument],
    version: XsdVersion,
) -> Result<(), Diagnostic> {
    for link in document.links.iter().filter(|link| link.target.is_none()) {
        let directive = document.directive(link);
        let is_built_in = BUILT_IN
            .iter()
            .any(|(namespace, _)| directive.token("namespace") == Some(namespace));
        if let Some(location) = directive.token("schemaLocation")
            && directive.ancestors().all(|node| is_active(node, version))
            && !is_built_in
            && !is_among(loaded, location)
        {
            return Err(codes::SCHEMA_INVALID.error(format!("cannot find `{location}`")));
        }
    }
    Ok(())
}

fn loads(bundle: &Bundle, path: &str) -> bool {
    bundle
        .documents()
        .iter()
        .any(|document| document.name() == path)
}

fn imports(document: &SchemaDocument, namespace: &str) -> bool {
    document.links.iter().any(|link| {
        link.kind == LinkKind::Import
            && document.directive(link).token("namespace") == Some(namespace)
    })
}

/// A schema document that includes or imports the entry of each of `tops`.
fn wrapper(tops: &[Bundle]) -> String {
    let entries: Vec<_> = tops
        .iter()
        .map(|top| top.documents().swap_remove(0))
        .collect();
    let attribute = |name: &str, value: &str| match value {
        "" => String::new(),
        _ => format!(" {name}=\"{}\"", value.replace('&', "&amp;")),
    };
    let target = &entries[0].namespace;

    let mut text = format!(
        "<schema xmlns='{XS}'{}>",
        attribute("targetNamespace", target)
    );
    for entry in &entries {
        let location = attribute("schemaLocation", entry.name());
        if entry.namespace == *target {
            text += &format!("<include{location}/>");
        } else {
            text += &format!(
                "<import{}{location}/>",
                attribute("namespace", &entry.namespace)
            );
        }
    }
    text + "</schema>"
}
