//! The three ways to get from a trace to a loss, behind one set of questions.

use phasetype::{ModulatedFit, MomentFit, SampleMoments};
use phph1n::{Queue, Replay, Target};

use super::curve::Curves;
use crate::input::Trace;

/// The most phases for the renewal model's gaps, and for its sizes.
const RENEWAL_PHASES: usize = 100;

/// Two of the three quantities. Link rates are in bytes a second.
#[derive(Debug, Clone, Copy)]
pub(super) enum Question {
    Capacity { link: f64, loss: f64 },
    Loss { link: f64, capacity: usize },
    Link { capacity: usize, loss: f64 },
}

/// All three quantities, by one method.
#[derive(Debug, Clone, Copy)]
pub(super) struct Answer {
    pub link: f64,
    pub capacity: usize,
    pub loss: f64,
}

pub(super) enum Method<'a> {
    Replay(Replay<'a>),
    /// A queue on a link of 1 byte a second, so that its load is the traffic's bytes a second.
    Model(Box<Queue>),
}

type Failure = phph1n::Error;

impl Method<'_> {
    /// The queue on moment fits of the gaps and sizes, with a note for each that falls short.
    pub fn renewal(trace: &Trace, notes: &mut Vec<String>) -> Result<Self, Failure> {
        let mut fit = |what: &str, values: &[f64]| -> Result<_, Failure> {
            let moments = SampleMoments::new(values)?;
            let fit = MomentFit::new(&moments, RENEWAL_PHASES)?;
            let kind = if moments.scv() == 0.0 {
                "equal"
            } else {
                "nearly equal"
            };
            match fit.matched_moments() {
                1 => notes.push(format!("The {what} are {kind}, which has no exact fit: the renewal model takes an Erlang of order {RENEWAL_PHASES}.")),
                2 => notes.push(format!("The renewal model matches two moments of the {what}; the third needs over {RENEWAL_PHASES} phases.")),
                _ => {}
            }
            Ok(fit.distribution().clone())
        };
        let gaps = fit("gaps", &trace.gaps().collect::<Vec<_>>())?;
        Ok(Self::Model(Box::new(Queue::new(
            gaps,
            fit("packet sizes", &trace.sizes)?,
            1,
        )?)))
    }

    pub fn modulated(trace: &Trace) -> Result<Self, Failure> {
        let fit = ModulatedFit::new(&trace.times, &trace.sizes)?;
        Ok(Self::Model(Box::new(Queue::modulated(
            fit.arrivals().clone(),
            fit.sizes().to_vec(),
            1,
        )?)))
    }

    pub fn answer(&self, question: Question) -> Result<Answer, Failure> {
        let (link, capacity) = match question {
            Question::Loss { link, capacity } => (link, capacity),
            Question::Link { capacity, loss } => (self.lowest_link(capacity, loss)?, capacity),
            Question::Capacity { link, loss } => {
                let sizing = match self {
                    Self::Replay(replay) => replay.with_rate(link)?.smallest_capacity(loss)?,
                    Self::Model(queue) => super::smallest_capacity(&on_link(queue, link)?, loss)?,
                };
                return Ok(Answer {
                    link,
                    capacity: sizing.capacity(),
                    loss: sizing.loss_probability(),
                });
            }
        };
        let loss = match self {
            Self::Replay(replay) => replay.with_rate(link)?.run(capacity)?.loss_probability(),
            Self::Model(queue) => on_link(queue, link)?
                .losses()
                .nth(capacity - 1)
                .ok_or(Failure::InvalidCapacity { capacity })?,
        };
        Ok(Answer {
            link,
            capacity,
            loss,
        })
    }

    fn lowest_link(&self, capacity: usize, loss: f64) -> Result<f64, Failure> {
        Ok(match self {
            Self::Replay(replay) => {
                replay.with_rate(1.0)?.load() / replay.highest_load(capacity, loss)?
            }
            Self::Model(queue) => {
                queue.load()
                    / super::highest_load(
                        &queue.clone().with_capacity(capacity)?,
                        Target::Loss(loss),
                    )?
            }
        })
    }

    pub fn add_curve(
        &self,
        curves: &mut Curves,
        name: &'static str,
        link: f64,
    ) -> Result<(), Failure> {
        match self {
            Self::Replay(replay) => {
                let replay = replay.with_rate(link)?;
                curves.add(name, |capacity| {
                    replay
                        .run(capacity)
                        .map_or(f64::NAN, |outcome| outcome.loss_probability())
                });
            }
            Self::Model(queue) => curves.add_model(name, &on_link(queue, link)?),
        }
        Ok(())
    }
}

/// A faster link loses what slower arrivals would.
fn on_link(queue: &Queue, link: f64) -> Result<Queue, Failure> {
    queue.clone().with_load(queue.load() / link)
}
