//! The probabilities against the buffer, as CSV and as a plot.

use fbm::{Estimate, Queue};

use crate::error::Result;
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Table, format_number};

/// A buffer, its overflow probability, and its loss probability if the method gives one.
pub type Point = (f64, Estimate, Option<Estimate>);

/// The curve has at least one point, and its buffers rise.
pub fn write(output: &Output, queue: &Queue, curve: &[Point]) -> Result {
    let has_loss = curve[0].2.is_some();
    let table = Table::of(curve)
        .column("buffer", |&(buffer, ..)| buffer)
        .column("asymptote", |&(buffer, ..)| queue.asymptote(buffer).ok())
        .column("overflow_probability", |(_, overflow, _)| overflow.mean())
        .column("overflow_ci95", |(_, overflow, _)| overflow.ci95())
        .column("loss_probability", |(.., loss)| loss.map(|it| it.mean()))
        .only_if(has_loss)
        .column("loss_ci95", |(.., loss)| loss.map(|it| it.ci95()))
        .only_if(has_loss);
    output.write_csv(table)?;
    output.write_plot(|| Ok(figure(queue, curve)))
}

fn figure(queue: &Queue, curve: &[Point]) -> Figure {
    let mut panel = Panel::new(Axis::linear("buffer"), Axis::log("probability"));
    for (color, name) in ["overflow", "loss"].into_iter().enumerate() {
        let seen = curve.iter().filter_map(|&(buffer, overflow, loss)| {
            let estimate = [Some(overflow), loss][color].filter(|it| it.mean() > 0.0)?;
            Some((buffer, estimate.mean(), estimate.ci95()))
        });
        let means = seen.clone().map(|(buffer, mean, _)| (buffer, mean));
        if means.clone().next().is_some() {
            let label = format!("{name}, with its 95% interval");
            panel = panel
                .with(Series::intervals(seen).color(color))
                .with(Series::points(means.clone()).color(color))
                .with(Series::line(means).color(color).label(label));
        }
    }
    let buffers = (0..=200).map(|index| curve[curve.len() - 1].0 * (f64::from(index) / 200.0));
    let asymptote = Series::line(buffers.filter_map(|x| Some((x, queue.asymptote(x).ok()?))));
    let panel = panel.with(asymptote.dashed().color(2).label("Weibull asymptote"));
    let [hurst, load] = [queue.traffic().hurst(), queue.load()].map(format_number);
    let title = format!("Fluid queue at load {load} with H = {hurst}");
    Figure::new(title, [panel])
}
