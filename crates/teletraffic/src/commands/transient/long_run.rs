//! The long run of the diffusion, beside that of an exact queue with the same rates and SCVs.

use diffusion::{Queue, Warning};
use phasetype::PhaseType;
use phph1n::Service;
use serde_json::json;

use crate::output::{Report, Table};

/// The most operations to spend on the exact queue: a fraction of a second.
const EXACT_BUDGET: f64 = 2e8;

/// A constant service costs about as much as this many phases, or as one for each arrival during it.
const PHASES_FOR_A_CONSTANT: usize = 50;

pub(super) fn add(report: &mut Report, queue: &Queue) {
    let law = queue.stationary();
    let (empty, loss, mean) = (law.empty_probability(), law.full_probability(), law.mean());
    let ours = json!({
        "empty_probability": empty, "full_probability": loss, "loss_probability": loss, "mean": mean,
    });
    report.json("stationary", ours);
    let exact = exact(queue).map(|it| {
        let (empty, full) = (it.probabilities()[0], it.probabilities()[queue.capacity()]);
        [empty, full, it.loss_probability(), it.mean_number()]
    });
    let object = |[empty, full, loss, mean]: [f64; 4]| {
        json!({
            "empty_time_share": empty, "full_time_share": full,
            "loss_probability": loss, "mean": mean,
        })
    };
    report.json("exact_stationary", exact.map(object));
    let rows = [
        ("Share of time empty", Some(empty)),
        ("Share of time full", None),
        ("Share of arrivals lost", Some(loss)),
        ("Mean (packets)", Some(mean)),
    ];
    let table = Table::of(0..rows.len())
        .column("In the long run", |row| rows[row].0)
        .column("diffusion", |row| rows[row].1)
        .column("exact", |row| exact.map(|values| values[row]));
    report.table(table);
    report.note(match exact {
        Some(_) => "The exact queue has the distributions scv:MEAN,SCV, or a constant. Others with these SCVs differ.",
        None => "No exact queue is solved for this model. `teletraffic queue` gives the share of time full.",
    });
}

/// The diffusion cannot give the time full, which depends on more than two moments.
fn exact(queue: &Queue) -> Option<phph1n::Solution> {
    if queue.warnings().contains(&Warning::CustomHolding) {
        return None;
    }
    let arrivals = PhaseType::from_mean_scv(queue.load().recip(), queue.arrival_scv()).ok()?;
    let (service, phases) = if queue.service_scv() == 0.0 {
        let phases = PHASES_FOR_A_CONSTANT.max(queue.load() as usize);
        (Service::constant(1.0).ok()?, phases)
    } else {
        let times = PhaseType::from_mean_scv(1.0, queue.service_scv()).ok()?;
        (times.clone().into(), times.phases())
    };
    let [a, b] = [arrivals.phases(), phases].map(|phases| phases as f64);
    // The 200 stands for the fixed cost of each level.
    if (a * b * a.max(b) + 200.0) * queue.capacity() as f64 > EXACT_BUDGET {
        return None;
    }
    let exact = phph1n::Queue::general(arrivals, service).ok()?;
    exact.with_capacity(queue.capacity()).ok()?.solve().ok()
}
