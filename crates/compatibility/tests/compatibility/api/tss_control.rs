//! A congestion control, a discipline that decides at the head, and steering a simulation.

use tss::rand::Rng;
use tss::{
    Acknowledgment, Congestion, CongestionControl, Departures, Discipline, Ensemble, Error,
    FlowGroup, Link, NewReno, Offer, Rate, Route, Scenario, Simulation, Source, Tcp, Traffic, Udp,
    Verdict, Warning, Window,
};

use crate::{Outcome, assert_within};

/// Paces at 400 packets a second, with a window that never limits that.
#[derive(Debug, Clone)]
struct Paced;

impl CongestionControl for Paced {
    const MEASURES_DELIVERY_RATE: bool = true;

    fn label(&self) -> String {
        "paced".into()
    }

    fn on_acknowledgment(&mut self, window: &mut Window, acknowledgment: &Acknowledgment) {
        assert!(acknowledgment.marked() <= acknowledgment.packets());
        assert!(
            acknowledgment.round_trip_s() > 0.1 && acknowledgment.smoothed_round_trip_s() > 0.1
        );
        assert!(
            acknowledgment
                .delivery_rate_pps()
                .is_some_and(|pps| pps < 450.0)
        );
        assert!(acknowledgment.time_s() > 0.1 && acknowledgment.in_flight() <= 100);
        if !acknowledgment.is_recovering() {
            window.set_threshold(100.0);
            let left: f64 = window.slow_start(acknowledgment.packets());
            window.set_packets((window.packets() + left).min(window.threshold()));
        }
    }

    fn on_congestion(&mut self, window: &mut Window, congestion: &Congestion) {
        assert!(congestion.is_mark() && !congestion.is_timeout() && congestion.time_s() > 0.1);
        window.reduce_to(congestion.flight().max(window.packets()));
    }

    fn pacing_rate_pps(&self) -> Option<f64> {
        Some(400.0)
    }
}

/// Marks every packet as it leaves, from the fifth second on, in each of two queues.
#[derive(Debug, Clone)]
struct LateMarks;

impl Discipline for LateMarks {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, _: &mut R) -> Verdict {
        assert!(offer.time_s() >= 0.0 && offer.waiting_s() >= 0.0);
        assert_eq!(offer.markable(), offer.arrivals());
        Verdict::default()
    }

    fn dequeue<R: Rng + ?Sized>(&mut self, departures: &Departures, _: &mut R) -> Verdict {
        assert!(departures.shortest_wait_s() <= departures.longest_wait_s());
        assert!(departures.packets() > 0 && departures.queue() < 100 && departures.step_s() > 0.0);
        let late = u64::from(departures.time_s() >= 5.0);
        Verdict::default().with_marked(late * departures.markable())
    }

    fn queues(&self) -> usize {
        2
    }

    fn label(&self) -> String {
        "late marks".into()
    }
}

fn link() -> Link {
    Link::new("a", "b", Rate::PacketsPerSecond(1000.0), 100).with_delay(0.05)
}

fn flows(name: &str, source: impl Into<Traffic>) -> FlowGroup {
    FlowGroup::new(name, source, Route::path(["a", "b"]))
}

fn scenario(link: Link, group: FlowGroup) -> Result<Scenario, Error> {
    Scenario::builder(10.0)
        .with_link(link)
        .with_group(group)
        .build()
}

#[test]
fn a_paced_tcp_through_a_discipline_that_marks_at_the_head() -> Outcome {
    let tcp = Tcp::new(Paced).with_stack(tss::Stack::classic().with_sack(false));
    assert!(Source::label(&tcp).contains("paced"));
    let scenario = scenario(
        link().with_queue(LateMarks),
        flows("paced", tcp).with_ecn(true),
    )?;
    let mut simulation = Simulation::new(&scenario, 1)?;
    simulation.run_until(10.0)?;
    assert_within(simulation.link("a->b")?.marked() as f64, 2000.0, 0.02);
    assert_within(simulation.group("paced")?.marked() as f64, 1960.0, 0.02);
    Ok(())
}

#[test]
fn steering_a_simulation_without_an_end() -> Outcome {
    let steady = Udp::new(100.0, 0.0)?;
    let scenario = scenario(link(), flows("first", steady.clone()).with_count(2))?;
    let mut simulation = Simulation::new(&scenario, 1)?.without_end();
    simulation.stop_flow("first", 1)?;
    simulation.run_until(10.0)?;
    simulation.start_flow("first", 1)?;
    simulation.add_group(flows("second", steady))?;
    simulation.run_until(20.0)?;
    simulation.stop_group("first")?;
    simulation.run_until(30.0)?;
    simulation.set_link_up("a->b", false)?;
    simulation.run_until(40.0)?;
    assert_within(simulation.link("a->b")?.departures() as f64, 5000.0, 0.01);
    Ok(())
}

#[test]
fn an_approximated_crowd_is_stored_and_warned_of() -> Outcome {
    let link = Link::new("a", "b", Rate::PacketsPerSecond(1e6), 50_000).with_delay(0.05);
    let crowd = scenario(link, flows("crowd", NewReno::new()).with_count(1000))?;
    let crowd = crowd.to_builder().with_approximate_crowds(true).build()?;
    let stored = serde_json::to_value(&crowd)?;
    assert_eq!(stored["approximate_crowds"], true);
    let warnings = Ensemble::new(&serde_json::from_value(stored)?).warnings()?;
    assert_eq!(warnings, [Warning::CrowdsApproximated { links: 1 }]);
    Ok(())
}
