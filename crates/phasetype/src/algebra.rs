//! New distributions from old ones.

use crate::parts::Parts;
use crate::{Error, GeneralPhaseType, PhaseType, Transition, check};

/// New distributions from old ones. Operands are taken as independent.
impl PhaseType {
    /// The time multiplied by `factor`.
    ///
    /// # Errors
    ///
    /// The factor is not positive and finite, or takes a rate outside [`MIN_RATE`](crate::MIN_RATE)
    /// to [`MAX_RATE`](crate::MAX_RATE).
    pub fn scaled(&self, factor: f64) -> Result<Self, Error> {
        Ok(self.on_same_phases(self.as_ref().scaled(factor)?))
    }

    /// The same shape with another mean.
    ///
    /// # Errors
    ///
    /// The mean is not positive and finite, or as for [`scaled`](Self::scaled).
    pub fn with_mean(&self, mean: f64) -> Result<Self, Error> {
        Ok(self.on_same_phases(self.as_ref().with_mean(mean)?))
    }

    /// The sum of this time and `other`.
    ///
    /// # Errors
    ///
    /// The two have more than [`MAX_PHASES`](crate::MAX_PHASES) phases together.
    pub fn convolution(&self, other: &Self) -> Result<Self, Error> {
        self.as_ref().convolution(other.as_ref())?.try_into()
    }

    /// The time that follows `components[i]` with probability `probabilities[i]`.
    ///
    /// # Errors
    ///
    /// The lists are empty or differ in length, the probabilities are not a distribution, or the
    /// components have more than [`MAX_PHASES`](crate::MAX_PHASES) phases together.
    pub fn mixture(probabilities: &[f64], components: &[Self]) -> Result<Self, Error> {
        GeneralPhaseType::mixed(probabilities, components.iter().map(Self::as_ref))?.try_into()
    }

    /// The shorter of this time and `other`.
    ///
    /// # Errors
    ///
    /// The product of the phase counts is above [`MAX_PHASES`](crate::MAX_PHASES), or a rate of one
    /// plus a rate of the other is above [`MAX_RATE`](crate::MAX_RATE).
    pub fn minimum(&self, other: &Self) -> Result<Self, Error> {
        self.as_ref().minimum(other.as_ref())?.try_into()
    }

    /// The longer of this time and `other`.
    ///
    /// # Errors
    ///
    /// As for [`minimum`](Self::minimum), counting the sum of the phase counts on top of their
    /// product.
    pub fn maximum(&self, other: &Self) -> Result<Self, Error> {
        self.as_ref().maximum(other.as_ref())?.try_into()
    }

    /// What is left of this time at a random instant of its renewal process: the
    /// equilibrium distribution, with density `survival(x) / mean`.
    pub fn residual_life(&self) -> Self {
        self.on_same_phases(self.as_ref().residual_life())
    }

    /// What is left of this time, given that it has lasted for `age`.
    ///
    /// # Errors
    ///
    /// The age is negative or not finite, the chance of reaching it is below 1e-280, or the work
    /// would pass [`MAX_OPERATIONS`](crate::MAX_OPERATIONS).
    pub fn residual_life_after(&self, age: f64) -> Result<Self, Error> {
        Ok(self.on_same_phases(self.as_ref().residual_life_after(age)?))
    }
}

/// New distributions from old ones. Operands are taken as independent.
impl GeneralPhaseType {
    /// The time multiplied by `factor`.
    ///
    /// # Errors
    ///
    /// The factor is not positive and finite, or takes a rate outside [`MIN_RATE`](crate::MIN_RATE)
    /// to [`MAX_RATE`](crate::MAX_RATE), or makes the cycles too slow for [`new`](Self::new).
    pub fn scaled(&self, factor: f64) -> Result<Self, Error> {
        check::positive("the scale factor", factor)?;
        for (phase, rate) in self.rates().iter().enumerate() {
            check::rate(phase, rate / factor)?;
        }
        let exit_rates = self.exit_rates().iter().map(|rate| rate / factor).collect();
        let slowed = |t: &Transition| Transition {
            rate: t.rate / factor,
            ..*t
        };
        Self::assembled(
            self.initial().to_vec(),
            exit_rates,
            self.transitions().iter().map(slowed).collect(),
        )
    }

    /// The same shape with another mean.
    ///
    /// # Errors
    ///
    /// The mean is not positive and finite, or as for [`scaled`](Self::scaled).
    pub fn with_mean(&self, mean: f64) -> Result<Self, Error> {
        self.scaled(check::positive("the mean", mean)? / self.mean())
    }

    /// The sum of this time and `other`.
    ///
    /// # Errors
    ///
    /// The two have more than [`MAX_PHASES`](crate::MAX_PHASES) phases together, or their cycles
    /// become too slow for [`new`](Self::new).
    pub fn convolution(&self, other: &Self) -> Result<Self, Error> {
        let offset = self.phases();
        let phases = check::phases(offset + other.phases())?;
        let mut transitions = self.transitions().to_vec();
        for (from, exit) in self.exit_rates().iter().enumerate() {
            let starts = other.initial().iter().enumerate();
            transitions
                .extend(starts.map(|(to, start)| Transition::new(from, offset + to, exit * start)));
        }
        transitions.extend(other.shifted(offset));
        let mut initial = self.initial().to_vec();
        initial.resize(phases, 0.0);
        Self::assembled(
            initial,
            [&vec![0.0; offset], other.exit_rates()].concat(),
            transitions,
        )
    }

    /// The time that follows `components[i]` with probability `probabilities[i]`.
    ///
    /// # Errors
    ///
    /// The lists are empty or differ in length, the probabilities are not a distribution, or the
    /// components have more than [`MAX_PHASES`](crate::MAX_PHASES) phases together.
    pub fn mixture(probabilities: &[f64], components: &[Self]) -> Result<Self, Error> {
        Self::mixed(probabilities, components.iter())
    }

    fn mixed<'a>(
        probabilities: &[f64],
        components: impl ExactSizeIterator<Item = &'a Self> + Clone,
    ) -> Result<Self, Error> {
        check::length("the probabilities", components.len(), probabilities.len())?;
        check::phases(components.clone().map(Self::phases).sum())?;
        let probabilities = check::normalized("the probabilities", probabilities.to_vec())?;
        let (mut initial, mut exit_rates, mut transitions) = (Vec::new(), Vec::new(), Vec::new());
        for (probability, component) in probabilities.iter().zip(components) {
            transitions.extend(component.shifted(initial.len()));
            initial.extend(component.initial().iter().map(|start| probability * start));
            exit_rates.extend(component.exit_rates());
        }
        Self::assembled(initial, exit_rates, transitions)
    }

    /// The shorter of this time and `other`.
    ///
    /// # Errors
    ///
    /// The product of the phase counts is above [`MAX_PHASES`](crate::MAX_PHASES), or a rate of one
    /// plus a rate of the other is above [`MAX_RATE`](crate::MAX_RATE).
    pub fn minimum(&self, other: &Self) -> Result<Self, Error> {
        check::phases(self.phases() * other.phases())?;
        let (initial, transitions) = self.side_by_side(other);
        let exit_rates = pairs(self.exit_rates(), other.exit_rates()).map(|(x, y)| x + y);
        Self::assembled(initial, exit_rates.collect(), transitions)
    }

    /// The longer of this time and `other`.
    ///
    /// # Errors
    ///
    /// As for [`minimum`](Self::minimum), counting the sum of the phase counts on top of their
    /// product.
    pub fn maximum(&self, other: &Self) -> Result<Self, Error> {
        let both = self.phases() * other.phases();
        let (self_alone, other_alone) = (both, both + self.phases());
        let phases = check::phases(other_alone + other.phases())?;
        let (mut initial, mut transitions) = self.side_by_side(other);
        initial.resize(phases, 0.0);
        for (pair, (own_exit, other_exit)) in
            pairs(self.exit_rates(), other.exit_rates()).enumerate()
        {
            transitions.push(Transition::new(
                pair,
                self_alone + pair / other.phases(),
                other_exit,
            ));
            transitions.push(Transition::new(
                pair,
                other_alone + pair % other.phases(),
                own_exit,
            ));
        }
        transitions.extend(self.shifted(self_alone).chain(other.shifted(other_alone)));
        let exit_rates = [&vec![0.0; both], self.exit_rates(), other.exit_rates()].concat();
        Self::assembled(initial, exit_rates, transitions)
    }

    /// What is left of this time at a random instant of its renewal process: the
    /// equilibrium distribution, with density `survival(x) / mean`.
    pub fn residual_life(&self) -> Self {
        self.restarted(self.occupancy())
    }

    /// What is left of this time, given that it has lasted for `age`.
    ///
    /// # Errors
    ///
    /// The age is negative or not finite, the chance of reaching it is below 1e-280, or the work
    /// would pass [`MAX_OPERATIONS`](crate::MAX_OPERATIONS).
    pub fn residual_life_after(&self, age: f64) -> Result<Self, Error> {
        let weights = self
            .countdown()
            .phases_at(check::not_negative("the age", age)?)?;
        if !(weights.iter().sum::<f64>() > 1e-280) {
            return Err(Error::OutOfRange {
                what: "the probability of reaching this age",
            });
        }
        Ok(self.restarted(weights))
    }

    fn assembled(
        initial: Vec<f64>,
        exit_rates: Vec<f64>,
        transitions: Vec<Transition>,
    ) -> Result<Self, Error> {
        Self::from_parts(Parts::new(initial, exit_rates, transitions)?)
    }

    fn shifted(&self, offset: usize) -> impl Iterator<Item = Transition> {
        self.transitions()
            .iter()
            .map(move |t| Transition::new(t.from + offset, t.to + offset, t.rate))
    }

    /// The initial vector and transitions of both chains running at once.
    fn side_by_side(&self, other: &Self) -> (Vec<f64>, Vec<Transition>) {
        let width = other.phases();
        let mut transitions = Vec::new();
        for t in self.transitions() {
            transitions.extend(
                (0..width).map(|j| Transition::new(t.from * width + j, t.to * width + j, t.rate)),
            );
        }
        for phase in 0..self.phases() {
            transitions.extend(other.shifted(phase * width));
        }
        (
            pairs(self.initial(), other.initial())
                .map(|(x, y)| x * y)
                .collect(),
            transitions,
        )
    }
}

fn pairs(outer: &[f64], inner: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    outer
        .iter()
        .flat_map(move |&x| inner.iter().map(move |&y| (x, y)))
}
