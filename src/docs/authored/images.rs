//! The images that the schemas' annotations show.

use super::carrier::Carrier;
use crate::docs::html::is_web_address;
use crate::docs::notes::Images;
use crate::docs::notes::documentation::Renderer;
use crate::load::Loaded;
use crate::model::Site;
use crate::project::manifest::Markup;
use crate::xml::Element;
use std::cell::RefCell;

/// Only our own schemas count, since someone else's must not put the project's files into a release.
pub fn carry(loaded: &Loaded, carrier: &mut Carrier) -> Images {
    let (model, markup) = (&loaded.model, loaded.project.manifest.docs.markup);
    let mut images = Images::default();

    for (id, doc) in model.set.iter() {
        let text = doc.xml.text();
        let may_have_images = text.contains("![") || text.contains("img");
        let Some(source) = doc.source() else {
            continue;
        };
        if !doc.is_ours() || !may_have_images {
            continue;
        }

        let nodes = doc.xml.root().descendants();
        let annotations = nodes.filter(|node| node.is_xs("annotation"));
        let sites = annotations.filter_map(Element::parent).map(|node| Site {
            doc: id,
            node: node.id,
        });
        for node in sites.flat_map(|site| model.documentation(site)) {
            for written in addresses_in(node, markup) {
                if let Some(path) = carrier.add_image(source, &doc.xml.file, &written) {
                    images.insert(id, written, path);
                }
            }
        }
    }
    images
}

/// The addresses of the local images in one `xs:documentation`, as rendering it finds them.
fn addresses_in(node: Element, markup: Markup) -> Vec<String> {
    let found = RefCell::new(Vec::new());
    let collect = |written: &str| {
        let is_remote = written.starts_with("//") || is_web_address(written);
        if !is_remote && url::Url::parse(written).is_err() {
            found.borrow_mut().push(written.to_owned());
        }
        None
    };

    Renderer {
        markup,
        locate_image: &collect,
        is_declared: &|_| false,
    }
    .render(node);
    found.into_inner()
}
