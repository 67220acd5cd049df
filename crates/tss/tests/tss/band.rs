//! Comparing the engine with what ns-2, ns-3 or Linux measured.
//!
//! The *band* is the interval between a measure's values. For ns-3 and Linux those are of three
//! seeds. For ns-2 they are of little sender jitter and of much, on which it depends far more.

use std::error::Error;
use std::fmt;
use std::path::Path;

use serde_json::Value;
use tss::{Ensemble, Scenario, Summary};

pub struct Reference {
    pub scenario: Scenario,
    file: Value,
}

pub struct Check {
    window_s: (f64, f64),
    subject: String,
    measure: String,
    band: (f64, f64),
    ours: f64,
    ns2: bool,
}

impl Reference {
    pub fn read(path: &Path) -> Result<Self, Box<dyn Error>> {
        let file: Value = serde_json::from_str(&std::fs::read_to_string(path)?)?;
        Ok(Self {
            scenario: serde_json::from_value(file["scenario"].clone())?,
            file,
        })
    }

    pub fn compare(&self) -> Result<Vec<Check>, Box<dyn Error>> {
        let flows: usize = self.scenario.groups().iter().map(|g| g.count()).sum();
        if let Some(warmup_s) = self.file["warmup_s"].as_f64() {
            return self.check((warmup_s, self.scenario.duration_s()), 20, &[&self.file]);
        }
        let windows = |jitter: &str| self.file[jitter]["windows"].as_array().ok_or("no windows");
        let mut checks = Vec::new();
        for (low, high) in windows("low_jitter")?.iter().zip(windows("high_jitter")?) {
            let window_s = low["from_s"]
                .as_f64()
                .zip(low["to_s"].as_f64())
                .ok_or("no window")?;
            // Thousands of flows are slow, and differ little from run to run.
            checks.extend(self.check(window_s, if flows > 1000 { 4 } else { 40 }, &[low, high])?);
        }
        Ok(checks)
    }

    /// Holds one window to `results`, in which a measure is a list of values or has a `mean`.
    fn check(
        &self,
        window_s: (f64, f64),
        replications: u64,
        results: &[&Value],
    ) -> Result<Vec<Check>, Box<dyn Error>> {
        let ensemble = Ensemble::new(&self.scenario).with_replications(replications);
        let summary = ensemble.with_window(window_s.0, window_s.1).run()?;
        let mut checks = Vec::new();
        for table in ["links", "flows"] {
            for (subject, measures) in results[0][table].as_object().ok_or("no table")? {
                for (measure, first) in measures.as_object().ok_or("no measures")? {
                    let Some(ours) = measured(&summary, subject, measure)? else {
                        continue;
                    };
                    let means = results
                        .iter()
                        .map(|result| &result[table][subject][measure]["mean"]);
                    let values = means
                        .chain(first.as_array().into_iter().flatten())
                        .filter_map(Value::as_f64);
                    let mut values: Vec<f64> = values.collect();
                    if first.is_array() {
                        values.sort_by(f64::total_cmp);
                    }
                    checks.push(Check {
                        window_s,
                        subject: subject.clone(),
                        measure: measure.clone(),
                        band: (
                            *values.first().ok_or("no values")?,
                            values[values.len() - 1],
                        ),
                        ours,
                        ns2: !first.is_array(),
                    });
                }
            }
        }
        Ok(checks)
    }
}

fn measured(summary: &Summary, subject: &str, measure: &str) -> Result<Option<f64>, tss::Error> {
    let estimate = match measure {
        "mean_queue" => summary.link(subject)?.mean_queue(),
        "std_queue" => summary.link(subject)?.std_queue(),
        "utilisation" | "utilization" => summary.link(subject)?.utilization(),
        "loss_ratio" => summary.link(subject)?.loss_ratio(),
        "goodput_pps" => summary.group(subject)?.goodput_pps(),
        "mark_ratio" => summary.link(subject)?.mark_ratio(),
        "round_trip_s" => summary.group(subject)?.round_trip_s(),
        "mean_s" | "p50_s" | "p99_s" => {
            let transfers = summary.group(subject)?.transfers();
            let time_s = transfers.map(|transfers| match measure {
                "p50_s" => transfers.quantile(0.5),
                "p99_s" => transfers.quantile(0.99),
                _ => Ok(transfers.completion_time_s().mean()),
            });
            return time_s.transpose();
        }
        _ => return Ok(None),
    };
    Ok(Some(estimate.mean()))
}

impl Check {
    pub fn agrees(&self) -> bool {
        let (low, high) = (self.band.0.min(self.band.1), self.band.0.max(self.band.1));
        let (below, above, absolute) = match self.measure.as_str() {
            "mean_queue" => (0.9, 1.1, 3.0),
            "std_queue" => (0.75, 1.25, 3.0),
            "utilisation" | "utilization" => (1.0, 1.0, 0.02),
            "loss_ratio" if self.ns2 => (1.0 / 1.5, 1.5, 1e-5),
            "loss_ratio" | "mark_ratio" => (1.0 / 1.35, 1.35, 1e-4),
            "goodput_pps" if !self.ns2 => (0.9, 1.1, 30.0),
            "p99_s" => (0.75, 1.25, 0.0),
            _ => (0.9, 1.1, 0.0),
        };
        ((low * below).min(low - absolute)..=(high * above).max(high + absolute))
            .contains(&self.ours)
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            window_s: (from, to),
            subject,
            measure,
            band: (low, high),
            ours,
            ..
        } = self;
        let ours: f64 = format!("{ours:.3e}").parse().map_err(|_| fmt::Error)?;
        write!(
            f,
            "{from} to {to} | {subject} | {measure} | {low}, {high} | {ours}"
        )
    }
}
