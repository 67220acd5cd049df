//! Sizing, against a slow and obvious replay, closed forms and long runs.

mod beyond;
mod intervals;
mod questions;
mod replay;
mod sources;
mod stretches;

use sizing::traces::Trace;
use sizing::{Link, Question, Recommendation};

fn size(trace: &Trace, question: Result<Question, sizing::Error>) -> Recommendation {
    sizing::size(&trace.clone().into(), question.unwrap()).unwrap()
}

fn bits(rate: f64) -> Link {
    Link::from_bits_per_second(rate).unwrap()
}

fn packets(rate: f64) -> Link {
    Link::from_packets_per_second(rate).unwrap()
}
