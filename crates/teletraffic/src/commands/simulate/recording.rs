//! Which series a run records, and how densely.

use tss::{Ensemble, Probe, Scenario};

use super::selection::Names;
use crate::arguments;
use crate::error::{Context, Result, bail};
use crate::output::round_up;

/// By default a series has at most this many intervals, and all series together this many.
const INTERVALS_EACH: f64 = 1000.0;
const INTERVALS_IN_ALL: f64 = 250_000.0;
/// More series than this would each be too coarse to read, so they need an explicit interval.
const MOST_DEFAULT_SERIES: usize = 5000;
/// A shard with at most this many links records their queues by default.
const FEW_LINKS: usize = 20;
const DEFAULT_PATHS: u64 = 3;

/// `--series`, `--interval` and `--paths`.
#[derive(Debug, Clone, clap::Args)]
pub struct Recording {
    /// What --csv and --plot show over time, separated by commas [default: queue]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    #[arg(help_heading = "Output")]
    series: Vec<Quantity>,
    /// The time between two points of a series [default: a round one, at most 1000 to the run]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive, help_heading = "Output")]
    interval: Option<f64>,
    /// Keep the first N replications whole, as sample paths [default: 3]
    #[arg(long, value_name = "N", value_parser = arguments::whole::<u64>, help_heading = "Output")]
    paths: Option<u64>,
}

/// Named as in the results.
#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
enum Quantity {
    Queue,
    QueueingDelayS,
    Utilization,
    LossRatio,
    GoodputPps,
    Window,
    RoundTripS,
}

impl Quantity {
    fn probes(self, chosen: &Names) -> impl Iterator<Item = Probe> {
        let (names, probe): (_, fn(String) -> Probe) = match self {
            Self::Queue => (&chosen.links, Probe::Queue),
            Self::QueueingDelayS => (&chosen.links, Probe::QueueingDelay),
            Self::Utilization => (&chosen.links, Probe::Utilization),
            Self::LossRatio => (&chosen.links, Probe::LossRatio),
            Self::GoodputPps => (&chosen.groups, Probe::Goodput),
            Self::Window => (&chosen.groups, Probe::Window),
            Self::RoundTripS => (&chosen.groups, Probe::RoundTrip),
        };
        names.iter().cloned().map(probe)
    }
}

impl Recording {
    pub fn is_asked_for(&self) -> bool {
        !self.series.is_empty() || self.interval.is_some() || self.paths.is_some()
    }

    /// A shard cannot know whether `merge` will draw, so it records when that costs little.
    pub fn suits_a_shard(&self, chosen: &Names) -> bool {
        self.is_asked_for() || chosen.links.len() <= FEW_LINKS
    }

    pub fn add_to(
        &self,
        ensemble: Ensemble,
        scenario: &Scenario,
        chosen: &Names,
        replications: u64,
    ) -> Result<Ensemble> {
        let (probes, duration_s) = (self.probes(chosen), scenario.duration_s());
        let count = probes.len();
        if count > MOST_DEFAULT_SERIES && self.interval.is_none() {
            let remedy = "choose some with --link or --group, or set --interval";
            bail!("--series: {count} series are too many to record; {remedy}");
        }
        let paths = self.paths.unwrap_or(DEFAULT_PATHS.min(replications));
        if paths > replications {
            bail!("--paths: there are only {replications} replications; raise --replications");
        }
        let intervals = (INTERVALS_IN_ALL / count as f64).min(INTERVALS_EACH);
        let interval_s = self.interval.unwrap_or(round_up(duration_s / intervals));
        if interval_s > duration_s {
            bail!("--interval: it is longer than the run; shorten it");
        }
        let ensemble = (ensemble.with_series(interval_s, probes)).with_sample_paths(0..paths);
        let checked = ensemble.warnings().for_argument("--interval and --paths");
        checked.remedy("record less often, or fewer paths, links or groups")?;
        Ok(ensemble)
    }

    fn probes(&self, chosen: &Names) -> Vec<Probe> {
        if self.series.is_empty() {
            return Quantity::Queue.probes(chosen).collect();
        }
        let series = &self.series;
        let distinct = (0..series.len()).filter(|&i| !series[..i].contains(&series[i]));
        distinct.flat_map(|i| series[i].probes(chosen)).collect()
    }
}
