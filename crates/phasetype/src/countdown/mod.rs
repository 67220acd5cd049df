//! The time until a Markov chain has made a given number of marked transitions.

mod chain;
mod evaluator;
mod laplace;
mod model;
mod point;
mod quantile;
mod queries;
mod state;
mod stepper;

pub use self::model::Countdown;
