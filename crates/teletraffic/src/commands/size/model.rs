//! Sizing from two distributions.

use phph1n::{PhaseType, Target};
use sizing::Buffer;

use super::Args;
use super::curve::Curves;
use crate::commands::queue;
use crate::error::{Context, Error};
use crate::output::{ProgressBar, Report, format_number};

pub(super) fn run(args: &Args, arrivals: &PhaseType, service: &PhaseType) -> Result<(), Error> {
    let capacity = match args.capacity {
        None => None,
        Some(Buffer::Packets(capacity)) => Some(capacity),
        Some(_) => {
            return Err(
                Error::argument("--capacity", "a model has no bytes or link")
                    .remedy("give a number of packets"),
            );
        }
    };
    let given = queue::model(arrivals, service, args.load, capacity.unwrap_or(1))?;
    let (name, target) = match (args.loss, args.mean_wait) {
        (Some(0.0), _) => {
            return Err(Error::argument("--loss", "a model always loses some")
                .remedy("give a number above 0 and below 1"));
        }
        (Some(loss), _) => ("--loss", Target::Loss(loss)),
        (_, Some(wait)) => ("--mean-wait", Target::MeanWait(wait)),
        _ => {
            return Err(Error::new("there is no target").remedy("give --loss, such as --loss 1e-6"));
        }
    };
    let (queue, labels) = match (capacity, target) {
        (None, Target::Loss(loss)) => {
            let bar = ProgressBar::new("capacities");
            let sizing = given
                .smallest_capacity_with_progress(loss, |progress| {
                    bar.update(progress.completed(), progress.total())
                })
                .for_argument(name);
            let sizing =
                sizing.map_err(|error| error.remedy("lower the load or allow more loss"))?;
            (
                given.with_capacity(sizing.capacity()),
                ["Smallest capacity", "Offered load"],
            )
        }
        _ if args.load.is_some() => {
            let error = Error::argument("--load", "with --capacity, the load is what is sought");
            return Err(error.remedy("leave one of them out, or use `teletraffic queue`"));
        }
        _ => {
            let bar = ProgressBar::new("levels at this load");
            let load = given
                .highest_load_with_progress(target, |progress| {
                    bar.update(progress.completed(), progress.total())
                })
                .for_argument(name)?;
            (given.with_load(load), ["Capacity", "Highest load"])
        }
    };
    let queue = queue.for_argument(name)?;
    let solution = queue.solve().for_argument(name)?;

    let mut report = Report::new();
    report
        .value("capacity", labels[0], queue.capacity(), "packets")
        .value("load", labels[1], queue.load(), "")
        .value(
            "loss_probability",
            "Loss probability",
            solution.loss_probability(),
            "",
        )
        .value("mean_wait", "Mean wait", solution.mean_wait(), "time units");
    if let Some(mut curves) = Curves::new(&args.output, queue.capacity()) {
        curves.add_model("loss_probability", &queue);
        curves.write(
            &args.output,
            &format!("Loss at load {}", format_number(queue.load())),
            args.loss,
        )?;
    }
    args.output.print(&report)
}
