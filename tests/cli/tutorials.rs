//! The manual's tutorials, followed word for word.
//!
//! A `console` block has commands, each with all that it prints. Any other block is about the file
//! that the text before it names last: a `diff` block edits that file, and the others are its content.

use crate::support::*;
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};
use std::io::Read;
use std::path::PathBuf;
use std::process::Stdio;

#[test]
fn write_a_standard_and_release_it_twice() {
    follow("first-standard.md");
}

#[test]
#[ignore = "needs git"]
fn adopt_a_repository_and_put_it_in_ci() {
    follow("adopt-a-repository.md");
}

#[test]
fn depend_on_a_release_and_cut_a_profile() {
    follow("depend-and-profile.md");
}

/// A block that is left open shows the rest of its page as code.
#[test]
fn every_page_of_the_manual_closes_its_blocks() {
    for (name, bytes) in files_in(&repository("docs")) {
        if name.ends_with(".md") {
            let page = String::from_utf8(bytes).unwrap();
            let fences = page
                .lines()
                .filter(|line| line.trim_start().starts_with("```"));
            assert!(fences.count().is_multiple_of(2), "{name}");
        }
    }
}

fn follow(name: &str) {
    let page = std::fs::read_to_string(repository("docs/tutorials").join(name)).unwrap();
    let mut reader = Reader {
        scratch: Scratch::new(&[]),
        folder: PathBuf::new(),
        commands: 0,
    };

    let (mut file, mut language, mut block) = (String::new(), String::new(), String::new());
    for event in Parser::new(&page.replace("\r\n", "\n")) {
        match event {
            Event::Code(code) => file = code.into_string(),
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                language = info.into_string();
                block.clear();
            }
            Event::Text(text) => block.push_str(&text),
            Event::End(TagEnd::CodeBlock) => match &*language {
                "console" => reader.type_in(&block),
                "diff" => reader.edit(&file, &block),
                _ => reader.scratch.write(&reader.path(&file), &block),
            },
            _ => {}
        }
    }
    assert!(reader.commands > 5, "{name} has lost its commands");
}

struct Reader {
    scratch: Scratch,
    folder: PathBuf,
    commands: usize,
}

impl Reader {
    fn path(&self, name: &str) -> String {
        self.folder.join(name).to_str().unwrap().into()
    }

    fn edit(&self, name: &str, diff: &str) {
        let without = |sign: char| -> String {
            let lines = diff.split_inclusive('\n');
            let kept = lines.filter(|line| !line.starts_with(sign));
            kept.map(|line| &line[1..]).collect()
        };
        self.scratch
            .edit(&self.path(name), &without('+'), &without('-'));
    }

    fn type_in(&mut self, block: &str) {
        for step in format!("\n{block}").split("\n$ ").skip(1) {
            let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
            self.commands += 1;

            match &words(line)[..] {
                ["mkdir", name] => {
                    std::fs::create_dir(self.scratch.path(&self.path(name))).unwrap()
                }
                ["cd", name] => self.folder.push(name),
                ["xsdpack", arguments @ ..] => self.run(XSDPACK, arguments, shown),
                ["git", arguments @ ..] => self.run("git", arguments, shown),
                _ => panic!("cannot follow `{line}`"),
            }
        }
    }

    /// Both streams go to one pipe, as they do to a terminal.
    fn run(&self, program: &str, arguments: &[&str], shown: &str) {
        let (mut output, input) = std::io::pipe().unwrap();
        let mut command = self.scratch.command(program);
        command.args(arguments);
        command.current_dir(self.scratch.path(&self.path("")));
        for role in ["AUTHOR", "COMMITTER"] {
            command.env(format!("GIT_{role}_NAME"), "test");
            command.env(format!("GIT_{role}_EMAIL"), "test@example.org");
        }
        command.stdin(Stdio::null());
        command.stdout(input.try_clone().unwrap()).stderr(input);

        let mut child = command.spawn().unwrap();
        drop(command);
        let mut printed = String::new();
        output.read_to_string(&mut printed).unwrap();

        assert_eq!(lines(&printed), lines(shown), "{arguments:?}:\n{printed}");
        let is_failure = |line: &str| line.starts_with("error") || line.starts_with("breaking:");
        let should_fail = shown.lines().any(is_failure);
        assert_eq!(
            child.wait().unwrap().success(),
            !should_fail,
            "{arguments:?}"
        );
    }
}

/// The words of a command line. What is in double quotes is one word.
fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for (index, part) in line.split('"').enumerate() {
        if index % 2 == 1 {
            words.push(part);
        } else {
            words.extend(part.split_whitespace());
        }
    }
    words
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}
