//! Loss against capacity, as CSV and as a plot.

use phph1n::{MAX_CAPACITY, Queue};

use crate::error::Error;
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Cell, Output};

/// Curves have every capacity up to this one, and about this many more for each factor of e.
const DENSITY: usize = 40;

/// How far below the loss of interest a plot reaches.
const DEPTH: f64 = 1e-3;

pub(super) struct Curves {
    capacities: Vec<usize>,
    columns: Vec<(&'static str, Vec<f64>)>,
    continued: Vec<(f64, f64)>,
    marked: usize,
}

impl Curves {
    /// Curves around the capacity `marked`, if a file asks for them.
    pub fn new(output: &Output, marked: usize) -> Option<Self> {
        let marked = marked.clamp(1, MAX_CAPACITY);
        let last = (marked + marked / 2).clamp(10, MAX_CAPACITY);
        let steps = std::iter::successors(Some(1), |&capacity| {
            Some(capacity + (capacity / DENSITY).max(1))
        });
        let mut capacities: Vec<usize> = steps
            .take_while(|&capacity| capacity < last)
            .chain([marked, last])
            .collect();
        capacities.sort_unstable();
        capacities.dedup();
        (output.wants_csv() || output.wants_plot()).then_some(Self {
            capacities,
            columns: Vec::new(),
            continued: Vec::new(),
            marked,
        })
    }

    /// They rise.
    pub fn capacities(&self) -> &[usize] {
        &self.capacities
    }

    /// Adds a curve with a loss for each capacity.
    pub fn add(&mut self, name: &'static str, losses: Vec<f64>) {
        self.columns.push((name, losses));
    }

    /// Draws the replay's continuation through these capacities and losses.
    pub fn continue_replay(&mut self, points: Vec<(f64, f64)>) {
        self.continued = points;
    }

    pub fn add_model(&mut self, name: &'static str, queue: &Queue) {
        let (mut losses, mut reached) = (queue.losses(), 0);
        let mut loss =
            |capacity: usize| losses.nth(capacity - std::mem::replace(&mut reached, capacity) - 1);
        self.add(
            name,
            self.capacities
                .iter()
                .map(|&capacity| loss(capacity).unwrap_or(f64::NAN))
                .collect(),
        );
    }

    pub fn write(&self, output: &Output, title: &str, target: Option<f64>) -> Result<(), Error> {
        let rows = self.capacities.iter().enumerate().map(|(row, &capacity)| {
            [Cell::from(capacity)]
                .into_iter()
                .chain(self.columns.iter().map(move |column| column.1[row].into()))
        });
        output.write_csv(
            ["capacity"]
                .into_iter()
                .chain(self.columns.iter().map(|column| column.0)),
            rows,
        )?;
        output.write_plot(|| Ok(Figure::new(title).with(self.panel(target))))
    }

    fn panel(&self, target: Option<f64>) -> Panel {
        let marked_row = self
            .capacities
            .partition_point(|&capacity| capacity < self.marked);
        let worst = self
            .columns
            .iter()
            .map(|column| column.1[marked_row])
            .fold(0.0, f64::max);
        let losses = Axis::log("loss probability")
            .at_least((DEPTH * target.unwrap_or(worst)).max(1e-300))
            .at_most(1.0);
        let mut panel = Panel::new(
            Axis::linear("capacity (packets)").whole().including(0.0),
            losses,
        );
        for (color, (name, losses)) in self.columns.iter().enumerate() {
            let capacities = self.capacities.iter().map(|&capacity| capacity as f64);
            let line = Series::line(capacities.zip(losses.iter().copied()));
            panel = panel.with(line.color(color).label(name.replace('_', " ")));
        }
        if self.continued.len() > 1 {
            let line = Series::line(self.continued.iter().copied());
            panel = panel.with(line.color(0).dashed().label("extrapolated"));
        }
        if let Some(target) = target {
            panel = panel.with(Series::horizontal(target).label("target"));
        }
        panel.with(
            Series::vertical(self.marked as f64)
                .color(3)
                .label(format!("capacity {}", self.marked)),
        )
    }
}
