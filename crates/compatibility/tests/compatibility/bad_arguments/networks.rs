use std::error::Error;

use tss::algebra::Renewal;
use tss::rand::SeedableRng;
use tss::topology::{Demand, Edge, Location, Network, NetworkBuilder, Node};
use tss::{Discipline, Feedback, Offer, Source};

use super::{flows, place, ring, sweep, sweep_reals};

fn pair(edge: Edge) -> NetworkBuilder {
    Network::builder()
        .with_nodes(["a", "b"].map(Node::new))
        .with_edge(edge)
}

#[test]
fn numbers_for_networks() {
    sweep_reals(&[
        |x| Ok(Renewal::merge_asymptotic(&[Renewal::new(x, 2.0)?; 3]).scv()),
        |x| Ok(Renewal::merge_stationary_interval(&[Renewal::new(x, 2.0)?; 3]).scv()),
        |x| {
            Ok(Renewal::merge_stationary_interval(&[
                Renewal::new(x, 0.0)?,
                Renewal::new(1.0, 2.0)?,
            ])
            .scv())
        },
        |x| Ok(Renewal::merge_stationary_interval(&[Renewal::new(1.0, x)?; 3]).scv()),
        |x| Ok(Renewal::merge_albin(&[Renewal::new(x, 2.0)?; 3], 1.0)?.scv()),
        |x| Ok(Renewal::merge_albin(&[Renewal::new(1.0, 2.0)?; 3], x)?.scv()),
        |x| Ok(Renewal::new(1.0, 2.0)?.split(x)?.scv()),
        |x| Ok(Renewal::departures(Renewal::new(x, 1.0)?, Renewal::new(1.0, 1.0)?, 0.5)?.scv()),
        |x| Ok(Renewal::departures(Renewal::new(1.0, 1.0)?, Renewal::new(x, 1.0)?, 0.0)?.scv()),
        |x| Ok(Location::new(x, x)?.distance_km(Location::new(0.0, 180.0)?)),
        |x| place(flows(), ring().with_default_rate(x)),
        |x| place(flows(), ring().with_default_delay(x)),
        |x| place(flows(), ring().with_buffer_time(x)),
        |x| place(flows(), ring().with_packet_bytes(x)),
        |x| place(flows(), pair(Edge::new("a", "b").with_rate(x))),
        |x| place(flows(), pair(Edge::new("a", "b").with_delay(x))),
        |x| place(flows().with_access_delay(x), ring()),
        |x| place(flows().with_start_spread(x), ring()),
        |x| {
            Ok(flows()
                .shared(
                    &ring().build()?,
                    5,
                    &[Demand::new("n0", "n1", x)?, Demand::new("n0", "n1", x)?],
                )?
                .len() as f64)
        },
        |x| {
            Ok(flows()
                .counted(&ring().build()?, &[Demand::new("n0", "n1", x)?])?
                .len() as f64)
        },
        |x| {
            Ok(flows()
                .poisson(&ring().build()?, &[Demand::new("n0", "n1", x)?])?
                .len() as f64)
        },
    ]);
}

/// Sums what each built-in source sends in a few steps of this feedback.
fn sent(feedback: Feedback) -> Result<f64, Box<dyn Error>> {
    fn drive(mut source: impl Source, feedback: Feedback) -> f64 {
        let rng = &mut fbm::ChaCha8Rng::seed_from_u64(1);
        (0..5)
            .map(|_| source.step(&feedback, rng) as f64 + source.window())
            .sum()
    }
    Ok(drive(tss::NewReno::new(), feedback)
        + drive(tss::Cubic::new(), feedback)
        + drive(tss::Udp::new(1e3, 1.0)?, feedback)
        + drive(tss::AdaptiveUdp::new(1.0, 2.0, 0.1, 0.2)?, feedback))
}

fn dropped(offer: Offer) -> Result<f64, Box<dyn Error>> {
    let rng = &mut fbm::ChaCha8Rng::seed_from_u64(1);
    Ok(tss::Red::new(1.0, 5.0, 0.1)?.admit(&offer, rng).dropped() as f64)
}

#[test]
fn feedback_and_offers_made_by_hand() {
    sweep_reals(&[
        |x| sent(Feedback::new(x, 0.1, 0.1)?.with_acknowledged(1)?),
        |x| sent(Feedback::new(1.0, x, 0.1)?.with_acknowledged(1)?),
        |x| sent(Feedback::new(1.0, 0.1, x)?.with_acknowledged(1)?),
        |x| dropped(Offer::new(5, 9, 100, 50, x)?),
    ]);
    sweep(
        &[u64::MAX],
        &[0, 9, tss::MAX_PACKETS],
        &[
            |n| sent(Feedback::new(1.0, 0.1, 0.1)?.with_acknowledged(n)?),
            |n| sent(Feedback::new(1.0, 0.1, 0.1)?.with_lost(n)?),
            |n| sent(Feedback::new(1.0, 0.1, 0.1)?.with_marked(n)?),
            |n| dropped(Offer::new(n, 9, n, n, 0.1)?),
        ],
    );
    sweep(
        &[],
        &[u64::MAX],
        &[|n| dropped(Offer::new(n, n, n, 0, 0.1)?)],
    );
}
