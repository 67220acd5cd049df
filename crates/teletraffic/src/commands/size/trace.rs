//! Sizing from a trace.

use std::path::Path;

use sizing::{Comparison, LossCurve, Question, Recommendation};

use super::args::Args;
use super::curve::Curves;
use super::summary::{self, Totals};
use crate::arguments::Apply;
use crate::error::{Context, Error, Result, bail, file_name, short_name};
use crate::input::{Purpose, report_findings};
use crate::output::{format_link, format_number, progress};

/// `path` is the first piece of the trace.
pub(super) fn run(args: &Args, path: &Path) -> Result {
    let question = question(args)?;
    let recording = args.input.read(&args.trace, Purpose::Queueing)?;
    let totals = Totals::of(recording.trace());
    let traffic = args.input.repair(recording, path)?;

    let passes = "passes over the trace";
    let size = || sizing::size_with_progress(&traffic, question, progress!(passes));
    let study = |it, question| rayon::join(|| Comparison::new(it, question), || sizing::hurst(it));
    // With one stream, the models need not wait to hear which is the neediest.
    let (sized, studied) = rayon::join(size, || match traffic.streams() {
        [only] => Some(study(only.trace(), question)),
        _ => None,
    });
    let sized = sized.map_err(|error| {
        // A flaw is often why there is no answer.
        report_findings(&traffic.findings());
        explain(error, args, path)
    })?;
    let trace = traffic.streams()[sized.neediest].trace();
    let question = question.with_scale(sized.scale).for_argument("--load")?;
    let (comparison, hurst) = studied.unwrap_or_else(|| study(trace, question));
    let mut report = summary::describe(totals, Totals::of(trace), hurst.as_ref());
    summary::add_answer(&mut report, args, &sized, &comparison);

    if args.output.wants_curves() {
        let curve = LossCurve::new(trace, sized.link, question).for_argument("--link")?;
        let curves = curves(&curve, &sized, &comparison)?;
        let load = format_number(sized.streams[sized.neediest].load);
        let link = format_link(sized.link);
        let title = format!("{} on {link}, load {load}", short_name(path));
        curves.write(&args.output, &title, args.loss.filter(|&loss| loss > 0.0))?;
    }
    args.output.print(&report)
}

fn question(args: &Args) -> Result<Question> {
    let question = match (args.link, args.loss, args.capacity) {
        (.., Some(None)) => bail!(
            "--capacity: an infinite buffer loses nothing of a trace; \
             give --loss 0 for the buffer that holds all of it"
        ),
        (Some(link), Some(loss), None) => Question::buffer(link, loss),
        (Some(link), None, Some(Some(buffer))) => Question::loss(link, buffer),
        (None, Some(loss), Some(Some(buffer))) => Question::link(buffer, loss),
        _ => bail!(
            "a trace needs exactly two of --link, --loss and --capacity; \
             give, say, --link 3Mbps --loss 1e-3"
        ),
    };
    (question.for_argument("--capacity")?)
        .apply(args.overhead, Question::with_overhead)
        .try_apply("--scale", args.scale, Question::with_scale)?
        .try_apply("--load", args.load, Question::with_load)
        .remedy("give --link, or use --scale")
}

fn explain(error: sizing::Error, args: &Args, path: &Path) -> Error {
    use sizing::Error::*;
    let name = file_name(path);
    Error::new(match error {
        Overload { offered, .. } if args.load.is_none() => {
            let offered = format_link(offered);
            format!("--link: {error}; give a link faster than the traffic's {offered}")
        }
        Overload { .. } => format!("--load: {error}; give a load below 1"),
        BufferTooSmall { .. } => {
            format!("--capacity: {error}; give a larger one, or allow more loss")
        }
        InvalidScale { .. } => format!("--load: {error}"),
        OverheadWithoutBits => format!("--overhead: {error}; leave it out"),
        NoSizes { .. } => format!(
            "{name}: {error}; count in packets, as in --link 1000pps, or pass --size-column"
        ),
        NoDuration => format!("{name}: {error}; give a longer trace"),
        _ => format!("{name}: {error}"),
    })
}

fn curves(curve: &LossCurve, sized: &Recommendation, comparison: &Comparison) -> Result<Curves> {
    let capacities = sizing::capacities_around(sized.capacity);
    let replay = curve.losses(&capacities).for_argument("--link")?;
    let mut losses = vec![("replay", replay.iter().map(|loss| loss.0).collect())];
    losses.extend(comparison.losses(sized.link, &capacities));
    // The extrapolation starts at the last capacity whose loss the trace shows.
    let start = replay.iter().rposition(|loss| loss.1.is_none());
    let is_extrapolated = sized.streams[sized.neediest].is_extrapolated();
    let rows = (start.unwrap_or(0)..replay.len()).filter(|_| is_extrapolated);
    let point = |n: usize| (capacities[n] as f64, replay[n].1.unwrap_or(replay[n].0));
    Ok(Curves {
        continued: rows.map(point).collect(),
        capacities,
        losses,
        marked: sized.capacity,
    })
}
