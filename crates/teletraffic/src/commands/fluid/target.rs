//! `--target`: a buffer and a rate that meet it.

use fbm::{Bridge, Progress, Queue, Sizing};

use super::{Args, add_estimate, blame};
use crate::error::Error;
use crate::output::{ProgressBar, Report, format_number};

pub(super) fn add(
    queue: Queue,
    target: f64,
    args: &Args,
    report: &mut Report,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let plan = Bridge::new(queue, args.buffer)
        .map_err(blame)?
        .with_seed(args.seed.get())
        .with_threads(args.threads.get());
    let bar = ProgressBar::new("paths");
    let progress = |done: Progress| bar.update(done.completed(), done.total());
    let sought = [
        (
            ["buffer", "Buffer at this rate", ""],
            queue.smallest_buffer(target).ok(),
            plan.sufficient_buffer(target, progress),
            Sizing::buffer as fn(&Sizing) -> f64,
        ),
        (
            ["rate", "Rate at this buffer", "a step"],
            queue.traffic().smallest_rate(args.buffer, target).ok(),
            plan.sufficient_rate(target, progress),
            Sizing::rate,
        ),
    ];
    report.heading(&format!(
        "For an overflow probability of at most {}",
        format_number(target)
    ));
    for ([name, label, unit], by_formula, checked, value) in sought {
        let key = format!("smallest_{name}");
        let overflow_key = format!("overflow_at_{key}");
        match checked {
            Ok(sizing) => {
                report.value(&key, label, value(&sizing), unit);
                let overflow = sizing.overflow_probability();
                add_estimate(report, &overflow_key, "  overflow there", overflow);
            }
            Err(problem) => {
                warnings.extend(by_formula.map(|_| {
                    format!("the {name} for --target is the asymptote's, which the estimator cannot check: {problem}")
                }));
                report
                    .value(&key, label, by_formula, unit)
                    .json(&overflow_key, ());
            }
        }
    }
    Ok(())
}
