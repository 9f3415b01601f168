//! Searching with XPath's regular expressions (F&O, 5.6.1), whose syntax the datatypes read.
//!
//! An expression is compiled to instructions, which `search` runs by backtracking. It never tries
//! one branch twice at one position, so its time is linear in the text. Only back-references rule
//! that out, and then the limit on steps ends a search that takes too long.

mod search;

pub(crate) use search::{Match, Search};

use crate::fault::{Fault, fail};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;
use xsdpack_datatypes::regex::{self, CharSet, Flags, Flavour, Node};
use xsdpack_xml::diagnostic::wording::excerpt;

/// The most instructions in one expression. `a{1000}` has a thousand.
const INSTRUCTIONS: usize = 1_000_000;
/// The most instructions, in all, of the expressions that are kept for their next use.
const KEPT_INSTRUCTIONS: usize = 2_000_000;

#[derive(Clone, Copy)]
enum Instruction {
    /// One character of the set with this index.
    Char(usize),
    /// Tries `first`, and then `second`. `number` counts the splits.
    Split {
        first: usize,
        second: usize,
        number: usize,
    },
    Jump(usize),
    /// Keeps the position in a slot. Group `n` has the slots `2n` and `2n + 1`.
    Save(usize),
    /// Fails unless the position has moved since it was kept in this slot.
    Progress(usize),
    Start,
    End,
    BackReference(usize),
    Accept,
}

#[derive(Default)]
pub(crate) struct Regex {
    pub flags: Flags,
    instructions: Vec<Instruction>,
    sets: Vec<CharSet>,
    splits: usize,
    slots: usize,
    /// For each group, the one around it. The whole match is group 0.
    pub parents: Vec<usize>,
    has_back_references: bool,
}

#[derive(Default)]
struct Kept {
    by_pattern: FxHashMap<String, Vec<(String, Rc<Regex>)>>,
    instructions: usize,
}

thread_local! {
    static KEPT: RefCell<Kept> = RefCell::default();
}

impl Regex {
    /// The compiled `pattern`, and the steps that it took to get it.
    pub fn get(pattern: &str, flags: &str) -> Result<(Rc<Self>, usize), Fault> {
        KEPT.with_borrow_mut(|kept| {
            let mut known = kept.by_pattern.get(pattern).into_iter().flatten();
            if let Some((_, regex)) = known.find(|(known, _)| known == flags) {
                return Ok((regex.clone(), 0));
            }

            let regex = Rc::new(Self::new(pattern, flags)?);
            let size = regex.instructions.len() + 100 * regex.sets.len();
            if kept.instructions > KEPT_INSTRUCTIONS {
                *kept = Kept::default();
            }
            kept.instructions += size;
            let variants = kept.by_pattern.entry(pattern.into()).or_default();
            variants.push((flags.into(), regex.clone()));
            Ok((regex, size / 8))
        })
    }

    fn new(pattern: &str, flags: &str) -> Result<Self, Fault> {
        let Some(flags) = Flags::parse(flags) else {
            return fail(format!(
                "`{flags}` has a flag other than `s`, `m`, `i`, `x` and `q`"
            ));
        };
        let syntax = regex::parse(pattern, Flavour::XPath(flags)).map_err(|error| {
            let pattern = excerpt(pattern, 60);
            Fault::Error(format!("`{pattern}` is not a regular expression: {error}"))
        })?;

        let mut compiler = Compiler::default();
        compiler.regex.flags = flags;
        compiler.regex.parents.push(0);
        compiler.survey(&syntax, 0);
        compiler.regex.slots = 2 * compiler.regex.parents.len();

        compiler.group(&syntax, 0)?;
        compiler.emit(Instruction::Accept)?;
        Ok(compiler.regex)
    }
}

#[derive(Default)]
struct Compiler {
    regex: Regex,
    /// The set of each class, by its address, so that the copies of a repeat share it.
    sets: FxHashMap<*const Node, usize>,
}

impl Compiler {
    /// Finds the groups and the back-references.
    fn survey(&mut self, node: &Node, parent: usize) {
        match node {
            Node::Sequence(parts) | Node::Choice(parts) => {
                parts.iter().for_each(|part| self.survey(part, parent));
            }
            Node::Repeat { body, .. } | Node::Group { body, number: None } => {
                self.survey(body, parent);
            }
            Node::Group { body, .. } => {
                self.regex.parents.push(parent);
                self.survey(body, self.regex.parents.len() - 1);
            }
            Node::BackReference(_) => self.regex.has_back_references = true,
            Node::Class(_) | Node::Start | Node::End => {}
        }
    }

    fn here(&self) -> usize {
        self.regex.instructions.len()
    }

    /// Returns the instruction's address.
    fn emit(&mut self, instruction: Instruction) -> Result<usize, Fault> {
        if self.here() >= INSTRUCTIONS {
            return Err(Fault::Limit(format!(
                "a regular expression has more than {INSTRUCTIONS} parts once its counts are written out"
            )));
        }
        self.regex.instructions.push(instruction);
        Ok(self.here() - 1)
    }

    /// Leaves room for a split or a jump whose target is not yet known.
    fn reserve(&mut self) -> Result<usize, Fault> {
        self.emit(Instruction::Accept)
    }

    /// Fills `address` with a choice between what follows it and what is compiled next.
    fn split_at(&mut self, address: usize, prefers_following: bool) {
        let (mut first, mut second) = (address + 1, self.here());
        if !prefers_following {
            (first, second) = (second, first);
        }
        let number = self.regex.splits;
        self.regex.splits += 1;
        self.regex.instructions[address] = Instruction::Split {
            first,
            second,
            number,
        };
    }

    fn compile(&mut self, node: &Node) -> Result<(), Fault> {
        let instruction = match node {
            Node::Sequence(parts) => return parts.iter().try_for_each(|part| self.compile(part)),
            Node::Choice(branches) => return self.choice(branches),
            Node::Repeat {
                body,
                min,
                max,
                is_greedy,
            } => return self.repeat(body, *min, *max, *is_greedy),
            Node::Group { body, number: None } => return self.compile(body),
            Node::Group {
                body,
                number: Some(number),
            } => return self.group(body, *number as usize),
            Node::Class(class) => {
                let regex = &mut self.regex;
                Instruction::Char(*self.sets.entry(node).or_insert_with(|| {
                    regex.sets.push(class.chars(regex.flags.ignore_case));
                    regex.sets.len() - 1
                }))
            }
            Node::Start => Instruction::Start,
            Node::End => Instruction::End,
            Node::BackReference(number) => Instruction::BackReference(*number as usize),
        };
        self.emit(instruction).map(drop)
    }

    fn group(&mut self, body: &Node, number: usize) -> Result<(), Fault> {
        self.emit(Instruction::Save(2 * number))?;
        self.compile(body)?;
        self.emit(Instruction::Save(2 * number + 1)).map(drop)
    }

    fn choice(&mut self, branches: &[Node]) -> Result<(), Fault> {
        let Some((last, others)) = branches.split_last() else {
            return Ok(());
        };

        let mut jumps = Vec::new();
        for branch in others {
            let split = self.reserve()?;
            self.compile(branch)?;
            jumps.push(self.reserve()?);
            self.split_at(split, true);
        }
        self.compile(last)?;

        for jump in jumps {
            self.regex.instructions[jump] = Instruction::Jump(self.here());
        }
        Ok(())
    }

    /// `a{2,4}` is `aa(a(a)?)?`, and `a{2,}` is `aaa*`.
    fn repeat(
        &mut self,
        body: &Node,
        min: u32,
        max: Option<u32>,
        is_greedy: bool,
    ) -> Result<(), Fault> {
        for _ in 0..min {
            let start = self.here();
            self.compile(body)?;
            if self.here() == start {
                return Ok(());
            }
        }
        let Some(max) = max else {
            return self.star(body, is_greedy);
        };

        let mut splits = Vec::new();
        for _ in min..max {
            splits.push(self.reserve()?);
            self.compile(body)?;
        }
        for split in splits {
            self.split_at(split, is_greedy);
        }
        Ok(())
    }

    fn star(&mut self, body: &Node, is_greedy: bool) -> Result<(), Fault> {
        let split = self.reserve()?;

        // Without the memory of what was tried, a round that matches nothing would never end.
        if self.regex.has_back_references {
            let slot = self.regex.slots;
            self.regex.slots += 1;
            self.emit(Instruction::Save(slot))?;
            self.compile(body)?;
            self.emit(Instruction::Progress(slot))?;
        } else {
            self.compile(body)?;
        }

        self.emit(Instruction::Jump(split))?;
        self.split_at(split, is_greedy);
        Ok(())
    }
}
