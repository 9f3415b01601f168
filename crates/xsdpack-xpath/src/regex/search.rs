//! Runs a compiled regular expression over a text.

use super::{Instruction, Regex};
use crate::fault::Fault;
use crate::steps::Steps;
use std::ops::Range;

/// The most bytes that one search may use to remember what it has tried and has yet to try.
const MEMORY_BYTES: usize = 256 << 20;
/// Instructions are charged in batches of this many, at four to a step.
const BATCH: usize = 4096;

/// Where the whole match (group 0) and each group are in the text.
pub(crate) struct Match(Vec<Option<Range<usize>>>);

impl Match {
    pub fn range(&self) -> Range<usize> {
        self.group(0).unwrap_or_default()
    }

    pub fn group(&self, number: usize) -> Option<Range<usize>> {
        self.0.get(number)?.clone()
    }

    /// The text of each group. One that took no part has the empty string.
    pub fn texts<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        self.0
            .iter()
            .map(|group| &text[group.clone().unwrap_or_default()])
    }
}

/// What to do when the present branch fails.
enum Pending {
    Try { address: usize, at: usize },
    Restore { slot: usize, at: Option<usize> },
}

/// Finds the matches in one text, from left to right.
pub(crate) struct Search<'a> {
    regex: &'a Regex,
    text: &'a str,
    /// Where the next match may start.
    start: usize,
    slots: Vec<Option<usize>>,
    pending: Vec<Pending>,
    /// A bit for each position and split, which is set once the split was tried there.
    tried: Vec<u64>,
    uncharged: usize,
}

impl<'a> Search<'a> {
    pub fn new(regex: &'a Regex, text: &'a str) -> Self {
        Self {
            regex,
            text,
            start: 0,
            slots: vec![None; regex.slots],
            pending: Vec::new(),
            tried: Vec::new(),
            uncharged: 0,
        }
    }

    pub fn next(&mut self, steps: &mut Steps) -> Result<Option<Match>, Fault> {
        while self.start <= self.text.len() {
            let start = self.start;
            let end = self.attempt(start, steps)?;
            steps.spend(std::mem::take(&mut self.uncharged) / 4)?;

            let next_char = self.text[start..].chars().next().map_or(1, char::len_utf8);
            self.start = end.filter(|&end| end > start).unwrap_or(start + next_char);
            if let Some(end) = end {
                return Ok(Some(self.take_match(end)));
            }
        }
        Ok(None)
    }

    fn take_match(&mut self, end: usize) -> Match {
        let slots = self.slots.chunks(2).take(self.regex.parents.len());
        let found = Match(slots.map(|pair| Some(pair[0]?..pair[1]?)).collect());
        self.slots.fill(None);
        self.pending.clear();

        // What was tried further on has failed, and would fail again. But the match has used some
        // of the splits at its end, where the next one may start.
        for bit in end * self.regex.splits..(end + 1) * self.regex.splits {
            if let Some(word) = self.tried.get_mut(bit / 64) {
                *word &= !(1 << (bit % 64));
            }
        }
        self.uncharged += self.regex.splits / 8;
        found
    }

    /// The end of the match that starts at `start`, if there is one.
    fn attempt(&mut self, start: usize, steps: &mut Steps) -> Result<Option<usize>, Fault> {
        let mut state = Some((0, start));
        while let Some((address, at)) = state {
            self.uncharged += 1;
            if self.uncharged >= BATCH {
                steps.spend(std::mem::take(&mut self.uncharged) / 4)?;
                check_memory(self.pending.len() * size_of::<Pending>())?;
            }

            if matches!(self.regex.instructions[address], Instruction::Accept) {
                return Ok(Some(at));
            }
            state = self.execute(address, at)?.or_else(|| self.backtrack());
        }
        Ok(None)
    }

    /// The next address and position, unless the instruction fails.
    fn execute(&mut self, address: usize, at: usize) -> Result<Option<(usize, usize)>, Fault> {
        let (before, rest) = self.text.split_at(at);
        let in_lines = self.regex.flags.multi_line;
        let stays_if = |holds: bool| holds.then_some(0);

        let length = match self.regex.instructions[address] {
            Instruction::Char(set) => {
                let next = rest.chars().next();
                next.filter(|&c| self.regex.sets[set].contains(c))
                    .map(char::len_utf8)
            }
            Instruction::Split {
                first,
                second,
                number,
            } => {
                if !self.regex.has_back_references && self.was_tried(number, at)? {
                    return Ok(None);
                }
                self.pending.push(Pending::Try {
                    address: second,
                    at,
                });
                return Ok(Some((first, at)));
            }
            Instruction::Jump(target) => return Ok(Some((target, at))),
            Instruction::Save(slot) => {
                let at = self.slots[slot].replace(at);
                self.pending.push(Pending::Restore { slot, at });
                Some(0)
            }
            Instruction::Progress(slot) => stays_if(self.slots[slot] != Some(at)),
            Instruction::Start => {
                stays_if(at == 0 || (in_lines && before.ends_with('\n') && !rest.is_empty()))
            }
            Instruction::End if in_lines => {
                stays_if(rest.starts_with('\n') || (rest.is_empty() && !before.ends_with('\n')))
            }
            Instruction::End => stays_if(rest.is_empty()),
            Instruction::BackReference(number) => self.repetition_of(number, rest),
            Instruction::Accept => None,
        };
        Ok(length.map(|length| (address + 1, at + length)))
    }

    fn backtrack(&mut self) -> Option<(usize, usize)> {
        loop {
            match self.pending.pop()? {
                Pending::Try { address, at } => return Some((address, at)),
                Pending::Restore { slot, at } => self.slots[slot] = at,
            }
        }
    }

    /// Marks a split as tried at a position, and tells whether it was before.
    fn was_tried(&mut self, split: usize, at: usize) -> Result<bool, Fault> {
        let bit = at.saturating_mul(self.regex.splits).saturating_add(split);
        let (word, mask) = (bit / 64, 1 << (bit % 64));
        if word >= self.tried.len() {
            check_memory(word.saturating_mul(8))?;
            self.uncharged += (word - self.tried.len()) / 8;
            self.tried.resize(word + 8, 0);
        }

        let was_tried = self.tried[word] & mask != 0;
        self.tried[word] |= mask;
        Ok(was_tried)
    }

    /// The length of a group's text at the start of `rest`, if it is there again.
    fn repetition_of(&mut self, group: usize, rest: &str) -> Option<usize> {
        let captured = match self.slots.get(2 * group..2 * group + 2) {
            Some(&[Some(start), Some(end)]) => self.text.get(start..end)?,
            _ => "",
        };
        self.uncharged += captured.len() / 8;
        if !self.regex.flags.ignore_case {
            return rest.starts_with(captured).then_some(captured.len());
        }

        let mut following = rest.chars();
        for wanted in captured.chars() {
            if !following.next()?.to_lowercase().eq(wanted.to_lowercase()) {
                return None;
            }
        }
        Some(rest.len() - following.as_str().len())
    }
}

fn check_memory(bytes: usize) -> Result<(), Fault> {
    if bytes > MEMORY_BYTES {
        let limit = MEMORY_BYTES >> 20;
        return Err(Fault::Limit(format!(
            "a regular expression needs more than {limit} MiB for this text"
        )));
    }
    Ok(())
}
