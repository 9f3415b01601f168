//! The URLs at which our schemas are published. Each follows the version of its own namespace.

use super::names::Names;
use super::namespaces::Namespaces;
use super::segments::{Proposals, Renaming, prefixes};
use super::step::{Step, Steps};
use crate::load::Loaded;
use crate::moves::spelling;
use crate::project::Project;
use crate::resolve::SchemaDoc;
use std::collections::BTreeMap;

/// Splitting `https://host/path` at its slashes gives three segments before the path.
const SEGMENTS_BEFORE_PATH: usize = 3;

pub struct Addresses<'a> {
    namespaces: &'a Namespaces,
    steps: &'a Steps,
    /// For each namespace, the new name of each folder and file in the paths of its schemas.
    names_on_disk: BTreeMap<&'a str, BTreeMap<&'a str, &'a str>>,
    /// For `base-url`, and for the URLs by which our schemas refer to each other.
    pub renaming: Renaming,
}

impl<'a> Addresses<'a> {
    pub fn work_out(
        loaded: &'a Loaded,
        namespaces: &'a Namespaces,
        steps: &'a Steps,
        names: &'a Names,
    ) -> Self {
        let docs = namespaces.schemas.iter().map(|&id| &loaded.model.set[id]);
        let mut addresses = Self {
            namespaces,
            steps,
            names_on_disk: BTreeMap::new(),
            renaming: Renaming::default(),
        };
        for doc in docs.clone() {
            addresses.add_names_on_disk(doc, names);
        }

        let mut proposals = Proposals::default();
        for doc in docs {
            for url in &doc.urls {
                for (prefix, name) in prefixes(url.as_str()).skip(SEGMENTS_BEFORE_PATH) {
                    proposals.add(prefix, addresses.propose(&doc.namespace, prefix, name));
                }
            }
        }
        addresses.renaming = proposals.settle(|name| steps.package.address(name));
        addresses.follow_base_url(&loaded.project);
        addresses
    }

    fn add_names_on_disk(&mut self, doc: &'a SchemaDoc, names: &'a Names) {
        if let Some(path) = doc.source() {
            let known = self.names_on_disk.entry(&doc.namespace).or_default();
            known.extend(path.segments().zip(names.file(path).segments()));
        }
    }

    fn follow_base_url(&mut self, project: &Project) {
        let Some((old, new)) = base_urls(project, &self.steps.package) else {
            return;
        };
        for ((prefix, old_name), new_name) in prefixes(&old).zip(new.split('/')) {
            if old_name != new_name {
                self.renaming.insert(prefix, new_name.into());
            }
        }
    }

    /// The new name of the segment `name`, which ends `prefix` in a URL for `namespace`.
    fn propose(&self, namespace: &str, prefix: &str, name: &str) -> Option<String> {
        // A catalog may map the URL to a folder of the same name, so the two must stay alike.
        let on_disk = self.names_on_disk.get(namespace);
        if let Some(&new) = on_disk.and_then(|known| known.get(name)) {
            return Some(new.into());
        }

        let is_part_of_namespace = format!("{namespace}/").starts_with(&format!("{prefix}/"));
        if is_part_of_namespace && !self.namespaces.moved.contains_key(namespace) {
            return None;
        }

        // One number in a file's name, as in `types-1.xsd`, is more often a part than a version.
        let is_file = name.to_lowercase().ends_with(".xsd");
        self.steps.of(namespace).iter().find_map(|step| {
            let found = spelling::in_address(name, &step.from)?;
            if is_file && found.spelling.parts() == 1 {
                return None;
            }
            Some(found.replaced(name, &step.to))
        })
    }

    /// What the location or catalog key `url` becomes. It may be the name of a namespace.
    pub fn moved(&self, url: &str) -> String {
        match self.namespaces.moved.get(url) {
            Some(namespace) => namespace.clone(),
            None => self.renaming.apply(url),
        }
    }

    /// What `url` becomes in a hint for `namespace`. Nothing is resolved by a hint, so any URL for
    /// a namespace of ours follows its version.
    pub fn hint(&self, namespace: &str, url: &str) -> String {
        if !self.namespaces.all.contains_key(namespace) || self.namespaces.moved.contains_key(url) {
            return self.moved(url);
        }

        let mut segments = Vec::new();
        for (index, (prefix, name)) in prefixes(url).enumerate() {
            let mut new = self.renaming.get(prefix).map(String::from);
            if new.is_none() && index >= SEGMENTS_BEFORE_PATH {
                new = self.propose(namespace, prefix, name);
            }
            segments.push(new.unwrap_or_else(|| name.into()));
        }
        segments.join("/")
    }
}

/// `base-url` before and after `step`, with its placeholders filled in.
fn base_urls(project: &Project, step: &Step) -> Option<(String, String)> {
    let old = project.base_url.as_ref()?.to_string();
    let setting = project.manifest.package.base_url.as_ref()?;

    let new = if setting.get_ref().contains('{') {
        project.base_url_at(setting, &step.to).ok()?.to_string()
    } else {
        step.address(&old)?
    };
    Some((old, new))
}
