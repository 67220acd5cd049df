//! From a trace to a buffer.

use std::str::FromStr;

use pyo3::prelude::*;
use sizing::{ParseError, Question, Recommendation};

use crate::error::{Context, Failure, Outcome};
use crate::traces::{Traffic, flaws};
use crate::values::{Fields, Finding, cautions, columns, fields};
use crate::work::{self, Callback, observer};

fn parse<T: FromStr<Err = ParseError>>(argument: &str, text: &str) -> Outcome<T> {
    text.parse().for_argument(&format!("{argument}={text:?}"))
}

fn explain(error: sizing::Error) -> Failure {
    let sizing::Error::Overload { offered, .. } = &error else {
        return error.into();
    };
    let (rate, unit) = match offered.bits_per_second() {
        Some(rate) => (rate, "bps"),
        None => (offered.packets_per_second().unwrap_or_default(), "pps"),
    };
    Failure::new(format!("{error}; the traffic offers {rate:.4e} {unit}"))
}

/// Threads for one call. Rayon's global ones would be missing, and waited for, after a fork.
fn on_own_threads<T: Send>(work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
    pool.map_err(Failure::new)?.install(work)
}

#[pyfunction]
pub fn size<'py>(
    trace: PyRef<'py, Traffic>,
    given: (Option<String>, Option<f64>, Option<String>),
    changes: (String, Option<f64>, Option<f64>),
    progress: Callback<'_>,
) -> Outcome<Fields<'py>> {
    let ((link, loss, capacity), (overhead, load, scale)) = (given, changes);
    let link = link.map(|text| parse("link", &text)).transpose()?;
    let buffer = capacity.map(|text| parse("capacity", &text)).transpose()?;
    let question = match (link, loss, buffer) {
        (Some(link), Some(loss), None) => Question::buffer(link, loss)?,
        (Some(link), None, Some(buffer)) => Question::loss(link, buffer)?,
        (None, Some(loss), Some(buffer)) => Question::link(buffer, loss)?,
        _ => return Err(Failure::new("give exactly two of link, loss and capacity")),
    };
    let question = question.with_overhead(parse("overhead", &overhead)?);
    let question = match (load, scale) {
        (Some(_), Some(_)) => return Err(Failure::new("give a load or a scale, not both")),
        (Some(load), _) => question.with_load(load).for_argument("load")?,
        (_, Some(scale)) => question.with_scale(scale).for_argument("scale")?,
        _ => question,
    };
    let traffic = trace.traffic.clone();
    let sized = work::run(trace.py(), progress, move |watch| {
        on_own_threads(|| {
            sizing::size_with_progress(&traffic, question, observer!(watch)).map_err(explain)
        })
    })?;
    let neediest = &sized.streams[sized.neediest];
    let findings = [
        trace.readings.clone(),
        flaws(&sized.findings),
        cautions(&neediest.cautions),
    ];
    recommendation(trace.py(), &sized, findings.concat())
}

fn recommendation<'py>(
    py: Python<'py>,
    sized: &Recommendation,
    findings: Vec<Finding>,
) -> Outcome<Fields<'py>> {
    let neediest = &sized.streams[sized.neediest];
    Ok(fields!(py,
        capacity: sized.capacity,
        capacity_bytes: sized.capacity_bytes,
        capacity_s: sized.link.seconds_to_send(sized.capacity, sized.capacity_bytes),
        safe_capacity: sized.safe_capacity,
        safe_capacity_bytes: sized.safe_capacity_bytes,
        loss_probability: sized.loss_probability,
        extrapolated: neediest.is_extrapolated(),
        link_bps: sized.link.bits_per_second(),
        link_pps: sized.link.packets_per_second(),
        load: neediest.load,
        mean_wait_s: neediest.delay.mean_wait,
        p99_wait_s: neediest.delay.p99_wait,
        streams: columns!(py, sized.streams, |stream|
            name: stream.stream.as_deref().unwrap_or_default(),
            packets: stream.packets,
            load: stream.load,
            capacity: stream.recommended.capacity,
            capacity_bytes: stream.recommended.capacity_bytes,
            loss_probability: stream.recommended.loss_probability,
            link_bps: stream.recommended.link.bits_per_second(),
            link_pps: stream.recommended.link.packets_per_second(),
        ),
        findings: findings,
    ))
}
