//! Small networks that many tests use.

use rand::{Rng, RngExt};
use tss::{
    Ensemble, Feedback, FlowGroup, Link, NewReno, Probe, Rate, Route, Scenario, Source, Summary,
    Traffic, Udp,
};

/// Hides from the engine what its source is.
#[derive(Debug, Clone)]
pub struct Wrapper<S>(pub S);

impl<S: Source> Source for Wrapper<S> {
    fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u64 {
        self.0.step(feedback, rng)
    }

    fn window(&self) -> f64 {
        self.0.window()
    }

    fn timeouts(&self) -> u64 {
        self.0.timeouts()
    }
}

pub fn log_uniform(rng: &mut impl Rng, low: f64, high: f64) -> f64 {
    rng.random_range(low.ln()..high.ln()).exp()
}

pub fn link(from: &str, to: &str, rate_pps: f64, buffer: usize) -> Link {
    Link::new(from, to, Rate::PacketsPerSecond(rate_pps), buffer)
}

/// A group named `flows` from a to b.
pub fn group(source: impl Into<Traffic>) -> FlowGroup {
    FlowGroup::new("flows", source, Route::shortest("a", "b"))
}

pub fn udp(rate_pps: f64, scv: f64) -> Udp {
    Udp::new(rate_pps, scv).unwrap()
}

pub fn single(duration_s: f64, link: Link, group: FlowGroup) -> Scenario {
    Scenario::builder(duration_s)
        .with_link(link)
        .with_group(group)
        .build()
        .unwrap()
}

/// NewReno flows on one link of 1,000 packets a second, with a round trip of 0.2 s.
pub fn bottleneck(duration_s: f64, flows: usize) -> Scenario {
    let group = group(NewReno::new())
        .with_count(flows)
        .with_start_spread(1.0);
    single(
        duration_s,
        link("a", "b", 1000.0, 500).with_delay(0.1),
        group,
    )
}

pub fn queue_probe() -> Probe {
    Probe::Queue("a->b".into())
}

pub fn run(scenario: &Scenario, warmup_s: f64, replications: u64) -> Summary {
    Ensemble::new(scenario)
        .with_warmup(warmup_s)
        .with_replications(replications)
        .run()
        .unwrap()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, relative: f64) {
    let error = found / expected - 1.0;
    assert!(
        error.abs() <= relative,
        "{found} is {:+.1}% from {expected}",
        100.0 * error
    );
}
