//! Value parsers and groups of arguments that subcommands share.
//!
//! ```text
//! /// Offered load
//! #[arg(long, value_name = "RHO", value_parser = arguments::positive)]
//! load: f64,
//! /// Packets, the one in service included
//! #[arg(long, value_name = "N", value_parser = arguments::count::<usize>)]
//! capacity: usize,
//! #[command(flatten)]
//! seed: arguments::Seed,
//! ```
//!
//! For a list, add `value_delimiter = ','` to a `Vec`. A parser's error says what it accepts; clap
//! puts the argument and its value in front.

mod distribution;
mod numbers;
mod queue;
mod rate;

use std::num::NonZero;
use std::thread::available_parallelism;

pub use distribution::{DISTRIBUTION_HELP, general_distribution};
pub use numbers::{
    count, finite, loss_target, non_negative, open_probability, positive, probability, whole,
};
pub use queue::{Capacity, QUEUE_HELP, Servers, arrivals, or_infinite, service};
pub use rate::{format_link, format_link_rate, link_rate};

/// The most threads that `--threads` accepts.
const MAX_THREADS: usize = 1024;

/// `--seed`, with a fixed default so that a run can be repeated.
#[derive(Debug, Clone, clap::Args)]
pub struct Seed {
    /// Seed of the random numbers; the same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = whole::<u64>)]
    seed: u64,
}

impl Seed {
    pub fn get(&self) -> u64 {
        self.seed
    }
}

/// `--threads`, by default all cores.
#[derive(Debug, Clone, clap::Args)]
pub struct Threads {
    /// Threads to use; the result does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = thread_count)]
    threads: Option<usize>,
}

impl Threads {
    /// At least 1.
    pub fn get(&self) -> usize {
        self.threads
            .unwrap_or_else(|| available_parallelism().map_or(1, NonZero::get))
    }
}

fn thread_count(text: &str) -> Result<usize, String> {
    count(text)
        .ok()
        .filter(|&threads| threads <= MAX_THREADS)
        .ok_or_else(|| format!("give a whole number from 1 to {MAX_THREADS}"))
}
