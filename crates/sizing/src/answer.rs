//! One question about one stream.

use traces::Trace;

use crate::curve::LossCurve;
use crate::hurst::varies_slowly;
use crate::offered::Offered;
use crate::outcome::Outcome;
use crate::progress::Steps;
use crate::question::Given;
use crate::replay::{Replay, Unit};
use crate::tail::Tail;
use crate::{Caution, Delay, Error, Point, Question, lowest_link, margin};

/// The longest jumbo frame, with its header.
const LARGEST_FRAME: u32 = 9728;

/// What one stream needs.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The stream's name, where there are several.
    pub stream: Option<String>,
    /// The stream's packets, after repairs.
    pub packets: usize,
    /// The answer to plan with.
    pub recommended: Point,
    /// The answer for this trace alone.
    pub replay: Point,
    /// Under a coarse clock, the answer if the packets of each tick had come at once. `None` also
    /// if there is then no answer.
    pub at_once: Option<Point>,
    /// The packets that the next capture like this one is unlikely to need more than. `None` if
    /// the question has no loss target.
    pub safe_capacity: Option<usize>,
    /// The same for a buffer counted in bytes.
    pub safe_capacity_bytes: Option<u64>,
    /// The recommended capacity times the largest packet.
    pub buffer_bytes: Option<u64>,
    /// The seconds that the link takes to send that many of the largest packet.
    pub full_buffer_seconds: f64,
    /// The offered load on the recommended link: a mean packet's time on it over the mean gap.
    pub load: f64,
    /// The waits of the replay, on the recommended link and buffer.
    pub delay: Delay,
    /// What the answer cannot be relied on for.
    pub cautions: Vec<Caution>,
}

impl Answer {
    /// Whether the answer is for a loss that the trace cannot show, or for another load.
    pub fn is_extrapolated(&self) -> bool {
        self.cautions.iter().any(|caution| {
            matches!(
                caution,
                Caution::Extrapolated { .. } | Caution::TooFewBursts { .. } | Caution::Scaled
            )
        })
    }

    /// `duration` stands in for that of a trace that has none.
    pub(crate) fn new(
        trace: &Trace,
        question: Question,
        duration: f64,
        steps: &mut Steps,
    ) -> Result<Self, Error> {
        let cost = question.cost(trace)?;
        let offered = Offered::new(trace, cost, question.scale, duration);
        let replay = Replay::new(trace, cost, offered.rate, question.scale);
        let mut cautions = Vec::new();
        let outcome = match question.given {
            Given::LinkAndLoss(link, target) => {
                let floor = offered.floor(link.rate);
                if floor > 0.0 && target <= floor {
                    return Err(Error::Overload {
                        stream: None,
                        target,
                        floor,
                        offered: replay.link(),
                    });
                }
                Outcome::for_target(
                    replay.with_rate(link.rate),
                    target,
                    offered.rate / link.rate,
                )
            }
            Given::LinkAndBuffer(link, buffer) => {
                Outcome::in_room(replay.with_rate(link.rate), buffer.room(link))
            }
            Given::BufferAndLoss(buffer, target) => {
                let rates = lowest_link::find(&replay, &offered, buffer, target, steps)?;
                cautions.extend(rates.holds_all.then_some(Caution::HoldsAll));
                let [expected, replayed] =
                    [rates.expected, rates.replayed].map(|rate| replay.with_rate(rate));
                let load = offered.rate / rates.expected;
                let mut outcome =
                    Outcome::in_room_for(expected, buffer.room(expected.link()), target, load);
                if rates.replayed != rates.expected {
                    outcome.replay =
                        Outcome::in_room(replayed, buffer.room(replayed.link())).replay;
                }
                outcome
            }
        };
        steps.advance()?;

        let Outcome {
            curve,
            mut recommended,
            replay,
            delay,
            safe_capacity,
            extrapolated,
        } = outcome;
        let rate = recommended.link.rate;
        let (load, floor) = (offered.rate / rate, offered.floor(rate));
        // Under a lasting overload, the trace may end before a large buffer has filled, and so
        // show too little loss.
        if recommended.loss_probability < 0.5 * floor {
            recommended.loss_probability = floor;
        }
        if let Some(unit) = extrapolated.filter(|_| floor == 0.0) {
            cautions.extend(extrapolation_cautions(&curve, unit));
        }
        cautions.extend((question.scale != 1.0).then_some(Caution::Scaled));
        cautions.extend(load_caution(&curve, load, floor));
        let largest = trace.sizes().and_then(|sizes| sizes.iter().copied().max());
        let too_large = largest.filter(|&size| size > LARGEST_FRAME && !cost.counts_packets);
        cautions.extend(too_large.map(|largest| Caution::LargePackets { largest }));

        let capacity = recommended.capacity as u64;
        let in_bytes = |safe: u64| {
            Some(
                (recommended.capacity_bytes? as f64 * safe as f64 / capacity.max(1) as f64).ceil()
                    as u64,
            )
        };
        Ok(Self {
            stream: None,
            packets: trace.packets(),
            recommended,
            replay,
            at_once: None,
            safe_capacity: safe_capacity.map(|safe| safe as usize),
            safe_capacity_bytes: safe_capacity.and_then(in_bytes),
            buffer_bytes: largest.map(|largest| capacity.saturating_mul(largest.into())),
            full_buffer_seconds: capacity as f64 * cost.of(largest.unwrap_or(1)) as f64 / rate,
            load,
            delay,
            cautions,
        })
    }
}

fn extrapolation_cautions(curve: &LossCurve, unit: Unit) -> Vec<Caution> {
    let packets = curve.replay.trace.packets();
    match &curve.tail(unit).0 {
        Tail::Unknown => vec![Caution::TooFewBursts { packets }],
        Tail::Fitted(fit) if fit.is_heavy || varies_slowly(curve.replay.trace) => {
            vec![Caution::Extrapolated { packets }, Caution::SelfSimilar]
        }
        _ => vec![Caution::Extrapolated { packets }],
    }
}

fn load_caution(curve: &LossCurve, load: f64, floor: f64) -> Option<Caution> {
    // A paced source can fill a link and still leave it empty after every packet.
    let queues = curve.profile.peak.packets > 2;
    match load {
        _ if floor > 0.0 => Some(Caution::Overload { floor }),
        _ if load > 1.0 + 1e-9 => Some(Caution::Burst { load }),
        _ if load * margin::MORE_TRAFFIC > 1.0 && queues => Some(Caution::NearlyFull { load }),
        _ => None,
    }
}
