use fbm::ChaCha8Rng;
use tss::algebra::Renewal;
use tss::rand::{Rng, SeedableRng};
use tss::{
    Discipline, Ensemble, Feedback, FlowGroup, Link, Offer, Rate, Route, Scenario, Source, Verdict,
};

use crate::{Outcome, assert_close, assert_within};

/// Implements only what the trait requires.
#[derive(Debug, Clone)]
struct FixedWindow(u64);

impl Source for FixedWindow {
    fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, _: &mut R) -> u64 {
        std::mem::take(&mut self.0) + feedback.acknowledged() + feedback.lost()
    }
}

/// Overrides all that the trait provides.
#[derive(Debug, Clone)]
struct Steady(f64);

impl Source for Steady {
    const REACTIVE: bool = false;

    fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, _: &mut R) -> u64 {
        (self.0 * feedback.step_s()).round() as u64
    }

    fn scv(&self) -> f64 {
        0.1
    }

    fn window(&self) -> f64 {
        7.0
    }

    fn duplicates(&self) -> u64 {
        0
    }

    fn timeouts(&self) -> u64 {
        0
    }

    fn set_rate(&mut self, rate_pps: f64) -> bool {
        self.0 = rate_pps;
        true
    }
}

/// Drops a quarter of the arrivals and marks another.
#[derive(Debug, Clone)]
struct Quarters;

impl Discipline for Quarters {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, _: &mut R) -> Verdict {
        let quarter = offer.arrivals() / 4;
        Verdict::default()
            .with_dropped(quarter)
            .with_marked(quarter)
    }
}

fn one_link(source: impl Source, discipline: impl Discipline) -> Result<Ensemble, tss::Error> {
    let link = Link::new("a", "b", Rate::PacketsPerSecond(1000.0), 500)
        .with_delay(0.1)
        .with_queue(discipline);
    let group = FlowGroup::new("own", source, Route::path(["a", "b"])).with_ecn(true);
    let scenario = Scenario::builder(30.0)
        .with_link(link)
        .with_group(group)
        .build()?;
    Ok(Ensemble::new(&scenario)
        .with_replications(2)
        .with_warmup(10.0))
}

#[test]
fn a_source_and_a_discipline_can_be_written_downstream() -> Outcome {
    // 201 packets fit on the path, so 99 wait.
    let summary = one_link(FixedWindow(300), tss::DropTail)?.run()?;
    assert_within(summary.links()[0].mean_queue().mean(), 99.0, 0.02);

    let summary = one_link(Steady(800.0), Quarters)?.run()?;
    assert_close(summary.links()[0].loss_ratio().mean(), 0.25);
    assert_close(summary.links()[0].mark_ratio().mean(), 0.25);
    assert_close(summary.groups()[0].mean_window().mean(), 7.0);
    Ok(())
}

#[test]
fn a_source_and_a_discipline_can_be_tested_alone() -> Outcome {
    let rng: &mut dyn Rng = &mut ChaCha8Rng::seed_from_u64(1);
    let feedback = Feedback::new(1.0, 0.1, 0.4)?
        .with_acknowledged(5)?
        .with_lost(2)?
        .with_marked(1)?;
    assert_eq!(
        (
            feedback.time_s(),
            feedback.round_trip_s(),
            feedback.marked()
        ),
        (1.0, 0.4, 1)
    );
    assert_eq!(FixedWindow(3).step(&feedback, rng), 10);

    let offer = Offer::new(1, 2, 40, 4, 0.5)?;
    assert_eq!(
        (
            offer.queue(),
            offer.buffer(),
            offer.service(),
            offer.step_s()
        ),
        (1, 2, 4, 0.5)
    );
    let verdict = Quarters.admit(&offer, rng);
    assert_eq!((verdict.dropped(), verdict.marked()), (10, 10));
    Ok(())
}

#[test]
fn poisson_streams_stay_poisson() -> Outcome {
    let (one, two) = (Renewal::new(1.0, 1.0)?, Renewal::new(2.0, 1.0)?);
    for stream in [
        Renewal::merge_asymptotic(&[one, one]),
        Renewal::merge_stationary_interval(&[one, one]),
        Renewal::merge_albin(&[one, one], 4.0)?,
        Renewal::new(8.0, 1.0)?.split(0.25)?,
        // Burke's theorem.
        Renewal::departures(Renewal::new(4.0, 1.0)?, two, 0.5)?,
    ] {
        assert_close(stream.rate(), 2.0);
        assert_close(stream.scv(), 1.0);
    }
    Ok(())
}
