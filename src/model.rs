//! The components of a schema set, with what the tool knows of their documents.

pub use xsdpack_xsd::model::*;

use crate::diagnostic::{Report, Stop};
use crate::resolve::{DocId, SchemaDoc, SchemaSet};
use std::sync::Arc;
use xsdpack_xsd::{Documents, Link, SchemaDocument, XsdVersion};

/// Dereferences to the model of `xsdpack-xsd`, which knows nothing of projects and releases.
#[derive(Debug, Default)]
pub struct Model {
    pub set: SchemaSet,
    pub components: Arc<xsdpack_xsd::model::Model>,
}

impl std::ops::Deref for Model {
    type Target = xsdpack_xsd::model::Model;

    fn deref(&self) -> &Self::Target {
        &self.components
    }
}

impl Model {
    /// Mistakes go to `report`, and do not stop it, so that one run can find them all.
    pub fn build(set: SchemaSet, report: &mut Report) -> Result<Self, Stop> {
        let components = Arc::new(xsdpack_xsd::model::Model::build(&set, report)?);
        Ok(Self { set, components })
    }

    pub fn doc(&self, site: Site) -> &SchemaDoc {
        &self.set[site.doc]
    }

    pub fn is_ours(&self, component: Component) -> bool {
        self.origin(component)
            .is_some_and(|origin| self.doc(origin.site).is_ours())
    }
}

impl Documents for SchemaSet {
    fn version(&self) -> XsdVersion {
        self.version.into()
    }

    fn documents(&self) -> Vec<SchemaDocument> {
        self.docs.iter().map(document).collect()
    }

    fn entries(&self) -> Vec<DocId> {
        self.entries.clone()
    }

    fn supplements(&self) -> Vec<DocId> {
        self.supplements.clone()
    }
}

fn document(doc: &SchemaDoc) -> SchemaDocument {
    let links = doc.links.iter().map(|link| Link {
        kind: link.kind,
        node: link.node,
        target: link.target,
    });
    SchemaDocument {
        xml: doc.xml.clone(),
        namespace: doc.namespace.clone(),
        links: links.collect(),
    }
}
