//! Chooses the line along which a transform F is inverted, and the spacing of the points on it.
//!
//! The terms on the line through σ are as large as `exp(σt) F(σ)`. Near the σ that makes this
//! least they are hardly larger than their sum, so a tiny result keeps its relative accuracy. The
//! same quantity at other σ bounds the function at other times (Chernoff), and so the error that
//! the spacing causes.

use super::transform::Transform;

/// A line may have terms up to e^`SLACK` times those of the best one, if it needs fewer points.
const SLACK: f64 = 4.0;

/// The spacing of the points may cause an error of e^−`ACCURACY` times the bound on the function.
const ACCURACY: f64 = 36.0;

/// A function below e to this power is 0 in floating point.
const UNDERFLOW: f64 = -745.0;

/// The transform at one real point.
#[derive(Debug, Clone, Copy)]
struct Probe {
    sigma: f64,
    /// The logarithm of `exp(σt) F(σ)`; infinite where F does not exist.
    height: f64,
    /// The logarithm of the bound that this puts on the function at t.
    bound: f64,
    exponent: i64,
    mean_level: f64,
}

/// The points `σ + 2πik/period`. Their sum is the function at t, plus its damped values at whole
/// periods from t.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    pub time: f64,
    pub sigma: f64,
    pub period: f64,
    /// The binary exponent of the bound on F at σ, and the mean number of counts behind that bound.
    pub exponent: i64,
    pub mean_level: f64,
}

pub(super) struct Contour {
    time: f64,
    /// Sorted by σ.
    probes: Vec<Probe>,
}

impl Contour {
    /// Probes F along the real axis around its saddle point. If `transform` is that of a density, F
    /// is the transform of the distribution function.
    pub fn new(transform: &Transform, time: f64) -> Self {
        let mut this = Self {
            time,
            probes: Vec::new(),
        };
        let directions: &[f64] = if transform.is_of_density() {
            &[1.0]
        } else {
            &[-1.0, 1.0]
        };
        this.probe(transform, 0.0);
        for direction in directions {
            let mut sigma = direction / time;
            while !this.is_zero() && sigma.is_finite() {
                let height = this.probe(transform, sigma);
                if !(height < this.least(|probe| probe.height) + ACCURACY) {
                    break;
                }
                sigma *= 3.0;
            }
        }
        while let Some(sigma) = this.coarse_place().filter(|_| !this.is_zero()) {
            this.probe(transform, sigma);
        }
        this
    }

    fn probe(&mut self, transform: &Transform, sigma: f64) -> f64 {
        let sum = transform.bound(sigma);
        let tilted = sum
            .as_ref()
            .map_or(f64::INFINITY, |sum| sum.ln() + sigma * self.time);
        let (height, bound) = match transform.is_of_density() {
            true => (tilted - sigma.ln(), tilted),
            false => (tilted, tilted + (sigma.abs() + 1.0 / self.time).ln()),
        };
        let probe = Probe {
            sigma,
            height,
            bound,
            exponent: sum.as_ref().map_or(0, |sum| sum.exponent),
            mean_level: sum.as_ref().map_or(0.0, |sum| sum.mean_level()),
        };
        let place = self.probes.partition_point(|other| other.sigma < sigma);
        self.probes.insert(place, probe);
        height
    }

    /// The next σ to probe: the middle of a gap near the lowest probe, across which the height may
    /// change much. The height is convex in σ, and its slope is at most t.
    fn coarse_place(&self) -> Option<f64> {
        let near = self.least(|probe| probe.height) + SLACK;
        let slope = |gap: usize| match self.probes.get(gap..gap.saturating_add(2)) {
            Some([left, right]) => {
                ((right.height - left.height) / (right.sigma - left.sigma)).abs()
            }
            _ => 0.0,
        };
        let mut gaps = self.probes.windows(2).enumerate();
        gaps.find_map(|(gap, ends)| {
            let (width, middle) = (
                ends[1].sigma - ends[0].sigma,
                ends[0].sigma.midpoint(ends[1].sigma),
            );
            let steepest = slope(gap.wrapping_sub(1))
                .max(slope(gap))
                .max(slope(gap + 1));
            let is_coarse = width * steepest.min(2.0 * self.time) > 2.0;
            let is_near = ends[0].height.min(ends[1].height) < near;
            (is_near && is_coarse && ends[0].sigma < middle && middle < ends[1].sigma)
                .then_some(middle)
        })
    }

    fn least(&self, value: impl Fn(&Probe) -> f64) -> f64 {
        self.probes.iter().map(value).fold(f64::INFINITY, f64::min)
    }

    /// The logarithm of an upper bound on the function.
    pub fn bound(&self) -> f64 {
        self.least(|probe| probe.bound)
    }

    pub fn is_zero(&self) -> bool {
        self.bound() < UNDERFLOW
    }

    /// Of the lines whose terms are small, the one with the shortest period.
    pub fn line(&self) -> Option<Line> {
        let (near, allowed) = (
            self.least(|probe| probe.height) + SLACK,
            self.bound() - ACCURACY,
        );
        let line = |(place, probe): (usize, &Probe)| {
            let period = |others: &[Probe]| {
                let needed =
                    |other: &Probe| (other.bound - allowed) / (other.sigma - probe.sigma).abs();
                others.iter().map(needed).fold(f64::INFINITY, f64::min)
            };
            // Before time 0 the function is 0.
            let for_earlier = period(&self.probes[place + 1..]).min(2.0 * self.time);
            Line {
                time: self.time,
                sigma: probe.sigma,
                period: period(&self.probes[..place]).max(for_earlier),
                exponent: probe.exponent,
                mean_level: probe.mean_level,
            }
        };
        let lines = self
            .probes
            .iter()
            .enumerate()
            .filter(|(_, probe)| probe.height < near)
            .map(line);
        lines
            .filter(|line| line.period.is_finite())
            .min_by(|a, b| a.period.total_cmp(&b.period))
    }
}
