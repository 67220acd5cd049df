use crate::replay::{Backlog, Replay, Room};

/// How long the accepted packets of a replay wait before they are sent, in seconds.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Delay {
    /// The mean wait.
    pub mean_wait: f64,
    /// The wait that 99% do not exceed.
    pub p99_wait: f64,
    /// The longest wait.
    pub longest_wait: f64,
}

impl Delay {
    /// The waits in this buffer, and the most that it holds.
    pub(crate) fn of(replay: &Replay, room: Room) -> (Self, Backlog) {
        // Only the longest hundredth of the waits is kept.
        let kept = replay.trace.packets() / 100 + 1;
        let (mut longest, mut least) = (Vec::new(), 0.0);
        let (mut accepted, mut total, mut held) = (0_usize, 0.0, Backlog::default());
        let descending = |a: &f64, b: &f64| b.total_cmp(a);
        replay.for_each(room, |arrival| {
            if arrival.is_lost {
                return;
            }
            // Converting all 128 bits is slow, and seldom needed.
            let wait = i64::try_from(arrival.wait)
                .map_or_else(|_| to_float(arrival.wait), |wait| wait as f64);
            (accepted, total, held) = (accepted + 1, total + wait, held.max(arrival.backlog));
            if wait > least {
                longest.push(wait);
                if longest.len() > 2 * kept {
                    least = *longest.select_nth_unstable_by(kept, descending).1;
                    longest.truncate(kept);
                }
            }
        });
        longest.sort_unstable_by(descending);
        let wait = |rank: usize| replay.seconds(longest.get(rank).copied().unwrap_or(least));
        let delay = Self {
            mean_wait: replay.seconds(total / accepted.max(1) as f64),
            p99_wait: wait(accepted / 100),
            longest_wait: wait(0),
        };
        (delay, held)
    }
}

fn to_float(value: u128) -> f64 {
    (value >> 64) as u64 as f64 * 2_f64.powi(64) + value as u64 as f64
}
