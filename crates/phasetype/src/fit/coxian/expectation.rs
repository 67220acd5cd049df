//! The E step: how long the samples stayed in each phase, and how they left it.
//!
//! A *passage* is the matrix exp(generator × time). For a short time it is a Taylor series, and
//! squaring gives it for each longer step of the grid, so rates that are far apart cost little. The
//! expected time in a phase is the derivative of the log-likelihood by its diagonal entry, and one
//! pass back through the same products finds all of these. `by_x` names the derivative by `x`.
//!
//! Passages leave out the decay of the slowest phase, so a far outlier does not underflow.

use super::grid::Grid;
use super::series::Series;
use super::triangle::{NEGLIGIBLE, Triangle, dot};

/// The terms of the Taylor series. The shortest step is at most an eighth of the fastest phase and
/// a 256th of the least sample, so more jumps than this within it are negligible.
const TERMS: usize = 10;

/// What an average sample does in one phase.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Counts {
    pub time: f64,
    pub onward: f64,
    pub exits: f64,
}

impl Counts {
    pub(crate) fn visits(&self) -> f64 {
        self.onward + self.exits
    }
}

/// The chain run forward over a grid.
pub(super) struct Forward<'a> {
    grid: &'a Grid,
    phases: usize,
    exit_rates: Vec<f64>,
    slowest: f64,
    first_step: FirstStep,
    /// Entry `k` is the passage over `2^(lowest + k)`.
    passages: Vec<Triangle>,
    lowest: i32,
    /// By node, the probability of each phase.
    rows: Vec<f64>,
}

impl<'a> Forward<'a> {
    pub(crate) fn new(series: &Series, grid: &'a Grid) -> Self {
        let phases = series.phases.len();
        let rates = || series.phases.iter().map(|phase| phase.rate);
        let (slowest, fastest) = (
            rates().fold(f64::MAX, f64::min),
            rates().fold(0.0, f64::max),
        );
        let lowest = (grid.lowest.min(libm::ilogb(grid.nodes[1].time) - 8))
            .min(-libm::ilogb(fastest.max(1.0)) - 4);
        let first_step = FirstStep::new(series, slowest, fastest, libm::ldexp(1.0, lowest));
        let mut passages = vec![first_step.passage()];
        for level in lowest + 1..=grid.highest {
            let (mut passage, step) = (
                passages[passages.len() - 1].squared(),
                libm::ldexp(1.0, level),
            );
            // Squaring would double the rounding of the diagonal each time.
            for (phase, rate) in rates().enumerate() {
                let decay = (rate - slowest) * step;
                passage[(phase, phase)] = if decay < 345.0 { (-decay).exp() } else { 0.0 };
            }
            passages.push(passage);
        }
        let mut rows = vec![0.0; grid.nodes.len() * phases];
        rows[0] = 1.0;
        for (index, node) in grid.nodes.iter().enumerate().skip(1) {
            let (earlier, rest) = rows.split_at_mut(index * phases);
            passages[(node.level - lowest) as usize].multiply(
                &earlier[node.parent * phases..][..phases],
                &mut rest[..phases],
            );
        }
        Self {
            grid,
            phases,
            exit_rates: series
                .phases
                .iter()
                .map(|phase| phase.rate * phase.exit)
                .collect(),
            slowest,
            first_step,
            passages,
            lowest,
            rows,
        }
    }

    /// Roughly the operations of this pass and the one back. Unlike a limit on time, a limit on
    /// these gives the same fit on every machine.
    pub(crate) fn work(&self) -> u64 {
        let products =
            self.grid.nodes.len() + self.passages.len() * (self.phases / 2 + 2) + 4 * TERMS;
        (products * (self.phases + 2) * (self.phases + 24)) as u64
    }

    fn row(&self, node: usize) -> &[f64] {
        &self.rows[node * self.phases..][..self.phases]
    }

    /// Minus infinity if a density is beyond the range of floating point.
    pub(crate) fn log_likelihood(&self) -> f64 {
        let nodes = self.grid.nodes.iter().enumerate();
        let terms = nodes
            .filter(|(_, node)| node.weight != 0.0)
            .map(|(index, node)| {
                node.weight
                    * (dot(self.row(index), &self.exit_rates).ln() - self.slowest * node.time)
            });
        Some(terms.sum::<f64>())
            .filter(|sum| sum.is_finite())
            .unwrap_or(f64::NEG_INFINITY)
    }

    pub(crate) fn counts(&self) -> Vec<Counts> {
        let phases = self.phases;
        let mut counts = vec![Counts::default(); phases];
        let mut by_rows = vec![0.0; self.rows.len()];
        let mut by_passages = vec![Triangle::zeros(phases); self.passages.len()];
        for (index, node) in self.grid.nodes.iter().enumerate().rev() {
            let (by_earlier, rest) = by_rows.split_at_mut(index * phases);
            let (row, by_row) = (self.row(index), &mut rest[..phases]);
            if node.weight > 0.0 {
                let by_density = node.weight / dot(row, &self.exit_rates);
                for (phase, exit_rate) in self.exit_rates.iter().enumerate() {
                    by_row[phase] += by_density * exit_rate;
                    counts[phase].exits += by_density * exit_rate * row[phase];
                }
            }
            if index > 0 {
                let level = (node.level - self.lowest) as usize;
                let by_parent = &mut by_earlier[node.parent * phases..][..phases];
                self.passages[level].differentiate(
                    self.row(node.parent),
                    by_row,
                    by_parent,
                    &mut by_passages[level],
                );
            }
        }
        for level in (1..self.passages.len()).rev() {
            let (shorter, longer) = by_passages.split_at_mut(level);
            self.passages[level - 1].differentiate_square(&longer[0], &mut shorter[level - 1]);
        }
        self.first_step.add_times(&by_passages[0], &mut counts);
        // Every visit to a phase came from the phase before it.
        for phase in (1..phases).rev() {
            counts[phase - 1].onward = counts[phase].visits();
        }
        counts
    }
}

/// The passage over the shortest step, by uniformization.
struct FirstStep {
    length: f64,
    /// The diagonal and the entries above it of `(generator + fastest) · length`.
    stay: Vec<f64>,
    onward: Vec<f64>,
    scale: f64,
}

impl FirstStep {
    fn new(series: &Series, slowest: f64, fastest: f64, length: f64) -> Self {
        let phases = || series.phases.iter();
        Self {
            length,
            stay: phases()
                .map(|phase| (fastest - phase.rate) * length)
                .collect(),
            onward: phases()
                .map(|phase| phase.rate * phase.onward * length)
                .collect(),
            scale: ((slowest - fastest) * length).exp(),
        }
    }

    /// The terms of the series for one row, from the diagonal on. Term `k` reaches `k` phases far.
    fn terms(&self, from: usize) -> [[f64; TERMS + 1]; TERMS + 1] {
        let mut terms = [[0.0; TERMS + 1]; TERMS + 1];
        terms[0][0] = self.scale;
        for k in 1..=TERMS {
            for ahead in 0..k.min(self.stay.len() - from) {
                let weight = terms[k - 1][ahead] / k as f64;
                if weight > NEGLIGIBLE {
                    terms[k][ahead] += weight * self.stay[from + ahead];
                    terms[k][ahead + 1] = weight * self.onward[from + ahead];
                }
            }
        }
        terms
    }

    fn passage(&self) -> Triangle {
        let phases = self.stay.len();
        let mut passage = Triangle::zeros(phases);
        for from in 0..phases {
            for term in self.terms(from).iter().rev() {
                for (to, entry) in (from..phases).zip(term) {
                    passage[(from, to)] += entry;
                }
            }
        }
        passage
    }

    /// Turns the derivative by the passage into that by the generator's diagonal.
    fn add_times(&self, by_passage: &Triangle, counts: &mut [Counts]) {
        let phases = self.stay.len();
        for from in 0..phases {
            let mut by_term = [0.0; TERMS + 2];
            for (k, term) in self.terms(from).iter().enumerate().rev() {
                let share = 1.0 / (k + 1) as f64;
                for (ahead, to) in (from..phases).enumerate().take(k + 1) {
                    counts[to].time += term[ahead] * by_term[ahead] * share * self.length;
                    let by_next =
                        by_term[ahead] * self.stay[to] + by_term[ahead + 1] * self.onward[to];
                    by_term[ahead] = by_passage[(from, to)] + by_next * share;
                }
            }
        }
    }
}
