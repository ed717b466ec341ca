//! Searching a range of tuples.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::OnceLock;

use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::{
    Algorithm, Isa, Options, Outcome, Screen, check_witness, find_witness_with, write_witness,
};

use crate::minimal::find_among;
use crate::{Criteria, Error, Relation, Space, monomials};

/// Tuples that go to the lanes in one call: enough to hide its set-up, few enough for the cache.
const RUN: u64 = 512;

/// What a range of tuples gave.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Report {
    /// Each minimal relation, with the number of the tuple that gave it. Its members index the
    /// table of values. A relation on part of a tuple comes once for each tuple that holds it.
    pub relations: Vec<(u64, Relation)>,
    /// Tuples that were reduced.
    pub searched: u64,
    /// Tuples that contain a known edge, or a value that may be zero.
    pub skipped: u64,
    /// Those of the searched tuples on which the reduction failed. They may hold a relation.
    pub gave_up: u64,
}

/// Tuples on their way through the lanes.
#[derive(Default)]
struct Run {
    numbers: Vec<u64>,
    /// The members of one tuple after another.
    tuples: Vec<u32>,
    cleared: Vec<bool>,
    witnesses: Vec<u8>,
    /// The sum of the traces of this run and of those before it.
    trace: u64,
}

impl Run {
    /// Appends a witness for each of `numbers`, with zeros for those that are not in the run.
    fn append_witnesses(&self, numbers: Range<u64>, width: usize, bytes: &mut Vec<u8>) {
        let count = (numbers.end - numbers.start) as usize;
        if count == self.numbers.len() {
            return bytes.extend_from_slice(&self.witnesses);
        }
        let first = bytes.len();
        bytes.resize(first + count * width, 0);
        for (number, witness) in self.numbers.iter().zip(self.witnesses.chunks_exact(width)) {
            let at = first + (number - numbers.start) as usize * width;
            bytes[at..at + width].copy_from_slice(witness);
        }
    }
}

/// A table of values made ready for searching. Threads share one.
pub struct Searcher {
    values: Vec<Ball>,
    size: usize,
    criteria: Criteria,
    algorithm: Algorithm,
    isa: Isa,
    /// Made at the first search, since checking witnesses needs none.
    screen: OnceLock<Option<Screen>>,
    monomials: Vec<Vec<u32>>,
    /// Each known edge, sorted. A value that may be zero counts as an edge of its own.
    known: HashSet<Vec<u32>>,
    /// The size of the smallest known edge that each value is in, or `usize::MAX`.
    smallest_edge: Vec<usize>,
}

impl Searcher {
    /// Prepares to search tuples of `size` values, but for those that contain a `known` edge.
    pub fn new(
        values: Vec<Ball>,
        size: usize,
        criteria: Criteria,
        known: &[Vec<u32>],
    ) -> Result<Self, Error> {
        criteria.check(size)?;
        let zeros = (0..).zip(&values).filter(|(_, v)| !v.mid().is_normal() || v.contains_zero());
        let mut edges = HashSet::new();
        let mut smallest_edge = vec![usize::MAX; values.len()];
        for mut edge in known.iter().cloned().chain(zeros.map(|(index, _)| vec![index])) {
            edge.sort_unstable();
            edge.dedup();
            if edge.last().is_none_or(|&last| last as usize >= values.len()) {
                return Err(Error::KnownEdge);
            }
            for &member in &edge {
                smallest_edge[member as usize] = smallest_edge[member as usize].min(edge.len());
            }
            edges.insert(edge);
        }
        Ok(Self {
            monomials: criteria.shape.monomials(size),
            values,
            size,
            criteria,
            algorithm: Algorithm::Pslq,
            isa: Isa::best(),
            screen: OnceLock::new(),
            known: edges,
            smallest_edge,
        })
    }

    /// Searches with this algorithm and these instructions, in place of the fastest.
    pub fn with_kernel(self, algorithm: Algorithm, isa: Isa) -> Self {
        Self { algorithm, isa, screen: OnceLock::new(), ..self }
    }

    /// Whether tuples of this shape and precision are searched several at a time.
    pub fn has_lanes(&self) -> bool {
        Screen::serves(self.monomials.len(), self.criteria.precision)
    }

    /// The bytes of one tuple's witness.
    pub fn witness_len(&self) -> usize {
        ramanujan_pslq::witness_len(self.monomials.len(), self.criteria.precision)
    }

    /// Searches the tuples of `space` with these `numbers`, on this thread.
    ///
    /// Appends each tuple's witness to `witnesses`; that of a skipped tuple is all zeros. The same
    /// call on the same build and kind of processor gives the same bytes.
    ///
    /// # Panics
    /// If the space has tuples of another size, or names values that are not in the table.
    pub fn search(
        &self,
        space: &Space,
        numbers: Range<u64>,
        witnesses: Option<&mut Vec<u8>>,
    ) -> Report {
        self.trace(space, numbers, witnesses).0
    }

    /// As [`Self::search`], with the search's *trace*: a number that depends on how each reduction
    /// went, to the last bit. The same call with the same [`Isa`] gives it on any machine.
    pub fn trace(
        &self,
        space: &Space,
        numbers: Range<u64>,
        mut witnesses: Option<&mut Vec<u8>>,
    ) -> (Report, u64) {
        assert_eq!(space.size(), self.size, "the size of a tuple");
        let mut report = Report::default();
        let numbers = numbers.start..numbers.end.min(space.len());
        if numbers.is_empty() {
            return (report, 0);
        }
        let width = if witnesses.is_some() { self.witness_len() } else { 0 };
        let mut tuple = space.tuple(numbers.start);
        let mut run = Run::default();
        for start in numbers.clone().step_by(RUN as usize) {
            let end = (start + RUN).min(numbers.end);
            run.numbers.clear();
            run.tuples.clear();
            for number in start..end {
                if self.known.is_empty() || !self.skips(&tuple) {
                    run.numbers.push(number);
                    run.tuples.extend(tuple.iter().copied());
                }
                space.advance(&mut tuple);
            }
            self.search_run(&mut run, width, &mut report);
            if let Some(bytes) = witnesses.as_mut() {
                run.append_witnesses(start..end, width, bytes);
            }
        }
        report.skipped = numbers.end - numbers.start - report.searched;
        (report, run.trace)
    }

    /// Screens the tuples in lanes, and gives those that are left to the general path.
    fn search_run(&self, run: &mut Run, width: usize, report: &mut Report) {
        let count = run.numbers.len();
        report.searched += count as u64;
        run.cleared.clear();
        run.cleared.resize(count, false);
        run.witnesses.resize(count * width, 0);
        if let Some(screen) = self.screen() {
            let trace = screen.trace(&run.tuples, &mut run.cleared, &mut run.witnesses);
            run.trace = run.trace.wrapping_add(trace);
        }
        for at in (0..count).filter(|&at| !run.cleared[at]) {
            let tuple = &run.tuples[at * self.size..][..self.size];
            let witness = &mut run.witnesses[at * width..][..width];
            let trace = self.search_one(run.numbers[at], tuple, witness, report);
            run.trace = run.trace.wrapping_add(trace);
        }
    }

    fn screen(&self) -> Option<&Screen> {
        let Criteria { precision, min_roi, .. } = self.criteria;
        let make = || Screen::new(&self.values, &self.monomials, precision, min_roi, self.isa);
        self.screen
            .get_or_init(|| {
                matches!(self.algorithm, Algorithm::Pslq | Algorithm::Auto).then(make)?
            })
            .as_ref()
    }

    /// Whether `bytes` show that `tuple` was reduced, or it is one to skip. This is one exact dot
    /// product, and does not depend on the kernel.
    pub fn check_witness(&self, tuple: &[u32], bytes: &[u8]) -> bool {
        if tuple.len() != self.size || tuple.iter().any(|&i| i as usize >= self.values.len()) {
            return false;
        }
        if self.skips(tuple) {
            return true;
        }
        let (vector, accuracy) = self.vector(&self.members(tuple));
        check_witness(&vector, self.criteria.precision, accuracy, bytes)
    }

    /// Whether `tuple` contains a known edge.
    #[inline]
    pub fn skips(&self, tuple: &[u32]) -> bool {
        let in_edge = |&i: &u32| self.smallest_edge[i as usize] <= self.size;
        let linked = tuple.iter().filter(|i| in_edge(i)).count();
        if tuple.iter().all(|&i| self.smallest_edge[i as usize] > linked) {
            return false;
        }
        let mut members: Vec<u32> = tuple.iter().copied().filter(in_edge).collect();
        members.sort_unstable();
        if self.known.len() >> linked == 0 {
            return self.known.iter().any(|edge| edge.iter().all(|i| members.contains(i)));
        }
        let mut subset = Vec::with_capacity(linked);
        (1..1_u64 << linked).any(|mask| {
            subset.clear();
            subset.extend((0..linked).filter(|bit| mask >> bit & 1 == 1).map(|bit| members[bit]));
            self.known.contains(&subset)
        })
    }

    /// The values at these indexes.
    pub fn members(&self, tuple: &[u32]) -> Vec<Ball> {
        tuple.iter().map(|&i| self.values[i as usize].clone()).collect()
    }

    /// The monomials of a tuple, and the accuracy of its least accurate member.
    fn vector(&self, members: &[Ball]) -> (Vec<Ball>, Bits) {
        let precision = self.criteria.precision;
        let accuracy = members.iter().map(Ball::accuracy).fold(precision, Bits::min);
        (monomials::evaluate(&self.monomials, members, precision), accuracy)
    }

    /// The general path, for one tuple. Returns its trace. `witness` is empty if none is wanted.
    fn search_one(
        &self,
        number: u64,
        tuple: &[u32],
        witness: &mut [u8],
        report: &mut Report,
    ) -> u64 {
        let members = self.members(tuple);
        let options =
            Options { algorithm: self.algorithm, isa: self.isa, ..self.criteria.options() };
        let mut first_row = Vec::new();
        match find_among(&members, &self.monomials, options) {
            Ok(finding) if finding.outcome != Outcome::GaveUp => {
                first_row = finding.first_row;
                for mut relation in finding.relations {
                    for member in &mut relation.members {
                        *member = tuple[*member] as usize;
                    }
                    report.relations.push((number, relation));
                }
            }
            _ => report.gave_up += 1,
        }
        if !witness.is_empty() {
            witness.fill(0);
            let (vector, accuracy) = self.vector(&members);
            if !(write_witness(&first_row, witness)
                && check_witness(&vector, self.criteria.precision, accuracy, witness))
            {
                find_witness_with(self.isa, &vector, accuracy, witness);
            }
        }
        first_row.iter().fold(0, |trace, entry| trace.rotate_left(7) ^ entry.to_u64_wrapping())
    }
}
