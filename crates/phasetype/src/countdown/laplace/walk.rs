//! The transforms of a countdown from each phase, for 1, 2, 3, … counts to go.
//!
//! With n to go they are `vₙ = (s + aₙ − S)⁻¹ ((C + aₙ) vₙ₋₁ + source)`, where `S` holds the
//! hidden transitions, `C` the counted ones, and `aₙ` is the rate at which the n − 1 others abandon.

use super::lanes::{self, Lanes};
use super::resolvent::{Pattern, Resolvent};
use crate::countdown::chain::Chain;
use crate::transition;

/// The rates of a chain, with its mean time between jumps as the unit of time.
#[derive(Debug)]
pub(super) struct Rates<'a> {
    pub chain: &'a Chain,
    pub pattern: Pattern,
    pub exit_rates: Vec<f64>,
    /// The rate at which one request abandons.
    pub abandonment: f64,
}

impl<'a> Rates<'a> {
    /// `None` if the chain is too dense.
    pub fn new(chain: &'a Chain, abandonment: f64) -> Option<Self> {
        Some(Self {
            chain,
            pattern: Pattern::new(chain.phases, &chain.hidden)?,
            exit_rates: transition::outflow(chain.phases, &chain.counted),
            abandonment,
        })
    }

    /// Roughly the operations of one step in one lane.
    pub fn step_cost(&self) -> usize {
        let factoring = if self.abandonment > 0.0 {
            self.pattern.work
        } else {
            0
        };
        4 * (factoring + self.pattern.entries() + 2 * self.chain.phases) + self.chain.counted.len()
    }
}

/// What is transformed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// The density of the time.
    Density,
    /// The probability that the last count is the one under way. Without abandonment, these add
    /// up to the survival function.
    LastCount,
    /// The survival function.
    Survival,
}

pub(super) struct Walk<'a, const L: usize> {
    rates: &'a Rates<'a>,
    kind: Kind,
    s: Lanes<L>,
    resolvent: Resolvent<'a, L>,
    /// The counts to go.
    pub level: usize,
    /// The transforms, over two to the power of `exponent`.
    pub values: Vec<Lanes<L>>,
    pub exponent: i64,
    previous: Vec<Lanes<L>>,
    previous_exponent: i64,
}

impl<'a, const L: usize> Walk<'a, L> {
    pub fn new(rates: &'a Rates, kind: Kind, s: Lanes<L>) -> Self {
        let values = vec![Lanes::real(f64::from(kind == Kind::Density)); rates.chain.phases];
        Self {
            rates,
            kind,
            s,
            resolvent: Resolvent::new(&rates.pattern),
            level: 0,
            previous: values.clone(),
            values,
            exponent: 0,
            previous_exponent: 0,
        }
    }

    /// `None` if a real `s` is at or beyond a pole, or if the transforms leave floating point.
    #[inline(always)]
    pub fn step(&mut self) -> Option<()> {
        let abandoning = self.level as f64 * self.rates.abandonment;
        if self.level == 0 || abandoning > 0.0 {
            let mut shift = Lanes::real(abandoning);
            shift.add_scaled(1.0, &self.s);
            if !self.resolvent.factor(&self.rates.exit_rates, &shift) && L == 1 {
                return None;
            }
        }
        let source = match self.kind {
            Kind::Density => 0.0,
            Kind::LastCount => f64::from(self.level == 0),
            Kind::Survival => lanes::power_of_two(-self.exponent),
        };
        std::mem::swap(&mut self.values, &mut self.previous);
        for (value, previous) in self.values.iter_mut().zip(&self.previous) {
            *value = Lanes::real(source);
            value.add_scaled(abandoning, previous);
        }
        for t in &self.rates.chain.counted {
            self.values[t.from].add_scaled(t.rate, &self.previous[t.to]);
        }
        self.resolvent.solve(&mut self.values);
        self.level += 1;
        self.previous_exponent = self.exponent;
        self.exponent += lanes::normalize(&mut self.values)?;
        Some(())
    }

    /// The factor by which the last step multiplied the transforms, if it is the same for all
    /// phases to this `tolerance`. Without abandonment, every later step then does the same.
    #[inline(always)]
    pub fn common_ratio(&self, tolerance: f64) -> Option<Lanes<L>> {
        let (mut overlap, mut norm) = (Lanes::ZERO, Lanes::ZERO);
        for (new, old) in self.values.iter().zip(&self.previous) {
            overlap.add_product(new, &old.conjugate());
            norm.add_product(old, &old.conjugate());
        }
        let mut ratio = overlap.times(&norm.reciprocal());
        for (&new, old) in self.values.iter().zip(&self.previous) {
            let mut miss = new;
            miss.add_scaled(-1.0, &old.times(&ratio));
            if !(lanes::size(&[miss]) <= tolerance * lanes::size(&[new])) {
                return None;
            }
        }
        ratio.scale(lanes::power_of_two(self.exponent - self.previous_exponent));
        Some(ratio)
    }
}
