//! Keeps the climb's matrices for the way down, in bounded memory.
//!
//! Only one stretch of levels is held at a time. For the others, `R` at their start is kept and
//! the stretch is climbed again when the descent gets there.

use super::climb::{Ascents, Climb};
use crate::chain::Chain;
use crate::matrix::Matrix;

/// A stretch ends once it holds this many numbers, or as many as all saved starts do if that is
/// more.
const STRETCH_VALUES: usize = 1 << 22;

/// Where one level's matrices lie in `values`: `R` of the level below it, followed by the visits.
struct Record {
    start: usize,
    rows: usize,
    columns: usize,
    is_transposed: bool,
}

pub(super) struct History<'a> {
    chain: &'a Chain,
    pub climb: Climb,
    /// The level below each stretch but the first, and its `R`.
    starts: Vec<(usize, Matrix)>,
    start_values: usize,
    /// The levels of the last stretch.
    records: Vec<Record>,
    values: Vec<f64>,
}

impl<'a> History<'a> {
    /// An empty history, with room for about so many levels.
    pub fn new(chain: &'a Chain, levels: usize) -> Self {
        let climb = Climb::new(chain);
        let length = climb.returns.data().len() + climb.visits.data().len();
        let levels = levels.min(STRETCH_VALUES / length).min(1 << 10);
        Self {
            chain,
            climb,
            starts: Vec::new(),
            start_values: 0,
            records: Vec::with_capacity(levels),
            values: Vec::with_capacity(levels * length),
        }
    }

    pub fn step(&mut self) {
        if self.values.len() >= STRETCH_VALUES.max(self.start_values) {
            self.start_values += self.climb.returns.data().len();
            (self.starts).push((self.climb.level, self.climb.upright_returns()));
            self.records.clear();
            self.values.clear();
        }
        self.record_step();
    }

    fn record_step(&mut self) {
        self.climb.step(self.chain);
        let previous = &self.climb.previous;
        self.records.push(Record {
            start: self.values.len(),
            rows: previous.rows(),
            columns: previous.columns(),
            is_transposed: self.climb.is_transposed,
        });
        self.values.extend_from_slice(previous.data());
        self.values.extend_from_slice(self.climb.visits.data());
    }

    fn floor(&self) -> usize {
        self.starts.last().map_or(0, |start| start.0)
    }

    /// The factor of a level from 1 up; above a settled climb, that of its last level. Levels must
    /// be asked for in falling order.
    pub fn ascents(&mut self, level: usize) -> Ascents<'_> {
        if level <= self.floor() {
            self.starts.pop();
            self.climb = match self.starts.last() {
                Some((floor, returns)) => Climb::at(self.chain, *floor, returns),
                None => Climb::new(self.chain),
            };
            self.records.clear();
            self.values.clear();
            (self.floor()..level).for_each(|_| self.record_step());
        }
        let record = &self.records[(level - self.floor()).min(self.records.len()) - 1];
        let values = &self.values[record.start..];
        let returns = Matrix::view(record.rows, record.columns, values);
        Ascents {
            is_transposed: record.is_transposed,
            visits: Matrix::view(record.rows, record.rows, &values[returns.data().len()..]),
            returns,
        }
    }
}
