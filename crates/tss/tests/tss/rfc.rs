//! The TCP's rules, one at a time, against the text of their RFCs.

use std::sync::{Arc, Mutex};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tss::{
    Acknowledgment, Congestion, CongestionControl, Cubic, Discipline, Feedback, NewReno, Offer,
    Simulation, Source, Tcp, TransferSize, Transfers, Verdict, Window,
};

use crate::networks::{group, link, single};

const ROUND_TRIP_S: f64 = 0.1;

/// Drives a source by hand, a millisecond or a round trip at a time.
struct Driver<S> {
    source: S,
    time_s: f64,
}

impl<S: Source> Driver<S> {
    /// A source in slow start with `packets` in flight, a power of two.
    fn with_flight(source: S, packets: u64) -> Self {
        let mut driver = Self {
            source,
            time_s: 0.0,
        };
        let mut sent = driver.step(0, 0, 0);
        while sent < packets {
            driver.time_s += ROUND_TRIP_S;
            sent = driver.step(sent, 0, 0);
        }
        driver
    }

    fn step(&mut self, acknowledged: u64, lost: u64, marked: u64) -> u64 {
        let feedback = Feedback::new(self.time_s, 1e-3, ROUND_TRIP_S)
            .and_then(|feedback| feedback.with_acknowledged(acknowledged))
            .and_then(|feedback| feedback.with_lost(lost))
            .and_then(|feedback| feedback.with_marked(marked));
        self.time_s += 1e-3;
        self.source
            .step(&feedback.unwrap(), &mut ChaCha8Rng::seed_from_u64(0))
    }

    /// The time until it sends without being acknowledged.
    fn wait(&mut self) -> f64 {
        let start_s = self.time_s;
        while self.step(0, 0, 0) == 0 {}
        self.time_s - start_s
    }
}

/// Reno, which keeps the congestion that it is told of.
#[derive(Debug, Clone, Default)]
struct Witness(Arc<Mutex<Vec<Congestion>>>);

impl CongestionControl for Witness {
    fn label(&self) -> String {
        "witness".into()
    }

    fn on_acknowledgment(&mut self, window: &mut Window, acknowledgment: &Acknowledgment) {
        window.slow_start(acknowledgment.packets());
    }

    fn on_congestion(&mut self, window: &mut Window, congestion: &Congestion) {
        self.0.lock().unwrap().push(*congestion);
        window.reduce_to(congestion.flight() / 2.0);
    }
}

/// RFC 5681, 3.1.
#[test]
fn a_repeated_timeout_leaves_the_threshold_as_it_is() {
    let mut driver = Driver::with_flight(NewReno::new(), 64);
    driver.step(0, 64, 0);
    for _ in 0..2 {
        driver.wait();
        driver.step(0, 1, 0);
    }
    driver.wait();
    assert_eq!((driver.source.timeouts(), driver.source.window()), (3, 1.0));
    let mut sent = 1;
    let windows = [(); 6].map(|()| {
        sent = driver.step(sent, 0, 0);
        driver.source.window() as u64
    });
    assert_eq!(windows, [2, 4, 8, 16, 32, 32]);
}

/// RFC 5681, equation 4: the last 10 packets of a transfer are lost with a window of 32.
#[test]
fn the_threshold_comes_from_the_flight_and_not_from_the_window() {
    let witness = Witness::default();
    let transfers = Transfers::new(0.01, TransferSize::Fixed { packets: 40 });
    let flows = group(Tcp::new(witness.clone())).with_transfers(transfers);
    let scenario = single(1e4, link("a", "b", 1e6, 100).with_delay(0.05), flows);
    let mut simulation = Simulation::new(&scenario, 0).unwrap();
    while simulation.link("a->b").unwrap().departures() < 30 {
        simulation.step().unwrap();
    }
    simulation.set_link_up("a->b", false).unwrap();
    simulation.run_until(simulation.time_s() + 2.0).unwrap();
    let told = witness.0.lock().unwrap();
    assert!(
        matches!(told[..], [only] if only.is_timeout() && only.flight() == 10.0),
        "{told:?}"
    );
}

/// RFC 5681, 3.2, with limited transmit (RFC 3042).
#[test]
fn the_third_duplicate_resends_and_halves_the_flight() {
    let mut driver = Driver::with_flight(NewReno::new(), 16);
    driver.step(0, 1, 0);
    let sent = [(); 15].map(|()| driver.step(1, 0, 0));
    // 18 are outstanding, and the window is 8 + 3 plus one for each further duplicate.
    assert_eq!(sent, [1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1]);
    assert_eq!(driver.source.window(), 8.0);
}

/// RFC 6582, 3.2, step 3: only the first partial acknowledgment restarts the timer.
#[test]
fn many_losses_in_one_window_end_in_a_timeout() {
    for (losses, timeouts) in [(2, 0), (8, 1)] {
        let mut driver = Driver::with_flight(NewReno::new(), 64);
        driver.step(0, losses, 0);
        let mut sent = driver.step(64 - losses, 0, 0);
        for _ in 0..8 {
            driver.time_s += ROUND_TRIP_S - 1e-3;
            sent = driver.step(sent, 0, 0);
        }
        assert_eq!(driver.source.timeouts(), timeouts);
    }
}

/// RFC 6298, section 5, holds during recovery too.
#[test]
fn the_timer_runs_during_recovery() {
    fn wait_s(source: impl Source) -> f64 {
        let mut driver = Driver::with_flight(source, 256);
        driver.step(0, 1, 0);
        driver.step(3, 0, 0);
        driver.wait()
    }
    for wait_s in [wait_s(NewReno::new()), wait_s(Cubic::new())] {
        assert!((0.199..0.202).contains(&wait_s), "{wait_s}");
    }
}

/// RFC 3168, 6.1.2, and RFC 9438, 4.6.
#[test]
fn marks_at_a_window_of_one_make_the_sender_wait_for_its_timer() {
    fn waits_s(source: impl Source) -> [f64; 3] {
        let mut driver = Driver::with_flight(source, 2);
        let mut sent = driver.step(2, 0, 2);
        while driver.source.window() >= 2.0 {
            sent = driver.step(sent, 0, sent);
        }
        [(); 3].map(|()| {
            assert_eq!(driver.step(1, 0, 1), 0);
            driver.wait()
        })
    }
    for [first_s, second_s, third_s] in [waits_s(NewReno::new()), waits_s(Cubic::new())] {
        assert!(first_s >= 0.199, "{first_s}");
        assert!((second_s / first_s - 2.0).abs() < 0.02 && (third_s / first_s - 4.0).abs() < 0.04);
    }
}

/// RFC 3168, 6.1.2.
#[test]
fn marks_and_losses_in_one_window_halve_it_once() {
    let mut driver = Driver::with_flight(NewReno::new(), 32);
    driver.step(1, 0, 1);
    driver.step(4, 0, 4);
    driver.step(0, 1, 0);
    driver.step(10, 0, 2);
    assert_eq!(driver.source.window(), 16.0);
}

/// RFC 3168, 6.1.5.
#[test]
fn retransmissions_cannot_be_marked() {
    #[derive(Debug, Clone, Default)]
    struct Count(Arc<Mutex<u64>>);
    impl Discipline for Count {
        fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, _: &mut R) -> Verdict {
            *self.0.lock().unwrap() += offer.markable();
            Verdict::default()
        }
    }
    let (count, transfers) = (
        Count::default(),
        Transfers::new(1.0, TransferSize::Fixed { packets: 500 }),
    );
    let link = link("a", "b", 1000.0, 10)
        .with_delay(0.02)
        .with_queue(count.clone());
    let flows = group(Cubic::new())
        .with_ecn(true)
        .with_transfers(transfers)
        .with_stop(10.0);
    let mut simulation = Simulation::new(&single(100.0, link, flows), 0).unwrap();
    simulation.run_until(100.0).unwrap();
    let flows = simulation.group("flows").unwrap();
    assert!(flows.lost() > 50 && flows.delivered().is_multiple_of(500));
    assert_eq!(*count.0.lock().unwrap(), flows.delivered());
}

/// RFC 9438, 4.6: 0.7 of two packets is raised to two after a loss, and not after a mark.
#[test]
fn cubic_keeps_two_packets_after_a_loss() {
    let mut driver = Driver::with_flight(Cubic::new(), 2);
    driver.step(0, 1, 0);
    for _ in 0..3 {
        driver.step(1, 0, 0);
    }
    assert_eq!((driver.source.timeouts(), driver.source.window()), (0, 2.0));

    let mut driver = Driver::with_flight(Cubic::new(), 2);
    driver.step(1, 0, 1);
    assert_eq!(driver.source.window(), 1.4);
}
