//! Inversion of known pairs.

use diffusion::laplace::{Euler, Inverter, Node, Stehfest};
use diffusion::{Complex64, Error, Queue};

use crate::cases::assert_near;

type Pair = (&'static str, fn(Complex64) -> Complex64, fn(f64) -> f64);

const SMOOTH: [Pair; 6] = [
    ("one", |s| s.inv(), |_| 1.0),
    ("ramp", |s| s.powi(-2), |t| t),
    ("decay", |s| (s + 1.0).inv(), |t| (-t).exp()),
    (
        "singular",
        |s| s.sqrt().inv(),
        |t| (std::f64::consts::PI * t).sqrt().recip(),
    ),
    (
        "logarithm",
        |s| -s.ln() / s,
        |t| t.ln() + 0.577_215_664_901_532_9,
    ),
    (
        "first passage",
        |s| (-s.sqrt()).exp() / s,
        |t| libm::erfc(0.5 / t.sqrt()),
    ),
];

fn check(inverter: impl Inverter, (name, transform, original): Pair, time: f64, tolerance: f64) {
    let found = inverter.invert(transform, time).unwrap();
    assert_near!(found.value(), original(time), tolerance, (name, time));
    assert_near!(
        found.value(),
        original(time),
        3.0 * found.error_estimate(),
        (name, time)
    );
    assert!(
        found.error_estimate() < 10.0 * tolerance,
        "{name} at {time}"
    );
}

#[test]
fn both_methods_invert_smooth_functions_and_know_their_error() {
    for pair in SMOOTH {
        for time in [0.1, 1.0, 2.5] {
            check(Euler::default(), pair, time, 1e-9);
            check(Stehfest::default(), pair, time, 1e-5);
        }
    }
}

#[test]
fn euler_follows_an_oscillation_given_the_terms() {
    let sine: Pair = ("sine", |s| (s * s + 1.0).inv(), f64::sin);
    check(Euler::default(), sine, 10.0, 1e-9);
    check(Euler::new(32 + 96).unwrap(), sine, 300.0, 1e-9);
    assert!(
        Stehfest::default()
            .invert(sine.1, 10.0)
            .unwrap()
            .error_estimate()
            > 0.01
    );
}

#[test]
fn stehfest_has_the_published_weights_and_real_nodes() {
    let rule = Stehfest::new(6).unwrap();
    for (node, weight) in rule
        .nodes()
        .iter()
        .zip([1.0, -49.0, 366.0, -858.0, 810.0, -270.0])
    {
        assert_near!(node.weight().re / 2.0_f64.ln(), weight, 1e-12, node);
        assert_eq!(node.point().im, 0.0);
    }
    assert_eq!(Stehfest::default().nodes().len(), 16);
}

fn check_degenerate_cases(inverter: impl Inverter) {
    let zero = inverter.invert(|_| Complex64::ZERO, 1.0).unwrap();
    assert_eq!((zero.value(), zero.error_estimate()), (0.0, 0.0));
    assert_eq!(
        inverter.invert(|s| s.inv(), 0.0),
        Err(Error::InversionAtZero)
    );
    for time in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            inverter.invert(|s| s.inv(), time),
            Err(Error::InvalidTime { .. })
        ));
    }
    for value in [
        Complex64::new(f64::NAN, 0.0),
        Complex64::new(1.0, f64::NAN),
        f64::INFINITY.into(),
        f64::MAX.into(),
    ] {
        assert!(matches!(
            inverter.invert(|_| value, 1.0),
            Err(Error::TransformNotFinite { .. })
        ));
    }
}

#[test]
fn degenerate_cases_get_an_answer_or_an_error() {
    check_degenerate_cases(Euler::default());
    check_degenerate_cases(Stehfest::default());
    for terms in [0, 2, 15, 22, usize::MAX] {
        assert_eq!(
            Stehfest::new(terms),
            Err(Error::InvalidStehfestTerms { terms })
        );
    }
    for terms in [0, 19, usize::MAX] {
        assert_eq!(Euler::new(terms), Err(Error::InvalidEulerTerms { terms }));
    }
}

/// Abate and Valkó's fixed Talbot rule, as a caller might add it.
struct Talbot([Vec<Node>; 2]);

impl Talbot {
    fn rule(terms: u32) -> Vec<Node> {
        let radius = 0.4 * f64::from(terms);
        let curved = (1..terms).map(|k| {
            let angle = std::f64::consts::PI * f64::from(k) / f64::from(terms);
            let cotangent = angle.tan().recip();
            let point = radius * angle * Complex64::new(cotangent, 1.0);
            let slope = Complex64::new(1.0, angle * (1.0 + cotangent * cotangent) - cotangent);
            Node::new(point, 0.4 * slope * point.exp())
        });
        curved
            .chain([Node::new(radius.into(), (0.2 * radius.exp()).into())])
            .collect()
    }
}

impl Inverter for Talbot {
    fn nodes(&self) -> &[Node] {
        &self.0[0]
    }

    fn check_nodes(&self) -> &[Node] {
        &self.0[1]
    }
}

#[test]
fn another_crate_can_add_a_method() {
    let talbot = Talbot([20, 16].map(Talbot::rule));
    check(&talbot as &dyn Inverter, SMOOTH[2], 1.0, 1e-10);
    // Its contour would cut through the poles of a queue.
    let queue = Queue::new(1.0, 1.0, 1.0, 1.0, 5).unwrap();
    assert_eq!(
        queue.with_inverter(talbot).unwrap_err(),
        Error::InvalidNodes
    );
}
