//! TCP Vegas (Brakmo and Peterson, 1995), as an example of a congestion control of your own.
//!
//! `cargo run --release -p teletraffic-tss --example vegas`

use tss::{
    Acknowledgment, Congestion, CongestionControl, Ensemble, Error, FlowGroup, Link, LinkSummary,
    Rate, Route, Scenario, Tcp, Window,
};

/// Each flow tries to keep between this many packets of its own in the queue.
const FEWEST_QUEUED: f64 = 2.0;
const MOST_QUEUED: f64 = 4.0;

#[derive(Debug, Clone)]
struct Vegas {
    /// The shortest round trip so far, and in this round.
    shortest_s: f64,
    this_round_s: f64,
    round_ends_s: f64,
}

impl CongestionControl for Vegas {
    fn label(&self) -> String {
        "vegas".into()
    }

    fn on_acknowledgment(&mut self, window: &mut Window, acknowledgment: &Acknowledgment) {
        self.shortest_s = self.shortest_s.min(acknowledgment.round_trip_s());
        self.this_round_s = self.this_round_s.min(acknowledgment.round_trip_s());
        if acknowledgment.is_recovering() {
            return;
        }
        let queued = |round_trip_s| window.packets() * (1.0 - self.shortest_s / round_trip_s);
        let (now, this_round) = (
            queued(acknowledgment.round_trip_s()),
            queued(self.this_round_s),
        );
        if now > MOST_QUEUED {
            // Slow start ends at the first sign of a queue.
            window.set_threshold(window.threshold().min(window.packets()));
        }
        window.slow_start(acknowledgment.packets());
        if acknowledgment.time_s() < self.round_ends_s {
            return;
        }
        if this_round > MOST_QUEUED {
            window.reduce_to(window.packets() - 1.0);
        } else if this_round < FEWEST_QUEUED {
            window.set_packets(window.packets() + 1.0);
        }
        self.round_ends_s = acknowledgment.time_s() + self.this_round_s;
        self.this_round_s = f64::INFINITY;
    }

    fn on_congestion(&mut self, window: &mut Window, congestion: &Congestion) {
        window.reduce_to(congestion.flight() / 2.0);
    }
}

/// Runs this many flows on a link of 1,000 packets a second, with a round trip of 111 ms.
fn run(flows: usize, step_s: f64) -> Result<LinkSummary, Error> {
    let vegas = Tcp::new(Vegas {
        shortest_s: f64::INFINITY,
        this_round_s: f64::INFINITY,
        round_ends_s: 0.0,
    });
    let link = Link::new("a", "b", Rate::PacketsPerSecond(1000.0), 200).with_delay(0.055);
    let group = FlowGroup::new("vegas", vegas, Route::path(["a", "b"])).with_count(flows);
    let scenario = Scenario::builder(60.0)
        .with_link(link)
        .with_group(group)
        .build()?;
    let ensemble = Ensemble::new(&scenario).with_step(step_s).with_warmup(20.0);
    Ok(ensemble.with_replications(4).run()?.link("a->b")?.clone())
}

fn main() -> Result<(), Error> {
    for flows in [1, 4, 16] {
        let link = run(flows, 0.025)?;
        let (utilization, queue) = (link.utilization().mean(), link.mean_queue().mean());
        println!("{flows:2} flows: utilization {utilization:.3}, mean queue {queue:.1}");
    }
    Ok(())
}

#[test]
fn it_fills_the_link_with_a_short_queue_and_no_loss() -> Result<(), Error> {
    for (flows, step_s) in [(1, 0.025), (1, 0.001), (4, 0.025), (4, 0.001)] {
        let link = run(flows, step_s)?;
        assert!(link.utilization().mean() > 0.999);
        assert_eq!(link.loss_ratio().mean(), 0.0);
        let queued = link.mean_queue().mean() / flows as f64;
        assert!(
            (FEWEST_QUEUED - 1.0..MOST_QUEUED + 1.0).contains(&queued),
            "{queued}"
        );
    }
    Ok(())
}
