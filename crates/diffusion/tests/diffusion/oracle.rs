//! A slow solver to hold the fast one against.
//!
//! It builds the transform from first-passage transforms and the killed Green's function, and
//! inverts the whole of it with one long Euler rule: no Gaussian, window or stationary shortcut.

use diffusion::Complex64;
use diffusion::laplace::{Euler, Inverter};

use crate::cases::{Case, assert_near};

struct Transform<'a> {
    case: &'a Case,
    w: Complex64,
    p: Complex64,
    q: Complex64,
    /// The barrier probabilities, and the rates of leaving the barriers.
    held: [Complex64; 2],
    released: [Complex64; 2],
}

/// 1 − e^(−z).
fn saturation(z: Complex64) -> Complex64 {
    if z.norm() < 1.0 {
        2.0 * (-0.5 * z).exp() * (0.5 * z).sinh()
    } else {
        1.0 - (-z).exp()
    }
}

impl<'a> Transform<'a> {
    fn new(case: &'a Case, s: Complex64) -> Self {
        let (drift, variance) = (case.drift(), case.variance());
        let w = (2.0 * variance * s + drift * drift).sqrt();
        let large = (w + drift.abs()) / variance;
        let small = 2.0 * s / variance / large;
        let (p, q) = if drift > 0.0 {
            (large, small)
        } else {
            (small, large)
        };
        let zeros = [Complex64::ZERO; 2];
        let mut transform = Self {
            case,
            w,
            p,
            q,
            held: zeros,
            released: zeros,
        };

        let survival = [0, 1].map(|side| match &case.holdings[side] {
            Some(holding) => holding.survival_transform(s).unwrap(),
            None => (s + case.rates[side]).inv(),
        });
        let hold = survival.map(|survival| 1.0 - s * survival);
        let [start, low, high] = transform.sources().map(|y| transform.passage(y));
        let [[a, b], [c, d]] = [
            [1.0 - hold[0] * low[0], -hold[1] * high[0]],
            [-hold[0] * low[1], 1.0 - hold[1] * high[1]],
        ];
        let entry =
            [d * start[0] - b * start[1], a * start[1] - c * start[0]].map(|x| x / (a * d - b * c));
        transform.held = [0, 1].map(|side| entry[side] * survival[side]);
        transform.released = [0, 1].map(|side| entry[side] * hold[side]);
        transform
    }

    fn sources(&self) -> [f64; 3] {
        [self.case.initial, 1.0, self.case.capacity as f64 - 1.0]
    }

    /// First passage from y to each barrier.
    fn passage(&self, y: f64) -> [Complex64; 2] {
        let top = self.case.capacity as f64;
        let share =
            |y: f64| saturation((self.p + self.q) * y) / saturation((self.p + self.q) * top);
        [
            (-self.p * y).exp() * share(top - y),
            (-self.q * (top - y)).exp() * share(y),
        ]
    }

    /// The mass in (0, x) of a free particle released at y.
    fn free(&self, x: f64, y: f64) -> Complex64 {
        let Self { p, q, w, .. } = *self;
        if x <= y {
            (-p * (y - x)).exp() * saturation(p * x) / (p * w)
        } else {
            (saturation(p * y) / p + saturation(q * (x - y)) / q) / w
        }
    }

    fn cdf(&self, x: f64) -> Complex64 {
        let [start, low, high] = self.sources().map(|y| {
            let [down, up] = self.passage(y);
            self.free(x, y)
                - down * self.free(x, 0.0)
                - up * self.free(x, self.case.capacity as f64)
        });
        self.held[0] + start + self.released[0] * low + self.released[1] * high
    }
}

#[test]
#[ignore = "slow"]
fn slow_the_default_agrees_with_plain_inversion() {
    // The oracle's cost grows with the Péclet number, and its rounding with the number of jumps.
    let is_within_reach =
        |case: &Case| case.peclet() < 150.0 && case.time * (case.rates[0] + case.rates[1]) < 1e5;
    let mut windowed = 0;
    for case in Case::many(1, 800, 3e4).filter(is_within_reach) {
        let euler = Euler::new(100 + 3 * case.peclet() as usize).unwrap();
        let transforms: Vec<_> = (euler.nodes().iter())
            .map(|node| (node, Transform::new(&case, node.point() / case.time)))
            .collect();
        let invert = |quantity: &dyn Fn(&Transform, Complex64) -> Complex64| -> f64 {
            let terms = transforms
                .iter()
                .map(|(node, at)| node.weight() * quantity(at, node.point()));
            terms.sum::<Complex64>().re / case.time
        };
        let solution = case.solve();
        let held = [0, 1].map(|side| invert(&|at, _| at.held[side]));
        let tolerance = 1e-8 + 1e-10 * case.time * (case.rates[0] + case.rates[1]);
        assert_near!(solution.empty_probability(), held[0], tolerance, case);
        assert_near!(solution.full_probability(), held[1], tolerance, case);
        let share = [0, 1].map(|side| invert(&|at, point| at.held[side] / point));
        assert_near!(
            solution.expected_time_empty() / case.time,
            share[0],
            tolerance,
            case
        );
        assert_near!(
            solution.expected_time_full() / case.time,
            share[1],
            tolerance,
            case
        );
        for x in case.levels().into_iter().step_by(2) {
            assert_near!(
                solution.cdf(x).unwrap(),
                invert(&|at, _| at.cdf(x)),
                tolerance,
                (x, &case)
            );
        }
        windowed += usize::from(case.peclet() > 15.0);
    }
    assert!(windowed > 60);
}
