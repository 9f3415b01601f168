//! Every file of a release, in memory.

use super::{Checked, catalog, hints};
use crate::diagnostic::{Diagnostic, codes};
use crate::load::Loaded;
use crate::project::index::{About, IndexedDependency, IndexedEntry, IndexedExample, IndexedFile};
use crate::project::{Dependency, INDEX, Index, OutputFile, RelPath, sha256};
use crate::resolve::{Owner, SCHEMAS, SchemaDoc, SchemaSet};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub struct Plan {
    pub index: Index,
    /// Sorted by path.
    pub files: Vec<OutputFile>,
}

impl Plan {
    pub fn new(checked: &Checked, pages: Vec<OutputFile>) -> Result<Self, Diagnostic> {
        let Loaded { project, model, .. } = &checked.loaded;
        let set = &model.set;
        let schema = |doc: &SchemaDoc| OutputFile {
            path: doc.path.clone(),
            bytes: doc.released.file.bytes().into(),
            source: doc.source().cloned(),
        };
        let mut files: Vec<_> = set
            .docs
            .iter()
            .filter(|doc| doc.shipped)
            .map(schema)
            .collect();
        files.extend(
            set.forwarders
                .iter()
                .map(|(path, text)| OutputFile::generated(path, text.as_str())),
        );
        files.extend(catalog::files(project, set));
        files.par_extend(checked.examples.par_iter().map(|example| OutputFile {
            path: example.path.clone(),
            bytes: hints::repointed(set, example),
            source: Some(example.example.path.clone()),
        }));
        files.extend(checked.migration.clone());
        files.extend(pages);
        files.sort_by(|a, b| a.path.cmp(&b.path));
        refuse_collisions(&files)?;
        let index = index(checked, &files);
        let json = serde_json::to_string_pretty(&index)
            .expect("an index holds only strings, numbers and lists")
            + "\n";
        files.insert(
            files.partition_point(|file| file.path.as_str() < INDEX),
            OutputFile::generated(INDEX, json),
        );
        Ok(Self { index, files })
    }
}

fn refuse_collisions(files: &[OutputFile]) -> Result<(), Diagnostic> {
    let mut seen = FxHashMap::default();
    let twins = files.iter().find_map(|file| {
        Some((
            seen.insert(file.path.as_str().to_lowercase(), &file.path)?,
            &file.path,
        ))
    });
    twins.map_or(Ok(()), |(first, second)| {
        Err(codes::INTERNAL_ERROR.error(format!(
            "`{first}` and `{second}` would be one file on some disks"
        )))
    })
}

fn index(checked: &Checked, files: &[OutputFile]) -> Index {
    let Loaded { project, model, .. } = &checked.loaded;
    let (set, package) = (&model.set, project.manifest.package.clone());
    let schemas: FxHashMap<_, _> = set.docs.iter().map(|doc| (&doc.path, doc)).collect();
    let file = |file: &OutputFile| IndexedFile {
        path: file.path.clone(),
        source: file.source.clone(),
        sha256: sha256(&file.bytes),
        urls: schemas
            .get(&file.path)
            .map(|doc| doc.urls.clone())
            .unwrap_or_default(),
        third_party: schemas.get(&file.path).is_some_and(|doc| !doc.is_ours()),
    };
    let examples = checked.examples.iter().map(|checked| IndexedExample {
        path: checked.path.clone(),
        source: checked.example.path.clone(),
        expect: checked.example.expect,
        entry: set[checked.entry].path.clone(),
    });
    Index {
        format: Index::FORMAT,
        name: project.name().into(),
        version: project.version().clone(),
        xsd_version: set.version,
        about: About {
            title: package.title,
            description: package.description,
            owner: package.owner,
            homepage: package.homepage,
            license: package.license,
            base_url: project.base_url.clone(),
        },
        entries: set
            .entries
            .iter()
            .map(|&entry| IndexedEntry {
                path: set[entry].path.clone(),
                namespace: set[entry].namespace.to_string(),
            })
            .collect(),
        dependencies: project
            .dependencies
            .iter()
            .enumerate()
            .filter_map(|(index, declared)| dependency(set, index, declared))
            .collect(),
        examples: examples.collect(),
        files: files.par_iter().map(file).collect(),
    }
}

/// `None` for a dependency that no schema uses.
fn dependency(set: &SchemaSet, index: usize, declared: &Dependency) -> Option<IndexedDependency> {
    let docs = || {
        set.docs
            .iter()
            .filter(|doc| doc.owner == Owner::Dependency(index))
    };
    let namespaces: std::collections::BTreeSet<_> = docs()
        .map(|doc| doc.namespace.to_string())
        .filter(|name| !name.is_empty())
        .collect();
    docs().next().map(|_| IndexedDependency {
        name: declared.name.clone(),
        version: declared.version.clone(),
        path: docs()
            .any(|doc| doc.shipped)
            .then(|| RelPath::new(SCHEMAS).join(declared.folder_name())),
        url: declared.url.clone(),
        license: declared.license.clone(),
        namespaces: namespaces.into_iter().collect(),
    })
}
