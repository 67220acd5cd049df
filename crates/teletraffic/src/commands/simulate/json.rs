//! The result as one JSON object.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};
use tss::{GroupSummary, LinkSummary, SizeClassSummary, Summary, TransferSummary};

use super::selection::Summaries;

/// The quantiles of the completion time that are reported.
pub const QUANTILES: [(&str, f64); 4] = [("p50", 0.5), ("p90", 0.9), ("p95", 0.95), ("p99", 0.99)];

/// A run, with the links and groups to show.
pub struct Object<'a>(pub &'a Summary, pub &'a Summaries<'a>);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(summary, chosen) = self;
        let warnings = Vec::from_iter(summary.warnings().iter().map(ToString::to_string));
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("replications", &summary.replications())?;
        map.serialize_entry("seed", &summary.seed())?;
        map.serialize_entry("kernel", &summary.kernel())?;
        map.serialize_entry("step_s", &summary.step_s())?;
        map.serialize_entry("window_s", &summary.window_s())?;
        map.serialize_entry("warnings", &warnings)?;
        map.serialize_entry("links", &ByName(&chosen.links, link))?;
        map.serialize_entry("flows", &ByName(&chosen.groups, group))?;
        map.end()
    }
}

/// An object whose entries are built one at a time, as they are written.
struct ByName<'a, T>(&'a [&'a T], fn(&T) -> (&str, Value));

impl<T> Serialize for ByName<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied().map(self.1))
    }
}

fn link(link: &LinkSummary) -> (&str, Value) {
    let object = json!({
        "mean_queue": link.mean_queue(),
        "std_queue": link.std_queue(),
        "utilization": link.utilization(),
        "loss_ratio": link.loss_ratio(),
        "mark_ratio": link.mark_ratio(),
        "throughput_pps": link.throughput_pps(),
        "queueing_delay_s": link.queueing_delay_s(),
    });
    (link.name(), object)
}

/// Has `stack` and `transfers` only where they apply.
fn group(group: &GroupSummary) -> (&str, Value) {
    let mut object = json!({
        "stack": group.stack(),
        "goodput_pps": group.goodput_pps(),
        "loss_ratio": group.loss_ratio(),
        "mean_window": group.mean_window(),
        "round_trip_s": group.round_trip_s(),
        "timeouts_per_flow_per_s": group.timeouts_per_flow_per_s(),
        "transfers": group.transfers().map(transfers),
    });
    if let Value::Object(entries) = &mut object {
        entries.retain(|_, value| !value.is_null());
    }
    (group.name(), object)
}

fn transfers(transfers: TransferSummary) -> Value {
    json!({
        "completed": transfers.completed(),
        "completions_per_s": transfers.completions_per_s(),
        "completion_time_s": (transfers.completed() > 0).then(|| transfers.completion_time_s()),
        "completion_time_quantiles_s": quantiles(|p| quantile(transfers, p)),
        "size_classes": Vec::from_iter(transfers.size_classes().iter().map(size_class)),
    })
}

fn size_class(class: &SizeClassSummary) -> Value {
    json!({
        "least_packets": class.least_packets(),
        "most_packets": class.most_packets(),
        "completed": class.completed(),
        "mean_time_s": class.mean_time_s(),
        "time_quantiles_s": quantiles(|p| class.time_quantile_s(p).ok()),
        "mean_slowdown": class.mean_slowdown(),
        "slowdown_quantiles": quantiles(|p| class.slowdown_quantile(p).ok()),
    })
}

fn quantiles(at: impl Fn(f64) -> Option<f64>) -> Value {
    Value::from_iter(QUANTILES.map(|(key, probability)| (key, at(probability))))
}

/// A quantile of the completion time, if any transfer was completed.
pub fn quantile(transfers: TransferSummary, probability: f64) -> Option<f64> {
    (transfers.quantile(probability).ok()).filter(|_| transfers.completed() > 0)
}
