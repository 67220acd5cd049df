//! Which series a run records, and how densely.

use tss::{Ensemble, Probe, Scenario};

use super::selection::Names;
use crate::arguments;
use crate::error::{Context, Error};

/// By default a series has at most this many intervals, and all series together this many.
const INTERVALS_EACH: f64 = 1000.0;
const INTERVALS_IN_ALL: f64 = 250_000.0;
/// More series than this would each be too coarse to read, so they need an explicit interval.
const MOST_DEFAULT_SERIES: usize = 5000;
/// A shard with at most this many links keeps their queues unasked.
const FEW_LINKS: usize = 20;
const DEFAULT_PATHS: u64 = 3;

/// `--series`, `--interval` and `--paths`.
#[derive(Debug, Clone, clap::Args)]
pub struct Recording {
    /// What --csv and --plot show over time, separated by commas [default: queue]
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        help_heading = "Output"
    )]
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
    ) -> Result<Ensemble, Error> {
        let probes = self.probes(chosen);
        if probes.len() > MOST_DEFAULT_SERIES && self.interval.is_none() {
            let problem = format!("{} series are too many to record", probes.len());
            return Err(Error::argument("--series", problem)
                .remedy("choose some with --link or --group, or set --interval"));
        }
        let paths = self.paths.unwrap_or(DEFAULT_PATHS.min(replications));
        if paths > replications {
            let problem = format!("there are only {replications} replications");
            return Err(Error::argument("--paths", problem).remedy("raise --replications"));
        }
        let intervals = (INTERVALS_IN_ALL / probes.len() as f64).min(INTERVALS_EACH);
        let interval_s = self
            .interval
            .unwrap_or_else(|| round_up(scenario.duration_s() / intervals));
        if interval_s > scenario.duration_s() {
            return Err(
                Error::argument("--interval", "it is longer than the run").remedy("shorten it")
            );
        }
        let ensemble = ensemble
            .with_series(interval_s, probes)
            .with_sample_paths(0..paths);
        ensemble
            .warnings()
            .for_argument("--interval and --paths")
            .map_err(|error| error.remedy("record less often, or fewer paths, links or groups"))?;
        Ok(ensemble)
    }

    fn probes(&self, chosen: &Names) -> Vec<Probe> {
        if self.series.is_empty() {
            return Quantity::Queue.probes(chosen).collect();
        }
        let distinct = (self.series.iter().enumerate())
            .filter(|&(index, quantity)| !self.series[..index].contains(quantity));
        distinct
            .flat_map(|(_, quantity)| quantity.probes(chosen))
            .collect()
    }
}

/// The least of 1, 2 or 5 times a power of ten that is no less than `value`.
fn round_up(value: f64) -> f64 {
    let power = 10_f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&round| round >= value * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}
