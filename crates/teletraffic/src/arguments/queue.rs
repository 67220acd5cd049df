//! The parts of an exact queue, which `queue` and `size` share.

use std::path::Path;

use phph1n::{ArrivalProcess, Arrivals, GeneralPhaseType, Queue, Service};
use serde::de::IgnoredAny;

use super::{count, general_distribution, positive, whole};
use crate::error::{Context, Error};
use crate::input::{parse_document, read_text};

/// What else the arrivals and the service may be, for the help.
pub const QUEUE_HELP: &str = "The service may also be const:VALUE. The arrivals may also be a file with \
    the matrices `hidden` and `arrivals` of a Markovian arrival process.";

/// Value parser for `--arrivals`: a distribution of gaps, or a file with an arrival process.
pub fn arrivals(text: &str) -> Result<Arrivals, String> {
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
    let read = || {
        let text = read_text(path)?;
        let keys: Keys = parse_document(path, &text)?;
        match keys.generator.is_none() && keys.hidden.or(keys.arrivals).is_some() {
            true => parse_document::<ArrivalProcess>(path, &text).map(Arrivals::from),
            false => parse_document::<GeneralPhaseType>(path, &text).map(Arrivals::from),
        }
    };
    read().map_err(|error| error.to_string())
}

/// Value parser for `--service`: a distribution, or `const:VALUE`.
pub fn service(text: &str) -> Result<Service, String> {
    match text.split_once(':') {
        Some((family, value)) if family.trim().eq_ignore_ascii_case("const") => {
            let time =
                positive(value).map_err(|remedy| format!("for VALUE in const:VALUE, {remedy}"))?;
            Service::constant(time).map_err(|error| error.to_string())
        }
        _ => general_distribution(text).map(Service::from),
    }
}

/// A capacity, or none at all.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Capacity<T> {
    Finite(T),
    Infinite,
}

/// Reads `inf`, and leaves all else to the parser of a finite capacity.
pub fn or_infinite<T, E>(text: &str, finite: fn(&str) -> Result<T, E>) -> Result<Capacity<T>, E> {
    match text.trim().to_lowercase().as_str() {
        "inf" | "infinite" | "infinity" | "∞" => Ok(Capacity::Infinite),
        _ => finite(text).map(Capacity::Finite),
    }
}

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
        capacity: Option<Capacity<usize>>,
        load: Option<f64>,
    ) -> Result<Queue, Error> {
        let mut queue = Queue::general(arrivals.clone(), service.clone())
            .for_argument("--arrivals and --service")?
            .with_servers(self.servers.unwrap_or(1))
            .for_argument("--servers")?;
        if let Some(mean) = self.patience {
            queue = queue.with_patience(mean).for_argument("--patience")?;
        }
        if let Some(Capacity::Finite(capacity)) = capacity {
            queue = queue.with_capacity(capacity).for_argument("--capacity")?;
        }
        if let Some(places) = self.waiting_room {
            queue = queue
                .with_waiting_room(places)
                .for_argument("--waiting-room")?;
        }
        match load {
            Some(load) => queue.with_load(load).for_argument("--load"),
            None => Ok(queue),
        }
    }
}
