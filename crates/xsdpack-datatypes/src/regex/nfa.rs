//! A pattern as a nondeterministic automaton with counters.
//!
//! A count is never unrolled, so `(\w{1,255}){1,4000}` is seven instructions. Each thread carries
//! what is left of the counts that it is in.

use super::{Class, Node};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

const UNBOUNDED: u32 = u32::MAX;

#[derive(Debug)]
enum Instruction {
    /// Reads a character of the class with this index.
    Read(usize),
    /// Goes on, and also goes there.
    Fork(usize),
    Jump(usize),
    /// Starts a count, before its `Loop`.
    Enter {
        required: u32,
        optional: u32,
    },
    /// Goes on into the body, or leaves it, or both, as the innermost count allows.
    Loop {
        exit: usize,
    },
    Accept,
}

type Counts = SmallVec<[u32; 4]>;

/// One way in which the text so far can have been read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Thread {
    at: usize,
    /// For each open count, the rounds that must still come, and the further ones that may.
    required: Counts,
    optional: Counts,
}

#[derive(Debug, Default)]
pub struct Nfa {
    program: Vec<Instruction>,
    /// Each occurs once.
    pub classes: Vec<Class>,
}

impl Nfa {
    pub fn new(node: &Node) -> Self {
        let mut nfa = Self::default();
        nfa.compile(node, &mut FxHashMap::default());
        nfa.program.push(Instruction::Accept);
        nfa
    }

    /// Adds the instructions for `node`, and says whether it matches the empty text.
    fn compile<'a>(&mut self, node: &'a Node, known: &mut FxHashMap<&'a Class, usize>) -> bool {
        match node {
            Node::Class(class) => {
                let index = *known.entry(class).or_insert(self.classes.len());
                if index == self.classes.len() {
                    self.classes.push(class.clone());
                }
                self.program.push(Instruction::Read(index));
                false
            }
            Node::Sequence(parts) => {
                let mut is_emptiable = true;
                for part in parts {
                    is_emptiable &= self.compile(part, known);
                }
                is_emptiable
            }
            Node::Choice(branches) => self.compile_choice(branches, known),
            Node::Repeat { body, min, max, .. } => {
                let (enter, start) = (self.reserve(), self.reserve());
                let is_emptiable = self.compile(body, known);
                self.program.push(Instruction::Jump(start));

                // Empty rounds can make up any minimum, so they need not be counted out.
                let required = if is_emptiable { 0 } else { *min };
                let optional = max.map_or(UNBOUNDED, |max| max - required);
                self.program[enter] = Instruction::Enter { required, optional };
                self.program[start] = Instruction::Loop {
                    exit: self.program.len(),
                };
                required == 0
            }
            Node::Group { body, .. } => self.compile(body, known),
            // Only XPath has these.
            Node::Start | Node::End | Node::BackReference(_) => true,
        }
    }

    fn compile_choice<'a>(
        &mut self,
        branches: &'a [Node],
        known: &mut FxHashMap<&'a Class, usize>,
    ) -> bool {
        let (mut is_emptiable, mut ends) = (false, Vec::new());
        for (index, branch) in branches.iter().enumerate() {
            let fork = (index + 1 < branches.len()).then(|| self.reserve());
            is_emptiable |= self.compile(branch, known);
            if let Some(fork) = fork {
                ends.push(self.reserve());
                self.program[fork] = Instruction::Fork(self.program.len());
            }
        }

        for end in ends {
            self.program[end] = Instruction::Jump(self.program.len());
        }
        is_emptiable
    }

    /// Makes room for an instruction whose target is not yet known.
    fn reserve(&mut self) -> usize {
        self.program.push(Instruction::Accept);
        self.program.len() - 1
    }

    pub fn start(&self) -> Vec<Thread> {
        self.closure(vec![Thread::default()])
    }

    /// The threads that are left of `threads` after `c`.
    pub fn step(&self, threads: &[Thread], c: char) -> Vec<Thread> {
        let mut moved = Vec::new();
        for thread in threads {
            if let Instruction::Read(class) = self.program[thread.at]
                && self.classes[class].contains(c)
            {
                moved.push(Thread {
                    at: thread.at + 1,
                    ..thread.clone()
                });
            }
        }
        self.closure(moved)
    }

    pub fn accepts(&self, threads: &[Thread]) -> bool {
        threads
            .iter()
            .any(|thread| thread.at + 1 == self.program.len())
    }

    /// Runs each thread until it must read or can accept. The result is sorted.
    ///
    /// A thread is dropped if another differs only in having more optional rounds left. That keeps
    /// the threads few, and ends the empty rounds of `(a?){1,1000000}` at once.
    fn closure(&self, mut pending: Vec<Thread>) -> Vec<Thread> {
        let covers = |a: &Counts, b: &Counts| a.iter().zip(b).all(|(a, b)| a >= b);
        let mut reached: FxHashMap<(usize, Counts), SmallVec<[Counts; 1]>> = FxHashMap::default();
        while let Some(thread) = pending.pop() {
            let rivals = reached
                .entry((thread.at, thread.required.clone()))
                .or_default();
            if !rivals.iter().any(|rival| covers(rival, &thread.optional)) {
                rivals.retain(|rival| !covers(&thread.optional, rival));
                rivals.push(thread.optional.clone());
                self.follow(thread, &mut pending);
            }
        }

        let mut threads = Vec::new();
        for ((at, required), rivals) in reached {
            if matches!(self.program[at], Instruction::Read(_) | Instruction::Accept) {
                for optional in rivals {
                    threads.push(Thread {
                        at,
                        required: required.clone(),
                        optional,
                    });
                }
            }
        }
        threads.sort_unstable();
        threads
    }

    /// Adds to `pending` where `thread` can go by one instruction that reads nothing.
    fn follow(&self, mut thread: Thread, pending: &mut Vec<Thread>) {
        let instruction = &self.program[thread.at];
        thread.at += 1;

        match *instruction {
            Instruction::Read(_) | Instruction::Accept => return,
            Instruction::Fork(at) => pending.push(Thread {
                at,
                ..thread.clone()
            }),
            Instruction::Jump(at) => thread.at = at,
            Instruction::Enter { required, optional } => {
                thread.required.push(required);
                thread.optional.push(optional);
            }
            Instruction::Loop { exit } => {
                let innermost = thread.required.len() - 1;
                if thread.required[innermost] > 0 {
                    thread.required[innermost] -= 1;
                } else {
                    pending.push(Thread {
                        at: exit,
                        required: thread.required[..innermost].into(),
                        optional: thread.optional[..innermost].into(),
                    });
                    match &mut thread.optional[innermost] {
                        0 => return,
                        &mut UNBOUNDED => {}
                        left => *left -= 1,
                    }
                }
            }
        }
        pending.push(thread);
    }
}
