//! The loss for every capacity, from one climb.

use super::climb::Climb;
use super::counting::Counter;
use super::span::{self, Span};
use super::top::{Stay, Top};
use crate::chain::{Chain, Crossings, Level};
use crate::doublings::Doublings;
use crate::matrix::{dot, sum};
use crate::tally::Growth;
use crate::{MAX_CAPACITY, Overflow, Queue};

/// Once the climb has settled, fewer levels than this are still taken one by one.
const SHORTEST_SETTLED_JUMP: usize = 48;

#[derive(Debug, Clone)]
pub(crate) struct Curve {
    chain: Chain,
    climb: Climb,
    counter: Counter,
    /// The level below the full queue. The climb stays behind once it has settled.
    level: usize,
    /// The full queue, and the level that the climb had reached when that was last computed.
    top: Option<(Top, usize)>,
    spans: Doublings<Span>,
    powers: Doublings<Growth>,
}

impl Curve {
    /// The curve at capacity 1.
    pub fn new(queue: &Queue) -> Self {
        let chain = Chain::new(queue);
        Self {
            climb: Climb::new(&chain),
            counter: Counter::new(&chain),
            chain,
            level: 0,
            top: None,
            spans: Doublings::default(),
            powers: Doublings::default(),
        }
    }

    /// Whether a far capacity now costs little more than a near one.
    pub fn can_jump(&self) -> bool {
        self.shortest_jump()
            .is_some_and(|shortest| self.climb.has_settled() || self.level >= shortest)
    }

    fn shortest_jump(&self) -> Option<usize> {
        if self.climb.has_settled() {
            Some(SHORTEST_SETTLED_JUMP)
        } else if self.chain.varies_above(self.level) {
            None
        } else {
            span::shortest_jump(&self.climb.crossings, MAX_CAPACITY)
        }
    }

    /// Adds so many places to the capacity.
    pub fn advance(&mut self, levels: usize) {
        let goal = self.level + levels;
        while self.level < goal && self.counter.tally.unit > 0.0 {
            let left = goal - self.level;
            if self
                .shortest_jump()
                .is_some_and(|shortest| left >= shortest)
            {
                // Take the last level by an ordinary step, which brings all matrices up to date.
                self.jump(left - 1);
            }
            if !self.climb.has_settled() {
                self.climb.step(&self.chain);
            }
            self.counter.follow(&self.climb);
            self.level += 1;
        }
    }

    fn jump(&mut self, levels: usize) {
        self.level += levels;
        if self.climb.has_settled() && self.is_cheaper_without_spans() {
            let counter = self.counter.clone();
            let growth = || counter.growth(&self.climb);
            return self.counter.tally.jump(levels, &self.powers, growth);
        }
        let (tally, mut returns) = (&mut self.counter.tally, self.climb.upright_returns());
        let first = || Span::level(self.climb.crossings.clone());
        for (_, span) in self
            .spans
            .covering(levels, &first, &Span::doubled_with_leak)
        {
            let below = sum(&tally.counts, tally.unit, &returns.times(&span.steps.up));
            let from_above;
            (returns, from_above) = span.onto(&returns);
            tally.land(&sum(
                &from_above.times(&below),
                tally.unit,
                &span.steps.down,
            ));
            if tally.unit == 0.0 {
                return;
            }
        }
        if !self.climb.has_settled() {
            self.climb.jump(levels, &returns);
        }
    }

    /// Powers of the settled factor are cheaper than spans but lose more digits, so they are used
    /// only where spans are large.
    fn is_cheaper_without_spans(&self) -> bool {
        let up_down = &self.climb.crossings.up_down;
        up_down.rows() + up_down.columns() > 64
    }

    pub fn loss(&mut self) -> f64 {
        let (chain, climb, tally) = (&self.chain, &mut self.climb, &self.counter.tally);
        if tally.unit == 0.0 {
            return 0.0;
        }
        let closed = match self.top.take() {
            Some((top, level)) if level == climb.level => top,
            Some((mut top, level)) if !chain.varies_above(level + 1) => {
                top.close(climb);
                top
            }
            _ => {
                climb.prepare(chain);
                let stay = match climb.level + 1 < chain.servers {
                    true => Stay::new(&Crossings::new(&Level::full(
                        chain,
                        climb.level + 1,
                        Overflow::Lost,
                    ))),
                    false => Stay::new(&climb.crossings),
                };
                Top::new(stay, climb)
            }
        };
        let accepted = dot(&closed.downs, &tally.counts);
        let loss = tally.loss(closed.lost(), accepted, climb.crossings.resolution);
        self.top = Some((closed, climb.level));
        loss
    }
}
