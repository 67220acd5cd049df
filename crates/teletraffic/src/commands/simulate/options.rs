//! The scenario and the options of its ensemble, which `simulate` and `sweep` share.

use std::path::PathBuf;

use tss::{Ensemble, Kernel, MAX_REPLICATIONS, Scenario};

use super::load;
use crate::arguments::{self, Apply, Seed, Threads, one_of};
use crate::error::{Context, Result, bail, file_name};
use crate::output::format_number;

#[derive(Debug, clap::Args)]
pub struct RunOptions {
    /// The network and its traffic, as TOML or JSON; - is standard input
    pub scenario: PathBuf,
    /// Independent runs, over all shards together
    #[arg(long, value_name = "R", default_value_t = 20, value_parser = arguments::count_up_to::<u64, MAX_REPLICATIONS>)]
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
    #[arg(long, value_name = "NAME", default_value = "bridge", value_parser = one_of([("bridge", Kernel::Bridge), ("laplace", Kernel::Laplace)]))]
    kernel: Kernel,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    threads: Threads,
}

impl RunOptions {
    pub fn read_scenario(&self) -> Result<Scenario> {
        let change = |it: Scenario, seconds| it.to_builder().with_duration(seconds).build();
        load::read_scenario(&self.scenario)?.try_apply("--duration", self.duration, change)
    }

    /// Checks the window and the step here, so that an error names the right argument.
    pub fn ensemble(&self, scenario: &Scenario) -> Result<Ensemble> {
        let duration_s = scenario.duration_s();
        let until_s = self.until.unwrap_or(duration_s);
        let [warmup, until, end] = [self.warmup, until_s, duration_s].map(format_number);
        if until_s > duration_s {
            let remedy = "lower it, or raise --duration";
            bail!("--until: {until} s is past the scenario's end at {end} s; {remedy}");
        }
        if self.warmup >= until_s {
            bail!("--warmup: {warmup} s leaves nothing to measure before {until} s; shorten it");
        }
        let ensemble = Ensemble::new(scenario)
            .with_replications(self.replications)
            .with_seed(self.seed.value)
            .with_threads(self.threads.get())
            .with_kernel(self.kernel)
            .apply(self.step, Ensemble::with_step);
        let cause = file_name(&self.scenario) + self.step.map_or("", |_| " with --step");
        let step_s = ensemble.step_s().for_argument(&cause)?;
        if (self.warmup / step_s).round() >= (until_s / step_s).round() {
            let (step, remedy) = (format_number(step_s), "widen the window, or shorten --step");
            bail!("--warmup and --until: no step of {step} s lies between them; {remedy}");
        }
        Ok(ensemble.with_window(self.warmup, until_s))
    }
}
