use super::Console;
use crate::diagnostic::wording::count;
use crate::diagnostic::{Slashed, Stop};
use crate::output::{self, Writer};
use crate::project::{OutputFile, Target, portable};
use crate::sample::{self, Extent, Sampler, Subject, TestData};
use std::path::PathBuf;

/// All the documents are held in memory until they are written.
const MOST_DOCUMENTS: i64 = 100_000;

#[derive(clap::Args)]
pub struct Args {
    /// A project folder, one schema, a release folder or a release zip [default: the project around the current folder]
    #[arg(long, value_name = "PATH", default_value_os_t = super::here(), hide_default_value = true)]
    schema: PathBuf,
    /// `name` or `{namespace}name`; or a path such as `/order/line/@sku`, for a whole document that holds it
    element: String,
    /// Include optional attributes and children
    #[arg(long, conflicts_with_all = ["count", "seed", "cover", "invalid"])]
    full: bool,
    /// Draw this many different documents at random
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=MOST_DOCUMENTS))]
    count: Option<u32>,
    /// The same seed gives the same documents [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Make a few documents that use every element, attribute, listed value and branch
    #[arg(long, conflicts_with_all = ["count", "seed"])]
    cover: bool,
    /// Make documents that each break one constraint, and name it
    #[arg(long, conflicts_with_all = ["count", "seed", "cover"])]
    invalid: bool,
    /// Where to write [default: stdout for one document, and `dist/samples` in the project for a set]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let loaded = console.load_quietly(&Target::Path(self.schema.clone()))?;
        let sampler = Sampler::with_examples(&loaded);
        let data = self.make(&sampler, console)?;

        if !self.invalid {
            for document in &data.documents {
                console
                    .report
                    .extend(sample::broken_rules(&loaded, &document.text));
            }
        }
        console.report.extend(data.warnings.iter().cloned());

        let is_set = self.cover || self.invalid || self.count.is_some_and(|count| count > 1);
        let out = match (&self.out, &data.documents[..]) {
            (Some(out), _) => out.clone(),
            (None, [only]) if !is_set => return console.print(&only.text),
            (None, _) => loaded.project.dist().join("samples"),
        };
        let written = count(data.documents.len(), "document");
        output::replace_folder(&out, Writer::Sample, self.files(data), &mut console.report)?;
        console.status("Wrote", written);
        console.print(&format!("{}\n", out.slashed()))
    }

    fn make(&self, sampler: &Sampler, console: &mut Console) -> Result<TestData, Stop> {
        let subject = || Subject::find(sampler, &self.element);
        let extent = if self.full {
            Extent::Full
        } else {
            Extent::Minimal
        };

        Ok(if self.cover {
            subject()?.covering()?
        } else if self.invalid {
            subject()?.invalid()?
        } else if self.count.is_some() || self.seed.is_some() {
            subject()?.varied(self.count.unwrap_or(1) as usize, self.seed.unwrap_or(0))?
        } else if sample::is_path(&self.element) {
            TestData::of_one(subject()?.document(extent)?)
        } else {
            TestData::of_one(self.instance(sampler, extent, console)?)
        })
    }

    /// The element alone, or else within the nearest ancestor that makes it valid.
    fn instance(
        &self,
        sampler: &Sampler,
        extent: Extent,
        console: &mut Console,
    ) -> Result<String, Stop> {
        let element = sample::find_element(sampler.model(), &self.element)?;
        let refusal = match sampler.instance(element, extent) {
            Ok(text) => return Ok(text),
            Err(refusal) => refusal,
        };

        let found = sampler.in_context(element.into()).ok_or(refusal)?;
        let root = &sampler.model()[found.root].name.local;
        console.status(
            "Enclosed",
            format!("in `{root}`, since it is not valid alone"),
        );
        Ok(found.text)
    }

    /// Such as `order-01.xml`, or `order-02-sku-pattern.xml`.
    fn files(&self, data: TestData) -> Vec<OutputFile> {
        let name = self
            .element
            .rsplit(['/', '}', '@'])
            .find(|name| !name.is_empty());
        let width = data.documents.len().to_string().len();

        let mut files = Vec::new();
        for (number, document) in (1..).zip(data.documents) {
            let stem = format!(
                "{}-{number:0width$}-{}",
                name.unwrap_or_default(),
                document.label
            );
            let file = portable::segment(&format!("{}.xml", stem.trim_end_matches('-')));
            files.push(OutputFile::generated(file, document.text));
        }
        files
    }
}
