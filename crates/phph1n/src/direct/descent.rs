//! The flows through each level, from the top down.

use super::history::History;
use super::span::Span;
use crate::chain::{Chain, Crossings, Level};
use crate::matrix::{Aligned, Matrix, add_scaled, dot, flush, scale};
use crate::weights::{Detail, Weights};

/// The largest flow into a span is scaled to 2 to this power, so that products of the smallest are
/// not subnormal numbers, which are slow.
const SPAN_SCALE: i32 = 450;

/// A flow on that scale that is below any probability that is reported.
const NEGLIGIBLE: f64 = 1e-155;

pub(super) struct Descent<'a> {
    chain: &'a Chain,
    pub weights: Weights,
    /// The next level to be recorded.
    pub level: usize,
    /// The steps down into that level, over two to the power of `exponent`.
    downs: Aligned,
    exponent: i64,
    /// Whether all levels are recorded, or those left are too unlikely for floating point.
    pub is_finished: bool,
    ups: Aligned,
    falling: Aligned,
    scratch: Aligned,
}

impl<'a> Descent<'a> {
    /// Starts with these steps down into a level.
    pub fn new(chain: &'a Chain, weights: Weights, level: usize, downs: &[f64]) -> Self {
        let vector = || Aligned::padded(chain.widest());
        let mut this = Self {
            chain,
            weights,
            level,
            downs: vector(),
            exponent: 0,
            is_finished: false,
            ups: vector(),
            falling: vector(),
            scratch: vector(),
        };
        this.downs[..downs.len()].copy_from_slice(downs);
        this
    }

    /// Records the next level, which has these crossings.
    pub fn cross(&mut self, crossings: &Crossings, history: &mut History) {
        let (ups, downs) = (crossings.up_time.len(), crossings.down_time.len());
        (crossings.down_down).premultiply(&self.downs, &mut self.falling);
        self.rise(history, ups);
        let ups = &self.ups[..ups];
        let time = dot(ups, &crossings.up_time) + dot(&self.downs, &crossings.down_time);
        self.weights.set(self.level, time, ups, self.exponent);
        crossings.up_down.premultiply(ups, &mut self.downs);
        add_scaled(&mut self.downs[..downs], 1.0, &self.falling);
        self.level -= 1;
    }

    /// Records a level whose rates differ from the next one's. Its crossings would be used only
    /// once, so this works on its states.
    pub fn walk(&mut self, history: &mut History) {
        let level = Level::new(self.chain, self.level);
        let mut times = vec![0.0; level.states()];
        if self.level > 0 {
            self.ups.fill(0.0);
            level.occupy(&self.ups, &self.downs, &mut times);
            level.exits(&times, &mut self.scratch, &mut self.falling);
            self.rise(history, level.ups_in());
        }
        level.occupy(&self.ups, &self.downs, &mut times);
        let time = times.iter().sum::<f64>() / self.chain.time_unit;
        let ups = &self.ups[..level.ups_in()];
        self.weights.set(self.level, time, ups, self.exponent);
        match self.level.checked_sub(1) {
            Some(below) => {
                level.exits(&times, &mut self.scratch, &mut self.downs);
                self.level = below;
            }
            None => self.is_finished = true,
        }
    }

    /// Finds the steps up that follow the falling ones, and brings all flows near 1.
    fn rise(&mut self, history: &mut History, ups: usize) {
        let ascents = history.ascents(self.level);
        ascents.premultiply(&self.falling, &mut self.scratch, &mut self.ups);
        let flow: f64 = self.ups[..ups].iter().sum();
        if flow < f64::MIN_POSITIVE {
            self.is_finished = true;
        } else if flow > 256.0 {
            self.rescale(libm::ilogb(flow));
        } else if flow < 1.0 / 256.0 {
            // The steps down into the level are the larger flow here.
            self.rescale(libm::ilogb(
                self.downs.iter().fold(flow, |sum, step| sum + step),
            ));
        }
    }

    fn rescale(&mut self, shift: i32) {
        for flows in [&mut self.ups, &mut self.downs, &mut self.falling] {
            scale(flows, libm::scalbn(1.0, -shift));
        }
        self.exponent += i64::from(shift);
    }

    /// Records the levels of the last of `spans`. `returns` is `R` of the level below it, and
    /// `from_above` holds the steps down out of it for each one into it.
    pub fn cross_span(
        &mut self,
        spans: &[&Span],
        returns: &Matrix,
        from_above: &Matrix,
        detail: Detail,
    ) {
        let total = |flows: &[f64]| flows.iter().sum::<f64>();
        from_above.premultiply(&self.downs, &mut self.falling);
        self.rescale(libm::ilogb(total(&self.downs) + total(&self.falling)) - SPAN_SCALE);
        returns.premultiply(&self.falling, &mut self.ups);
        let height = 1 << (spans.len() - 1);
        let (lowest, ups, downs) = (
            self.level + 1 - height,
            self.ups.clone(),
            self.downs.clone(),
        );
        match spans {
            [_, .., span] if detail == Detail::Means => {
                self.record_mean(span, lowest, &ups, &downs)
            }
            _ => {
                let mut borders = vec![Aligned::padded(self.chain.widest()); 2 * spans.len()];
                self.record_levels(spans, lowest, &ups, &downs, &mut borders);
            }
        }
        self.level -= height;

        std::mem::swap(&mut self.downs, &mut self.falling);
        self.falling.fill(0.0);
        match total(&self.downs) {
            flow if flow > NEGLIGIBLE => self.rescale(libm::ilogb(flow)),
            _ => self.is_finished = true,
        }
    }

    /// Puts all of a span's time on the two levels around its mean level. The means stay exact.
    fn record_mean(&mut self, span: &Span, lowest: usize, ups: &[f64], downs: &[f64]) {
        let mean = |up: &[f64], down: &[f64]| dot(ups, up) + dot(downs, down);
        let time = mean(&span.crossings.up_time, &span.crossings.down_time);
        let height = mean(&span.area.up, &span.area.down) / time;
        let level = (lowest + height as usize).min(self.level - 1);
        let upper_share = (height - (level - lowest) as f64).min(1.0);
        // As many steps lead up into the levels as down out of them.
        let inner = mean(&span.steps.up, &span.steps.down) - downs.iter().sum::<f64>();
        let arrivals = inner.max(0.0) + self.falling.iter().sum::<f64>();
        (self.weights).set(
            level,
            time * (1.0 - upper_share),
            &[arrivals],
            self.exponent,
        );
        (self.weights).set(level + 1, time * upper_share, &[], self.exponent);
    }

    /// Records the levels of the last of `spans`, from the flows into it, by halving it.
    fn record_levels(
        &mut self,
        spans: &[&Span],
        lowest: usize,
        ups: &[f64],
        downs: &[f64],
        borders: &mut [Aligned],
    ) {
        match (spans, borders) {
            _ if ups.iter().chain(downs).all(|&flow| flow < NEGLIGIBLE) => {}
            ([.., half, whole], [rising, falling, borders @ ..]) => {
                whole.from_below.premultiply(ups, falling);
                whole.from_above.premultiply(downs, &mut self.scratch);
                add_scaled(
                    &mut falling[..whole.from_above.columns()],
                    1.0,
                    &self.scratch,
                );
                flush(falling);
                half.crossings.up_up.premultiply(ups, rising);
                half.crossings
                    .down_up
                    .premultiply(falling, &mut self.scratch);
                add_scaled(
                    &mut rising[..half.crossings.up_up.columns()],
                    1.0,
                    &self.scratch,
                );
                flush(rising);
                let halves = &spans[..spans.len() - 1];
                self.record_levels(
                    halves,
                    lowest + (1 << (halves.len() - 1)),
                    rising,
                    downs,
                    borders,
                );
                self.record_levels(halves, lowest, ups, falling, borders);
            }
            _ => {
                let crossings = &spans[0].crossings;
                let ups = &ups[..crossings.up_time.len()];
                let time = dot(ups, &crossings.up_time) + dot(downs, &crossings.down_time);
                self.weights.set(lowest, time, ups, self.exponent);
            }
        }
    }
}
