//! CoDel, FQ-CoDel, PIE and marking above a threshold, against what their RFCs imply.

use tss::{
    Codel, Dctcp, Ensemble, FlowGroup, FqCodel, Link, NewReno, Pie, Route, Scenario, Simulation,
    StepMark, Warning,
};

use crate::networks::{assert_near, group, link, run, single, udp};

/// The losses and marks in 20 s of a steady overload.
fn signals(link: Link, ecn: bool) -> (f64, f64) {
    let scenario = single(20.0, link, group(udp(3000.0, 0.0)).with_ecn(ecn));
    let mut simulation =
        Simulation::new(&scenario.to_builder().with_step(0.01).build().unwrap(), 1).unwrap();
    simulation.run_until(20.0).unwrap();
    let link = simulation.link("a->b").unwrap();
    (link.lost() as f64, link.marked() as f64)
}

fn deep() -> Link {
    link("a", "b", 2000.0, 1_000_000)
}

#[test]
fn codel_follows_its_control_law() {
    for (codel, interval_s) in [
        (Codel::default(), 0.1),
        (Codel::new(0.01, 0.3).unwrap(), 0.3),
    ] {
        // The wait passes the target within the first steps.
        let (mut time_s, mut drops) = (0.02 + interval_s, 0.0_f64);
        while time_s < 20.0 {
            drops += 1.0;
            time_s += interval_s / drops.sqrt();
        }
        assert_near(
            signals(deep().with_queue(codel.clone()), false).0,
            drops,
            0.01,
        );
        let (lost, marked) = signals(deep().with_queue(codel.clone()), true);
        assert_eq!(lost, 0.0);
        assert_near(marked, drops, 0.01);
        assert_eq!(
            signals(deep().with_queue(codel.with_ecn(false)), true).1,
            0.0
        );
    }
}

#[test]
fn pie_holds_the_wait_at_its_target() {
    for (rate_pps, load, target_s) in [(2e3, 1.05, 0.015), (2e6, 1.05, 0.015), (2e4, 1.5, 0.04)] {
        let link = link("a", "b", rate_pps, rate_pps as usize)
            .with_queue(Pie::new(target_s, 0.015, 0.15).unwrap());
        let summary = run(
            &single(100.0, link, group(udp(load * rate_pps, 0.0))),
            30.0,
            2,
        );
        assert_near(summary.links()[0].queueing_delay_s().mean(), target_s, 0.05);
        assert_near(
            summary.links()[0].loss_ratio().mean(),
            1.0 - 1.0 / load,
            0.02,
        );
    }
}

/// The default step is 50 ms, which would hold 50,000 of these updates.
#[test]
fn pie_holds_its_target_with_more_updates_than_fit_in_a_step() {
    let link = link("a", "b", 2e4, 20_000).with_queue(Pie::new(0.04, 1e-6, 0.15).unwrap());
    let summary = run(&single(100.0, link, group(udp(3e4, 0.0))), 30.0, 2);
    assert_near(summary.links()[0].queueing_delay_s().mean(), 0.04, 0.05);
    let warnings = summary.warnings();
    assert!(matches!(
        warnings,
        [tss::Warning::UpdatesTooFrequent { .. }]
    ));
}

#[test]
fn fq_codel_gives_a_light_flow_no_wait_and_no_loss() {
    let named =
        |name: &str, rate_pps| FlowGroup::new(name, udp(rate_pps, 0.0), Route::path(["a", "b"]));
    let link = link("a", "b", 2000.0, 1000)
        .with_delay(0.05)
        .with_queue(FqCodel::default());
    let scenario = Scenario::builder(20.0)
        .with_step(0.01)
        .with_link(link)
        .with_groups([named("flood", 5000.0), named("call", 50.0)]);
    let summary = run(&scenario.build().unwrap(), 5.0, 2);
    let call = summary.group("call").unwrap();
    assert_eq!(call.loss_ratio().mean(), 0.0);
    assert_near(call.round_trip_s().mean(), 0.1005, 0.01);
    assert_near(
        summary.group("flood").unwrap().goodput_pps().mean(),
        1950.0,
        0.01,
    );
}

#[test]
fn small_windows_in_several_queues_draw_a_warning() {
    let warnings = |flows| {
        let link = link("a", "b", 1000.0, 1000)
            .with_delay(0.05)
            .with_queue(FqCodel::default());
        Ensemble::new(&single(10.0, link, group(NewReno::new()).with_count(flows)))
            .warnings()
            .unwrap()
    };
    assert_eq!(warnings(8), []);
    assert_eq!(
        warnings(9),
        [Warning::SmallFairShares {
            link: "a->b".into()
        }]
    );
}

/// The queue grows by a third of the arrivals, so the first 3,000 find at most 1,000 waiting.
#[test]
fn a_step_marks_what_finds_more_than_its_threshold_and_drops_nothing() {
    let marking = deep().with_queue(StepMark::new(1000.0).unwrap());
    let (lost, marked) = signals(marking.clone(), true);
    assert_eq!(lost, 0.0);
    assert_near(marked, 60_000.0 - 3000.0, 0.001);
    assert_eq!(signals(marking, false), (0.0, 0.0));
}

/// A threshold above a seventh of the bandwidth-delay product keeps the link full (RFC 8257, 3.1).
#[test]
fn dctcp_fills_the_link_with_a_queue_near_the_threshold() {
    let link = link("a", "b", 1e6, 1000)
        .with_delay(1e-4)
        .with_queue(StepMark::new(65.0).unwrap());
    let summary = run(
        &single(0.5, link, group(Dctcp::new()).with_count(4)),
        0.1,
        2,
    );
    let link = &summary.links()[0];
    assert!(link.utilization().mean() > 0.999 && link.loss_ratio().mean() == 0.0);
    assert_near(link.mean_queue().mean(), 65.0, 0.2);
}
