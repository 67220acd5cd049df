//! Sizing from a trace.

use std::path::{Path, PathBuf};

use sizing::{LossCurve, Question, Recommendation};
use traces::Trace;

use super::Args;
use super::comparison::Comparison;
use super::curve::Curves;
use super::summary::{self, Sought, Totals};
use crate::arguments::Capacity;
use crate::arguments::format_link;
use crate::error::{Context, Error};
use crate::input::{Purpose, report_findings};
use crate::output::plot::short_name;
use crate::output::{ProgressBar, format_number};

pub(super) fn run(args: &Args, pieces: &[PathBuf]) -> Result<(), Error> {
    let (question, sought) = question(args)?;
    let path = &pieces[0];
    let recording = args.input.read(pieces, Purpose::Queueing)?;
    let totals = Totals::of(recording.trace());
    let traffic = args.input.repair(recording, path)?;

    let bar = ProgressBar::new("passes over the trace");
    let size = || {
        sizing::size_with_progress(&traffic, question, |progress| {
            bar.update(progress.completed(), progress.total())
        })
    };
    // With one stream, the models need not wait to hear which is the neediest.
    let (sized, comparison) = rayon::join(size, || match traffic.streams() {
        [only] => Some(Comparison::new(only.trace(), question)),
        _ => None,
    });
    drop(bar);
    let sized = sized.map_err(|error| {
        // A flaw is often why there is no answer.
        report_findings(&traffic.findings());
        explain(error, args, path)
    })?;
    let trace = traffic.streams()[sized.neediest].trace();
    let question = question.with_scale(sized.scale).for_argument("--load")?;
    let comparison = comparison.unwrap_or_else(|| Comparison::new(trace, question));
    let report = summary::report(&totals, trace, sought, &sized, &comparison);

    if let Some(mut curves) = Curves::new(&args.output, sized.capacity) {
        add_curves(&mut curves, trace, question, &sized, &comparison).for_argument("--link")?;
        let load = format_number(sized.streams[sized.neediest].load);
        let title = format!(
            "{} on {}, load {load}",
            short_name(path),
            format_link(sized.link)
        );
        curves.write(&args.output, &title, args.loss.filter(|&loss| loss > 0.0))?;
    }
    args.output.print(&report)
}

fn question(args: &Args) -> Result<(Question, Sought), Error> {
    let buffer = match args.capacity {
        Some(Capacity::Infinite) => {
            return Err(Error::argument(
                "--capacity",
                "an infinite buffer loses nothing of a trace",
            )
            .remedy("give --loss 0 for the buffer that holds all of it"));
        }
        Some(Capacity::Finite(buffer)) => Some(buffer),
        None => None,
    };
    let (question, sought) = match (args.link, args.loss, buffer) {
        (Some(link), Some(loss), None) => (Question::buffer(link, loss), Sought::Buffer),
        (Some(link), None, Some(buffer)) => (Question::loss(link, buffer), Sought::Loss),
        (None, Some(loss), Some(buffer)) => (Question::link(buffer, loss), Sought::Link),
        _ => {
            return Err(
                Error::new("a trace needs exactly two of --link, --loss and --capacity")
                    .remedy("give, say, --link 3Mbps --loss 1e-3"),
            );
        }
    };
    let question = question
        .for_argument("--capacity")?
        .with_overhead(args.overhead.unwrap_or_default());
    let question = match (args.load, args.scale) {
        (Some(load), _) => question
            .with_load(load)
            .for_argument("--load")
            .map_err(|error| error.remedy("give --link, or use --scale"))?,
        (_, Some(scale)) => question.with_scale(scale).for_argument("--scale")?,
        _ => question,
    };
    Ok((question, sought))
}

fn explain(error: sizing::Error, args: &Args, path: &Path) -> Error {
    use sizing::Error::*;
    match &error {
        Overload { offered, .. } if args.load.is_none() => Error::argument("--link", &error)
            .remedy(format!(
                "give a link faster than the traffic's {}",
                format_link(*offered)
            )),
        Overload { .. } => Error::argument("--load", error).remedy("give a load below 1"),
        BufferTooSmall { .. } => {
            Error::argument("--capacity", error).remedy("give a larger one, or allow more loss")
        }
        InvalidScale { .. } => Error::argument("--load", error),
        OverheadWithoutBits => Error::argument("--overhead", error).remedy("leave it out"),
        NoSizes { .. } => Error::file(path, error)
            .remedy("count in packets, as in --link 1000pps, or pass --size-column"),
        NoDuration => Error::file(path, error).remedy("give a longer trace"),
        _ => Error::file(path, error),
    }
}

fn add_curves(
    curves: &mut Curves,
    trace: &Trace,
    question: Question,
    sized: &Recommendation,
    comparison: &Comparison,
) -> Result<(), sizing::Error> {
    let link = sized.link;
    let curve = LossCurve::new(trace, link, question)?;
    let (mut replayed, mut continued) = (Vec::new(), Vec::new());
    for &capacity in curves.capacities() {
        let buffer = sizing::Buffer::Packets(capacity);
        let loss = curve.replayed_loss(buffer)?;
        replayed.push(loss);
        if loss * (trace.packets() as f64) < sizing::FEWEST_LOSSES as f64 - 0.5 {
            continued.push((capacity as f64, curve.loss(buffer)?));
        } else {
            continued = vec![(capacity as f64, loss)];
        }
    }
    if sized.streams[sized.neediest].is_extrapolated() {
        curves.continue_replay(continued);
    }
    curves.add("replay", replayed);
    for (name, model) in comparison.models() {
        // A model that has no curve at this load has said why in a note.
        if let Ok(losses) = model.losses(link, curves.capacities()) {
            curves.add(name, losses);
        }
    }
    Ok(())
}
