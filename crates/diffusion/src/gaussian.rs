//! The law of the diffusion when there are no barriers.

use std::f64::consts::FRAC_1_SQRT_2;

const FRAC_1_SQRT_2PI: f64 = 0.398_942_280_401_432_7;

pub(crate) fn standard_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

fn standard_pdf(z: f64) -> f64 {
    FRAC_1_SQRT_2PI * (-0.5 * z * z).exp()
}

/// The standard quantile within 0.003 (Abramowitz and Stegun, 26.2.22): a first guess.
pub(crate) fn rough_standard_quantile(probability: f64) -> f64 {
    let tail = probability.min(1.0 - probability).max(f64::MIN_POSITIVE);
    let t = (-2.0 * tail.ln()).sqrt();
    let z = t - (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t));
    z.copysign(probability - 0.5)
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Gaussian {
    /// The mean is their sum, kept apart because a small shift from a high level would be rounded.
    pub start: f64,
    pub shift: f64,
    pub deviation: f64,
}

impl Gaussian {
    pub(crate) fn mean(&self) -> f64 {
        self.start + self.shift
    }

    pub(crate) fn score(&self, x: f64) -> f64 {
        (x - self.start - self.shift) / self.deviation
    }

    /// The distribution function and its first `N − 1` derivatives at `x`, for `N` ≥ 2.
    pub(crate) fn derivatives<const N: usize>(&self, x: f64) -> [f64; N] {
        let z = self.score(x);
        let scale = self.deviation.recip();
        let mut series = [0.0; N];
        series[0] = standard_cdf(z);
        series[1] = standard_pdf(z) * scale;
        // Hermite's recurrence.
        for n in 2..series.len() {
            series[n] = -(z * series[n - 1] + (n - 2) as f64 * scale * series[n - 2]) * scale;
        }
        series
    }

    /// ∫ P(X > x) dx and ∫ (x − `from`)·P(X > x) dx over `length` above `from`.
    pub(crate) fn tail_integrals(&self, from: f64, length: f64) -> [f64; 2] {
        let (z, width) = (self.score(from), length / self.deviation);
        if width < 0.25 {
            // The closed form cancels over a short stretch, where Gauss–Legendre is exact enough.
            const RULE: [(f64, f64); 2] = [
                (0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
                (0.861_136_311_594_052_6, 0.347_854_845_137_453_9),
            ];
            let mut sums = [0.0; 2];
            for (node, weight) in RULE {
                for u in [0.5 - 0.5 * node, 0.5 + 0.5 * node] {
                    let mass = 0.5 * weight * length * standard_cdf(-z - u * width);
                    sums = [sums[0] + mass, sums[1] + mass * u * length];
                }
            }
            return sums;
        }
        let ([first, second], [far_first, far_second]) = (excess(z), excess(z + width));
        [
            self.deviation * (first - far_first),
            self.deviation.powi(2) * (second - far_second - width * far_first),
        ]
    }

    /// The law of −X.
    pub(crate) fn negated(&self) -> Self {
        Self {
            start: -self.start,
            shift: -self.shift,
            ..*self
        }
    }
}

/// E (Z − z)⁺ and E ((Z − z)⁺)²/2.
fn excess(z: f64) -> [f64; 2] {
    let tail = standard_cdf(-z);
    let first = standard_pdf(z) - z * tail;
    [first, 0.5 * (tail - z * first)]
}
