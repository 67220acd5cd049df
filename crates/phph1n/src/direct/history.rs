//! Keeps the climb's matrices for the way down, in bounded memory.
//!
//! Only one stretch of levels is held at a time. For the others, `R` at their start is kept and
//! the stretch is climbed again when the descent gets there.

use super::climb::{Ascents, Climb};
use crate::matrix::Matrix;

/// The numbers that a stretch may hold, unless there are so many levels that the starts would
/// outweigh it.
const STRETCH_VALUES: usize = 1 << 22;

pub(super) struct History {
    climb: Climb,
    stretch: usize,
    starts: Vec<Matrix>,
    /// For each level of the last stretch in `starts`: `R` of the level below, then the visits.
    records: Vec<f64>,
    record_length: usize,
}

impl History {
    pub fn new(climb: Climb, levels: usize) -> Self {
        let record_length = climb.returns.data().len() + climb.visits.data().len();
        let records = Vec::with_capacity(STRETCH_VALUES.min(levels * record_length));
        let stretch = (STRETCH_VALUES / record_length).max(levels.isqrt()).max(1);
        Self {
            climb,
            stretch,
            starts: Vec::new(),
            records,
            record_length,
        }
    }

    pub fn climb(&self) -> &Climb {
        &self.climb
    }

    pub fn step(&mut self) {
        if self.climb.level.is_multiple_of(self.stretch) {
            self.starts.push(self.climb.returns.clone());
            self.records.clear();
        }
        self.record_step();
    }

    fn record_step(&mut self) {
        self.climb.step();
        self.records.extend_from_slice(self.climb.previous.data());
        self.records.extend_from_slice(self.climb.visits.data());
    }

    /// The factor of a level from 1 up. Levels must be asked for in falling order.
    pub fn ascents(&mut self, level: usize) -> Ascents<'_> {
        let index = level.min(self.climb.level) - 1;
        let stretch = index / self.stretch;
        if stretch + 1 < self.starts.len() {
            self.starts.truncate(stretch + 1);
            self.climb
                .restart(stretch * self.stretch, &self.starts[stretch]);
            self.records.clear();
            (0..self.stretch).for_each(|_| self.record_step());
        }
        let record = &self.records[index % self.stretch * self.record_length..];
        let returns = self.climb.returns.view_of(record);
        let visits = self.climb.visits.view_of(&record[returns.data().len()..]);
        Ascents {
            is_transposed: self.climb.is_transposed,
            returns,
            visits,
        }
    }
}
