//! The result as one JSON object.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use tss::{
    Estimate, GroupSummary, Kernel, LinkSummary, SizeClassSummary, Summary, TransferSummary,
};

use super::selection::Summaries;

/// The quantiles of the completion time that are reported.
pub const QUANTILES: [(&str, f64); 4] = [("p50", 0.5), ("p90", 0.9), ("p95", 0.95), ("p99", 0.99)];

#[derive(Serialize)]
struct Object<'a> {
    replications: u64,
    seed: u64,
    kernel: Kernel,
    step_s: f64,
    window_s: (f64, f64),
    warnings: Vec<String>,
    #[serde(serialize_with = "links")]
    links: &'a [&'a LinkSummary],
    #[serde(serialize_with = "groups")]
    flows: &'a [&'a GroupSummary],
}

#[derive(Serialize)]
struct Link {
    mean_queue: Estimate,
    std_queue: Estimate,
    utilization: Estimate,
    loss_ratio: Estimate,
    mark_ratio: Estimate,
    throughput_pps: Estimate,
    queueing_delay_s: Estimate,
}

#[derive(Serialize)]
struct Group<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    stack: Option<&'a str>,
    goodput_pps: Estimate,
    loss_ratio: Estimate,
    mean_window: Estimate,
    round_trip_s: Estimate,
    timeouts_per_flow_per_s: Estimate,
    #[serde(skip_serializing_if = "Option::is_none")]
    transfers: Option<Transfers<'a>>,
}

#[derive(Serialize)]
struct Transfers<'a> {
    completed: u64,
    completions_per_s: Estimate,
    completion_time_s: Option<Estimate>,
    #[serde(serialize_with = "quantiles")]
    completion_time_quantiles_s: TransferSummary<'a>,
    size_classes: Vec<Value>,
}

pub fn object<'a>(summary: &Summary, chosen: &'a Summaries<'a>) -> impl Serialize + use<'a> {
    Object {
        replications: summary.replications(),
        seed: summary.seed(),
        kernel: summary.kernel(),
        step_s: summary.step_s(),
        window_s: summary.window_s(),
        warnings: summary.warnings().iter().map(ToString::to_string).collect(),
        links: &chosen.links,
        flows: &chosen.groups,
    }
}

/// A quantile of the completion time, if any transfer was completed.
pub fn quantile(transfers: &TransferSummary<'_>, probability: f64) -> Option<f64> {
    (transfers.quantile(probability).ok()).filter(|_| transfers.completed() > 0)
}

fn links<S: Serializer>(links: &[&LinkSummary], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(links.iter().map(|link| {
        let entry = Link {
            mean_queue: link.mean_queue(),
            std_queue: link.std_queue(),
            utilization: link.utilization(),
            loss_ratio: link.loss_ratio(),
            mark_ratio: link.mark_ratio(),
            throughput_pps: link.throughput_pps(),
            queueing_delay_s: link.queueing_delay_s(),
        };
        (link.name(), entry)
    }))
}

fn groups<S: Serializer>(groups: &[&GroupSummary], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(groups.iter().map(|group| {
        let entry = Group {
            stack: group.stack(),
            goodput_pps: group.goodput_pps(),
            loss_ratio: group.loss_ratio(),
            mean_window: group.mean_window(),
            round_trip_s: group.round_trip_s(),
            timeouts_per_flow_per_s: group.timeouts_per_flow_per_s(),
            transfers: group.transfers().map(|transfers| Transfers {
                completed: transfers.completed(),
                completions_per_s: transfers.completions_per_s(),
                completion_time_s: (transfers.completed() > 0)
                    .then(|| transfers.completion_time_s()),
                completion_time_quantiles_s: transfers,
                size_classes: transfers.size_classes().iter().map(size_class).collect(),
            }),
        };
        (group.name(), entry)
    }))
}

fn size_class(class: &SizeClassSummary<'_>) -> Value {
    let quantiles = |at: &dyn Fn(f64) -> Option<f64>| {
        Value::from_iter(QUANTILES.map(|(key, probability)| (key, at(probability))))
    };
    json!({
        "least_packets": class.least_packets(),
        "most_packets": class.most_packets(),
        "completed": class.completed(),
        "mean_time_s": class.mean_time_s(),
        "time_quantiles_s": quantiles(&|probability| class.time_quantile_s(probability).ok()),
        "mean_slowdown": class.mean_slowdown(),
        "slowdown_quantiles": quantiles(&|probability| class.slowdown_quantile(probability).ok()),
    })
}

fn quantiles<S: Serializer>(
    transfers: &TransferSummary<'_>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer
        .collect_map(QUANTILES.map(|(key, probability)| (key, quantile(transfers, probability))))
}
