//! A congestion control written against the public trait alone.

use std::sync::{Arc, Mutex};

use tss::{
    Acknowledgment, Congestion, CongestionControl, Ensemble, Error, Summary, Tcp, Traffic,
    TransferSize, Transfers, Window,
};

use crate::networks::{assert_near, group, link, run, single};

/// A fixed window and pace, which keeps the delivery rates that it is told.
#[derive(Clone)]
struct Fixed {
    window: f64,
    pace_pps: Option<f64>,
    rates_pps: Arc<Mutex<Vec<f64>>>,
}

impl std::fmt::Debug for Fixed {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        panic!("nothing may rest on this text")
    }
}

fn fixed(window: f64, pace_pps: Option<f64>) -> Fixed {
    Fixed {
        window,
        pace_pps,
        rates_pps: Arc::default(),
    }
}

impl CongestionControl for Fixed {
    const MEASURES_DELIVERY_RATE: bool = true;

    fn label(&self) -> String {
        format!("fixed {} {}", self.window, self.pace_pps.unwrap_or(0.0))
    }

    fn on_acknowledgment(&mut self, window: &mut Window, acknowledgment: &Acknowledgment) {
        window.set_packets(self.window);
        if acknowledgment.time_s() > 5.0 {
            self.rates_pps
                .lock()
                .unwrap()
                .extend(acknowledgment.delivery_rate_pps());
        }
    }

    fn on_congestion(&mut self, _: &mut Window, _: &Congestion) {}

    fn pacing_rate_pps(&self) -> Option<f64> {
        self.pace_pps
    }
}

/// On a link of 10,000 packets a second, which holds 1,001 in its round trip.
fn ensemble(control: &Fixed) -> Ensemble {
    let link = link("a", "b", 1e4, 5000).with_delay(0.05);
    let scenario = single(20.0, link, group(Tcp::new(control.clone())));
    Ensemble::new(&scenario)
        .with_warmup(5.0)
        .with_replications(2)
}

#[test]
fn the_window_the_pace_or_the_link_sets_the_rate_and_the_samples_show_it() {
    let cases = [
        (fixed(3000.0, None), 1e4, 1999.0),
        (fixed(3000.0, Some(2e4)), 1e4, 1999.0),
        (fixed(3000.0, Some(7000.0)), 7000.0, 0.0),
        (fixed(500.0, Some(9000.0)), 500.0 / 0.1001, 0.0),
    ];
    for (control, rate_pps, queue) in cases {
        for step_s in [0.025, 0.001] {
            let summary = ensemble(&control).with_step(step_s).run().unwrap();
            assert_near(summary.groups()[0].goodput_pps().mean(), rate_pps, 0.005);
            assert!((summary.links()[0].mean_queue().mean() - queue).abs() < 1.0);
        }
        let rates_pps = control.rates_pps.lock().unwrap();
        assert!(rates_pps.len() > 100);
        rates_pps
            .iter()
            .for_each(|&sample| assert_near(sample, rate_pps, 0.01));
    }
}

#[test]
fn it_carries_finite_transfers() {
    let transfers = Transfers::new(0.5, TransferSize::Fixed { packets: 502 });
    let flows = group(Tcp::new(fixed(1e4, Some(1000.0)))).with_transfers(transfers);
    let summary = run(
        &single(200.0, link("a", "b", 1e6, 100).with_delay(0.05), flows),
        0.0,
        2,
    );
    // A round trip for the initial window, 499 gaps of a millisecond, and the last one's round trip.
    let times_s = summary.groups()[0].transfers().unwrap().completion_time_s();
    assert_near(times_s.mean(), 0.1 + 0.499 + 0.1, 0.001);
}

#[test]
fn a_window_or_a_pace_that_is_no_number_is_an_error() {
    for control in [
        fixed(f64::NAN, None),
        fixed(10.0, Some(f64::NAN)),
        fixed(10.0, Some(0.0)),
    ] {
        let error = ensemble(&control).run().unwrap_err();
        assert!(
            matches!(error, Error::InGroup { cause, .. } if matches!(*cause, Error::NotPositive { .. }))
        );
    }
}

#[test]
fn its_label_tells_scenarios_and_shards_apart() {
    let traffic = |window| Traffic::from(Tcp::new(fixed(window, None)));
    assert!(traffic(5.0) == traffic(5.0) && traffic(5.0) != traffic(6.0));
    let shard = |index, window| ensemble(&fixed(window, None)).run_shard(index, 2).unwrap();
    assert!(Summary::merge([shard(1, 5.0), shard(2, 5.0)]).is_ok());
    let error = Summary::merge([shard(1, 5.0), shard(2, 6.0)]).unwrap_err();
    assert!(matches!(
        error,
        Error::ForeignShard {
            differs: "scenario",
            ..
        }
    ));
}
