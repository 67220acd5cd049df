//! The Linux stack with its senders and queues, workloads, equal-cost routes and sweeps.

use tss::topology::{Flows, Network};
use tss::{
    Bbr, Codel, Cubic, Dctcp, Ensemble, Error, FlowGroup, FqCodel, Link, NewReno, Pie, Rate, Route,
    Scenario, SizeClassSummary, Stack, StepMark, Sweep, SweepCurve, SweepPoint, TransferSize,
    Transfers, Verdict,
};

use crate::stored::sample;
use crate::{Outcome, assert_close};

/// The same as `samples/scenario-1-linux.toml`.
fn every_option() -> Result<Scenario, Error> {
    let link = |from, to| Link::new(from, to, Rate::PacketsPerSecond(1000.0), 100).with_delay(0.02);
    let tuned = Stack::linux()
        .with_initial_window(4)?
        .with_max_window(64)?
        .with_burst(8)?;
    let tuned = tuned
        .with_delayed_ack(false)
        .with_sack(false)
        .with_hystart(false);
    let in_bytes = TransferSize::CumulativeBytes {
        bytes: vec![0.0, 3e4],
        probabilities: vec![0.0, 1.0],
    };
    let in_packets = TransferSize::Cumulative {
        packets: vec![6.0, 9.0],
        probabilities: vec![0.5, 1.0],
    };
    let old = NewReno::new().with_stack(Stack::classic().with_sack(true));
    Scenario::builder(10.0)
        .with_link(link("a", "b").with_queue(Codel::new(0.01, 0.2)?.with_ecn(false)))
        .with_link(link("b", "c").with_queue(FqCodel::new(Codel::default(), 16)?))
        .with_link(link("c", "d").with_queue(Pie::new(0.02, 0.03, 0.1)?.with_ecn(false)))
        .with_link(link("d", "e").with_queue(StepMark::new(20.0)?))
        .with_group(FlowGroup::new(
            "bbr",
            Bbr::new(),
            Route::equal_cost("a", "e"),
        ))
        .with_group(FlowGroup::new(
            "tuned",
            Cubic::new().with_stack(tuned),
            Route::path(["a", "b"]),
        ))
        .with_group(
            FlowGroup::new("old", old, Route::path(["b", "c"]))
                .with_transfers(Transfers::new(2.0, in_bytes)),
        )
        .with_group(
            FlowGroup::new("incast", Dctcp::new(), Route::path(["d", "e"]))
                .with_count(3)
                .with_transfers(Transfers::at([1.0, 2.0], in_packets).with_size_classes([5])),
        )
        .build()
}

#[test]
fn a_stored_scenario_with_every_option() -> Outcome {
    let expected = every_option()?;
    for text in [sample("scenario-1-linux.toml"), toml::to_string(&expected)?] {
        assert_eq!(toml::from_str::<Scenario>(&text)?, expected);
    }
    assert_eq!(
        expected.groups()[0].stack().map(|stack| stack.name()),
        Some("linux")
    );
    Ok(())
}

#[test]
fn results_name_their_stack_and_class_their_transfers() -> Outcome {
    let summary = Ensemble::new(&every_option()?).with_replications(2).run()?;
    assert_eq!(summary.group("old")?.stack(), Some("classic, sack = true"));
    let classes: Vec<SizeClassSummary<'_>> =
        summary.group("incast")?.transfers().unwrap().size_classes();
    let class = classes[0];
    assert_eq!(
        (
            class.least_packets(),
            class.most_packets(),
            class.completed()
        ),
        (6, None, 12)
    );
    assert!(class.mean_time_s() > 0.04 && class.time_quantile_s(0.5)? > 0.04);
    assert!(class.mean_slowdown() > 1.0 && class.slowdown_quantile(1.0)? > 1.0);
    assert_eq!(
        Verdict::default().with_marked_if_able(3).marked_if_able(),
        3
    );
    Ok(())
}

#[test]
fn a_sweep() -> Outcome {
    let ensemble = Ensemble::new(&every_option()?).with_replications(2);
    let sweep = Sweep::new(&ensemble, "c->d").with_buffers([50, 100]);
    let curve: SweepCurve = sweep
        .with_utilization(0.01)
        .with_loss_ratio(0.5)
        .with_delay(1.0)
        .run()?;
    let smallest: &SweepPoint = curve.smallest().unwrap();
    assert_eq!(
        (smallest.buffer_packets(), smallest.link().name()),
        (50, "c->d")
    );
    assert_eq!(
        (curve.points().len(), curve.flows(), curve.warnings()),
        (2, 1.0, &[][..])
    );
    assert_close(curve.bandwidth_delay_product(), 164.0);
    Ok(())
}

#[test]
fn data_centres() -> Outcome {
    assert_eq!(Network::fat_tree(2)?.build()?.nodes().len(), 7);
    let network = Network::leaf_spine(2, 2, 1)?.build()?;
    let groups = Flows::new(Dctcp::new())
        .with_ecmp(true)
        .random(&network, 1, 1)?;
    assert!(matches!(groups[0].route(), Route::EqualCost { .. }));
    Ok(())
}
