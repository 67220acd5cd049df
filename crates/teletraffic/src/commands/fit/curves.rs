//! A fit's density and survival function beside its target, as CSV and as a plot.

use std::f64::consts::LN_10;

use phasetype::PhaseType;
use phasetype::fit::{HeavyTail, Samples};

use super::args::{Args, Part};
use crate::error::{Context, Result};
use crate::output::Table;
use crate::output::plot::{Axis, Figure, Panel, Series};

const POINTS: usize = 240;

/// Points between two ends, evenly spaced in x or in ln x.
#[derive(Debug, Clone, Copy)]
pub enum Grid {
    Linear(f64, f64),
    Log(f64, f64),
}

impl Grid {
    fn points(self, steps: usize) -> Vec<f64> {
        let at = |share: f64| match self {
            Self::Linear(start, end) => start + share * (end - start),
            Self::Log(start, end) => start * (end / start).powf(share),
        };
        Vec::from_iter((0..=steps).map(|step| at(step as f64 / steps as f64)))
    }
}

/// What was fitted.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    None,
    /// With their number before ties were merged.
    Samples(&'a Samples, usize),
    /// With the end of the fitted range.
    Law(&'a HeavyTail, f64),
}

pub fn write(args: &Args, fit: &PhaseType, grid: Grid, target: Target, title: &str) -> Result {
    let x = grid.points(POINTS);
    let density: Result<Vec<_>, _> = x.iter().map(|&x| fit.pdf(x)).collect();
    let density = density.for_argument("--csv or --plot")?;
    let survival: Result<Vec<_>, _> = x.iter().map(|&x| fit.survival(x)).collect();
    let survival = survival.for_argument("--csv or --plot")?;
    let wanted = match target {
        Target::None => Ok(Vec::new()),
        Target::Samples(samples, _) => Ok(shares_above(samples, &x)),
        Target::Law(law, _) => x.iter().map(|&x| law.survival(x)).collect(),
    };
    let wanted = wanted.for_argument("--tail")?;
    let table = Table::of(0..x.len())
        .column("x", |row| x[row])
        .column("pdf", |row| density[row])
        .column("survival", |row| survival[row])
        .column("target_survival", |row| wanted[row]);
    args.output.write_csv(table.only_if(!wanted.is_empty()))?;
    let quantity = match args.trace {
        Some(Part::Gaps) => "gap (s)",
        Some(Part::Sizes) => "size (bytes)",
        None => args.samples.as_ref().map_or("x", |_| "value"),
    };
    let panels = panels(grid, target, quantity, [&x, &density, &survival, &wanted]);
    args.output.write_plot(|| Ok(Figure::new(title, panels)))
}

/// The curves are the columns of the CSV file.
fn panels(grid: Grid, target: Target, quantity: &str, curves: [&[f64]; 4]) -> [Panel; 2] {
    let [x, density, survival, wanted] = curves;
    let along = |values: &[f64]| x.iter().copied().zip(values.to_vec());
    // On a log axis, a density for each decade keeps areas in proportion to probabilities.
    let (axis, height, stretch): (_, _, fn(f64) -> f64) = match grid {
        Grid::Linear(..) => (Axis::linear(quantity), "density", |_| 1.0),
        Grid::Log(..) => (Axis::log(quantity), "probability per decade", |x| x * LN_10),
    };
    let panel = |y| Panel::new(axis.clone().including(x[0]).including(x[POINTS]), y);
    let least = (wanted.iter().copied().filter(|&p| p > 0.0)).fold(1.0, f64::min);
    let floor = wanted.first().map_or(1e-6, |_| least / 10.0);
    let shares = Axis::log("survival probability").at_least(floor);
    let tail = panel(shares.at_most(1.0));
    let body = panel(Axis::linear(height).including(0.0));
    let fit_density = Series::line(along(density).map(|(x, y)| (x, y * stretch(x))));
    let [fit_density, fit_survival] =
        [fit_density, Series::line(along(survival))].map(|it| it.label("fit").color(0));
    let targeted = Series::line(along(wanted)).color(1);
    match target {
        Target::None => [body.with(fit_density), tail.with(fit_survival)],
        Target::Samples(samples, count) => {
            let bars = histogram(samples, count, grid).label("samples").color(1);
            let tail = tail.with(targeted.label("samples")).with(fit_survival);
            [body.with(bars).with(fit_density), tail]
        }
        Target::Law(_, range_end) => {
            let end = || Series::vertical(range_end).label("end of the fitted range");
            let errors = (0..x.len()).map(|i| (x[i], 100.0 * (survival[i] / wanted[i] - 1.0)));
            let errors = Series::line(errors.filter(|&(x, _)| x <= range_end));
            let tail = tail.with(fit_survival).with(targeted.label("law").dashed());
            let errors = panel(Axis::linear("error of the fit (%)")).with(errors);
            [tail.with(end()), errors.with(end())]
        }
    }
}

fn histogram(samples: &Samples, count: usize, grid: Grid) -> Series {
    let bins = (2 * count.isqrt()).clamp(12, 80);
    let edges = grid.points(bins);
    let above = shares_above(samples, &edges);
    let width = |bin: usize| match grid {
        Grid::Linear(..) => edges[bin + 1] - edges[bin],
        Grid::Log(..) => (edges[bin + 1] / edges[bin]).log10(),
    };
    let height = |bin: usize| (above[bin] - above[bin + 1]) / width(bin);
    Series::steps((0..=bins).map(|edge| (edges[edge], height(edge.min(bins - 1)))))
}

/// The share of the samples above each of the rising points.
fn shares_above(samples: &Samples, points: &[f64]) -> Vec<f64> {
    let pairs = samples.values().iter().zip(samples.probabilities());
    let (mut pairs, mut above) = (pairs.rev().peekable(), 0.0);
    let mut shares = vec![0.0; points.len()];
    for (share, point) in shares.iter_mut().zip(points).rev() {
        while let Some((_, probability)) = pairs.next_if(|&(value, _)| value > point) {
            above += probability;
        }
        *share = f64::min(above, 1.0);
    }
    shares
}
