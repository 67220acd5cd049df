//! The law before it is stationary: a free Gaussian, plus a wave from each barrier in reach.

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::barrier::Barrier;
use crate::contour::Contour;
use crate::gaussian::{Gaussian, rough_standard_quantile, standard_cdf};
use crate::laplace::Node;
use crate::process::{Process, Side};
use crate::root::solve_by_series;
use crate::wave::Wave;
use crate::{Error, MAX_TERMS};

/// How the contours are chosen.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Method<'a> {
    Automatic,
    /// The automatic choice with more terms, to estimate its error.
    Refined,
    Named(&'a [Node]),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Transient {
    free: Gaussian,
    capacity: f64,
    steepness: f64,
    /// Indexed by `Side`.
    waves: [Wave; 2],
}

impl Transient {
    /// Keeps the storage of the waves.
    pub(crate) fn set_up(
        &mut self,
        process: &Process,
        initial: f64,
        time: f64,
        method: Method,
    ) -> Result<(), Error> {
        self.free = process.free(initial, time);
        self.capacity = process.capacity;
        self.steepness = process.steepness();
        for (wave, side) in self.waves.iter_mut().zip(Side::BOTH) {
            wave.clear();
            let barrier = Barrier::new(process, side, initial);
            let Some((contour, start)) = plan(&barrier, time, method) else {
                continue;
            };
            if contour.terms() > MAX_TERMS {
                return Err(Error::FrontTooSharp {
                    terms: contour.terms(),
                });
            }
            let is_refined = matches!(method, Method::Refined);
            wave.set_up(
                barrier,
                &if is_refined {
                    contour.refined()
                } else {
                    contour
                },
                start,
            );
        }
        Ok(())
    }

    pub(crate) fn wave(&self, side: Side) -> &Wave {
        &self.waves[side as usize]
    }

    fn atoms(&self) -> [f64; 2] {
        let [empty, full] = self.waves.each_ref().map(Wave::probability);
        [empty, full.min(1.0 - empty)]
    }

    /// What the barriers add to the distribution function and to its first `N − 1` derivatives.
    fn correction<const N: usize>(&self, x: f64) -> [f64; N] {
        let [empty, full] = &self.waves;
        let (lower, upper) = (
            empty.derivatives::<N>(x),
            full.derivatives::<N>(self.capacity - x),
        );
        std::array::from_fn(|n| {
            if n % 2 == 0 {
                lower[n] - upper[n]
            } else {
                lower[n] + upper[n]
            }
        })
    }

    fn derivatives<const N: usize>(&self, x: f64) -> [f64; N] {
        let (free, correction) = (self.free.derivatives::<N>(x), self.correction::<N>(x));
        std::array::from_fn(|n| free[n] + correction[n])
    }

    /// For x between the barriers, as are `survival` and `pdf`.
    pub(crate) fn cdf(&self, x: f64) -> f64 {
        let [empty, full] = self.atoms();
        let value = standard_cdf(self.free.score(x)) + self.correction::<1>(x)[0];
        value.min(1.0 - full).max(empty)
    }

    pub(crate) fn survival(&self, x: f64) -> f64 {
        let [empty, full] = self.atoms();
        let value = standard_cdf(-self.free.score(x)) - self.correction::<1>(x)[0];
        value.min(1.0 - empty).max(full)
    }

    pub(crate) fn pdf(&self, x: f64) -> f64 {
        self.derivatives::<2>(x)[1].max(0.0)
    }

    pub(crate) fn quantile(&self, probability: f64) -> f64 {
        let [empty, full] = self.atoms();
        if probability <= empty {
            return 0.0;
        }
        if probability >= 1.0 - full {
            return self.capacity;
        }
        let zone = |x: f64| (x < 1.0, x > self.capacity - 1.0);
        // How far the Taylor series at x can be trusted. Near a barrier the density has a steep
        // exponential layer, which the series misses from further away.
        let reach = |x: f64| {
            let layer = self.steepness * (x.min(self.capacity - x) - 1.0);
            let steepness = if layer < 40.0 {
                self.steepness
            } else {
                40.0 * self.steepness / layer
            };
            3.0 / (steepness + 3.0 / self.free.deviation)
        };
        let guess = self.guess([probability - empty, 1.0 - full - probability]);
        solve_by_series(
            |x| self.derivatives(x),
            |a, b| zone(a) == zone(b) && (a - b).abs() < reach(a),
            (probability, 1e-9 * probability.min(1.0 - probability)),
            [0.0, guess, self.capacity],
        )
    }

    /// Roughly where the mass between the barriers divides into `masses`, below and above.
    fn guess(&self, masses: [f64; 2]) -> f64 {
        let (mean, deviation) = (self.free.mean(), self.free.deviation);
        let is_low = 2.0 * mean < self.capacity;
        // From here on, levels are depths from the nearer barrier.
        let flip = |x: f64| if is_low { x } else { self.capacity - x };
        let (center, deeper, total) = (
            flip(mean),
            masses[usize::from(is_low)],
            masses[0] + masses[1],
        );
        let depth = if self.steepness * deviation > 4.0 {
            // A strong drift: the Gaussian as it is, and what has arrived in a thin exponential
            // layer.
            let free = standard_cdf(center / deviation);
            if deeper < free {
                center - deviation * rough_standard_quantile(deeper)
            } else {
                0.5 - ((deeper - free) / (total - free)).ln() / self.steepness
            }
        } else {
            // The Gaussian cut off at the barriers. Once its center has passed one, the true
            // tail is twice as steep as its own.
            let center = center.min(2.0 * center);
            let near = standard_cdf(center / deviation);
            let beyond = (center - self.capacity + 1.0) / deviation;
            let far = if beyond < -5.0 {
                0.0
            } else {
                standard_cdf(beyond)
            };
            let inset = if center < deviation { 0.5 } else { 0.0 };
            inset + center
                - deviation * rough_standard_quantile(far + deeper / total * (near - far))
        };
        flip(depth.max(0.0).min(self.capacity))
    }

    pub(crate) fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        if self.waves.iter().all(Wave::is_empty) {
            let score: f64 = rng.sample(StandardNormal);
            return (self.free.mean() + self.free.deviation * score).clamp(0.0, self.capacity);
        }
        self.quantile(rng.random())
    }

    /// Mean and variance, from integrals of the distribution function about a point near the mass.
    pub(crate) fn moments(&self) -> [f64; 2] {
        let capacity = self.capacity;
        let center = self.free.mean().clamp(0.0, capacity);
        let above = self.free.tail_integrals(center, capacity - center);
        let below = self.free.negated().tail_integrals(-center, center);
        let lower = self.wave(Side::Empty).integrals(capacity, center);
        let upper = self.wave(Side::Full).integrals(capacity, capacity - center);
        let offset = above[0] - below[0] - lower[0] + upper[0];
        let square = 2.0 * (above[1] + below[1] - lower[1] - upper[1]);
        [
            (center + offset).clamp(0.0, capacity),
            (square - offset * offset).max(0.0),
        ]
    }

    /// The law of the level rounded at random, for which P(N ≤ n) = ∫ F over [n, n + 1].
    pub(crate) fn probabilities(&self) -> Vec<f64> {
        let capacity = self.capacity as usize;
        let cells = self.support();
        let mut masses = vec![0.0; capacity + 1];
        // Above the center, store the integral minus 1, so that a small tail keeps its digits.
        let is_above = |n: usize| n as f64 + 0.5 > self.free.mean();
        for n in cells.clone() {
            masses[n] = if is_above(n) {
                -self.free.tail_integrals(n as f64, 1.0)[0]
            } else {
                self.free.negated().tail_integrals(-(n as f64) - 1.0, 1.0)[0]
            };
        }
        self.wave(Side::Empty)
            .for_each_cell(cells.clone(), |n, mass| masses[n] += mass);
        let mirrored = capacity - cells.end..capacity - cells.start;
        self.wave(Side::Full)
            .for_each_cell(mirrored, |n, mass| masses[capacity - 1 - n] -= mass);

        // Differences of a running maximum, so that rounding leaves no negative entry.
        let (mut reached, mut whole) = (0.0, 0.0);
        for (n, mass) in masses
            .iter_mut()
            .enumerate()
            .take(cells.end + 1)
            .skip(cells.start)
        {
            if whole == 0.0 && (n == cells.end || is_above(n)) {
                (reached, whole) = (reached - 1.0, 1.0);
            }
            let next = mass.max(reached).min(1.0 - whole);
            *mass = next - reached;
            reached = next;
        }
        masses
    }

    /// The unit cells outside which there is no mass that the inversion could resolve.
    fn support(&self) -> std::ops::Range<usize> {
        let [empty, full] = &self.waves;
        let reach = 38.0 * self.free.deviation + 2.0;
        let center = self.free.mean().clamp(0.0, self.capacity);
        // Away from the Gaussian there is mass only in a barrier's wave.
        let low = if empty.is_empty() {
            center - reach
        } else {
            empty.start() - 1.0
        };
        let high = if full.is_empty() {
            center + reach
        } else {
            self.capacity + 1.0 - full.start()
        };
        let bounded = |x: f64| x.clamp(0.0, self.capacity) as usize;
        bounded(low.min(center - reach))..bounded(high.max(center + reach))
    }
}

/// The contour of a barrier's wave and the depth at which it starts, unless it is negligible.
fn plan<'a>(barrier: &Barrier, time: f64, method: Method<'a>) -> Option<(Contour<'a>, f64)> {
    if let Method::Named(nodes) = method {
        return Some((Contour::named(nodes, time), 1.0));
    }
    let process = barrier.process;
    // Leave the barrier out if the probability of having reached it is below e^−30, counting each
    // return from the opposite barrier as another try.
    let rarity = barrier.rarity(time) - 30.0;
    if rarity > 40.0 || rarity > (time * (process.speed() + process.variance)).ln_1p() {
        return None;
    }
    if let Some((contour, depth)) = barrier.wake(time) {
        return (depth < process.capacity).then_some((contour, depth));
    }
    let against_drift = process.capacity.min(30.0 / process.steepness());
    let depth = if barrier.is_upstream() {
        process.capacity
    } else {
        against_drift
    };
    Some((barrier.contour(time, depth), 1.0))
}
