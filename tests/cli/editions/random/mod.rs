//! Random profiles of random schemas, with Xerces' verdicts on random documents.
//!
//! `XSDPACK_FUZZ_CASES` sets the number of profiles, and `XSDPACK_FUZZ_SEED` the first seed.

mod documents;
mod grammar;
mod lines;

use crate::schemas::judges::{Question, ask_xerces, ask_xmllint};
use crate::support::{MANIFEST, Scratch, fuzz_setting};
use documents::Node;
use fastrand::Rng;
use grammar::{Grammar, PREFIXES, one_in};
use lines::Line;
use std::collections::BTreeMap;

const DOCUMENTS: usize = 40;
const PROFILE: &str = "[package]\nname = 'p'\nversion = '1.0.0'\n[schemas]\nroots = ['root']\n\
    [dependencies.t]\npath = '../base'\n";

/// Its files are in the folder with the name of its seed.
struct Case {
    seed: u64,
    lines: Vec<Line>,
    documents: Vec<Node>,
    /// If there are any, the profile has `keep-examples`.
    examples: Vec<usize>,
}

/// What is known of one document.
#[derive(Debug)]
struct Outcome {
    base: Result<(), String>,
    profile: Result<(), String>,
    passes_rules: bool,
    keeps_to_lines: bool,
}

impl Case {
    fn write_base(seed: u64, scratch: &Scratch) -> Self {
        let mut rng = Rng::with_seed(seed);
        let grammar = Grammar::random(&mut rng);
        let manifest = MANIFEST.replace("main.xsd", "m.xsd");
        scratch.write(&format!("{seed}/base/xsdpack.toml"), manifest);
        for prefix in PREFIXES {
            scratch.write(&format!("{seed}/base/{prefix}.xsd"), grammar.markup(prefix));
        }

        let mut documents =
            Vec::from_iter((0..DOCUMENTS).map(|_| Node::random(&grammar, &mut rng)));
        let models = &documents[..rng.usize(1..5)];
        let mut lines = Vec::from_iter(models.iter().filter_map(|one| Line::random(one, &mut rng)));
        lines.sort_by_key(Line::path);
        lines.dedup_by_key(|line| line.path());

        for (index, document) in documents.iter_mut().enumerate() {
            if one_in(&mut rng, 4) {
                document.spoil(&mut rng);
            }
            scratch.write(&format!("{seed}/p/{index}.xml"), document.markup());
        }
        Self {
            seed,
            lines,
            documents,
            examples: Vec::new(),
        }
    }

    fn keeps_to_lines(&self, index: usize) -> bool {
        let mut lines = self.lines.iter();
        lines.all(|line| line.is_kept_by(&self.documents[index]))
    }

    fn questions(&self, scratch: &Scratch, schema: &str) -> Vec<Question> {
        let question = |index| Question {
            schema: scratch.path(&format!("{}/{schema}", self.seed)),
            document: Some(scratch.path(&format!("{}/p/{index}.xml", self.seed))),
        };
        (0..DOCUMENTS).map(question).collect()
    }

    /// Takes out each line that is refused. `Err` if the build fails for another reason.
    fn build(&mut self, scratch: &Scratch) -> Result<(), String> {
        loop {
            let examples = Vec::from_iter(self.examples.iter().map(|index| format!("{index}.xml")));
            let manifest = format!(
                "{PROFILE}[examples]\nvalid = {examples:?}\n[profile]\nof = 't'\nkeep-examples = {}\n{}",
                !examples.is_empty(),
                lines::manifest(&self.lines)
            );
            scratch.write(&format!("{}/p/xsdpack.toml", self.seed), manifest);
            let ran = scratch.run(&["build", &format!("{}/p", self.seed)]);
            if ran.status == Some(0) && !ran.stderr.contains("not-proved") {
                return Ok(());
            }

            let refusals =
                (ran.stderr.lines()).filter(|one| one.starts_with("error[profile-invalid]"));
            let (refusals, before) = (String::from_iter(refusals), self.lines.len());
            let is_refused = |line: &Line| refusals.contains(&format!("`{}`", line.path()));
            self.lines.retain(|line| !is_refused(line));
            if self.lines.len() == before {
                return Err(ran.stderr);
            }
        }
    }

    /// Whether each document passes the profile's Schematron rules.
    fn passes_rules(&self, scratch: &Scratch) -> Vec<bool> {
        let rules = format!("{}/p/dist/p-1.0.0/schemas/profile.sch", self.seed);
        if !scratch.path(&rules).exists() {
            return vec![true; DOCUMENTS];
        }

        let paths =
            Vec::from_iter((0..DOCUMENTS).map(|index| format!("{}/p/{index}.xml", self.seed)));
        let mut arguments = vec!["validate", "--only-rules", "--rules", &rules];
        arguments.extend(paths.iter().map(String::as_str));
        let verdicts = scratch.run(&arguments).stdout;
        assert_eq!(verdicts.lines().count(), DOCUMENTS);
        verdicts
            .lines()
            .map(|line| line.ends_with(": valid"))
            .collect()
    }

    /// What `outcome` shows of the document at `index`; `Err` if that is a fault.
    fn judge(&self, index: usize, outcome: &Outcome) -> Result<&'static str, &'static str> {
        let is_accepted = outcome.profile.is_ok() && outcome.passes_rules;
        let is_promised = self.examples.is_empty() || self.examples.contains(&index);

        match (outcome.base.is_ok(), outcome.keeps_to_lines) {
            (false, _) if outcome.profile.is_ok() => Err("the profile is wider than its base"),
            (false, _) => Ok("invalid in both"),
            (true, true) if is_accepted => Ok("valid in both"),
            (true, true) if is_promised => Err("it keeps to the lines, and is rejected"),
            (true, true) => Ok("has what no example has"),
            (true, false) if is_accepted => Err("it breaks a line, and is accepted"),
            (true, false) if outcome.profile.is_ok() => Ok("stopped by a rule"),
            (true, false) => Ok("stopped by the schemas"),
        }
    }
}

#[test]
#[ignore = "needs java and xmllint"]
fn a_profile_accepts_just_what_its_base_accepts_and_keeps_to_its_lines() {
    const ENTRY: &str = "p/dist/p-1.0.0/schemas/m.xsd";
    let first_seed = fuzz_setting("XSDPACK_FUZZ_SEED", 0);
    let seeds = first_seed..first_seed + fuzz_setting("XSDPACK_FUZZ_CASES", 100);
    let scratch = Scratch::new(&[]);
    let ask = |cases: &[Case], schema| {
        let questions = cases
            .iter()
            .flat_map(|case| case.questions(&scratch, schema));
        ask_xerces(&Vec::from_iter(questions))
    };

    let mut cases = Vec::from_iter(seeds.map(|seed| Case::write_base(seed, &scratch)));
    let by_base = ask(&cases, "base/m.xsd");
    let mut faults = BTreeMap::new();
    for (case, verdicts) in cases.iter_mut().zip(by_base.chunks(DOCUMENTS)) {
        if case.seed % 4 == 0 {
            let fit = (0..DOCUMENTS).filter(|&at| verdicts[at].is_ok() && case.keeps_to_lines(at));
            case.examples = fit.take(2).collect();
        }
        let loaded = case.build(&scratch).and_then(|()| {
            ask_xmllint(&Question {
                schema: scratch.path(&format!("{}/{ENTRY}", case.seed)),
                document: None,
            })
        });
        faults.extend(loaded.err().map(|said| (case.seed, said)));
    }

    let mut verdicts = by_base.into_iter().zip(ask(&cases, ENTRY));
    let mut tally: BTreeMap<&str, usize> = BTreeMap::new();
    for case in &cases {
        let own = case.passes_rules(&scratch).into_iter().zip(&mut verdicts);
        for (index, (passes_rules, (base, profile))) in own.enumerate() {
            let outcome = Outcome {
                base,
                profile,
                passes_rules,
                keeps_to_lines: case.keeps_to_lines(index),
            };
            match case.judge(index, &outcome) {
                Ok(kind) => *tally.entry(kind).or_default() += 1,
                Err(fault) => {
                    let told = format!("{index}.xml: {fault}\n{outcome:?}");
                    faults.entry(case.seed).or_insert(told);
                }
            }
        }
    }

    println!("{} profiles: {tally:?}", cases.len());
    if !faults.is_empty() {
        let folder = scratch.path("");
        // Its files are needed to find the cause.
        std::mem::forget(scratch);
        let each = faults
            .iter()
            .map(|(seed, fault)| format!("\nseed {seed}: {fault}\n"));
        panic!("in {}:{}", folder.display(), String::from_iter(each));
    }
    // Otherwise a generator is broken, and the verdicts prove nothing.
    assert!(tally.len() == 5 && tally.values().all(|&count| count > cases.len() / 2));
}
