//! The parts of an exact queue, which `queue` and `size` share.

use std::path::Path;

use phph1n::{ArrivalProcess, Arrivals, GeneralPhaseType, Queue, Service};
use serde::de::IgnoredAny;

use super::distribution::general_distribution;
use super::document::parse_document;
use super::file::read_text;
use crate::arguments::{Apply, count, positive, whole};
use crate::error::{Context, Error, Result, bail};

/// What else the arrivals and the service may be, for the help.
pub const QUEUE_HELP: &str = "The service may also be const:VALUE. The arrivals may also be a file with \
    the matrices `hidden` and `arrivals` of a Markovian arrival process.";

/// Value parser for `--arrivals`: a distribution of gaps, or a file with an arrival process.
pub fn arrivals(text: &str) -> Result<Arrivals> {
    #[derive(serde::Deserialize)]
    struct Keys {
        hidden: Option<IgnoredAny>,
        arrivals: Option<IgnoredAny>,
        generator: Option<IgnoredAny>,
    }
    let path = Path::new(text);
    if text != "-" && !path.exists() {
        return general_distribution(text).map(Arrivals::from);
    }
    let text = read_text(path)?;
    let keys: Keys = parse_document(path, &text)?;
    match keys.generator.is_none() && keys.hidden.or(keys.arrivals).is_some() {
        true => parse_document::<ArrivalProcess>(path, &text).map(Arrivals::from),
        false => parse_document::<GeneralPhaseType>(path, &text).map(Arrivals::from),
    }
}

/// Value parser for `--service`: a distribution, or `const:VALUE`.
pub fn service(text: &str) -> Result<Service> {
    let is_constant = |(family, _): &(&str, _)| family.trim().eq_ignore_ascii_case("const");
    match (text.split_once(':').filter(is_constant)).map(|(_, value)| positive(value)) {
        Some(Ok(time)) => Service::constant(time).map_err(Error::new),
        Some(Err(remedy)) => bail!("for VALUE in const:VALUE, {remedy}"),
        None => general_distribution(text).map(Service::from),
    }
}

/// Reads a capacity: `inf` as `None`, and all else with the parser of a finite one.
pub fn or_infinite<T, E>(text: &str, finite: fn(&str) -> Result<T, E>) -> Result<Capacity<T>, E> {
    match text.trim().to_lowercase().as_str() {
        "inf" | "infinite" | "infinity" | "∞" => Ok(None),
        _ => finite(text).map(Some),
    }
}

/// `None` is infinite.
pub type Capacity<T> = Option<T>;

/// `--servers`, `--waiting-room` and `--patience`.
#[derive(Debug, Clone, clap::Args)]
pub struct Servers {
    /// The servers, which share one line of waiting requests [default: 1]
    #[arg(long, value_name = "C", value_parser = count::<usize>, requires = "arrivals")]
    pub servers: Option<usize>,
    /// The most requests waiting, in place of --capacity; 0 is a loss system
    #[arg(long, value_name = "K", value_parser = whole::<usize>, requires = "arrivals", conflicts_with = "capacity")]
    pub waiting_room: Option<usize>,
    /// Waiting requests abandon after an exponential time of this mean
    #[arg(long, value_name = "MEAN", value_parser = positive, requires = "arrivals")]
    pub patience: Option<f64>,
}

impl Servers {
    /// The queue with these servers. Without a capacity or a waiting room it is infinite.
    pub fn queue(
        &self,
        arrivals: &Arrivals,
        service: &Service,
        capacity: Capacity<usize>,
        load: Option<f64>,
    ) -> Result<Queue> {
        Queue::general(arrivals.clone(), service.clone())
            .for_argument("--arrivals and --service")?
            .try_apply("--servers", self.servers, Queue::with_servers)?
            .try_apply("--patience", self.patience, Queue::with_patience)?
            .try_apply("--capacity", capacity, Queue::with_capacity)?
            .try_apply(
                "--waiting-room",
                self.waiting_room,
                Queue::with_waiting_room,
            )?
            .try_apply("--load", load, Queue::with_load)
    }
}
