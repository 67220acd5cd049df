//! One sweep over the levels.
//!
//! The paper's update of `p(j, i | n)` is a triangular solve, whose right-hand side holds the
//! entries from below, `u(n) C`, and from above, `α(n) D`. Neighbouring levels only need two sums
//! of the result: arrivals by service phase and departures by arrival phase. Those are kept, and
//! the probabilities themselves are worked out again on request.
//!
//! Three misprints are corrected. Equation (11) has `α(0) … / u(1)`; the lost arrivals of
//! `A(j, i, N)` carry the factor `τⱼ`, and come from the previous sweep; appendix D's `σⱼ τⱼ` is `σᵢ τⱼ`.

use crate::chain::{Chain, Crossings, Level};
use crate::matrix::{Matrix, add_scaled, padded};
use crate::{Error, Overflow, Queue};

/// The iterate. Per level, each list holds the steps up and then the steps down.
#[derive(Debug, Clone)]
pub(super) struct Levels {
    pub ups: usize,
    pub width: usize,
    /// The right-hand side of the last update.
    pub entries: Vec<f64>,
    /// The rates of leaving, given the level.
    pub exits: Vec<f64>,
    /// α(n) and u(n): the sums of the two parts of `exits`.
    pub arrival_rates: Vec<f64>,
    pub service_rates: Vec<f64>,
}

impl Levels {
    pub fn equally_likely(level: &Level, queue: &Queue) -> Self {
        let (ups, width, count) = (
            level.ups_in(),
            level.ups_in() + level.downs_in(),
            queue.capacity() + 1,
        );
        let mut exits = vec![0.0; width];
        let (up, down) = exits.split_at_mut(ups);
        level.exits(&vec![1.0 / level.states() as f64; level.states()], up, down);
        let (arrival_rate, service_rate) = (up.iter().sum(), down.iter().sum());
        Self {
            ups,
            width,
            entries: vec![0.0; count * width],
            exits: exits.repeat(count),
            arrival_rates: vec![arrival_rate; count],
            service_rates: vec![service_rate; count],
        }
    }

    pub fn capacity(&self) -> usize {
        self.arrival_rates.len() - 1
    }
}

pub(super) struct Sweeper<'a> {
    /// The empty queue, the levels between, and the full queue if it blocks the source.
    idle: Level<'a>,
    busy: Level<'a>,
    blocked: Option<Level<'a>>,
    overflow: Overflow,
    /// From entries to exits and total time in one product, where that beats the sparse solve.
    dense: Option<Matrix>,
    times: Vec<f64>,
    /// Steps up, steps down and total time, before normalizing.
    result: Vec<f64>,
}

impl<'a> Sweeper<'a> {
    pub fn new(chain: &'a Chain, overflow: Overflow) -> Self {
        /// How many multiplications on vector instructions take as long as one state of the solve.
        const DENSE_ADVANTAGE: usize = 32;
        let level = Level::new(chain, 1);
        let width = level.ups_in() + level.downs_in();
        let dense = (width * width <= DENSE_ADVANTAGE * level.states())
            .then(|| joined(&Crossings::new(&level), chain.time_unit));
        Self {
            idle: Level::new(chain, 0),
            blocked: (overflow == Overflow::Blocked).then(|| Level::full(chain, 1, overflow)),
            times: vec![0.0; level.states()],
            busy: level,
            overflow,
            dense,
            result: padded(width + 1),
        }
    }

    /// Updates every level, from the bottom, and returns the largest relative change of a rate.
    pub fn sweep(&mut self, levels: &mut Levels) -> Result<f64, Error> {
        let (capacity, ups, width) = (levels.capacity(), levels.ups, levels.width);
        let mut change: f64 = 0.0;
        for number in 0..=capacity {
            let is_blocked = number == capacity && self.overflow == Overflow::Blocked;
            gather(levels, number, self.overflow);
            let entries = &levels.entries[number * width..][..width];
            match &self.dense {
                Some(dense) if number > 0 && !is_blocked => {
                    dense.premultiply(entries, &mut self.result)
                }
                _ => self.solve(entries, number, is_blocked),
            }
            let scale = 1.0 / self.result[width];
            let exits = &mut levels.exits[number * width..][..width];
            exits
                .iter_mut()
                .zip(&self.result)
                .for_each(|(exit, flow)| *exit = flow * scale);

            let (up, down) = exits.split_at(ups);
            let rates = [
                (&mut levels.arrival_rates[number], up, !is_blocked),
                (&mut levels.service_rates[number], down, number > 0),
            ];
            for (rate, parts, exists) in rates {
                let old = std::mem::replace(rate, quick_sum(parts));
                if exists && !(*rate > 1e-200) {
                    return Err(Error::RateUnderflow { number });
                } else if exists {
                    change = change.max((1.0 - old / *rate).abs());
                }
            }
        }
        Ok(change)
    }

    fn solve(&mut self, entries: &[f64], number: usize, is_blocked: bool) {
        let level = match &self.blocked {
            Some(blocked) if is_blocked => blocked,
            _ if number == 0 => &self.idle,
            _ => &self.busy,
        };
        let (ups, times) = (self.busy.ups_in(), &mut self.times[..level.states()]);
        level.occupy(entries, &entries[ups..], times);
        let (up, rest) = self.result.split_at_mut(ups);
        let (down, total) = rest.split_at_mut(level.downs_in());
        level.exits(times, up, down);
        total[0] = times.iter().sum();
    }
}

/// Builds a level's right-hand side from the new level below and the old one above.
fn gather(levels: &mut Levels, number: usize, overflow: Overflow) {
    let Levels {
        ups,
        width,
        ref exits,
        ref arrival_rates,
        ref service_rates,
        ..
    } = *levels;
    let is_top = number == levels.capacity();
    let (from_below, from_above) = levels.entries[number * width..][..width].split_at_mut(ups);
    let set = |entries: &mut [f64], weight: f64, exits: &[f64]| {
        entries
            .iter_mut()
            .zip(exits)
            .for_each(|(entry, exit)| *entry = weight * exit);
    };
    if number > 0 {
        set(
            from_below,
            service_rates[number] / arrival_rates[number - 1],
            &exits[(number - 1) * width..],
        );
    }
    if !is_top {
        set(
            from_above,
            arrival_rates[number] / service_rates[number + 1],
            &exits[(number + 1) * width + ups..],
        );
    } else if overflow == Overflow::Lost {
        add_scaled(from_below, 1.0, &exits[number * width..]);
    }
}

/// Four running sums, since one would make each addition wait for the last.
fn quick_sum(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<4>();
    let sums = groups.iter().fold([0.0; 4], |sums, group| {
        std::array::from_fn(|lane| sums[lane] + group[lane])
    });
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest.iter().sum::<f64>()
}

fn joined(crossings: &Crossings, time_unit: f64) -> Matrix {
    let width = crossings.up_time.len() + crossings.down_time.len();
    let mut matrix = Matrix::zeros(width, width + 1);
    let halves = [
        (&crossings.up_up, &crossings.up_down, &crossings.up_time),
        (
            &crossings.down_up,
            &crossings.down_down,
            &crossings.down_time,
        ),
    ];
    let rows = halves.into_iter().flat_map(|(up, down, times)| {
        times.iter().enumerate().map(move |(row, time)| {
            up.row(row)
                .iter()
                .chain(down.row(row))
                .copied()
                .chain([time * time_unit])
        })
    });
    for (row, values) in rows.enumerate() {
        matrix
            .row_mut(row)
            .iter_mut()
            .zip(values)
            .for_each(|(entry, value)| *entry = value);
    }
    matrix
}
