//! Schemas at the addresses that a release's catalog gives them, outside its `base-url`.
//!
//! The locations in a released schema are relative to the release's own layout. At another address
//! they must lead to where their targets are served.

use super::versions::Published;
use crate::diagnostic::Diagnostic;
use crate::project::RelPath;
use crate::xml::{Edit, Element};
use percent_encoding::percent_decode_str;
use url::Url;

/// Each address in the catalog of `published`, with the file of the release that it means.
pub fn in_catalog(published: &Published) -> Vec<(Url, RelPath)> {
    let Ok(catalog) = published.files.xml(&RelPath::new("catalog.xml")) else {
        return Vec::new();
    };

    let entry = |entry: Element| {
        let address = Url::parse(entry.token("systemId")?).ok()?;
        let file = path_in(&RelPath::default(), entry.token("uri")?)?;
        published.files.is_file(&file).then_some((address, file))
    };
    catalog.root().children().filter_map(entry).collect()
}

/// Where the relative `location` leads from `folder`.
fn path_in(folder: &RelPath, location: &str) -> Option<RelPath> {
    if Url::parse(location).is_ok() {
        return None;
    }
    Some(folder.join(percent_decode_str(location).decode_utf8_lossy()))
}

/// The bytes to serve at `address` for the release's `file`.
///
/// `address_of` tells where a file of the release is served. It is also given the path to which the
/// location leads as it is written, which it returns if that will do.
pub fn relocated(
    published: &Published,
    file: &RelPath,
    address: &RelPath,
    address_of: impl Fn(&RelPath, &RelPath) -> RelPath,
) -> Result<Vec<u8>, Diagnostic> {
    let Ok(document) = published.files.xml(file) else {
        return published.files.read(file);
    };

    let mut edits = Vec::new();
    for element in document.root().descendants() {
        if let Some(attribute) = location_attribute(element)
            && let Some(location) = element.token(attribute)
            && let Some(target) = path_in(&file.parent(), location)
            && let Some(as_written) = path_in(&address.parent(), location)
            && published.files.is_file(&target)
        {
            let served = address_of(&target, &as_written);
            if served != as_written {
                edits.extend(Edit::set_attribute(
                    element,
                    attribute,
                    &served.uri_from(address),
                ));
            }
        }
    }
    Ok(document.file.edited(&edits))
}

/// The attribute by which `element` loads another schema or WSDL document, if it does.
fn location_attribute(element: Element) -> Option<&'static str> {
    if !["import", "include", "redefine", "override"].contains(&element.local()) {
        return None;
    }
    let names = ["schemaLocation", "location"];
    names
        .into_iter()
        .find(|name| element.attribute(name).is_some())
}
