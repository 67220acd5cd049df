//! A clock that ticks more slowly than packets come.
//!
//! Packets that truly come at once also share a stamp. What shows a clock is that all stamps lie
//! on one grid, and often on neighbouring points of it.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Flaw, Trace};

/// Below this share or this number of repeated stamps, the clock hardly changes a result.
const LEAST_SHARE: f64 = 0.25;
const FEWEST_REPEATS: usize = 50;

/// The steps between stamps from which the grid is judged.
const SAMPLE: usize = 100_000;

/// How far, in ticks, a step may lie off the grid, and the longest step that is checked. Stamps are
/// not exactly on the grid when, say, a clock of 1,024 Hz is written in whole microseconds.
const TOLERANCE: f64 = 0.05;
const LONGEST_STEP: f64 = 16.0;

/// Batches at random times often fall on neighbouring ticks of a clock finer than this many
/// seconds, so such a clock is only blamed if a quarter of all steps are one tick.
const FINE_TICK: f64 = 90e-6;

/// The most random spreads of a trace that are compared, and the most packets in all of them.
const MOST_DRAWS: usize = 15;
const DRAWN_PACKETS: usize = 1_000_000;

pub(super) struct CoarseClock {
    tick: i64,
    share: f64,
    /// Whether the packets in a tick vary less than half as much as a Poisson stream's.
    is_paced: bool,
}

impl CoarseClock {
    pub fn find(trace: &Trace) -> Option<Self> {
        let repeats = trace.gap_ticks().filter(|&gap| gap == 0).count();
        let share = repeats as f64 / trace.packets() as f64;
        if share < LEAST_SHARE || repeats < FEWEST_REPEATS {
            return None;
        }
        let mut steps: Vec<i64> = trace
            .ticks
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .filter(|&step| step > 0)
            .take(SAMPLE)
            .collect();
        steps.sort_unstable();
        let tick = *steps.get(steps.len() / 50).filter(|_| steps.len() > 2)?;
        let multiples = steps.iter().map(|&step| step as f64 / tick as f64);
        let short = multiples.take_while(|&multiple| multiple <= LONGEST_STEP);
        let on_grid = short
            .clone()
            .filter(|multiple| (multiple - multiple.round()).abs() <= TOLERANCE);
        let singles = on_grid
            .clone()
            .filter(|multiple| multiple.round() == 1.0)
            .count();
        let single_share = singles as f64 / steps.len() as f64;
        let seconds = trace.seconds(tick);
        if 10 * on_grid.count() < 9 * short.count() || (seconds < FINE_TICK && single_share < 0.25)
        {
            return None;
        }

        // Evenly spaced stamps may come from a periodic source, such as video. They are blamed on
        // the clock only if the tick is a usual one, and the packets per tick vary.
        let (variance, mean) = count_variation(trace);
        let is_periodic = single_share > 0.9;
        let is_clock = is_usual_tick(seconds) || (!is_periodic && steps.len() >= FEWEST_REPEATS);
        (is_clock && (variance > 0.0 || !is_periodic)).then_some(Self {
            tick,
            share,
            is_paced: is_periodic && variance < 0.5 * mean,
        })
    }

    pub fn flaw(&self, trace: &Trace) -> Flaw {
        Flaw::CoarseStamps {
            tick: trace.seconds(self.tick),
            share: self.share,
        }
    }

    /// Spreads the packets of each stamp over its tick, in their order, and returns the
    /// distinct stamps.
    ///
    /// They are spread at random, as a Poisson stream's are, since even spacing would need no
    /// buffer at all. A paced source, whose packets per tick hardly vary, is spread evenly.
    pub fn spread(&self, trace: &mut Trace) -> Vec<i64> {
        let stamps = trace
            .ticks
            .chunk_by(|a, b| a == b)
            .map(|group| group[0])
            .collect();
        // In a short trace, one draw may be burstier or smoother than most. The middle one is kept.
        let draws = (DRAWN_PACKETS / trace.packets()).min(MOST_DRAWS) | 1;
        let mut seeds = Vec::from_iter(0..draws as u64);
        if draws > 1 {
            let duration = trace.gap_ticks().sum();
            seeds.sort_by_cached_key(|&seed| {
                let mut ticks = trace.ticks.clone();
                self.draw(&mut ticks, seed);
                burstiness(&ticks, duration).to_bits()
            });
        }
        self.draw(&mut trace.ticks, seeds[draws / 2]);
        stamps
    }

    fn draw(&self, ticks: &mut [i64], seed: u64) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut groups = ticks.chunk_by_mut(|a, b| a == b).peekable();
        while let Some(group) = groups.next() {
            let (stamp, count) = (group[0], group.len() as f64);
            let room = groups
                .peek()
                .map_or(self.tick, |next| self.tick.min(next[0] - stamp));
            for (place, time) in group.iter_mut().enumerate() {
                *time += if self.is_paced {
                    (room as f64 * place as f64 / count) as i64
                } else {
                    random.random_range(0..room)
                };
            }
            group.sort_unstable();
        }
    }
}

/// The summed fourth powers of the backlog, in packets, on a link of twice the mean rate.
fn burstiness(ticks: &[i64], duration: i64) -> f64 {
    let drain = 2.0 * ticks.len() as f64 / duration as f64;
    let backlogs = ticks.windows(2).scan(0.0_f64, |backlog, pair| {
        *backlog = (*backlog + 1.0 - drain * (pair[1] - pair[0]) as f64).max(0.0);
        Some(backlog.powi(4))
    });
    backlogs.sum()
}

/// A power of ten or of two of a second, or the 4 ms of a Linux kernel at 250 Hz.
fn is_usual_tick(seconds: f64) -> bool {
    let nearest = [10.0, 2.0].map(|base: f64| base.powf(seconds.log(base).round()));
    let is_near = |tick: f64| (seconds / tick - 1.0).abs() < 0.01;
    // 1/32 s and longer are frame rates rather than clocks.
    is_near(nearest[0]) || (is_near(nearest[1]) && seconds < 0.02) || is_near(0.004)
}

/// The variance and the mean of the packets on a stamp, without the first and last stamps. The
/// variance is taken between neighbours, so that a slow change of rate does not count.
fn count_variation(trace: &Trace) -> (f64, f64) {
    let groups = trace.ticks.chunk_by(|a, b| a == b).skip(1).take(SAMPLE);
    let mut counts: Vec<f64> = groups.map(|group| group.len() as f64).collect();
    counts.pop();
    let squares = counts
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).powi(2) / 2.0);
    let pairs = squares.len().max(1) as f64;
    (
        squares.sum::<f64>() / pairs,
        counts.iter().sum::<f64>() / counts.len() as f64,
    )
}
