use super::Console;
use crate::adopt::{self, Adopted, Answer, Question, Request, workflow};
use crate::diagnostic::wording::printable;
use crate::diagnostic::{Slashed, Stop, codes};
use crate::project::{MANIFEST, Version};
use dialoguer::{Input, Select};
use std::io::IsTerminal;
use std::path::PathBuf;

/// The menu hides the cursor, and Ctrl-C would leave it so.
const SHOW_CURSOR: &str = "\x1b[?25h";

#[derive(clap::Args)]
pub struct Args {
    /// The folder, which is made if need be
    #[arg(default_value = ".")]
    path: PathBuf,
    /// A schema or WSDL document to release; the first is the main one, and the rest follows from it
    #[arg(long, value_name = "FILE")]
    entry: Vec<PathBuf>,
    /// The version of the release
    #[arg(long, value_name = "VERSION", value_parser = read_version)]
    set_version: Option<Version>,
    /// Also write a GitHub workflow that checks and releases with this release of xsdpack's action
    #[arg(long, value_name = "OWNER/REPOSITORY@TAG")]
    workflow: Option<workflow::Action>,
}

fn read_version(text: &str) -> Result<Version, &'static str> {
    Version::read(text.trim()).ok_or("write a version such as 1.2.0, 4.4, 1.6pre or 2016-06")
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let has_answers = !self.entry.is_empty() || self.set_version.is_some();
        let wants_only_workflow =
            self.workflow.is_some() && !has_answers && self.path.join(MANIFEST).is_file();
        let mut adopted = Adopted::default();
        if !wants_only_workflow {
            adopted = self.init(console)?;
        }
        if let Some(action) = &self.workflow {
            let path = workflow::write(&self.path, action, &mut console.report)?;
            adopted.written.push(path);
        }

        let mut diagnostics = console.report.diagnostics.iter();
        let needs_fetch = diagnostics.any(|found| found.code == &codes::NOT_FETCHED);
        for line in adopted.screen {
            console.status(line.heading, line.text);
        }
        let warnings = adopted.open_questions.iter().map(Question::warning);
        console.report.extend(warnings);
        for path in adopted.written {
            console.status("Wrote", path.under(&self.path).slashed());
        }

        let fetch = if needs_fetch {
            "`xsdpack fetch` and "
        } else {
            ""
        };
        let next = format!("read what was written, then run {fetch}`xsdpack check`");
        console.status("Next", next);
        Ok(())
    }

    fn init(&self, console: &mut Console) -> Result<Adopted, Stop> {
        let request = Request {
            folder: &self.path,
            entries: &self.entry,
            version: self.set_version.clone(),
            xsd_version: console.options.xsd_version,
        };

        // Some CI systems give each job a terminal, with nobody at it.
        let can_ask = std::io::stdin().is_terminal()
            && std::io::stderr().is_terminal()
            && std::env::var_os("CI").is_none()
            && !console.options.quiet;
        let mut ask = |question: &Question| if can_ask { ask(question) } else { None };
        adopt::init(&request, &mut ask, &mut console.report)
    }
}

/// A menu with the guess selected. `None` if the person does not know, or presses Escape.
fn ask(question: &Question) -> Option<Answer> {
    let choices = &question.choices;
    let mut labels: Vec<_> = choices.iter().map(|it| printable(&it.label)).collect();
    let is_about_version = matches!(choices[0].answer, Answer::Version(_));
    if is_about_version {
        labels.push("another version".into());
    }
    labels.push("I do not know".into());

    let prompt = format!("{SHOW_CURSOR}{}", printable(&question.prompt));
    let menu = Select::new().with_prompt(prompt).items(&labels).default(0);
    let picked = menu.interact_opt().ok()??;
    if is_about_version && picked == choices.len() {
        return ask_version().map(Answer::Version);
    }
    choices.get(picked).map(|choice| choice.answer.clone())
}

fn ask_version() -> Option<Version> {
    let is_version = |text: &String| read_version(text).map(drop);
    let input = Input::new()
        .with_prompt("Version")
        .validate_with(is_version);
    read_version(&input.interact_text().ok()?).ok()
}
