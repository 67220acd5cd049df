//! The probabilities against the buffer.

use fbm::Queue;

use super::Point;
use crate::output::format_number;
use crate::output::plot::{Axis, Figure, Panel, Series};

pub(super) fn figure(queue: &Queue, buffer: f64, curve: &[Point]) -> Figure {
    let mut panel = Panel::new(Axis::linear("buffer"), Axis::log("probability"));
    let overflow: Vec<_> = curve
        .iter()
        .map(|point| (point.buffer, point.overflow))
        .collect();
    let loss: Vec<_> = curve
        .iter()
        .filter_map(|point| Some((point.buffer, point.loss?)))
        .collect();
    for (color, (label, mut estimates)) in [("overflow", overflow), ("loss", loss)]
        .into_iter()
        .enumerate()
    {
        estimates.retain(|(_, estimate)| estimate.mean() > 0.0);
        if estimates.is_empty() {
            continue;
        }
        let means = || estimates.iter().map(|(x, estimate)| (*x, estimate.mean()));
        let band = estimates
            .iter()
            .map(|(x, e)| (*x, (e.mean() - e.ci95()).max(0.0), e.mean() + e.ci95()));
        panel = panel
            .with(Series::band(band).color(color))
            .with(Series::points(means()).color(color))
            .with(
                Series::line(means())
                    .color(color)
                    .label(format!("{label}, with its 95% interval")),
            );
    }
    let buffers = (0..=200).map(|index| buffer * (f64::from(index) / 200.0));
    let asymptote = buffers.filter_map(|buffer| Some((buffer, queue.asymptote(buffer).ok()?)));
    let (hurst, load) = (
        format_number(queue.traffic().hurst()),
        format_number(queue.load()),
    );
    Figure::new(format!("Fluid queue at load {load} with H = {hurst}")).with(
        panel.with(
            Series::line(asymptote)
                .dashed()
                .color(2)
                .label("Weibull asymptote"),
        ),
    )
}
