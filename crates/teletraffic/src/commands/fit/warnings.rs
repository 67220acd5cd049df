//! What a fit gets wrong, for standard error and for the keys `warnings` and `missed_moments`.

use phasetype::fit::MissedMoment;
use serde_json::json;

use crate::error::warn;
use crate::output::Report;

/// The warnings about a fit. Each is printed as it is added.
#[derive(Debug, Default)]
pub struct Warnings(Vec<String>);

impl Warnings {
    pub fn add(&mut self, message: String) {
        warn(&message);
        self.0.push(message);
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
