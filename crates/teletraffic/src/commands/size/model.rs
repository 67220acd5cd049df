//! Sizing from two distributions.

use phph1n::{PhaseType, Target};

use super::curve::Curves;
use super::{Args, highest_load, smallest_capacity};
use crate::commands::queue;
use crate::error::{Context, Error};
use crate::output::{Report, format_number};

pub(super) fn run(args: &Args, arrivals: &PhaseType, service: &PhaseType) -> Result<(), Error> {
    let given = queue::model(arrivals, service, args.load, args.capacity.unwrap_or(1))?;
    let (name, target) = match (args.loss, args.mean_wait) {
        (Some(loss), _) => ("--loss", Target::Loss(loss)),
        (_, Some(wait)) => ("--mean-wait", Target::MeanWait(wait)),
        _ => {
            return Err(Error::new("there is no target").remedy("give --loss, such as --loss 1e-6"));
        }
    };
    let (queue, labels) = match (args.capacity, target) {
        (None, Target::Loss(loss)) => {
            let sizing = smallest_capacity(&given, loss).for_argument(name);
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
            let load = highest_load(&given, target).for_argument(name)?;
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
