//! What a fit gets wrong, for standard error and for the keys `warnings` and `missed_moments`.

use phasetype::fit::MissedMoment;
use serde_json::json;

use crate::error::warn;
use crate::output::{Report, format_number};

/// The warnings about a fit. Each is printed as it is added.
#[derive(Debug, Default)]
pub struct Warnings(Vec<String>);

impl Warnings {
    pub fn add(&mut self, message: String) {
        warn(&message);
        self.0.push(message);
    }

    /// Names the moments that differ from those of `target`, such as "the samples have".
    pub fn add_missed(&mut self, missed: &[MissedMoment], target: &str, remedy: &str) {
        if missed.is_empty() {
            return;
        }
        let list = |part: fn(&MissedMoment) -> String| {
            missed.iter().map(part).collect::<Vec<_>>().join(" and ")
        };
        let fitted = list(|miss| format!("{} {}", miss.moment(), format_number(miss.fitted())));
        let targets = list(|miss| format_number(miss.target()));
        self.add(format!(
            "the fit has {fitted}, where {target} {targets}; {remedy}"
        ));
    }

    pub fn finish(self, report: &mut Report, missed: &[MissedMoment]) {
        let object = |miss: &MissedMoment| {
            let moment = miss.moment().to_string().to_lowercase();
            json!({"moment": moment, "target": miss.target(), "fitted": miss.fitted()})
        };
        report
            .json(
                "missed_moments",
                missed.iter().map(object).collect::<Vec<_>>(),
            )
            .json("warnings", self.0);
    }
}
