//! A fit's density and survival function beside its target, as CSV and as a plot.

use phasetype::PhaseType;
use phasetype::fit::{HeavyTail, Samples};

use crate::error::{Context, Error};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Cell, Output};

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
        (0..=steps)
            .map(|step| at(step as f64 / steps as f64))
            .collect()
    }

    fn axis(self, label: &str) -> Axis {
        match self {
            Self::Linear(..) => Axis::linear(label),
            Self::Log(..) => Axis::log(label),
        }
    }

    /// How much x one unit of the axis covers there. A density times this keeps areas true.
    fn stretch(self, x: f64) -> f64 {
        match self {
            Self::Linear(..) => 1.0,
            Self::Log(..) => x * std::f64::consts::LN_10,
        }
    }

    fn distance(self, from: f64, to: f64) -> f64 {
        match self {
            Self::Linear(..) => to - from,
            Self::Log(..) => (to / from).log10(),
        }
    }
}

enum Target {
    None,
    Samples { histogram: Vec<(f64, f64)> },
    Law { range_end: f64 },
}

pub struct Curves {
    grid: Grid,
    x: Vec<f64>,
    density: Vec<f64>,
    survival: Vec<f64>,
    target: Target,
    target_survival: Vec<f64>,
}

impl Curves {
    pub fn new(distribution: &PhaseType, grid: Grid) -> Result<Self, Error> {
        let x = grid.points(POINTS);
        let along = |function: fn(&PhaseType, f64) -> Result<f64, phasetype::Error>| {
            x.iter()
                .map(|&x| function(distribution, x))
                .collect::<Result<Vec<_>, _>>()
                .for_argument("--csv or --plot")
        };
        let (density, survival) = (along(PhaseType::pdf)?, along(PhaseType::survival)?);
        Ok(Self {
            grid,
            x,
            density,
            survival,
            target: Target::None,
            target_survival: Vec::new(),
        })
    }

    pub fn with_samples(self, samples: &Samples, count: usize) -> Self {
        let edges = self.grid.points((2 * count.isqrt()).clamp(12, 80));
        let above = shares_above(samples, &edges);
        let height = |bin: usize| {
            (above[bin] - above[bin + 1]) / self.grid.distance(edges[bin], edges[bin + 1])
        };
        let histogram = (0..edges.len())
            .map(|edge| (edges[edge], height(edge.min(edges.len() - 2))))
            .collect();
        Self {
            target: Target::Samples { histogram },
            target_survival: shares_above(samples, &self.x),
            ..self
        }
    }

    pub fn with_law(self, law: &HeavyTail, range_end: f64) -> Result<Self, Error> {
        let target_survival = self
            .x
            .iter()
            .map(|&x| law.survival(x))
            .collect::<Result<_, _>>()
            .for_argument("--tail")?;
        Ok(Self {
            target: Target::Law { range_end },
            target_survival,
            ..self
        })
    }

    pub fn write(&self, output: &Output, title: &str, quantity: &str) -> Result<(), Error> {
        let mut header = vec!["x", "pdf", "survival"];
        header.extend((!self.target_survival.is_empty()).then_some("target_survival"));
        let columns = [
            &self.x,
            &self.density,
            &self.survival,
            &self.target_survival,
        ];
        let row = |index: usize| {
            columns
                .into_iter()
                .filter_map(move |column| column.get(index).copied().map(Cell::from))
        };
        output.write_csv(header, (0..self.x.len()).map(row))?;
        output.write_plot(|| Ok(self.figure(title, quantity)))
    }

    fn figure(&self, title: &str, quantity: &str) -> Figure {
        let along = |values: &[f64]| self.x.iter().copied().zip(values.to_vec());
        let panel = |y: Axis| {
            Panel::new(
                self.grid
                    .axis(quantity)
                    .including(self.x[0])
                    .including(self.x[POINTS]),
                y,
            )
        };
        let fitted = |series: Series| series.label("fit").color(0);
        let least = self
            .target_survival
            .iter()
            .copied()
            .filter(|&survival| survival > 0.0)
            .fold(1.0, f64::min);
        let floor = if self.target_survival.is_empty() {
            1e-6
        } else {
            least / 10.0
        };
        let tail = panel(
            Axis::log("survival probability")
                .at_least(floor)
                .at_most(1.0),
        );
        let survival = fitted(Series::line(along(&self.survival)));
        let body = panel(
            Axis::linear(if let Grid::Log(..) = self.grid {
                "probability per decade"
            } else {
                "density"
            })
            .including(0.0),
        );
        let density = fitted(Series::line(
            along(&self.density).map(|(x, density)| (x, density * self.grid.stretch(x))),
        ));
        let figure = Figure::new(title);
        match &self.target {
            Target::None => figure.with(body.with(density)).with(tail.with(survival)),
            Target::Samples { histogram } => {
                let data = |series: Series| series.label("samples").color(1);
                let body = body
                    .with(data(Series::steps(histogram.clone())))
                    .with(density);
                figure.with(body).with(
                    tail.with(data(Series::line(along(&self.target_survival))))
                        .with(survival),
                )
            }
            &Target::Law { range_end } => {
                let end = || Series::vertical(range_end).label("end of the fitted range");
                let law = Series::line(along(&self.target_survival))
                    .label("law")
                    .color(1)
                    .dashed();
                let errors = along(&self.survival)
                    .zip(&self.target_survival)
                    .map(|((x, fit), law)| (x, 100.0 * (fit / law - 1.0)));
                let errors = Series::line(errors.filter(|&(x, _)| x <= range_end));
                figure.with(tail.with(survival).with(law).with(end())).with(
                    panel(Axis::linear("error of the fit (%)"))
                        .with(errors)
                        .with(end()),
                )
            }
        }
    }
}

/// The share of the samples above each of the rising points.
fn shares_above(samples: &Samples, points: &[f64]) -> Vec<f64> {
    let mut pairs = samples
        .values()
        .iter()
        .zip(samples.probabilities())
        .rev()
        .peekable();
    let mut above = 0.0;
    let share = |&point: &f64| {
        while let Some((_, probability)) = pairs.next_if(|&(&value, _)| value > point) {
            above += probability;
        }
        f64::min(above, 1.0)
    };
    let mut shares: Vec<_> = points.iter().rev().map(share).collect();
    shares.reverse();
    shares
}
