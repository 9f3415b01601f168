//! A deterministic automaton that is built while texts are read, and that threads share.
//!
//! A known transition is one load from a table. An unknown one takes a lock and a step of the
//! [`Nfa`]. The tables have a fixed size; once they are full, the `Nfa` reads the rest of a text.

use super::nfa::{Nfa, Thread};
use super::{Class, Node};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicBool, AtomicU16, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// In a table, a transition that has not been worked out.
const UNKNOWN: u16 = 0;
/// The state from which no text matches.
const DEAD: u16 = 1;
const START: u16 = 2;

/// Bounds on the memory of one pattern. `(a|b)*a(a|b){30}` would have a billion states.
const MOST_TRANSITIONS: usize = 1 << 18;
const MOST_THREADS: usize = 1 << 17;

pub struct Dfa {
    nfa: Nfa,
    /// The letter of each ASCII character. No class tells the characters of one letter apart.
    ascii_letters: [u8; 128],
    ascii: Table,
    /// Made when the first other character comes, since it needs Unicode's tables.
    beyond_ascii: OnceLock<Wide>,
    /// By state. Its length is the most states that there can be.
    is_final: Box<[AtomicBool]>,
    states: Mutex<States>,
}

/// The next state, by state and letter.
struct Table {
    letters: usize,
    cells: Box<[AtomicU16]>,
}

impl Table {
    fn new(states: usize, letters: usize) -> Self {
        let size = (states * letters).min(MOST_TRANSITIONS);
        let cells = (0..size).map(|_| AtomicU16::new(UNKNOWN)).collect();
        Self { letters, cells }
    }

    #[inline]
    fn cell(&self, state: u16, letter: usize) -> Option<&AtomicU16> {
        self.cells.get(usize::from(state) * self.letters + letter)
    }
}

struct Wide {
    /// Where each range of characters starts, in order, and its letter.
    starts: Vec<char>,
    letters: Vec<usize>,
    table: Table,
}

impl Wide {
    fn new(classes: &[Class], states: usize) -> Self {
        let sets: Vec<_> = classes.iter().map(|class| class.chars(false)).collect();
        let mut starts = vec!['\0'];
        for range in sets.iter().flat_map(|set| set.ranges()) {
            starts.push(*range.start());
            starts.extend((*range.end()..=char::MAX).nth(1));
        }
        starts.sort_unstable();
        starts.dedup();

        let (letters, count) = letters(&starts, &sets, |set, c| set.contains(c));
        let table = Table::new(states, count);
        Self {
            starts,
            letters,
            table,
        }
    }

    fn cell(&self, state: u16, c: char) -> Option<&AtomicU16> {
        let range = self.starts.partition_point(|&start| start <= c) - 1;
        self.table.cell(state, self.letters[range])
    }
}

/// Gives two of `chars` the same number if no class tells them apart. Also counts the numbers.
fn letters<T>(
    chars: &[char],
    classes: &[T],
    contains: fn(&T, char) -> bool,
) -> (Vec<usize>, usize) {
    let (mut letters, mut count) = (vec![0; chars.len()], 1);
    for class in classes {
        // Each letter splits into the part outside the class and the part inside.
        let mut parts = vec![[None; 2]; count];
        count = 0;
        for (letter, &c) in letters.iter_mut().zip(chars) {
            let part = &mut parts[*letter][usize::from(contains(class, c))];
            *letter = *part.get_or_insert(count);
            count = count.max(*letter + 1);
        }
    }
    (letters, count)
}

/// The threads of the `Nfa` that each state stands for.
#[derive(Default)]
struct States {
    threads: Vec<Arc<[Thread]>>,
    numbers: FxHashMap<Arc<[Thread]>, u16>,
    thread_count: usize,
}

/// About how many characters `node` has once its counts are unrolled.
fn unrolled_size(node: &Node) -> usize {
    match node {
        Node::Sequence(parts) | Node::Choice(parts) => parts
            .iter()
            .map(unrolled_size)
            .fold(0, usize::saturating_add),
        Node::Repeat { body, min, max, .. } => {
            unrolled_size(body).saturating_mul(max.unwrap_or(*min).max(1) as usize)
        }
        Node::Group { body, .. } => unrolled_size(body),
        _ => 1,
    }
}

impl Dfa {
    pub fn new(node: &Node) -> Self {
        let nfa = Nfa::new(node);
        let ascii: Vec<_> = ('\0'..='\x7F').collect();
        let (letters, count) = letters(&ascii, &nfa.classes, Class::contains);
        let capacity = (unrolled_size(node).min(8000) * 8 + 64).min(MOST_TRANSITIONS / count);

        let start: Arc<[Thread]> = nfa.start().into();
        let is_final: Box<[_]> = (0..capacity).map(|_| AtomicBool::new(false)).collect();
        is_final[usize::from(START)].store(nfa.accepts(&start), Ordering::Relaxed);
        let states = States {
            threads: vec![Arc::default(), Arc::default(), start.clone()],
            numbers: [(Arc::default(), DEAD), (start, START)]
                .into_iter()
                .collect(),
            thread_count: 0,
        };

        Self {
            nfa,
            ascii_letters: std::array::from_fn(|byte| letters[byte] as u8),
            ascii: Table::new(capacity, count),
            beyond_ascii: OnceLock::new(),
            is_final,
            states: Mutex::new(states),
        }
    }

    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        let (mut state, mut chars) = (START, text.chars());
        while let Some(c) = chars.next() {
            let cell = match self.ascii_letters.get(c as usize) {
                Some(&letter) => self.ascii.cell(state, letter.into()),
                None => self.wide().cell(state, c),
            };
            state = match cell.map_or(UNKNOWN, |cell| cell.load(Ordering::Acquire)) {
                DEAD => return false,
                UNKNOWN => match self.work_out(state, c, cell) {
                    Ok(next) => next,
                    Err(threads) => return self.finish_without_tables(threads, chars.as_str()),
                },
                next => next,
            };
        }
        self.is_final[usize::from(state)].load(Ordering::Relaxed)
    }

    fn wide(&self) -> &Wide {
        self.beyond_ascii
            .get_or_init(|| Wide::new(&self.nfa.classes, self.is_final.len()))
    }

    /// The state after `c`, which is noted in `cell`; or its threads, if there is no room for it.
    #[cold]
    fn work_out(&self, state: u16, c: char, cell: Option<&AtomicU16>) -> Result<u16, Vec<Thread>> {
        let mut states = self.states.lock().unwrap_or_else(PoisonError::into_inner);
        let threads = self.nfa.step(&states.threads[usize::from(state)], c);

        let mut next = states.numbers.get(&threads[..]).copied().unwrap_or(UNKNOWN);
        if next == UNKNOWN {
            if states.threads.len() == self.is_final.len() || states.thread_count > MOST_THREADS {
                return Err(threads);
            }
            next = states.threads.len() as u16;
            self.is_final[usize::from(next)].store(self.nfa.accepts(&threads), Ordering::Relaxed);
            states.thread_count += threads.len();
            let threads: Arc<[Thread]> = threads.into();
            states.threads.push(threads.clone());
            states.numbers.insert(threads, next);
        }

        // Whoever reads the cell also sees `is_final`.
        if let Some(cell) = cell {
            cell.store(next, Ordering::Release);
        }
        Ok(next)
    }

    #[cold]
    fn finish_without_tables(&self, mut threads: Vec<Thread>, rest: &str) -> bool {
        for c in rest.chars() {
            threads = self.nfa.step(&threads, c);
            if threads.is_empty() {
                return false;
            }
        }
        self.nfa.accepts(&threads)
    }
}
