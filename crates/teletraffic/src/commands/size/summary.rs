//! What `size TRACE` prints.

use phph1n::Replay;
use serde_json::json;

use super::methods::{Answer, Question};
use crate::arguments::format_link_rate;
use crate::error::warn;
use crate::input::Trace;
use crate::output::{Cell, Report, cells, format_number};

/// A loss that rests on fewer lost packets than this is an extrapolation.
const FEWEST_LOSSES: f64 = 10.0;

/// Methods whose answers differ by more than this factor disagree.
const DISAGREEMENT: f64 = 2.0;

/// The packets in an interval of the series whose Hurst parameter is estimated, at least.
const PACKETS_PER_INTERVAL: usize = 32;
const MOST_INTERVALS: usize = 1 << 14;

/// A report that opens with the trace as it was read.
pub(super) fn of_trace(trace: &Trace) -> Report {
    let rate = 8.0 * trace.bytes() as f64 / trace.duration();
    let fit = hurst_fit(trace);
    let hurst = fit
        .as_ref()
        .map(|fit| Cell::estimate(fit.hurst().mean(), fit.hurst().ci95()));
    let is_poor = fit.map(|fit| fit.misfit().is_some());
    let span = format!(
        "packets in {} s, {}",
        format_number(trace.duration()),
        format_link_rate(rate)
    );
    let mut report = Report::new();
    report.json(
        "trace",
        json!({
            "packets": trace.packets(), "bytes": trace.bytes(), "duration_s": trace.duration(),
            "mean_rate_bps": rate, "hurst": hurst, "hurst_poor_fit": is_poor,
        }),
    );
    let verdict = if is_poor == Some(true) {
        "(a poor fit)"
    } else {
        ""
    };
    report
        .row("Trace", trace.packets(), &span)
        .row("Hurst parameter", hurst, verdict);
    report
}

/// Whittle's fit to the bytes in equal intervals; `None` if the trace is too short or too even.
fn hurst_fit(trace: &Trace) -> Option<fbm::Fit> {
    let intervals =
        MOST_INTERVALS.min(1 << (trace.packets() / PACKETS_PER_INTERVAL).checked_ilog2()?);
    let mut bytes = vec![0.0; intervals];
    for (time, size) in trace.times.iter().zip(&trace.sizes) {
        bytes[((time / trace.duration() * intervals as f64) as usize).min(intervals - 1)] += size;
    }
    fbm::Fit::whittle(&bytes).ok()
}

/// The quantity that was asked for. More of it is the more cautious answer.
pub(super) fn sought(question: Question, answer: &Answer) -> f64 {
    match question {
        Question::Capacity { .. } => answer.capacity as f64,
        Question::Loss { .. } => answer.loss,
        Question::Link { .. } => answer.link,
    }
}

pub(super) struct Findings {
    pub question: Question,
    /// By replay, the renewal model and the modulated one.
    pub answers: [(&'static str, Option<Answer>); 3],
    pub recommended: Answer,
    pub speedup: f64,
    pub notes: Vec<String>,
}

impl Findings {
    /// `replay` is on the recommended link.
    pub fn describe(
        &self,
        report: &mut Report,
        trace: &Trace,
        replay: &Replay,
    ) -> Result<(), phph1n::Error> {
        let Answer {
            link,
            capacity,
            loss,
        } = self.recommended;
        report.json("scale", self.speedup);
        if self.speedup != 1.0 {
            report.row("Speeded up", self.speedup, "times");
        }
        report.value("load", "Offered load", replay.load(), "");

        let rate = |link: f64| format_link_rate(8.0 * link);
        let rows = self.answers.map(|(name, answer)| {
            let entry = answer.map(|a| json!({"capacity": a.capacity, "loss_probability": a.loss, "link_bps": 8.0 * a.link}));
            report.json(name, entry);
            cells![name, answer.map(|a| rate(a.link)), answer.map(|a| a.capacity), answer.map(|a| a.loss)]
        });
        report.table(["method", "link", "capacity (packets)", "loss"], rows);
        report
            .json("capacity", capacity)
            .json("link_bps", 8.0 * link)
            .json("loss_probability", loss);
        match self.question {
            Question::Capacity { .. } => report.row("Recommended capacity", capacity, "packets"),
            Question::Link { .. } => report.row("Recommended link", rate(link), ""),
            Question::Loss { .. } => report.row("Loss to plan for", loss, ""),
        };

        let (outcome, percentile) = (replay.run(capacity)?, replay.wait_quantile(capacity, 0.99)?);
        let bytes = capacity as f64 * trace.sizes.iter().copied().fold(0.0, f64::max);
        report
            .value(
                "buffer_bytes",
                "Buffer for the largest packets",
                bytes as u64,
                "bytes",
            )
            .row("Time to send a full buffer", 1e3 * bytes / link, "ms")
            .row("Mean wait in replay", 1e3 * outcome.mean_wait(), "ms")
            .row("99% of waits are within", 1e3 * percentile, "ms")
            .json(
                "delay",
                json!({
                    "mean_wait_s": outcome.mean_wait(), "p99_wait_s": percentile,
                    "longest_wait_s": outcome.longest_wait(), "full_buffer_s": bytes / link,
                }),
            );

        let cautions = self.extrapolations(trace.packets());
        let notes: Vec<String> = self
            .disagreements()
            .into_iter()
            .chain(self.notes.clone())
            .collect();
        report
            .json("extrapolated", !cautions.is_empty())
            .json("notes", &notes);
        cautions.iter().for_each(warn);
        for note in notes {
            report.note(note);
        }
        Ok(())
    }

    fn extrapolations(&self, packets: usize) -> Vec<String> {
        let (what, loss) = match self.question {
            Question::Capacity { loss, .. } | Question::Link { loss, .. } => ("target", loss),
            Question::Loss { .. } => ("loss", self.recommended.loss),
        };
        let mut cautions = Vec::new();
        if loss * (packets as f64) < FEWEST_LOSSES {
            cautions.push(format!(
                "the {what} is too small for this trace, whose {packets} packets cannot show a loss below {}, so the answer is extrapolated by a model; capture more traffic to confirm it",
                format_number((FEWEST_LOSSES / packets as f64).min(1.0))
            ));
        }
        if self.speedup != 1.0 {
            cautions.push("the answer is extrapolated to another load by changing the trace's speed, which keeps its bursts the same number of packets".to_owned());
        }
        cautions
    }

    /// A line for each model that is far from the replay.
    fn disagreements(&self) -> Vec<String> {
        let [replayed, renewal, modulated] = self
            .answers
            .map(|(_, answer)| answer.map(|a| sought(self.question, &a)));
        let Some(replayed) = replayed.filter(|&value| value > 0.0) else {
            return Vec::new();
        };
        let reasons = [
            (
                renewal,
                "The renewal model is far too hopeful: it takes gaps as independent, and this traffic comes in bursts.",
                "The renewal model is far too cautious: this traffic is more regular than independent gaps.",
            ),
            (
                modulated,
                "The modulated model is far too hopeful: the trace has bursts that its regimes do not capture.",
                "The modulated model is far more cautious than the replay: it allows for longer bursts than this trace happens to hold.",
            ),
        ];
        let explained =
            reasons
                .into_iter()
                .filter_map(|(value, below, above)| match value? / replayed {
                    ratio if ratio < 1.0 / DISAGREEMENT => Some(below.to_owned()),
                    ratio if ratio > DISAGREEMENT => Some(above.to_owned()),
                    _ => None,
                });
        explained.collect()
    }
}
