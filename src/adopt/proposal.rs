//! From a folder and a person's answers to the text of a manifest.

use super::address;
use super::draft::Draft;
use super::identity::{self, Identity};
use super::trial::{self, Attempt};
use crate::diagnostic::wording::{count, excerpt};
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::project::{Files, MANIFEST, Project, Shape};
use crate::survey::{Answer, Answers, Question, Repository, Survey};
use crate::xml::TextFile;
use crate::{load, release, resolve, validate};
use std::collections::BTreeSet;

/// How many broken files a warning names, and how much of each one's error.
const SHOWN: usize = 3;
const LONGEST_ERROR: usize = 200;

/// Puts a question to a person. `None` leaves it open.
pub type Ask<'a> = &'a mut dyn FnMut(&Question) -> Option<Answer>;

pub struct Proposal {
    /// Its questions are those that stayed open.
    pub survey: Survey,
    pub identity: Identity,
    pub text: String,
}

/// Asks each question once.
struct Interview<'a> {
    ask: Ask<'a>,
    answers: Answers,
    asked: BTreeSet<String>,
}

impl Interview<'_> {
    /// Asks until one of `questions` is answered, as that may change the others.
    fn gets_an_answer(&mut self, questions: &[Question]) -> bool {
        for question in questions {
            if self.asked.insert(question.text.clone())
                && let Some(answer) = (self.ask)(question)
            {
                self.answers.record(question, answer);
                return true;
            }
        }
        false
    }
}

impl Proposal {
    pub fn new(
        bare: &Project,
        repository: &Repository,
        answers: Answers,
        ask: Ask,
        report: &mut Report,
    ) -> Result<Self, Diagnostic> {
        // The loader must not repeat the survey.
        let mut project = bare.clone();
        project.shape = Shape::Declared(TextFile::from_text(MANIFEST, ""));
        let mut interview = Interview {
            ask,
            answers,
            asked: BTreeSet::new(),
        };

        let (mut survey, attempt) = settle_schemas(&project, repository, &mut interview)?;
        report.extend(left_out_for_errors(&interview.answers));
        let identity = settle_identity(&project, repository, &mut survey, &mut interview);

        let trial = trial::run(
            &project,
            &mut survey,
            attempt,
            &identity.version.version,
            report,
        );
        let adopted = survey.applied_to(&project);
        let set = resolve::walk(&adopted, validate::BUILT_IN, &mut Report::default()).set;
        let mut draft = Draft {
            project: &project,
            survey: &survey,
            trial: &trial,
            identity: &identity,
            base_url: address::propose(&adopted, set, &identity.version.version),
            uses_baseline: true,
        };

        // The gate may well object to how a past version was numbered, and the first build must work.
        if identity.previous.is_some() {
            draft.uses_baseline = trial.has_loaded
                && survey.entries.len() == 1
                && survey.questions.is_empty()
                && passes_gate(&project.files, draft.text());
        }
        Ok(Self {
            text: draft.text(),
            survey,
            identity,
        })
    }

    /// The project under this manifest, which messages call `name`.
    pub fn project(&self, files: &Files, name: &str) -> Result<Project, Stop> {
        let mut faults = Report::default();
        let manifest = TextFile::from_text(name, self.text.clone());
        Project::declared(files.clone(), manifest, &mut faults)
            .map_err(|stop| faults.errors().next().cloned().map_or(stop, Stop::from))
    }
}

/// Surveys again after each answer, and each time that broken files are set aside. So a sound
/// schema that only a broken one includes gets its turn as an entry.
fn settle_schemas(
    project: &Project,
    repository: &Repository,
    interview: &mut Interview,
) -> Result<(Survey, Attempt), Diagnostic> {
    loop {
        let survey = repository.survey(&interview.answers);
        let survey = survey.map_err(|empty| empty.error(project))?;
        if interview.gets_an_answer(&survey.questions) {
            continue;
        }

        let candidate = survey.applied_to(project);
        let attempt = trial::load(candidate.clone());
        let Err(faults) = &attempt else {
            return Ok((survey, attempt));
        };

        // A release without a schema that was asked for is the wrong one. If the main one is
        // broken, there is no release yet, and the others may only lack the same import.
        let answers = &mut interview.answers;
        let mut broken = trial::broken(&candidate, &survey.main.namespace, faults);
        let is_main_broken = broken.contains_key(&survey.main.path);
        broken.retain(|path, _| !answers.names(path) && !answers.broken.contains_key(path));
        if is_main_broken || broken.is_empty() {
            return Ok((survey, attempt));
        }
        answers.broken.extend(broken);
    }
}

fn settle_identity(
    project: &Project,
    repository: &Repository,
    survey: &mut Survey,
    interview: &mut Interview,
) -> Identity {
    loop {
        let (identity, doubt) =
            identity::propose(project, &survey.main, &repository.clues, &interview.answers);
        if !interview.gets_an_answer(doubt.as_slice()) {
            survey.questions.extend(doubt);
            return identity;
        }
    }
}

fn left_out_for_errors(answers: &Answers) -> Option<Diagnostic> {
    if answers.broken.is_empty() {
        return None;
    }

    let number = count(answers.broken.len(), "file");
    let mut warning = codes::LEFT_OUT.warning(format!("left out for errors: {number}"));
    for (path, error) in answers.broken.iter().take(SHOWN) {
        warning = warning.note(format!("`{path}`: {}", excerpt(error, LONGEST_ERROR)));
    }
    Some(warning.help("`xsdpack files` names them all; once one is fixed, list it in the manifest"))
}

/// Whether the project passes its checks under the manifest `text`.
fn passes_gate(files: &Files, text: String) -> bool {
    let mut faults = Report::default();
    let manifest = TextFile::from_text(MANIFEST, text);
    let project = Project::declared(files.clone(), manifest, &mut faults);
    let loaded = project.and_then(|project| load::from_project(project, None, &mut faults));

    if let Some(mut loaded) = faults.keep(loaded) {
        // The trial has validated them.
        loaded.project.examples.clear();
        loaded.project.known_failures.clear();
        release::check(loaded, None, &mut faults);
    }
    faults.stop_on_errors().is_ok()
}
