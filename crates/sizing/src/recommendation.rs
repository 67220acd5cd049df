//! One question about all streams of a capture.

use std::ops::ControlFlow;

use traces::{Finding, Stream, Traffic};

use crate::progress::Steps;
use crate::{Answer, Error, Link, Progress, Question};

/// What the neediest stream needs, with the answer for each.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recommendation {
    /// The link, as given or as found.
    pub link: Link,
    /// The buffer in packets.
    pub capacity: usize,
    /// The buffer in bytes; `None` for a trace of times alone.
    pub capacity_bytes: Option<u64>,
    /// The share of packets that the neediest stream loses.
    pub loss_probability: f64,
    /// The packets that the next capture like this one is unlikely to need more than; `None` if
    /// the question has no loss target.
    pub safe_capacity: Option<usize>,
    /// The same for a buffer counted in bytes.
    pub safe_capacity_bytes: Option<u64>,
    /// The factor by which the traffic was sped up.
    pub scale: f64,
    /// The answer for each stream of the traffic, in its order.
    pub streams: Vec<Answer>,
    /// The index of the stream that needs the most of what was asked for.
    pub neediest: usize,
    /// The flaws of the recording that matter on this link.
    pub findings: Vec<Finding>,
}

/// Answers the question for each stream, and recommends for the neediest.
///
/// # Errors
///
/// The traffic has no duration, lacks the sizes that the question needs, overloads the link for
/// more than a burst, or does not fit the buffer on any link. The question has an overhead on a
/// link that counts packets, or a load that needs a factor beyond [`MAX_SCALE`](crate::MAX_SCALE).
pub fn size(traffic: &Traffic, question: Question) -> Result<Recommendation, Error> {
    size_with_progress(traffic, question, |_| ControlFlow::Continue(()))
}

/// As [`size`], calling `observer` between the passes over the trace.
///
/// # Errors
///
/// As for [`size`], and [`Error::Cancelled`] if the observer breaks.
pub fn size_with_progress(
    traffic: &Traffic,
    question: Question,
    mut observer: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Recommendation, Error> {
    let traces = || traffic.streams().iter().map(Stream::trace);
    let duration = traces().map(|trace| trace.duration()).fold(0.0, f64::max);
    if duration == 0.0 {
        return Err(Error::NoDuration);
    }
    let question = question.scaled_for(traces())?;
    let steps_each = if question.given_link().is_some() {
        1
    } else {
        30
    };
    let mut steps = Steps::new(steps_each * traces().len() as u64, &mut observer);
    let answers = traffic
        .streams()
        .iter()
        .map(|stream| answer(stream, question, duration, &mut steps));
    let streams = answers.collect::<Result<Vec<_>, _>>()?;

    let need = |index: usize| {
        let answer = &streams[index];
        (question.given.sought(&answer.recommended), answer.load)
    };
    let neediest = (1..streams.len()).fold(0, |best, index| {
        if need(index) > need(best) {
            index
        } else {
            best
        }
    });
    let point = streams[neediest].recommended;
    // One stream may need the most packets and another the most bytes, so each is a maximum.
    // Streams that were sized for a slower link than the recommended one do not count.
    let sharing = || {
        streams
            .iter()
            .filter(|answer| answer.recommended.link == point.link)
    };
    Ok(Recommendation {
        link: point.link,
        capacity: point.capacity,
        capacity_bytes: sharing()
            .filter_map(|answer| answer.recommended.capacity_bytes)
            .max(),
        loss_probability: point.loss_probability,
        safe_capacity: sharing().filter_map(|answer| answer.safe_capacity).max(),
        safe_capacity_bytes: sharing()
            .filter_map(|answer| answer.safe_capacity_bytes)
            .max(),
        scale: question.scale,
        findings: match point.link.bits_per_second() {
            Some(rate) => traffic.findings_on(rate / question.scale),
            None => traffic.findings(),
        },
        neediest,
        streams,
    })
}

fn answer(
    stream: &Stream,
    question: Question,
    duration: f64,
    steps: &mut Steps,
) -> Result<Answer, Error> {
    let name = stream.name().map(str::to_owned);
    let mut answer =
        Answer::new(stream.trace(), question, duration, steps).map_err(|mut error| {
            if let Error::Overload { stream, .. } | Error::BufferTooSmall { stream, .. } =
                &mut error
            {
                stream.clone_from(&name);
            }
            error
        })?;
    answer.at_once = match stream
        .at_once()
        .map(|trace| Answer::new(&trace, question, duration, steps))
    {
        Some(Err(Error::Cancelled)) => return Err(Error::Cancelled),
        other => other.and_then(Result::ok).map(|answer| answer.recommended),
    };
    Ok(Answer {
        stream: name,
        ..answer
    })
}
