//! The table and the JSON object.

use diffusion::{Queue, Solution, Warning};

use super::{Args, SMALLEST_SHOWN, long_run, quantiles};
use crate::error::{Error, warn};
use crate::output::{Report, cells, format_number};

/// An inversion error above this shows in the table's five digits.
const VISIBLE_ERROR: f64 = 1e-5;

pub(super) fn report(args: &Args, queue: &Queue, solution: &Solution) -> Result<Report, Error> {
    let error = solution.error_estimate()?;
    let mut warnings: Vec<_> = solution.warnings().iter().map(with_remedy).collect();
    if error > VISIBLE_ERROR {
        warnings.push(format!(
            "the inversion leaves probabilities wrong by about {error:.0e}; use --inverter auto"
        ));
    }
    warnings.iter().for_each(warn);
    let [low, median, high] = quantiles(solution)?;
    let overflow = queue.overflow_time(args.initial)?;
    let mean_overflow_time = Some(overflow.mean()).filter(|mean| mean.is_finite());

    let mut report = Report::new();
    report
        .heading(&format!("After {} s", format_number(args.time)))
        .value(
            "empty_probability",
            "Probability of empty",
            solution.empty_probability(),
            "",
        )
        .value(
            "full_probability",
            "Probability of full at an arrival (loss ratio)",
            solution.full_probability(),
            "",
        )
        .json("loss_probability", solution.full_probability())
        .value("mean", "Mean", solution.mean(), "packets")
        .json("variance", solution.variance())
        .row("Standard deviation", solution.variance().sqrt(), "packets")
        .value("quantile_05", "5% quantile", low, "packets")
        .value("median", "Median", median, "packets")
        .value("quantile_95", "95% quantile", high, "packets")
        .heading("From the start")
        .value(
            "expected_time_empty_s",
            "Expected time empty",
            solution.expected_time_empty(),
            "s",
        )
        .value(
            "expected_time_full_s",
            "Expected losses over the arrival rate",
            solution.expected_time_full(),
            "s",
        )
        .value(
            "expected_losses",
            "Expected losses",
            solution.expected_losses(),
            "packets",
        )
        .value(
            "overflow_probability",
            "Probability of having been full",
            overflow.cdf(args.time)?,
            "",
        )
        .value(
            "mean_overflow_time_s",
            "Mean time until first full",
            mean_overflow_time,
            "s",
        );
    if queue.arrival_scv() < 1.0 && queue.service_scv() < 1.0 {
        report.note("With times this regular, the first time full lies nearer to the first loss.");
    }
    long_run::add(&mut report, queue);
    report
        .json("inversion_error", error)
        .json("warnings", warnings);

    let at = |function: fn(&Solution, f64) -> Result<f64, diffusion::Error>| {
        args.at
            .iter()
            .map(|&x| function(solution, x))
            .collect::<Result<Vec<_>, _>>()
    };
    let (cdf, survival, pdf) = (
        at(Solution::cdf)?,
        at(Solution::survival)?,
        at(Solution::pdf)?,
    );
    report
        .json("at", &args.at)
        .json("cdf", &cdf)
        .json("survival", &survival)
        .json("pdf", &pdf);
    if !args.at.is_empty() {
        let rows = (0..args.at.len()).map(|i| [args.at[i], cdf[i], survival[i], pdf[i]]);
        report.table(["level (packets)", "at most", "above", "density"], rows);
    }
    if args.packets {
        let probabilities = solution.probabilities()?;
        let rows = probabilities
            .iter()
            .enumerate()
            .filter(|&(_, &mass)| mass >= SMALLEST_SHOWN);
        report.table(
            ["packets", "probability"],
            rows.map(|(n, &mass)| cells![n, mass]),
        );
        report.json("probabilities", &probabilities);
    }
    Ok(report)
}

fn with_remedy(warning: &Warning) -> String {
    match warning {
        Warning::RareLoss | Warning::SmallCapacity | Warning::HighVariability => {
            format!("{warning}; `teletraffic queue` solves the long run exactly")
        }
        _ => warning.to_string(),
    }
}
