//! The arrivals during one service.

use crate::chain::{ArrivalPhases, carry};
use crate::limits::MAX_COUNT_STATES;
use crate::matrix::{Matrix, add_scaled, scale};
use crate::{Error, error};

/// Probabilities below this are dropped.
const NEGLIGIBLE: f64 = 1e-305;

/// The most jumps that the series covers. A longer time is halved, and the result squared.
const MOST_JUMPS: f64 = 8.0;

/// Probabilities are multiplied by this, so that a product of two tiny ones is not a subnormal
/// number, which is slow. It is 2¹⁰⁰⁹, so the scaling is exact.
const HEADROOM: f64 = f64::from_bits((1023 + 1009) << 52);

/// The arrivals in a stretch of time, with a row for each phase in which it can start.
#[derive(Debug, Clone)]
pub(super) struct Counts {
    /// The probability of each number of arrivals and final phase, by number and then by phase.
    pub endings: Matrix,
    /// The share of the stretch for which each number has arrived.
    pub times: Matrix,
}

impl Counts {
    pub fn new(arrivals: &ArrivalPhases, time: f64) -> Result<Self, Error> {
        let mut rates = arrivals.outflow(&arrivals.hidden);
        add_scaled(&mut rates, 1.0, &arrivals.outflow(&arrivals.emitting));
        let jumps = time * rates.iter().copied().fold(0.0, f64::max);
        let halvings = (jumps / MOST_JUMPS).log2().ceil().max(0.0) as i32;
        let jumps = libm::scalbn(jumps, -halvings);
        (0..halvings).try_fold(Self::by_series(arrivals, &rates, jumps)?, |half, _| {
            half.doubled()
        })
    }

    /// One more than the most arrivals.
    pub fn numbers(&self) -> usize {
        self.times.columns()
    }

    /// Uniformization: the phases jump at the highest of their `rates`, so many times on average.
    fn by_series(arrivals: &ArrivalPhases, rates: &[f64], jumps: f64) -> Result<Self, Error> {
        let (phases, fastest) = (rates.len(), rates.iter().copied().fold(0.0, f64::max));
        let mut chances = vec![(-jumps).exp()];
        while let Some(&last) = chances.last().filter(|&&last| last > NEGLIGIBLE) {
            chances.push(last * jumps / chances.len() as f64);
        }
        // The share of the time that lies between each jump and the next.
        let mut shares = vec![0.0; chances.len()];
        for jump in (1..chances.len()).rev() {
            shares[jump - 1] = shares[jump] + chances[jump] / jumps;
        }

        let (mut endings, mut times) = (Vec::new(), Vec::new());
        let mut restarts = vec![0.0; arrivals.restarts];
        for start in 0..phases {
            let (mut ending, mut time) = (Vec::new(), Vec::new());
            let mut state: Vec<f64> = (0..phases).map(|phase| f64::from(phase == start)).collect();
            for (&chance, &share) in chances.iter().zip(&shares) {
                ending.resize(ending.len().max(state.len()), 0.0);
                add_scaled(&mut ending, chance, &state);
                time.resize(ending.len() / phases, 0.0);
                let mut next = vec![0.0; state.len() + phases];
                for (number, old) in state.chunks_exact(phases).enumerate() {
                    time[number] += share * old.iter().sum::<f64>();
                    let (same, above) = next[number * phases..].split_at_mut(phases);
                    for ((new, old), rate) in same.iter_mut().zip(old).zip(rates) {
                        *new += old * (fastest - rate);
                    }
                    carry(&arrivals.hidden, old, same);
                    restarts.fill(0.0);
                    carry(&arrivals.emitting, old, &mut restarts);
                    carry(&arrivals.restarting, &restarts, above);
                }
                let least = NEGLIGIBLE / share.max(NEGLIGIBLE);
                next.iter_mut().for_each(|p| *p = kept(*p / fastest, least));
                next.truncate(used_length(&next).next_multiple_of(phases));
                state = next;
            }
            endings.push(ending);
            times.push(time);
        }
        Self::from_rows(endings, times)
    }

    /// The counts over twice the time.
    fn doubled(&self) -> Result<Self, Error> {
        let (phases, numbers) = (self.times.rows(), self.numbers());
        let mut endings = vec![vec![0.0; 2 * numbers * phases]; phases];
        let mut times = vec![vec![0.0; 2 * numbers]; phases];
        let mut first = Matrix::zeros(phases, phases);
        let (mut ending, mut time) = (self.endings.clone(), self.times.clone());
        for number in 0..numbers {
            for start in 0..phases {
                let block = &self.endings.row(start)[number * phases..][..phases];
                first.row_mut(start).copy_from_slice(block);
                scale(first.row_mut(start), HEADROOM);
            }
            ending.set_product(&first, &self.endings, None);
            time.set_product(&first, &self.times, None);
            for start in 0..phases {
                add_scaled(
                    &mut endings[start][number * phases..],
                    1.0,
                    ending.row(start),
                );
                add_scaled(&mut times[start][number..], 1.0, time.row(start));
                times[start][number] += HEADROOM * self.times[(start, number)];
            }
        }
        Self::from_rows(endings, times)
    }

    /// Gives each row a total of 1, without which every squaring would double its error.
    fn from_rows(mut endings: Vec<Vec<f64>>, mut times: Vec<Vec<f64>>) -> Result<Self, Error> {
        for row in endings.iter_mut().chain(&mut times) {
            let total: f64 = row.iter().sum();
            row.iter_mut()
                .for_each(|p| *p = kept(*p, NEGLIGIBLE * total) / total);
        }
        let phases = endings.len();
        let longest = endings.iter().map(|row| used_length(row)).max();
        // The climb needs room for one step up, even if none is ever seen.
        let numbers = longest.unwrap_or(0).div_ceil(phases).max(2);
        error::states(
            "the arrivals during one service",
            numbers * phases,
            MAX_COUNT_STATES,
        )?;
        let matrix = |rows: &[Vec<f64>], columns| {
            let mut matrix = Matrix::zeros(phases, columns);
            (0..phases).for_each(|start| add_scaled(matrix.row_mut(start), 1.0, &rows[start]));
            matrix
        };
        Ok(Self {
            endings: matrix(&endings, numbers * phases),
            times: matrix(&times, numbers),
        })
    }
}

fn kept(value: f64, least: f64) -> f64 {
    if value < least { 0.0 } else { value }
}

fn used_length(values: &[f64]) -> usize {
    values
        .iter()
        .rposition(|&p| p > 0.0)
        .map_or(0, |last| last + 1)
}
