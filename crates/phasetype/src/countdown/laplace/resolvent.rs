//! Solves with `s − S`, for the hidden transitions `S` and several complex `s` at once.
//!
//! A pivot is the sum of the rates that leave its phase, so that a slow exit is not lost beside
//! fast cycles. Phases that only lead forward cost one pass over the transitions.
//!
//! Unlike [`crate::elimination`], this keeps one sparse pattern and refills it without allocating.

use super::lanes::Lanes;
use crate::Transition;

/// The most entries that the factors may have.
const MOST_ENTRIES: usize = 1 << 18;

/// Where the factors are not zero.
#[derive(Debug)]
pub(super) struct Pattern {
    rows: Vec<Row>,
    /// For each row: the earlier phases that it depends on, then the later ones.
    columns: Vec<usize>,
    /// The rate of the transition at each of those places, or 0.
    rates: Vec<f64>,
    /// The complex multiplications of one factorization.
    pub work: usize,
}

#[derive(Debug, Clone, Copy)]
struct Row {
    start: usize,
    first_later: usize,
    end: usize,
}

impl Pattern {
    /// `None` if the factors would be too large.
    pub fn new(phases: usize, hidden: &[Transition]) -> Option<Self> {
        let mut leaving = vec![Vec::new(); phases];
        hidden.iter().for_each(|t| leaving[t.from].push(t));
        let mut this = Self {
            rows: Vec::new(),
            columns: Vec::new(),
            rates: Vec::new(),
            work: phases,
        };
        for (phase, transitions) in leaving.iter().enumerate() {
            let mut row = vec![None; phases];
            (transitions.iter()).for_each(|t| *row[t.to].get_or_insert(0.0) += t.rate);
            let (start, mut first_later) = (this.columns.len(), 0);
            for column in 0..phases {
                if column == phase {
                    first_later = this.columns.len();
                } else if let Some(rate) = row[column] {
                    this.columns.push(column);
                    this.rates.push(rate);
                    let onward = this.rows.get(column).map_or(0..0, |r| r.first_later..r.end);
                    this.work += 1 + onward.len();
                    onward.for_each(|entry| _ = row[this.columns[entry]].get_or_insert(0.0));
                }
            }
            let end = Some(this.columns.len()).filter(|&end| end <= MOST_ENTRIES)?;
            this.rows.push(Row {
                start,
                first_later,
                end,
            });
        }
        Some(this)
    }

    pub fn entries(&self) -> usize {
        self.columns.len()
    }
}

pub(super) struct Resolvent<'a, const L: usize> {
    pattern: &'a Pattern,
    entries: Vec<Lanes<L>>,
    inverse_pivots: Vec<Lanes<L>>,
    exits: Vec<Lanes<L>>,
    row: Vec<Lanes<L>>,
}

impl<'a, const L: usize> Resolvent<'a, L> {
    pub fn new(pattern: &'a Pattern) -> Self {
        let by_phase = vec![Lanes::ZERO; pattern.rows.len()];
        Self {
            pattern,
            entries: vec![Lanes::ZERO; pattern.entries()],
            inverse_pivots: by_phase.clone(),
            exits: by_phase.clone(),
            row: by_phase,
        }
    }

    /// Factors for these rates of exit plus `shift`, and says whether the first lane's pivots all
    /// have a positive real part. For a real `shift`, that is whether the transform exists.
    #[inline(always)]
    pub fn factor(&mut self, exit_rates: &[f64], shift: &Lanes<L>) -> bool {
        let Pattern {
            rows,
            columns,
            rates,
            ..
        } = self.pattern;
        let mut exists = true;
        for (phase, row) in rows.iter().enumerate() {
            let mut exit = Lanes::real(exit_rates[phase]);
            exit.add_scaled(1.0, shift);
            for entry in row.start..row.end {
                self.row[columns[entry]] = Lanes::real(rates[entry]);
            }
            for entry in row.start..row.first_later {
                let earlier = columns[entry];
                let weight = self.row[earlier].times(&self.inverse_pivots[earlier]);
                exit.add_product(&weight, &self.exits[earlier]);
                let place = rows[earlier].first_later..rows[earlier].end;
                for (onward, &column) in self.entries[place.clone()].iter().zip(&columns[place]) {
                    self.row[column].add_product(&weight, onward);
                }
                self.entries[entry] = weight;
            }
            self.exits[phase] = exit;
            let mut pivot = exit;
            let place = row.first_later..row.end;
            for (entry, &column) in self.entries[place.clone()].iter_mut().zip(&columns[place]) {
                *entry = self.row[column];
                pivot.add_scaled(1.0, entry);
            }
            exists &= pivot.re[0] > 0.0;
            self.inverse_pivots[phase] = pivot.reciprocal();
        }
        exists
    }

    /// Multiplies a column by the inverse.
    #[inline(always)]
    pub fn solve(&self, values: &mut [Lanes<L>]) {
        let Pattern { rows, columns, .. } = self.pattern;
        for (phase, row) in rows.iter().enumerate() {
            let place = row.start..row.first_later;
            for (entry, &column) in self.entries[place.clone()].iter().zip(&columns[place]) {
                let earlier = values[column];
                values[phase].add_product(entry, &earlier);
            }
        }
        for (phase, row) in rows.iter().enumerate().rev() {
            let mut sum = values[phase];
            let place = row.first_later..row.end;
            for (entry, &column) in self.entries[place.clone()].iter().zip(&columns[place]) {
                sum.add_product(entry, &values[column]);
            }
            values[phase] = sum.times(&self.inverse_pivots[phase]);
        }
    }
}
