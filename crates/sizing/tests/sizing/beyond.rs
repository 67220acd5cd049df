//! Beyond the trace: rarer losses, and the next capture.

use sizing::traces::Trace;
use sizing::{Buffer, Caution, LossCurve, Question};

use crate::{packets, size, sources, stretches};

#[test]
#[ignore = "slow"]
fn slow_a_short_trace_foretells_what_a_long_one_needs() {
    // The example `extrapolation` does this at five times the lengths, and 97% are within bounds.
    let (mut within, mut all) = (0, 0);
    for source in sources::all() {
        let long = source.trace(1_000_000, 0);
        let question = Question::buffer(source.link(&long), 1e-4);
        let needed = size(&long, question.clone()).capacity as f64;
        let ratio =
            |seed| size(&source.trace(20_000, seed), question.clone()).capacity as f64 / needed;
        let mut ratios = [1, 2, 3, 4, 5].map(ratio);
        ratios.sort_by(f64::total_cmp);
        assert!(
            (0.8..=1.5).contains(&ratios[2]),
            "{}, {}: {ratios:?}",
            source.kind,
            source.name
        );
        within += ratios
            .iter()
            .filter(|ratio| (0.8..=1.5).contains(*ratio))
            .count();
        all += ratios.len();
    }
    assert!(100 * within >= 85 * all, "{within} of {all}");
}

#[test]
fn far_out_the_capacity_follows_the_decay_rate_of_m_d_1() {
    // At load ρ, each place divides the loss by the z > 1 that has ρ (z − 1) = ln z.
    let z = (0..100).fold(2.0_f64, |z, _| 1.0 + z.ln() / 0.5);
    let source = &sources::all()[0];
    let trace = source.trace(200_000, 1);
    let [near, far] = [1e-8, 1e-28]
        .map(|loss| size(&trace, Question::buffer(source.link(&trace), loss)).capacity);
    let ratio = (far - near) as f64 / (1e20_f64.ln() / z.ln());
    assert!((0.8..=1.5).contains(&ratio), "{ratio}");
}

#[test]
fn the_curve_continues_the_replay_and_agrees_with_the_buffers() {
    for source in sources::all() {
        let trace = source.trace(20_000, 7);
        let link = source.link(&trace);
        let curve = LossCurve::new(&trace, link, Question::buffer(link, 0.0).unwrap()).unwrap();
        let mut before = None;
        for losses in [10.0, 9.9, 7.0, 3.0, 1.0, 0.1, 1e-3, 1e-200] {
            let target = losses / 20_000.0;
            let sized = size(&trace, Question::buffer(link, target));
            let answer = &sized.streams[0];
            assert_eq!(answer.is_extrapolated(), losses < 10.0);
            assert!(
                sized.capacity >= answer.replay.capacity.max(before.unwrap_or(0)),
                "{}",
                source.name
            );
            if losses == 9.9 {
                assert!(
                    sized.capacity <= answer.replay.capacity + 1 + sized.capacity / 50,
                    "{}: {answer:?}",
                    source.name
                );
            }
            assert!(
                sized.loss_probability <= target * (1.0 + 1e-9),
                "{}: {answer:?}",
                source.name
            );
            let on_curve = curve.loss(Buffer::Packets(sized.capacity)).unwrap();
            assert!(on_curve == sized.loss_probability || (losses == 10.0 && on_curve <= target));
            assert!(
                sized.safe_capacity >= Some(sized.capacity)
                    && sized.capacity_bytes >= answer.replay.capacity_bytes
            );
            before = Some(sized.capacity);
        }
    }
}

fn bursts(sizes: impl IntoIterator<Item = usize>) -> Trace {
    let starts =
        (0..).map(|burst| 100.0 * f64::from(burst) + 40.0 * (f64::from(burst) * 2.4).sin());
    Trace::from_times(&Vec::from_iter(
        starts
            .zip(sizes)
            .flat_map(|(start, size)| vec![start; size]),
    ))
    .unwrap()
}

#[test]
fn what_cannot_be_extrapolated_says_so() {
    let cautions = |trace: &Trace| {
        size(trace, Question::buffer(packets(400.0), 1e-9))
            .streams
            .remove(0)
            .cautions
    };
    let lone = bursts([1, 2, 1, 3000, 1, 1, 2, 1]);
    assert!(matches!(
        cautions(&lone)[..],
        [Caution::TooFewBursts { .. }]
    ));
    assert_eq!(
        size(&lone, Question::buffer(packets(1e6), 1e-9)).capacity,
        3000
    );
    let pareto =
        bursts((1..500).map(|rank| (5000.0 * f64::from(rank * 37 % 499 + 1).powf(-0.8)) as usize));
    assert!(cautions(&pareto).contains(&Caution::SelfSimilar));
    let poisson = sources::all()[0].trace(20_000, 1);
    assert!(matches!(
        cautions(&poisson)[..],
        [Caution::Extrapolated { .. }]
    ));
    let swelling = Vec::from_iter(poisson.times().map(|time| time + 5.0 * (time / 10.0).sin()));
    assert!(cautions(&Trace::from_times(&swelling).unwrap()).contains(&Caution::SelfSimilar));
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_safe_capacity_is_enough_for_the_next_stretch() {
    let mut all = Vec::new();
    for (name, trace, lengths) in stretches::public_traces() {
        let cases = lengths
            .iter()
            .flat_map(|&length| [0.3, 0.5, 0.7].map(|load| (length, load)));
        let ratios = Vec::from_iter(
            cases.flat_map(|(length, load)| stretches::ratios(&trace, length, load)),
        );
        assert!(stretches::coverage(&ratios, 1).0 >= 0.8, "{name}");
        all.extend(ratios);
    }
    let (share, median) = stretches::coverage(&all, 1);
    assert!(share >= 0.9 && median <= 2.0, "{share} at {median}");
}
