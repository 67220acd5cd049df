//! Value parsers and groups of arguments that subcommands share.
//!
//! A parser's error says what it accepts; clap puts the argument and its value in front.

mod numbers;

use std::fmt::Display;
use std::num::NonZero;
use std::thread::available_parallelism;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

pub use numbers::*;

use crate::error::{Context, Result};

/// The most threads that `--threads` accepts.
const MAX_THREADS: u64 = 1024;

/// `--seed`, with a fixed default so that a run can be repeated.
#[derive(Debug, Clone, clap::Args)]
pub struct Seed {
    /// Seed of the random numbers; the same seed gives the same result
    #[arg(long = "seed", id = "seed", value_name = "N", default_value_t = 1, value_parser = whole::<u64>)]
    pub value: u64,
}

/// `--threads`, by default all cores.
#[derive(Debug, Clone, clap::Args)]
pub struct Threads {
    /// Threads to use; the result does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = count_up_to::<usize, MAX_THREADS>)]
    threads: Option<usize>,
}

impl Threads {
    /// At least 1.
    pub fn get(&self) -> usize {
        let cores = || available_parallelism().map_or(1, NonZero::get);
        self.threads.unwrap_or_else(cores)
    }
}

/// Value parser that turns each of these names into its value, such as a variant of a library's
/// enum. Other spellings of a name follow it after `=`, and are not shown in the help.
pub fn one_of<T: Clone + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let names = choices.each_ref().map(|(names, _)| {
        let mut names = names.split('=');
        PossibleValue::new(names.next().unwrap_or_default()).aliases(names)
    });
    PossibleValuesParser::new(names.clone()).map(move |given| {
        let place = names.iter().position(|name| name.matches(&given, false));
        choices[place.expect("clap has checked the name")].1.clone()
    })
}

/// Passes optional arguments on to a library's builder.
pub trait Apply: Sized {
    /// Calls `with` for each value, so not at all for `None`.
    fn apply<T>(self, values: impl IntoIterator<Item = T>, with: fn(Self, T) -> Self) -> Self {
        values.into_iter().fold(self, with)
    }

    fn apply_if(self, is_given: bool, with: fn(Self) -> Self) -> Self {
        if is_given { with(self) } else { self }
    }

    /// As `apply`, for a setting that can fail, for which the argument `name` is blamed.
    fn try_apply<T, E: Display>(
        self,
        name: &str,
        value: Option<T>,
        with: fn(Self, T) -> Result<Self, E>,
    ) -> Result<Self> {
        value.into_iter().try_fold(self, with).for_argument(name)
    }
}

impl<Builder> Apply for Builder {}
