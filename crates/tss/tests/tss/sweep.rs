//! Sweeps of a buffer, against queues whose answer is known.

use std::ops::ControlFlow;

use tss::{Ensemble, Error, NewReno, Scenario, Sweep};

use crate::networks::{assert_near, group, link, single, udp};

/// One Reno flow, with a bandwidth-delay product of 201 packets.
fn reno() -> Sweep {
    let scenario = single(
        2000.0,
        link("a", "b", 2000.0, 1).with_delay(0.05),
        group(NewReno::new()),
    );
    Sweep::new(
        &Ensemble::new(&scenario)
            .with_warmup(50.0)
            .with_replications(2),
        "a->b",
    )
}

/// The window peaks at the bandwidth-delay product plus the buffer, and falls to half of that. The
/// link is partly idle while the window is below the product.
#[test]
fn one_reno_flow_follows_its_sawtooth() {
    let curve = reno().with_buffers([160, 40, 80, 120]).run().unwrap();
    assert_eq!((curve.flows(), curve.smallest()), (1.0, None));
    assert_near(curve.bandwidth_delay_product(), 201.0, 1e-9);
    for (point, buffer) in curve.points().iter().zip([40, 80, 120, 160]) {
        let least = (1.0 + buffer as f64 / 201.0) / 2.0;
        let (sent, idle) = (1.5 * least * least, (1.0 - least).powi(2) / 2.0);
        assert_eq!(point.buffer_packets(), buffer);
        assert_near(
            point.link().utilization().mean(),
            sent / (sent + idle),
            0.01,
        );
    }
}

#[test]
#[ignore = "slow"]
fn slow_a_limit_on_the_delay_can_leave_no_buffer() {
    let smallest = |delay_s| {
        let curve = reno()
            .with_utilization(0.98)
            .with_delay(delay_s)
            .run()
            .unwrap();
        curve.smallest().map(|point| point.buffer_packets() as f64)
    };
    assert_near(smallest(0.05).unwrap(), 0.6 * 201.0, 0.08);
    assert_eq!(smallest(0.01), None);
}

/// M/M/1 at load 0.95 loses under 1% from a buffer of 34 on, which is beyond the first twenty.
#[test]
#[ignore = "slow"]
fn slow_the_search_goes_beyond_the_first_buffers() {
    let link = link("a", "b", 1000.0, 1).with_service_scv(1.0);
    let scenario = single(2000.0, link, group(udp(950.0, 1.0)));
    let sweep = Sweep::new(&Ensemble::new(&scenario).with_replications(2), "a->b");
    let curve = sweep.with_loss_ratio(0.01).run().unwrap();
    assert_near(curve.smallest().unwrap().buffer_packets() as f64, 34.0, 0.1);
}

#[test]
fn bad_sweeps_are_refused_and_any_can_be_cancelled() {
    let idle = Scenario::builder(1.0)
        .with_link(link("a", "b", 1.0, 1))
        .build()
        .unwrap();
    for (sweep, words) in [
        (reno().with_utilization(98.0), "between 0 and 1"),
        (reno().with_delay(f64::NAN), "the delay"),
        (reno().with_buffers([]), "must not be empty"),
        (reno().with_buffers([usize::MAX]), "above the limit"),
        (Sweep::new(&Ensemble::new(&idle), "b->a"), "no link b->a"),
        (Sweep::new(&Ensemble::new(&idle), "a->b"), "its traffic"),
    ] {
        let error = sweep.run().unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    assert_eq!(
        reno().run_with_progress(|_| ControlFlow::Break(())),
        Err(Error::Cancelled)
    );
}
