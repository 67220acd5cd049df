//! The queue from the start to the time, as CSV and as a plot.

use diffusion::{Queue, Solution};

use crate::error::Result;
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Table, format_number};

/// The smallest probability in the plot and in the table of whole packets.
pub const SMALLEST_SHOWN: f64 = 1e-9;

const COLUMNS: &str = "time_s mean quantile_05 median quantile_95 standard_deviation \
    empty_probability full_probability expected_losses";

/// The 5% quantile, the median and the 95% quantile.
pub fn quantiles(solution: &Solution) -> Result<[f64; 3]> {
    let [low, median, high] = [0.05, 0.5, 0.95].map(|rank| solution.quantile(rank));
    Ok([low?, median?, high?])
}

/// The [`COLUMNS`] at each time.
pub struct Path(Vec<[f64; 9]>);

impl Path {
    pub fn new(queue: &Queue, initial: f64, end: f64, steps: usize) -> Result<Self> {
        let row = |step: usize| {
            let time = end * (step as f64 / steps as f64);
            let at = queue.solve(initial, time)?;
            let ([low, median, high], mean) = (quantiles(&at)?, at.mean());
            let (empty, full) = (at.empty_probability(), at.full_probability());
            let (deviation, lost) = (at.variance().sqrt(), at.expected_losses());
            Ok([time, mean, low, median, high, deviation, empty, full, lost])
        };
        (0..=steps).map(row).collect::<Result<_>>().map(Self)
    }

    pub fn table(&self) -> Table<'_, &[f64; 9]> {
        let mut table = Table::of(&self.0);
        for (index, name) in COLUMNS.split(' ').enumerate() {
            table = table.column(name, move |row| row[index]);
        }
        table
    }

    /// The distribution at the end, its tails, and the path to it.
    pub fn figure(&self, capacity: usize, initial: f64, end: &Solution) -> Result<Figure> {
        let (mut below, mut above) = (Vec::new(), Vec::new());
        for x in levels(end, capacity as f64)? {
            below.push((x.max(0.0), end.cdf(x)?));
            above.push((x.max(0.0), end.survival(x)?));
        }
        let level = || Axis::linear("level x (packets)");
        let time = format_number(self.0[self.0.len() - 1][0]);
        let shares = Axis::linear("P(queue ≤ x)").including(0.0).including(1.0);
        let distribution = Panel::new(level(), shares)
            .title(format!("Distribution after {time} s"))
            .with(Series::line(below.clone()));
        let tails = Panel::new(level(), Axis::log("probability").at_least(SMALLEST_SHOWN))
            .title(format!("Tails after {time} s"))
            .with(Series::line(below).label("P(queue ≤ x)"))
            .with(
                Series::line(above).label("P(queue > x), the loss ratio just below the capacity"),
            );

        let band = (self.0.iter()).map(|&[time, _, low, _, high, ..]| (time, low, high));
        let is_near_full = band.clone().any(|(.., high)| high > 0.8 * capacity as f64);
        let means = Series::line(self.0.iter().map(|&[time, mean, ..]| (time, mean)));
        let path = Panel::new(Axis::linear("time (s)"), Axis::linear("queue (packets)"))
            .title("Over time")
            .with(Series::band(band).label("5% to 95%").color(0))
            .with(means.label("mean").color(0))
            .with(is_near_full.then(|| Series::horizontal(capacity as f64).label("capacity")));
        let start = format_number(initial);
        let title = format!(
            "Diffusion approximation of a queue of capacity {capacity} that starts at {start}"
        );
        Ok(Figure::new(title, [distribution, tails, path]))
    }
}

/// An even grid, quantiles where the law is steep, and both sides of the jump at each barrier.
fn levels(solution: &Solution, capacity: f64) -> Result<Vec<f64>> {
    const POINTS: u32 = 400;
    let low = (solution.quantile(SMALLEST_SHOWN)? - 0.5).max(0.0);
    let high = (solution.quantile(1.0 - SMALLEST_SHOWN)? + 0.5).min(capacity);
    let mut levels = vec![low.next_down(), high.next_down(), high];
    for share in (0..POINTS).map(|point| f64::from(point) / f64::from(POINTS)) {
        levels.push(low + share * (high - low));
        levels.push(solution.quantile(share)?.clamp(low, high));
    }
    levels.sort_by(f64::total_cmp);
    Ok(levels)
}
