//! Exact queues on models of a trace, to set beside its replay.

use std::fmt::{self, Display};

use phasetype::{ModulatedFit, MomentFit, PhaseType, SampleMoments};
use phph1n::Queue;
use traces::Trace;

use crate::link::Cost;
use crate::offered::mean_rate;
use crate::question::Given;
use crate::search::{Bound, lowest_rate};
use crate::{Buffer, Error, Link, Point, Question};

/// The most phases for the renewal model's gaps, and for its sizes.
const RENEWAL_PHASES: usize = 100;

/// A longer trace is fitted by this many stretches, of so many packets in all.
const STRETCHES: usize = 8;
const MOST_PACKETS: usize = 1 << 18;

/// Up to this capacity, a link's rate is found to nine digits.
const SHORT_QUEUE: usize = 48;
/// From this capacity, the slowest link is likely to be nearly full, so the search starts there.
const LONG_QUEUE: usize = 10_000;

/// A model of a trace's arrivals, whose queue is solved exactly.
///
/// ```
/// use sizing::{Link, Model, Question, traces::Trace};
///
/// // Gaps of 1 and 3 seconds in turn, which a renewal model takes to come in any order.
/// let times: Vec<f64> = (0..1001).map(|packet| f64::from(packet / 2 * 4 + packet % 2)).collect();
/// let question = Question::buffer(Link::from_packets_per_second(0.6)?, 1e-6)?;
/// assert!(Model::renewal(&Trace::from_times(&times)?, question)?.answer()?.capacity > 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Model {
    queue: Queue,
    given: Given,
    /// The link that the traffic would just fill.
    offered: Link,
    shortfalls: Vec<Shortfall>,
}

/// Where a model falls short of its trace. It displays as one sentence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Shortfall {
    Constant {
        what: &'static str,
        is_exactly: bool,
    },
    ThirdMoment {
        what: &'static str,
    },
    Sampled {
        packets: usize,
    },
}

impl Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Constant { what, is_exactly } => {
                let kind = if is_exactly { "equal" } else { "nearly equal" };
                write!(
                    f,
                    "The {what} are {kind}, which has no exact fit: the renewal model takes an Erlang of order {RENEWAL_PHASES}."
                )
            }
            Self::ThirdMoment { what } => {
                write!(
                    f,
                    "The renewal model matches two moments of the {what}; the third needs over {RENEWAL_PHASES} phases."
                )
            }
            Self::Sampled { packets } => {
                write!(
                    f,
                    "The models are fitted to {packets} packets, in {STRETCHES} stretches spread over the trace."
                )
            }
        }
    }
}

impl Model {
    /// Independent gaps and sizes, each with three moments of the trace's.
    ///
    /// # Errors
    ///
    /// The trace has no duration or lacks the sizes that the question needs, the question's
    /// overhead or load does not suit it, or the fit fails.
    pub fn renewal(trace: &Trace, question: Question) -> Result<Self, Error> {
        Self::new(trace, question, |gaps, work, shortfalls| {
            let mut fit =
                |what: &'static str, values: &[f64]| -> Result<PhaseType, phph1n::Error> {
                    let moments = SampleMoments::new(values)?;
                    let fit = MomentFit::new(&moments, RENEWAL_PHASES)?;
                    match fit.matched_moments() {
                        1 => shortfalls.push(Shortfall::Constant {
                            what,
                            is_exactly: moments.scv() == 0.0,
                        }),
                        2 => shortfalls.push(Shortfall::ThirdMoment { what }),
                        _ => {}
                    }
                    Ok(fit.distribution().clone())
                };
            Queue::new(fit("gaps", &gaps[1..])?, fit("packet sizes", &work)?, 1)
        })
    }

    /// Regimes that follow the trace's bursts, as in [`ModulatedFit`].
    ///
    /// # Errors
    ///
    /// As for [`renewal`](Self::renewal).
    pub fn modulated(trace: &Trace, question: Question) -> Result<Self, Error> {
        Self::new(trace, question, |mut times, work, _| {
            (1..times.len()).for_each(|packet| times[packet] += times[packet - 1]);
            let fit = ModulatedFit::new(&times, &work)?;
            Queue::modulated(fit.arrivals().clone(), fit.sizes().to_vec(), 1)
        })
    }

    /// `fit` takes the gap before each packet and its work.
    fn new(
        trace: &Trace,
        question: Question,
        fit: impl FnOnce(Vec<f64>, Vec<f64>, &mut Vec<Shortfall>) -> Result<Queue, phph1n::Error>,
    ) -> Result<Self, Error> {
        let question = question.scaled_for([trace])?;
        let cost = question.cost(trace)?;
        let offered = question.scale * mean_rate(trace, cost).ok_or(Error::NoDuration)?;
        let (gaps, work) = sample(trace, cost);
        let mut shortfalls = Vec::from_iter((work.len() < trace.packets()).then_some(
            Shortfall::Sampled {
                packets: work.len(),
            },
        ));
        let queue = fit(gaps, work, &mut shortfalls)?;
        Ok(Self {
            queue,
            given: question.given,
            offered: cost.link(offered),
            shortfalls,
        })
    }

    /// Where the model falls short of the trace.
    pub fn shortfalls(&self) -> &[Shortfall] {
        &self.shortfalls
    }

    /// The model's answer to its question.
    ///
    /// # Errors
    ///
    /// The buffer is not counted in packets, the target is 0, or no buffer or link meets it.
    pub fn answer(&self) -> Result<Point, Error> {
        let (link, capacity) = match self.given {
            Given::LinkAndLoss(link, target) if target > 0.0 => {
                (link, self.on(link)?.smallest_capacity(target)?.capacity())
            }
            Given::LinkAndBuffer(link, Buffer::Packets(capacity)) => (link, capacity),
            Given::BufferAndLoss(Buffer::Packets(capacity), target) if target > 0.0 => {
                (self.lowest_link(capacity, target)?, capacity)
            }
            _ => return Err(Error::NotForModels),
        };
        let loss_probability = self.losses(link, &[capacity])?[0];
        Ok(Point {
            link,
            capacity,
            capacity_bytes: None,
            loss_probability,
        })
    }

    /// The loss on this link at each of these capacities, which is fastest if they rise.
    ///
    /// # Errors
    ///
    /// A capacity is 0 or above [`MAX_CAPACITY`](crate::MAX_CAPACITY), the link counts another
    /// unit than the question's, or its rate is out of the model's range.
    pub fn losses(&self, link: Link, capacities: &[usize]) -> Result<Vec<f64>, Error> {
        let queue = self.on(link)?;
        let (mut losses, mut reached) = (queue.losses(), 0);
        let loss = |&capacity: &usize| {
            if capacity <= reached {
                (losses, reached) = (queue.losses(), 0);
            }
            let skipped = capacity.checked_sub(std::mem::replace(&mut reached, capacity) + 1);
            skipped
                .and_then(|skipped| losses.nth(skipped))
                .ok_or(Error::InvalidCapacity { capacity })
        };
        capacities.iter().map(loss).collect()
    }

    fn lowest_link(&self, capacity: usize, target: f64) -> Result<Link, Error> {
        // No slower link than this meets the target in any buffer.
        let slowest = self.offered.rate * (1.0 - target);
        // A trial of a long queue takes a tenth of a second, so it gets fewer digits.
        let (start, tolerance) = match capacity {
            ..=SHORT_QUEUE => (2.0 * slowest, 1e-9),
            LONG_QUEUE.. => (1.002 * slowest, 2e-3),
            _ => (1.4 * slowest, 2e-3),
        };
        let mut excess = |rate: f64| match rate > slowest {
            true => Ok(self.losses(self.offered.at(rate), &[capacity])?[0] / target),
            false => Ok(f64::INFINITY),
        };
        match lowest_rate(start, slowest, tolerance, &mut excess)? {
            Bound::Found(rate) => Ok(self.offered.at(rate)),
            Bound::Any => Ok(self.offered.at(slowest)),
            Bound::None(fastest) => Err(Error::BufferTooSmall {
                stream: None,
                target,
                floor: target * excess(fastest)?,
            }),
        }
    }

    fn on(&self, link: Link) -> Result<Queue, Error> {
        if link.counts_packets != self.offered.counts_packets {
            return Err(Error::OtherUnit);
        }
        Ok(self
            .queue
            .clone()
            .with_load(self.offered.rate / link.rate)?)
    }
}

/// The gap before each packet, and its work.
fn sample(trace: &Trace, cost: Cost) -> (Vec<f64>, Vec<f64>) {
    let packets = trace.packets();
    let length = packets.div_ceil(STRETCHES).min(MOST_PACKETS / STRETCHES);
    let (mut gaps, mut work) = (Vec::new(), Vec::new());
    let mut later_gaps = std::iter::once(0.0).chain(trace.gaps());
    let mut reached = 0;
    for start in (0..packets).step_by(packets.div_ceil(STRETCHES)) {
        let stretch = start..packets.min(start + length);
        let skipped = start - std::mem::replace(&mut reached, stretch.end);
        gaps.extend(later_gaps.by_ref().skip(skipped).take(stretch.len()));
        work.extend(stretch.map(|packet| cost.of_packet(trace, packet) as f64));
    }
    (gaps, work)
}
