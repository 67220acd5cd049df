//! The scenario and the options of its ensemble, which `simulate` and `sweep` share.

use std::path::PathBuf;

use tss::{Ensemble, MAX_REPLICATIONS, Scenario};

use super::load;
use crate::arguments::{self, Seed, Threads};
use crate::error::{Context, Error, file_name};
use crate::output::format_number;

#[derive(Debug, clap::Args)]
pub struct RunOptions {
    /// The network and its traffic, as TOML or JSON; - is standard input
    pub scenario: PathBuf,
    /// Independent runs, over all shards together
    #[arg(long, value_name = "R", default_value_t = 20, value_parser = replications)]
    pub replications: u64,
    /// Leave this much time out of the averages
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = arguments::non_negative)]
    warmup: f64,
    /// End the averages at this time [default: the duration]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    until: Option<f64>,
    /// Simulate this long [default: the scenario's duration_s]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    duration: Option<f64>,
    /// The length of a step [default: the scenario's step_s, or else set by its shortest round trip]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    step: Option<f64>,
    /// How a link's next queue is drawn; laplace is far slower
    #[arg(long, value_name = "NAME", default_value = "bridge")]
    kernel: Kernel,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    threads: Threads,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Kernel {
    Bridge,
    Laplace,
}

pub(super) fn replications(text: &str) -> Result<u64, String> {
    arguments::count(text)
        .ok()
        .filter(|&count| count <= MAX_REPLICATIONS)
        .ok_or_else(|| format!("give a whole number from 1 to {MAX_REPLICATIONS}"))
}

impl RunOptions {
    pub fn read_scenario(&self) -> Result<Scenario, Error> {
        let scenario = load::read_scenario(&self.scenario)?;
        let Some(duration_s) = self.duration else {
            return Ok(scenario);
        };
        let longer = scenario.to_builder().with_duration(duration_s);
        longer.build().for_argument("--duration")
    }

    /// Settings are added and checked a few at a time, so that an error names the right argument.
    pub fn ensemble(&self, scenario: &Scenario) -> Result<Ensemble, Error> {
        let mut ensemble = Ensemble::new(scenario)
            .with_replications(self.replications)
            .with_seed(self.seed.get())
            .with_threads(self.threads.get())
            .with_kernel(match self.kernel {
                Kernel::Bridge => tss::Kernel::Bridge,
                Kernel::Laplace => tss::Kernel::Laplace,
            });
        let until_s = self.window_end(scenario.duration_s())?;
        let step_s = if let Some(step_s) = self.step {
            ensemble = ensemble.with_step(step_s);
            let cause = format!("{} with --step", file_name(&self.scenario));
            ensemble.step_s().for_argument(&cause)?
        } else {
            ensemble.step_s().in_file(&self.scenario)?
        };
        if (self.warmup / step_s).round() >= (until_s / step_s).round() {
            let problem = format!("no step of {} s lies between them", format_number(step_s));
            return Err(Error::argument("--warmup and --until", problem)
                .remedy("widen the window, or shorten --step"));
        }
        Ok(ensemble.with_window(self.warmup, until_s))
    }

    fn window_end(&self, duration_s: f64) -> Result<f64, Error> {
        let until_s = self.until.unwrap_or(duration_s);
        let [warmup, until, duration] = [self.warmup, until_s, duration_s].map(format_number);
        if until_s > duration_s {
            let problem = format!("{until} s is past the scenario's end at {duration} s");
            Err(Error::argument("--until", problem).remedy("lower it, or raise --duration"))
        } else if self.warmup >= until_s {
            let problem = format!("{warmup} s leaves nothing to measure before {until} s");
            Err(Error::argument("--warmup", problem).remedy("shorten it"))
        } else {
            Ok(until_s)
        }
    }
}
