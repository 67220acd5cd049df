//! Sizing from a trace: asks each method, and picks the answer to recommend.

use std::path::Path;

use phph1n::{MAX_CAPACITY, Replay};

use super::Args;
use super::curve::Curves;
use super::methods::{Answer, Method, Question};
use super::summary::{self, Findings};
use crate::arguments::format_link_rate;
use crate::error::{Context, Error, file_name, warn};
use crate::input::{Trace, read_trace};
use crate::output::format_number;

const NAMES: [&str; 3] = ["replay", "renewal", "modulated"];

pub(super) fn run(args: &Args, path: &Path) -> Result<(), Error> {
    let question = question(args)?;
    let mut trace = read_trace(path, &args.input)?;
    if trace.duration() == 0.0 {
        return Err(Error::file(
            path,
            "all packets have one time stamp, so the traffic has no rate",
        )
        .remedy("give a longer trace"));
    }
    let mut report = summary::of_trace(&trace);
    let speedup = speed_up(&mut trace, args)?;
    let replay = Replay::new(&trace.times, &trace.sizes, 1.0).in_file(path)?;
    if let Question::Capacity { link, loss } = question {
        check_reachable(replay.load(), link, loss)?;
    }

    let mut notes = Vec::new();
    let methods = [
        Ok(Method::Replay(replay)),
        Method::renewal(&trace, &mut notes),
        Method::modulated(&trace),
    ];
    let mut answers = [None; 3];
    for ((name, method), answer) in NAMES.iter().zip(&methods).zip(&mut answers) {
        match method
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|method| method.answer(question))
        {
            Ok(found) => *answer = Some(found),
            Err(phph1n::Error::TargetCeiling { .. }) => notes.push(format!(
                "By {name}, any link will do: the buffer holds the whole trace."
            )),
            Err(error) => warn(format!("there is no answer by {name}: {error}")),
        }
    }
    let recommended = recommend(question, answers, replay)?;
    let replay = replay.with_rate(recommended.link).for_argument("--link")?;
    let findings = Findings {
        question,
        answers: std::array::from_fn(|i| (NAMES[i], answers[i])),
        recommended,
        speedup,
        notes,
    };
    findings
        .describe(&mut report, &trace, &replay)
        .for_argument("--capacity")?;

    if let Some(mut curves) = Curves::new(&args.output, recommended.capacity) {
        for (name, method) in NAMES.into_iter().zip(&methods) {
            if let Ok(method) = method {
                method
                    .add_curve(&mut curves, name, recommended.link)
                    .for_argument("--link")?;
            }
        }
        let name = path.file_name().map_or(path, Path::new);
        let (link, load) = (
            format_link_rate(8.0 * recommended.link),
            format_number(replay.load()),
        );
        curves.write(
            &args.output,
            &format!("{} on {link}, load {load}", file_name(name)),
            args.loss,
        )?;
    }
    args.output.print(&report)
}

fn question(args: &Args) -> Result<Question, Error> {
    if let Some(capacity) = args.capacity.filter(|&capacity| capacity > MAX_CAPACITY) {
        return Err(Error::argument(
            "--capacity",
            phph1n::Error::InvalidCapacity { capacity },
        ));
    }
    match (args.link.map(|bits| bits / 8.0), args.loss, args.capacity) {
        (Some(link), Some(loss), None) => Ok(Question::Capacity { link, loss }),
        (Some(link), None, Some(capacity)) => Ok(Question::Loss { link, capacity }),
        (None, Some(loss), Some(capacity)) => Ok(Question::Link { capacity, loss }),
        _ => Err(
            Error::new("a trace needs exactly two of --link, --loss and --capacity")
                .remedy("give, say, --link 3Mbps --loss 1e-3"),
        ),
    }
}

/// Applies `--load` or `--scale`, and returns the factor.
fn speed_up(trace: &mut Trace, args: &Args) -> Result<f64, Error> {
    let (name, factor) = match (args.load, args.link) {
        (Some(load), Some(link)) => (
            "--load",
            load * link * trace.duration() / (8.0 * trace.bytes() as f64),
        ),
        (Some(_), None) => {
            return Err(Error::argument("--load", "a load needs a link rate")
                .remedy("give --link, or use --scale"));
        }
        (None, _) => ("--scale", args.scale.unwrap_or(1.0)),
    };
    if !(1e-12..=1e12).contains(&factor) {
        let problem = format!(
            "this would speed the trace up {} times",
            format_number(factor)
        );
        return Err(Error::argument(name, problem).remedy("keep the factor between 1e-12 and 1e12"));
    }
    trace.times.iter_mut().for_each(|time| *time /= factor);
    Ok(factor)
}

/// An overloaded replay only meets its target because the trace ends.
fn check_reachable(offered: f64, link: f64, target: f64) -> Result<(), Error> {
    let floor = 1.0 - link / offered;
    if target > floor {
        return Ok(());
    }
    let traffic = format_link_rate(8.0 * offered);
    let error = Error::argument("--link", phph1n::Error::LossFloor { target, floor });
    Err(error.remedy(format!("give a link faster than the traffic's {traffic}")))
}

/// The more cautious of the replay and the better model that has an answer.
fn recommend(
    question: Question,
    answers: [Option<Answer>; 3],
    replay: Replay,
) -> Result<Answer, Error> {
    let [replayed, renewal, modulated] = answers;
    let candidates = replayed.into_iter().chain(modulated.or(renewal));
    let mut answer = candidates
        .max_by(|a, b| summary::sought(question, a).total_cmp(&summary::sought(question, b)))
        .ok_or_else(|| Error::new("no method has an answer").remedy("see the warnings above"))?;
    // With mixed sizes a larger buffer can lose a few packets more, so the replay has the last word.
    if let Question::Capacity { link, loss } = question {
        let misses = |capacity| {
            replay
                .with_rate(link)
                .and_then(|replay| replay.run(capacity))
                .is_ok_and(|run| run.loss_probability() > loss)
        };
        while misses(answer.capacity) {
            answer.capacity += 1;
        }
    }
    Ok(answer)
}
