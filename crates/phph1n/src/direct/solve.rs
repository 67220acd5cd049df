//! The whole distribution: a climb to the top, then the flows on the way down.

use super::birth_death;
use super::counting::Counter;
use super::descent::Descent;
use super::history::History;
use super::span::{self, Span};
use super::top::{Stay, Top, saturated_load};
use super::unbounded::Unbounded;
use crate::chain::{Chain, Crossings, LEAK_RESOLUTION, Level};
use crate::doublings::Doublings;
use crate::matrix::dot;
use crate::progress::{self, Observer};
use crate::weights::{Detail, Weights};
use crate::{Error, MAX_CAPACITY, Overflow, Queue, Solution, error};

/// The climb takes this many levels above the servers one by one, in case it settles, before it
/// turns to spans.
const TRIAL_LEVELS: usize = 8;

/// A level this many times as likely as the first one with a waiting request does not change the
/// waits.
const NEGLIGIBLE_LEVEL: f64 = 1e-35;

pub(crate) fn solve(queue: &Queue, detail: Detail, observer: Observer) -> Result<Solution, Error> {
    let chain = Chain::new(queue);
    let is_unbounded = queue.has_infinite_capacity() && queue.patience().is_none();
    // The highest level that is solved on its own. With abandonment the climb usually ends far
    // below it.
    let highest = if is_unbounded {
        error::stable(saturated_load(queue))?;
        chain.servers
    } else {
        queue.capacity().min(MAX_CAPACITY)
    };
    let likeliest = queue.arrival_rate() * (1.0 - 1.0 / queue.load()) / chain.abandonment_rate;
    if queue.has_infinite_capacity() && !is_unbounded && likeliest > MAX_CAPACITY as f64 {
        return Err(Error::TooLong);
    }
    let solver = Solver {
        queue,
        chain: &chain,
        highest,
    };
    let weights = match queue.is_birth_and_death() {
        true => solver.by_birth_and_death()?,
        false => solver.by_crossings(detail, observer)?,
    };
    progress::report(observer, 2 * highest, 2 * highest)?;
    Ok(weights.into_solution(queue))
}

struct Solver<'a> {
    queue: &'a Queue,
    chain: &'a Chain,
    highest: usize,
}

impl Solver<'_> {
    fn by_birth_and_death(&self) -> Result<Weights, Error> {
        let top = birth_death::highest_in_reach(self.chain, self.highest);
        let (mut weights, _) = self.top_weights(top, None, |stay| (stay, vec![1.0], vec![1.0]))?;
        birth_death::descend(self.chain, top, &mut weights);
        Ok(weights)
    }

    fn by_crossings(&self, detail: Detail, observer: Observer) -> Result<Weights, Error> {
        let (chain, steps) = (self.chain, 2 * self.highest);
        let mut history = History::new(chain, self.highest);
        let top = self.climb(&mut history, detail, observer)?;
        history.climb.prepare(chain);
        let climbed = history.climb.level;

        // The levels that are left are all alike. Spans cross them, unless the climb has settled
        // and each has to be visited anyway.
        let mut left = top - 1 - climbed;
        if history.climb.has_settled()
            && !(detail == Detail::Means && has_use_for_spans(&history, left))
        {
            left = 0;
        }
        let crossings = history.climb.crossings.clone();
        let (doublings, mut stack) = (Doublings::default(), Vec::new());
        let first = || Span::level(crossings.clone());
        for (power, span) in doublings.covering(left, &first, &Span::doubled_with_leak) {
            let below = history.climb.upright_returns();
            let (returns, from_above) = span.onto(&below);
            history.climb.jump(1 << power, &returns);
            stack.push((power, below, from_above));
            progress::report(observer, history.climb.level, steps)?;
        }
        let spans = doublings.made();

        let known = (top >= chain.servers).then_some(&crossings);
        let (mut weights, downs) = self.top_weights(top, known, |stay| {
            let top = Top::new(stay, &history.climb);
            (top.stay, top.ups, top.downs)
        })?;
        weights.zero_below(if left > 0 {
            LEAK_RESOLUTION
        } else {
            crossings.resolution
        });
        let mut descent = Descent::new(chain, weights, top - 1, &downs);
        while !descent.is_finished {
            match stack.pop() {
                Some((power, returns, from_above)) => {
                    descent.cross_span(&spans[..=power], &returns, &from_above, detail)
                }
                None if chain.varies_above(descent.level) => descent.walk(&mut history),
                None => descent.cross(&crossings, &mut history),
            }
            if !descent.is_finished {
                progress::report(observer, steps - 1 - descent.level, steps)?;
            }
        }
        Ok(descent.weights)
    }

    /// Climbs the levels that are best taken one by one, and returns the top. That is below the
    /// highest level if those above it are too unlikely for floating point, or to matter.
    fn climb(
        &self,
        history: &mut History,
        detail: Detail,
        observer: Observer,
    ) -> Result<usize, Error> {
        let chain = self.chain;
        let mut counter = chain.varies_above(1).then(|| Counter::new(chain));
        let mut least_unit = 0.0;
        while history.climb.level + 1 < self.highest && !history.climb.has_settled() {
            let (level, left) = (history.climb.level, self.highest - 1 - history.climb.level);
            if level == chain.servers + TRIAL_LEVELS
                && !chain.varies_above(level)
                && has_use_for_spans(history, left)
            {
                break;
            }
            history.step();
            if let Some(counter) = counter.as_mut().filter(|_| chain.varies_above(level + 1)) {
                counter.follow(&history.climb);
                if level == chain.servers && detail != Detail::Everything {
                    least_unit = NEGLIGIBLE_LEVEL * counter.tally.unit;
                }
                if counter.tally.is_out_of_reach() || counter.tally.unit < least_unit {
                    return Ok(level + 2);
                }
            }
            progress::report(observer, level + 1, 2 * self.highest)?;
        }
        Ok(self.highest)
    }

    /// The weights of the top and any levels above it, and the steps down out of the top. `close`
    /// finds the steps into and out of a stay there. `known` are the top's crossings, if already
    /// computed.
    fn top_weights(
        &self,
        top: usize,
        known: Option<&Crossings>,
        close: impl FnOnce(Stay) -> (Stay, Vec<f64>, Vec<f64>),
    ) -> Result<(Weights, Vec<f64>), Error> {
        let (queue, chain) = (self.queue, self.chain);
        let is_full = top == queue.capacity();
        let overflow = if is_full {
            queue.overflow()
        } else {
            Overflow::Lost
        };
        let built;
        let crossings = match known {
            Some(crossings) if overflow == Overflow::Lost => crossings,
            _ => {
                built = Crossings::new(&Level::full(chain, top, overflow));
                &built
            }
        };
        if top == self.highest && !is_full {
            if queue.patience().is_some() {
                return Err(Error::TooLong);
            }
            let above = Unbounded::new(crossings).ok_or(Error::Unstable { load: queue.load() })?;
            let (_, ups, downs) = close(above.stay());
            return Ok((above.into_weights(chain, ups), downs));
        }
        let (stay, ups, downs) = close(Stay::new(crossings));
        let ups = &ups[..stay.time.len()];
        let mut weights = Weights::by_steps(chain, top, ups.len());
        weights.set(top, dot(ups, &stay.time), ups, 0);
        match is_full {
            true => weights.set_lost(dot(ups, &stay.lost)),
            false => weights.zero_below(LEAK_RESOLUTION),
        }
        Ok((weights, downs))
    }
}

fn has_use_for_spans(history: &History, levels: usize) -> bool {
    span::shortest_jump(&history.climb.crossings, levels)
        .is_some_and(|shortest| levels >= 2 * shortest)
}
