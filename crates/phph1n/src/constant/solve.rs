//! From the climb to the whole distribution.

use super::climb::Climb;
use super::wait::Wait;
use crate::chain::LEAK_RESOLUTION;
use crate::limits::{MAX_CAPACITY, MAX_ITERATION_VALUES};
use crate::matrix::{Matrix, add_scaled, dot, flush, padded, scale};
use crate::progress::{self, Observer};
use crate::weights::{self, Weights};
use crate::{Error, Overflow, Queue, Solution, error, waiting};

/// The largest weights are scaled to 2 to this power, so that products with tiny probabilities are
/// not subnormal numbers.
const SCALE: i64 = 600;

/// Services with fewer arrivals than this are summed first, and the rest only where they matter.
const NEAR: usize = 24;

pub(crate) fn solve(queue: &Queue, time: f64, observer: Observer) -> Result<Solution, Error> {
    let is_infinite = queue.has_infinite_capacity();
    if is_infinite {
        error::stable(queue.load())?;
    } else if queue.overflow() == Overflow::Blocked {
        return Err(error::not_with_constant_service("a blocked source"));
    }
    let highest = queue.capacity().min(MAX_CAPACITY);
    let (mut climb, mut falls) = (Climb::new(queue, time)?, Vec::new());
    let phases = climb.arrivals.phases;
    while climb.level + 1 < highest
        && !climb.tally.is_out_of_reach()
        && !(is_infinite && climb.has_settled())
    {
        let is_new = !climb.has_settled();
        climb.step();
        if is_new {
            falls.extend((0..phases).flat_map(|phase| climb.falls.row(phase)));
        }
        let values = falls.len() + climb.level * phases;
        error::states("constant service", values, MAX_ITERATION_VALUES)?;
        progress::report(observer, climb.level, 2 * highest)?;
    }

    let (mut shares, lost) = climb.close();
    let mut decay = None;
    if is_infinite && !climb.tally.is_out_of_reach() {
        if !climb.has_settled() {
            return Err(Error::TooLong);
        }
        let ratio = 1.0 / dominant(&climb.falls, &mut shares);
        if !(ratio < 1.0) {
            return Err(Error::Unstable { load: queue.load() });
        }
        decay = Some(ratio);
    }
    let mut left = descend(&shares[..phases], &falls, climb.level);
    let lost = lost * left[climb.level * phases..].iter().sum::<f64>();
    if let Some(decay) = decay {
        // From here the weights are geometric. List at least as many levels as one service can
        // bring arrivals, so that the times are geometric too.
        let listed = (weights::UNLISTED_SHARE.ln() / decay.ln()) as usize;
        for _ in 0..listed.clamp(climb.counts.numbers(), weights::MOST_LISTED) + 1 {
            let last = left.len() - phases;
            left.extend_from_within(last..);
            scale(&mut left[last + phases..], decay);
        }
    }
    let mut weights = weigh(&climb, time, left, decay);
    if decay.is_none() && climb.level + 1 == queue.capacity() {
        weights.set_lost(lost);
    }
    weights.zero_below(LEAK_RESOLUTION);
    progress::report(observer, 2 * highest, 2 * highest)?;
    Ok(weights.into_solution(queue))
}

/// The departures that leave 0 to `top` requests, by number and then by phase, from those at the
/// top. `falls` holds `M` of each level, and its last serves all higher ones.
fn descend(at_top: &[f64], falls: &[f64], top: usize) -> Vec<f64> {
    let phases = at_top.len();
    let (mut left, mut exponents) = (vec![0.0; (top + 1) * phases], vec![0; top + 1]);
    left[top * phases..].copy_from_slice(at_top);
    for level in (0..top).rev() {
        let (below, above) = left[level * phases..].split_at_mut(phases);
        let fall = &falls[(level * phases * phases).min(falls.len() - phases * phases)..];
        for (&weight, row) in above[..phases].iter().zip(fall.chunks(phases)) {
            add_scaled(below, weight, row);
        }
        let total: f64 = below.iter().sum();
        let shift = if total < f64::MIN_POSITIVE {
            0
        } else {
            libm::ilogb(total)
        };
        scale(below, libm::scalbn(1.0, -shift));
        exponents[level] = exponents[level + 1] + i64::from(shift);
    }
    let largest = exponents.iter().copied().max().unwrap_or(0);
    for (row, exponent) in left.chunks_mut(phases).zip(exponents) {
        let shift = (SCALE + exponent - largest).max(-1100);
        scale(row, libm::scalbn(1.0, shift as i32));
    }
    flush(&mut left);
    left
}

/// The largest eigenvalue, whose left eigenvector replaces `shares`. Phases in which `shares` is
/// zero are left for good, and play no part.
fn dominant(matrix: &Matrix, shares: &mut [f64]) -> f64 {
    const SQUARINGS: usize = 48;
    let size = matrix.rows();
    let mut power = matrix.clone();
    for phase in (0..size).filter(|&phase| shares[phase] == 0.0) {
        power.row_mut(phase).fill(0.0);
    }
    for _ in 0..SQUARINGS {
        let total: f64 = power.data().iter().sum();
        (0..size).for_each(|row| scale(power.row_mut(row), 1.0 / total));
        power = Matrix::product(&power, &power).flushed();
    }
    let mut vector = padded(size);
    power.premultiply(shares, &mut vector);
    let total: f64 = vector.iter().sum();
    shares.copy_from_slice(&vector);
    scale(shares, 1.0 / total);
    dot(shares, &matrix.row_sums())
}

/// The time at each level, in services, from the departures that leave each number.
fn weigh(climb: &Climb, time: f64, left: Vec<f64>, decay: Option<f64>) -> Weights {
    let (phases, numbers) = (climb.arrivals.phases, climb.counts.numbers());
    // As many arrivals find a number as departures leave it.
    let found: Vec<f64> = left.chunks(phases).map(|row| row.iter().sum()).collect();
    let idle = dot(&left, &climb.idle_time) / time;
    let top = found.len();

    // Now entry n is for the services that begin with n present, from 1 up.
    let mut begun = left;
    begun.resize((top + 1) * phases, 0.0);
    let mut after_idle = padded(phases);
    climb.idle_ending.premultiply(&begun, &mut after_idle);
    add_scaled(&mut begun[phases..2 * phases], 1.0, &after_idle);
    begun[..phases].fill(0.0);
    if let Some(decay) = decay {
        let (below, last) = begun.split_at_mut(top * phases);
        add_scaled(last, decay, &below[(top - 1) * phases..]);
    }

    // The shares of a service with so many arrivals, the most first, to meet `begun` in order.
    let times = &climb.counts.times;
    let mut shares: Vec<f64> = (0..numbers * phases)
        .map(|index| times[(index % phases, numbers - 1 - index / phases)])
        .collect();
    // Services that began far below rarely matter, and then need not be summed.
    let near = NEAR.min(numbers) * phases;
    let far = shares[..shares.len() - near].iter().sum::<f64>()
        * begun.iter().copied().fold(0.0, f64::max);
    let mut at = vec![idle];
    for number in 1..=top {
        let is_full = number == top && decay.is_none();
        if is_full {
            // The queue stays full however many more arrive.
            (phases..shares.len()).for_each(|index| shares[index] += shares[index - phases]);
        }
        let reaching = &begun[..(number + 1) * phases];
        let from_last = |length: usize| {
            let length = length.min(reaching.len());
            dot(
                &reaching[reaching.len() - length..],
                &shares[shares.len() - length..],
            )
        };
        at.push(match from_last(near) {
            time if !is_full && (time == 0.0 && found[number - 1] == 0.0 || far < 1e-17 * time) => {
                time
            }
            _ => from_last(shares.len()),
        });
    }

    let wait = Wait::new(climb, time, &found, begun, decay);
    let mut weights = Weights::new(top, time, waiting::Wait::Constant(Box::new(wait)));
    weights.set(0, idle, &[], 0);
    (1..=top).for_each(|number| weights.set(number, at[number], &found[number - 1..number], 0));
    if let Some(decay) = decay {
        let (time, height) = (at[top] / (1.0 - decay), decay / (1.0 - decay));
        weights.set(top, time, &found[top - 1..], 0);
        weights.set_unlisted(found[top - 1] * height, time * height);
    }
    weights
}
