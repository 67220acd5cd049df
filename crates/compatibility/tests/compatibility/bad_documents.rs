//! Every part of every stored sample, replaced in turn by each kind of bad value.
//!
//! A document must be refused, or else give a value that can be used without a panic or a NaN.

use std::panic::catch_unwind;

use phasetype::{ArrivalProcess, PhaseType};
use serde::de::DeserializeOwned;
use toml::Value;

use crate::stored::sample;

/// TOML's values stand in for JSON's, which have no NaN or infinity.
fn replacements(part: &Value) -> Vec<Value> {
    let mut values = vec![
        Value::from(""),
        Value::Array(vec![]),
        Value::Table(toml::Table::new()),
    ];
    match part {
        Value::Integer(_) | Value::Float(_) => {
            values.extend([-1, 0, i64::MAX].map(Value::from));
            values.extend(
                [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 5e-324, 1e308].map(Value::from),
            );
        }
        Value::Array(items) if !items.is_empty() => {
            values.extend(
                [items[1..].to_vec(), [&items[..], &items[..1]].concat()].map(Value::Array),
            );
        }
        _ => {}
    }
    values
}

/// Each change of one part, with the path to it.
fn changes(part: &Value, path: &str, visit: &mut dyn FnMut(String, Value)) {
    for value in replacements(part) {
        visit(format!("{path} = {value}"), value);
    }
    match part {
        // The later items of a long list are like the first.
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate().take(8) {
                changes(item, &format!("{path}[{index}]"), &mut |change, value| {
                    let mut whole = part.clone();
                    whole[index] = value;
                    visit(change, whole);
                });
            }
        }
        Value::Table(fields) => {
            for (key, field) in fields {
                changes(field, &format!("{path}.{key}"), &mut |change, value| {
                    let mut whole = part.clone();
                    whole[key] = value;
                    visit(change, whole);
                });
            }
        }
        _ => {}
    }
}

/// `measure` uses the value, and gives `None` if that is refused.
fn sweep<T: DeserializeOwned>(name: &str, measure: fn(T) -> Option<f64>) {
    let document: Value = serde_json::from_str(&sample(name)).unwrap();
    assert!(measure(document.clone().try_into().unwrap()).is_some());
    let mut faults = Vec::new();
    changes(&document, name, &mut |change, document| {
        let is_number = !change.ends_with("nan") && !change.ends_with("inf");
        match catch_unwind(|| document.try_into().map(measure)) {
            Ok(Err(_)) => {}
            Ok(Ok(result)) if is_number && result.is_none_or(f64::is_finite) => {}
            outcome => faults.push(format!("{change}: {outcome:?}")),
        }
    });
    assert!(faults.is_empty(), "{faults:#?}");

    for opening in ["[", r#"{"initial":"#, r#"{"unknown":["#, r#"{"links":["#] {
        assert!(serde_json::from_str::<T>(&opening.repeat(20_000)).is_err());
    }
}

#[test]
fn distributions_and_processes() {
    sweep("distribution-1.json", |time: PhaseType| {
        Some(time.scv() + time.quantile(0.5).ok()?)
    });
    sweep("arrival-process-1.json", |process: ArrivalProcess| {
        Some(process.scv())
    });
}

#[test]
fn queues() {
    for name in ["renewal-queue-1.json", "modulated-queue-1.json"] {
        sweep(name, |queue: phph1n::Queue| {
            Some(queue.solve().ok()?.mean_sojourn())
        });
    }
    sweep("slotted-queue-1.json", |queue: discrete::Queue| {
        Some(queue.solve().ok()?.mean_system_time())
    });
    sweep(
        "continuous-queue-1.json",
        |queue: discrete::continuous::Queue| Some(queue.solve().ok()?.mean_sojourn()),
    );
    sweep("fluid-queue-1.json", |queue: fbm::Queue| {
        queue.asymptote(1.0).ok()
    });
    sweep("diffusion-queue-1.json", |queue: diffusion::Queue| {
        Some(queue.stationary().mean() + queue.solve(1.0, 1.0).ok()?.mean())
    });
}

#[test]
fn estimates() {
    sweep("estimate-1.json", |estimate: fbm::Estimate| {
        Some(estimate.ci95())
    });
    sweep("estimate-1.json", |estimate: tss::Estimate| {
        Some(estimate.ci95())
    });
}

#[test]
fn scenarios() {
    sweep("scenario-1.json", |scenario: tss::Scenario| {
        let mut simulation = tss::Simulation::new(&scenario, 1).ok()?;
        for _ in 0..20 {
            simulation.step().ok()?;
        }
        Some(simulation.link("a->b").ok()?.queueing_delay_s())
    });
}

#[test]
fn shards() {
    static SECOND: std::sync::LazyLock<tss::Shard> =
        std::sync::LazyLock::new(|| serde_json::from_str(&sample("shard-1-second.json")).unwrap());
    sweep("shard-1-first.json", |shard: tss::Shard| {
        let summary = tss::Summary::merge([shard, SECOND.clone()]).ok()?;
        let mut total = summary.links()[0].mean_queue().ci95();
        for transfers in summary
            .groups()
            .iter()
            .filter_map(|group| group.transfers())
        {
            total += transfers.quantile(0.5).ok()?;
        }
        for series in summary.series() {
            total += [series.ci95(), series.quantile(0.5).ok()?]
                .concat()
                .iter()
                .sum::<f64>();
        }
        Some(total)
    });
}
