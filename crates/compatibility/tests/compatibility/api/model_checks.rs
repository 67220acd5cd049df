//! What `fbm` says about its own results, and cyclic holding times in `diffusion`.

use std::ops::ControlFlow;

use fbm::rand::SeedableRng;
use fbm::{
    Anomaly, AnomalyKind, Bridge, ChaCha8Rng, CirculantEmbedding, Ensemble, Fit, Generator, Misfit,
    Queue, Sizing, Traffic, Warning,
};

use crate::{Outcome, assert_close};

#[test]
fn a_fit_names_its_anomalies() -> Outcome {
    let mut series = CirculantEmbedding::new(0.8, 1000)?.noise(&mut ChaCha8Rng::seed_from_u64(1));
    series.push(50.0);
    let fit = Fit::whittle(&series)?;
    let anomalies: &[Anomaly] = fit.anomalies();
    assert_eq!(fit.misfit(), Some(Misfit::Anomalies));
    assert_eq!(anomalies[0].kind(), AnomalyKind::Outlier);
    assert_eq!(anomalies[0].indices(), 1000..1001);
    assert_eq!(
        fit.without_anomalies(),
        Some(&Fit::whittle(&series[..1000])?)
    );
    assert_eq!(AnomalyKind::Dropout.to_string(), "dropout");
    assert_eq!(
        serde_json::to_value(&fit)?["anomalies"][0]["kind"],
        "outlier"
    );
    Ok(())
}

#[test]
fn a_short_run_has_warnings() -> Outcome {
    let queue = Queue::new(Traffic::new(0.9, 800.0, 100.0)?, 820.0)?;
    let plan = Ensemble::new(queue, &[500.0])?
        .with_paths(100)
        .with_steps(4096);
    let warnings = plan.warnings(&plan.run()?[0]);
    assert!(
        matches!(warnings[..], [Warning::ShortWarmup { warmup: 1024, needed, .. }] if needed > 1e6)
    );
    let warnings = Bridge::new(queue, 500.0)?.with_steps(4096).warnings();
    assert!(warnings[0].to_string().contains("horizon of 4096"));
    Ok(())
}

#[test]
fn the_asymptote_stands_where_it_is_sufficient() -> Outcome {
    let plan = Bridge::new(Queue::new(Traffic::new(0.5, 0.8, 1.0)?, 1.0)?, 5.0)?;
    let by_buffer: Sizing = plan.sufficient_buffer(0.01, |_| ControlFlow::Continue(()))?;
    let by_rate = plan.sufficient_rate(0.01, |_| ControlFlow::Continue(()))?;
    assert_close(by_buffer.buffer(), 100.0_f64.ln() / 0.4);
    assert_close(by_rate.rate(), 0.8 + 100.0_f64.ln() / 10.0);
    // Siegmund's correction for whole steps.
    let (overflow, expected) = (
        by_buffer.overflow_probability(),
        0.01 * (-0.4 * 0.5826_f64).exp(),
    );
    assert!((overflow.mean() - expected).abs() < 2.0 * overflow.ci95());
    Ok(())
}

#[test]
fn a_barrier_may_hold_for_a_cycle() -> Outcome {
    let retries = diffusion::GeneralPhaseType::new(&[1.0, 0.0], &[[-1.0, 1.0], [0.5, -1.0]])?;
    let queue = diffusion::Queue::new(1.0, 1.0, 1.0, 1.0, 1)?
        .with_general_empty_holding(retries.scaled(3.0)?)?
        .with_general_full_holding(retries)?;
    assert_close(queue.stationary().full_probability(), 0.25);
    Ok(())
}
