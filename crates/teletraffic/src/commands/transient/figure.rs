//! The distribution at the time, its tails, and the path to it.

use diffusion::Solution;

use super::{Args, SMALLEST_SHOWN, Snapshot};
use crate::error::Error;
use crate::output::format_number;
use crate::output::plot::{Axis, Figure, Panel, Series};

pub(super) fn figure(
    args: &Args,
    solution: &Solution,
    series: &[Snapshot],
) -> Result<Figure, Error> {
    const POINTS: u32 = 400;
    let capacity = args.capacity as f64;
    let low = (solution.quantile(SMALLEST_SHOWN)? - 0.5).max(0.0);
    let high = (solution.quantile(1.0 - SMALLEST_SHOWN)? + 0.5).min(capacity);
    // An even grid, quantiles where the law is steep, and both sides of the jump at each barrier.
    let mut levels = vec![low.next_down(), high.next_down(), high];
    for share in (0..POINTS).map(|point| f64::from(point) / f64::from(POINTS)) {
        levels.extend([
            low + share * (high - low),
            solution.quantile(share)?.clamp(low, high),
        ]);
    }
    levels.sort_by(f64::total_cmp);
    let (mut below, mut above) = (Vec::new(), Vec::new());
    for x in levels {
        below.push((x.max(0.0), solution.cdf(x)?));
        above.push((x.max(0.0), solution.survival(x)?));
    }

    let level = || Axis::linear("level x (packets)");
    let when = format!("after {} s", format_number(args.time));
    let distribution = Panel::new(
        level(),
        Axis::linear("P(queue ≤ x)").including(0.0).including(1.0),
    )
    .title(format!("Distribution {when}"))
    .with(Series::line(below.iter().copied()));
    let tails = Panel::new(level(), Axis::log("probability").at_least(SMALLEST_SHOWN))
        .title(format!("Tails {when}"))
        .with(Series::line(below).label("P(queue ≤ x)"))
        .with(Series::line(above).label("P(queue > x), the loss ratio just below the capacity"));

    let band = series
        .iter()
        .map(|at| (at.time, at.quantiles[0], at.quantiles[2]));
    let mut path = Panel::new(Axis::linear("time (s)"), Axis::linear("queue (packets)"))
        .title("Over time")
        .with(Series::band(band).label("5% to 95%").color(0))
        .with(
            Series::line(series.iter().map(|at| (at.time, at.mean)))
                .label("mean")
                .color(0),
        );
    if series.iter().any(|at| at.quantiles[2] > 0.8 * capacity) {
        path = path.with(Series::horizontal(capacity).label("capacity"));
    }
    let title = format!(
        "Diffusion approximation of a queue of capacity {} that starts at {}",
        args.capacity,
        format_number(args.initial)
    );
    Ok(Figure::new(title).with(distribution).with(tails).with(path))
}
