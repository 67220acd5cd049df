//! Loss against capacity, as CSV and as a plot.

use crate::error::Result;
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Table};

/// How far below the loss of interest a plot reaches.
const DEPTH: f64 = 1e-3;

pub(super) struct Curves {
    /// In rising order.
    pub capacities: Vec<usize>,
    /// Each curve's name, and its loss at each capacity.
    pub losses: Vec<(&'static str, Vec<f64>)>,
    /// The capacities and losses through which the first curve is extrapolated.
    pub continued: Vec<(f64, f64)>,
    /// The answer.
    pub marked: usize,
}

impl Curves {
    pub fn write(&self, output: &Output, title: &str, target: Option<f64>) -> Result {
        let capacities = &self.capacities;
        let mut table = Table::of(0..capacities.len()).column("capacity", |row| capacities[row]);
        for (name, losses) in &self.losses {
            table = table.column(name, |row| losses[row]);
        }
        output.write_csv(table)?;
        output.write_plot(|| Ok(Figure::new(title, [self.panel(target)])))
    }

    fn panel(&self, target: Option<f64>) -> Panel {
        let marked = self.marked.clamp(1, sizing::MAX_CAPACITY);
        let row = self.capacities.partition_point(|&at| at < marked);
        let worst = self.losses.iter().map(|it| it.1[row]).fold(0.0, f64::max);
        let least = (DEPTH * target.unwrap_or(worst)).max(1e-300);
        let y = Axis::log("loss probability").at_least(least).at_most(1.0);
        let mut panel = Panel::new(Axis::whole("capacity (packets)").including(0.0), y);
        for (color, (name, losses)) in self.losses.iter().enumerate() {
            let capacities = self.capacities.iter().map(|&capacity| capacity as f64);
            let line = Series::line(capacities.zip(losses.iter().copied()));
            panel = panel.with(line.color(color).label(name.replace('_', " ")));
        }
        let continued = Series::line(self.continued.clone()).color(0).dashed();
        let mark = Series::vertical(marked as f64).color(3);
        panel
            .with((self.continued.len() > 1).then(|| continued.label("extrapolated")))
            .with(target.map(|target| Series::horizontal(target).label("target")))
            .with(mark.label(format!("capacity {marked}")))
    }
}
