//! Each setting of a TCP's stack, and the senders that start on Linux's.

use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tss::{
    Bbr, Codel, Cubic, Dctcp, Discipline, Ensemble, FlowGroup, FqCodel, Link, NewReno, Offer, Pie,
    Route, Scenario, Simulation, Stack, StepMark, Traffic, TransferSize, Transfers, Verdict,
    Warning,
};

use crate::networks::{Wrapper, assert_near, group, link, log_uniform, run, single};

/// 100,000 packets a second, and a round trip of 0.1 s.
fn fast(buffer: usize) -> Link {
    link("a", "b", 1e5, buffer).with_delay(0.05)
}

fn reno(stack: Stack) -> FlowGroup {
    group(NewReno::new().with_stack(stack))
}

fn one_transfer_s(link: Link, stack: Stack, packets: u64) -> f64 {
    let transfers = Transfers::at([1.0], TransferSize::Fixed { packets });
    let summary = run(
        &single(10.0, link, reno(stack).with_transfers(transfers)),
        0.0,
        2,
    );
    let transfers = summary.groups()[0].transfers().unwrap();
    assert_eq!(transfers.completed(), 2);
    transfers.completion_time_s().mean()
}

#[test]
fn a_transfer_takes_the_round_trips_that_its_initial_window_implies() {
    let four = Stack::linux().with_initial_window(4).unwrap();
    for (stack, packets, round_trips) in [
        (Stack::linux(), 1, 1.0),
        (Stack::linux(), 10, 1.0),
        (Stack::linux(), 11, 2.0),
        (Stack::linux(), 69, 3.0),
        (Stack::classic(), 30, 4.0),
        (four, 12, 2.0),
    ] {
        assert_near(
            one_transfer_s(fast(1000), stack, packets),
            0.1 * round_trips,
            0.005,
        );
    }
}

#[test]
fn a_limited_window_sends_that_much_in_each_round_trip() {
    let limited = |packets| Stack::linux().with_max_window(packets).unwrap();
    for (stack, goodput_pps) in [
        (limited(50), 500.0),
        (limited(1).with_delayed_ack(false), 10.0),
        // The receiver waits 40 ms for a second packet.
        (limited(1), 1.0 / 0.14),
    ] {
        let summary = run(&single(100.0, fast(1000), reno(stack)), 10.0, 2);
        assert_near(summary.groups()[0].goodput_pps().mean(), goodput_pps, 0.005);
    }
}

#[test]
fn hystart_leaves_slow_start_before_the_buffer_overflows() {
    let lost = |source: Traffic| {
        let link = link("a", "b", 1e4, 2000).with_delay(0.05);
        run(&single(3.0, link, group(source)), 0.0, 2).links()[0]
            .loss_ratio()
            .mean()
            > 0.0
    };
    let linux = Stack::linux();
    assert!(!lost(Cubic::new().with_stack(linux).into()));
    assert!(lost(
        Cubic::new().with_stack(linux.with_hystart(false)).into()
    ));
    assert!(lost(NewReno::new().with_stack(linux).into()));
    assert!(!lost(
        NewReno::new()
            .with_stack(Stack::classic().with_hystart(true))
            .into()
    ));
}

/// Drops the first packets that it sees.
#[derive(Debug, Clone)]
struct DropFirst(u64);

impl Discipline for DropFirst {
    fn admit<R: Rng + ?Sized>(&mut self, offer: &Offer, _: &mut R) -> Verdict {
        let dropped = self.0.min(offer.arrivals());
        self.0 -= dropped;
        Verdict::default().with_dropped(dropped)
    }
}

/// RFC 8985. The classic stack has no sample yet, and waits a second.
#[test]
fn linux_finds_losses_that_bring_no_duplicate_acknowledgments() {
    let time_s = |stack, packets, lost| {
        one_transfer_s(fast(100).with_queue(DropFirst(lost)), stack, packets)
    };
    // A probe after two round trips, whose acknowledgment shows that the others are lost.
    assert_near(time_s(Stack::linux(), 3, 3), 0.202 + 0.1 + 0.1, 0.01);
    // For a lone packet the timer of a round trip and twice that again comes first.
    assert_near(time_s(Stack::linux(), 1, 1), 0.3 + 0.1, 0.01);
    assert_near(time_s(Stack::classic(), 1, 1), 1.0 + 0.1, 0.01);
}

#[test]
fn bursts_larger_than_the_buffer_lose_packets_on_an_idle_link() {
    let loss = |burst| {
        let stack = Stack::linux()
            .with_max_window(90)
            .unwrap()
            .with_burst(burst)
            .unwrap();
        let link = link("a", "b", 1e4, 25).with_delay(0.05);
        run(&single(60.0, link, reno(stack)), 20.0, 2).links()[0]
            .loss_ratio()
            .mean()
    };
    assert_eq!(loss(1), 0.0);
    assert!(loss(30) > 1e-3);
}

#[test]
fn a_buffer_of_few_offload_bursts_draws_a_warning() {
    let warnings = |buffer, stack| {
        Ensemble::new(&single(1.0, fast(buffer), reno(stack)))
            .warnings()
            .unwrap()
    };
    assert!(matches!(
        warnings(134, Stack::linux())[..],
        [Warning::BufferBelowBursts {
            burst_packets: 45,
            ..
        }]
    ));
    assert_eq!(warnings(135, Stack::linux()), []);
    assert_eq!(warnings(10, Stack::linux().with_burst(1).unwrap()), []);
}

/// Every ten seconds it gives up about 0.2 s and a round trip to measure the round trip.
#[test]
fn bbr_fills_a_link_of_any_rate_with_a_short_queue() {
    for rate_pps in [2e3, 2e4, 2e6] {
        let link = link("a", "b", rate_pps, rate_pps as usize).with_delay(0.05);
        let summary = run(&single(60.0, link, group(Bbr::new())), 9.0, 2);
        let link = &summary.links()[0];
        assert_near(link.utilization().mean(), 1.0 - 0.3 / 10.3, 0.015);
        assert!(link.queueing_delay_s().mean() < 0.01 && link.loss_ratio().mean() == 0.0);
    }
}

#[test]
fn a_wrapped_linux_sender_behaves_as_the_plain_one() {
    let cubic = Cubic::new().with_stack(Stack::linux());
    let queue = |source: Traffic| {
        let link = link("a", "b", 2000.0, 200).with_delay(0.05);
        let flows = group(source).with_count(8).with_start_spread(1.0);
        run(&single(100.0, link, flows), 20.0, 8).links()[0]
            .mean_queue()
            .mean()
    };
    assert_near(
        queue(Wrapper(cubic.clone()).into()),
        queue(cubic.into()),
        0.03,
    );
}

fn random_stack(rng: &mut ChaCha8Rng) -> Stack {
    let mut stack = [Stack::classic(), Stack::linux(), Stack::linux()][rng.random_range(0..3)];
    for setting in 0..6 {
        let (on, packets) = (rng.random(), log_uniform(rng, 1.0, 60.0) as usize);
        stack = match setting {
            _ if rng.random_bool(0.7) => stack,
            0 => stack.with_initial_window(packets).unwrap(),
            1 => stack.with_max_window(packets).unwrap(),
            2 => stack.with_burst(packets).unwrap(),
            3 => stack.with_delayed_ack(on),
            4 => stack.with_sack(on),
            _ => stack.with_hystart(on),
        };
    }
    stack
}

#[test]
fn every_transfer_arrives_whole_on_any_stack_sender_and_queue() {
    for seed in 0..600 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let link = link(
            "a",
            "b",
            log_uniform(rng, 300.0, 1e5),
            log_uniform(rng, 3.0, 300.0) as usize,
        )
        .with_delay(log_uniform(rng, 0.01, 0.1))
        .with_loss_probability([0.0, 0.001, 0.05][rng.random_range(0..3)]);
        let link = match rng.random_range(0..5) {
            0 => link.with_queue(StepMark::new(2.0).unwrap()),
            1 => link.with_queue(Codel::default()),
            2 => link.with_queue(FqCodel::default()),
            3 => link.with_queue(Pie::default()),
            _ => link,
        };
        let stack = random_stack(rng);
        let source: Traffic = match rng.random_range(0..4) {
            0 => NewReno::new().with_stack(stack).into(),
            1 => Cubic::new().with_stack(stack).into(),
            2 => Bbr::new().with_stack(stack).into(),
            _ => Dctcp::new().with_stack(stack).into(),
        };
        let packets = log_uniform(rng, 1.0, 300.0) as u64;
        let transfers = Transfers::at([0.0, 0.05, 3.0], TransferSize::Fixed { packets });
        let flows = FlowGroup::new("flows", source, Route::path(["a", "b"]))
            .with_count(3)
            .with_ecn(rng.random());
        let scenario: Scenario = single(1e4, link, flows.with_transfers(transfers));
        let mut simulation = Simulation::new(&scenario, seed).unwrap();
        let is_done = |simulation: &Simulation| {
            let flows = simulation.group("flows").unwrap();
            simulation.time_s() > 4.0 && flows.active() == 0 && flows.in_flight() == 0
        };
        while !is_done(&simulation) {
            let next = simulation.run_until(simulation.time_s() + 2.0);
            assert!(next.is_ok(), "seed {seed}: {next:?} in {scenario:?}");
        }
        let (flows, link) = (
            simulation.group("flows").unwrap(),
            simulation.link("a->b").unwrap(),
        );
        assert_eq!(
            (flows.sent(), flows.lost()),
            (link.arrivals(), link.lost()),
            "seed {seed}"
        );
        // A needless copy that arrives after its transfer has ended counts as delivered.
        assert!(
            (9 * packets..=9 * (2 * packets)).contains(&flows.delivered()),
            "seed {seed}: {flows:?}"
        );
    }
}
