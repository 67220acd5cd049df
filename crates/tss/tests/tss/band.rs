//! Comparing the engine with what ns-2 measured.
//!
//! Packet-level TCP depends on sender jitter far more than on sampling error, so each reference
//! was run with little jitter and with much. The *band* is the interval between the two.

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
}

impl Reference {
    pub fn read(path: &Path) -> Result<Self, Box<dyn Error>> {
        let file: Value = serde_json::from_str(&std::fs::read_to_string(path)?)?;
        Ok(Self {
            scenario: serde_json::from_value(file["scenario"].clone())?,
            file,
        })
    }

    pub fn compare(&self, replications: u64) -> Result<Vec<Check>, Box<dyn Error>> {
        let number = |value: &Value| value.as_f64().ok_or("a number is missing");
        let windows = |jitter: &str| self.file[jitter]["windows"].as_array().ok_or("no windows");
        // Thousands of flows are slow, and differ little from run to run.
        let flows: usize = self.scenario.groups().iter().map(|g| g.count()).sum();
        let replications = replications.min(if flows > 1000 { 4 } else { u64::MAX });
        let mut checks = Vec::new();
        for (low, high) in windows("low_jitter")?.iter().zip(windows("high_jitter")?) {
            let window_s = (number(&low["from_s"])?, number(&low["to_s"])?);
            let ensemble = Ensemble::new(&self.scenario).with_replications(replications);
            let summary = ensemble.with_window(window_s.0, window_s.1).run()?;
            for table in ["links", "flows"] {
                for (subject, measures) in low[table].as_object().ok_or("no table")? {
                    for (measure, estimate) in measures.as_object().ok_or("no measures")? {
                        let Some(ours) = measured(&summary, subject, measure)? else {
                            continue;
                        };
                        let band = (
                            number(&estimate["mean"])?,
                            number(&high[table][subject][measure]["mean"])?,
                        );
                        checks.push(Check {
                            window_s,
                            subject: subject.clone(),
                            measure: measure.clone(),
                            band,
                            ours,
                        });
                    }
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
        "utilisation" => summary.link(subject)?.utilization(),
        "loss_ratio" => summary.link(subject)?.loss_ratio(),
        "goodput_pps" => summary.group(subject)?.goodput_pps(),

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
            "utilisation" => (1.0, 1.0, 0.02),
            "loss_ratio" => (1.0 / 1.5, 1.5, 1e-5),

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
        } = self;
        let ours: f64 = format!("{ours:.3e}").parse().map_err(|_| fmt::Error)?;
        write!(
            f,
            "{from} to {to} | {subject} | {measure} | {low}, {high} | {ours}"
        )
    }
}
