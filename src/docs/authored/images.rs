//! The images that the schemas' annotations show.

use super::carrier::Carrier;
use crate::docs::html::{DOC_FOLDER, is_web_address};
use crate::docs::notes::documentation::Renderer;
use crate::docs::page::DOC;
use crate::load::Loaded;
use crate::model::Site;
use crate::project::RelPath;
use crate::project::manifest::Markup;
use crate::resolve::DocId;
use crate::xml::Element;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// Where each image lies in the output, by the schema that shows it and the address written there.
#[derive(Default)]
pub struct Images(FxHashMap<(DocId, String), RelPath>);

impl Images {
    /// Only our own schemas count, since someone else's must not put the project's files into a release.
    pub(super) fn carry(loaded: &Loaded, carrier: &mut Carrier) -> Self {
        let (model, markup) = (&loaded.model, loaded.project.manifest.docs.markup);
        let mut images = Self::default();

        for (id, doc) in model.set.iter() {
            let text = doc.xml.text();
            let may_have_images = text.contains("![") || text.contains("img");
            let Some(source) = doc.source() else {
                continue;
            };
            if !doc.is_ours() || !may_have_images {
                continue;
            }

            let annotations = doc
                .xml
                .root()
                .descendants()
                .filter(|node| node.is_xs("annotation"));
            let sites = annotations.filter_map(Element::parent).map(|node| Site {
                doc: id,
                node: node.id,
            });
            for node in sites.flat_map(|site| model.documentation(site)) {
                for written in addresses_in(node, markup) {
                    if let Some(path) = carrier.add_image(source, &doc.xml.file, &written) {
                        images.0.insert((id, written), path);
                    }
                }
            }
        }
        images
    }

    /// The address, for any page, of the image that `doc` names as `written`.
    pub fn address(&self, doc: DocId, written: &str) -> Option<String> {
        let path = self.0.get(&(doc, written.to_owned()))?;
        let within = path.relative_to(&RelPath::new(DOC)).to_uri();
        Some(format!("{DOC_FOLDER}{within}"))
    }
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
    }
    .render(node);
    found.into_inner()
}
