//! Sizing from two distributions.

use std::mem::replace;

use phph1n::{Arrivals, Queue, Service, Target};
use sizing::{Buffer, capacities_around};

use super::args::{Args, Sought};
use super::curve::Curves;
use crate::commands::queue;
use crate::error::{Context, Error, Result, bail};
use crate::output::{Report, format_number, progress, rows};

pub(super) fn run(args: &Args, arrivals: &Arrivals, service: &Service) -> Result {
    let capacity = match args.capacity.flatten() {
        None => None,
        Some(Buffer::Packets(capacity)) => Some(capacity),
        Some(_) => bail!("--capacity: a model has no bytes or link; give a number of packets"),
    };
    let given = (args.model.servers).queue(arrivals, service, capacity, args.load)?;
    let (targets, sought) = (targets(args)?, sought(args)?);
    let (queue, loss) = find(given, sought, &targets)?;

    let (mut report, has_many) = (Report::default(), queue.servers() > 1);
    let several = has_many.then_some("Servers");
    let (servers, capacity, load) = match sought {
        Sought::Servers => (Some("Fewest servers"), "Capacity", "Offered load"),
        Sought::Capacity => (several, "Smallest capacity", "Offered load"),
        Sought::Load => (several, "Capacity", "Highest load"),
    };
    let load = load.to_owned() + if has_many { " on each server" } else { "" };
    rows! { report: "servers", servers, queue.servers(); }
    queue::add_capacity(&mut report, capacity, &queue);
    rows! { report: "load", load.as_str(), queue.load(); }
    add_measures(&mut report, args, &queue, loss)?;

    if args.output.wants_curves() && sought == Sought::Servers {
        super::staffing::write(&args.output, &queue, &targets)?;
    } else if args.output.wants_curves() {
        write_losses(args, &queue)?;
    }
    args.output.print(&report)
}

fn write_losses(args: &Args, queue: &Queue) -> Result {
    if queue.has_infinite_capacity() {
        bail!("--csv and --plot: an infinite capacity has no curve of loss to write or draw");
    }
    let capacities = capacities_around(queue.capacity());
    // `nth` jumps over the capacities between two points.
    let (mut all, mut reached) = (queue.losses(), 0);
    let loss = |&at: &usize| {
        all.nth(at - replace(&mut reached, at) - 1)
            .unwrap_or(f64::NAN)
    };
    let losses = vec![("loss_probability", capacities.iter().map(loss).collect())];
    let curves = Curves {
        capacities,
        losses,
        continued: Vec::new(),
        marked: queue.capacity(),
    };
    let title = format!("Loss at load {}", format_number(queue.load()));
    curves.write(&args.output, &title, args.loss)
}

/// `loss` is the queue's loss, if the search has already found it.
fn add_measures(report: &mut Report, args: &Args, queue: &Queue, loss: Option<f64>) -> Result {
    let (is_finite, within) = (!queue.has_infinite_capacity(), args.model.within);
    let label = is_finite.then_some("Loss probability");
    let wait = if is_finite && within.is_none() && queue.patience().is_none() {
        // A search may end at millions of places, whose probabilities nobody has asked for.
        let loss = loss.or_else(|| queue.losses().nth(queue.capacity() - 1));
        rows! { report: "loss_probability", label, loss; "abandonment_probability", _, 0.0; }
        queue.mean_wait().map_err(Error::new)?
    } else {
        let solution = queue::solve(queue)?;
        rows! { report: "loss_probability", label, solution.loss_probability(); }
        queue::add_service_levels(report, queue, &solution, within.as_slice())?;
        solution.mean_wait()
    };
    rows! { report: "mean_wait", "Mean wait", wait, "time units"; }
    Ok(())
}

/// Each with the name of its option.
fn targets(args: &Args) -> Result<Vec<(&'static str, Target)>> {
    if args.loss == Some(0.0) {
        bail!("--loss: a model always loses some; give a number above 0 and below 1");
    }
    let (model, level) = (&args.model, |(share, within)| Target::ServiceLevel {
        share,
        within,
    });
    let level = model.service_level.zip(model.within).map(level);
    let given = [
        ("--service-level", level),
        ("--loss", args.loss.map(Target::Loss)),
        ("--abandonment", model.abandonment.map(Target::Abandonment)),
        ("--mean-wait", model.mean_wait.map(Target::MeanWait)),
    ];
    let targets = Vec::from_iter(given.iter().filter_map(|&(name, it)| Some((name, it?))));
    if targets.is_empty() {
        let options = "--loss, --service-level, --mean-wait or --abandonment";
        bail!("there is no target; give {options}, such as --loss 1e-6");
    }
    Ok(targets)
}

/// What `--find` names, or else what the other options leave open.
fn sought(args: &Args) -> Result<Sought> {
    let (model, servers) = (&args.model, &args.model.servers);
    let has_room = args.capacity.is_some() || servers.waiting_room.is_some();
    let is_service = model.service_level.or(model.abandonment).is_some();
    let is_loss_alone = !is_service && model.mean_wait.is_none();
    let is_link = !is_service && args.capacity.flatten().is_some();
    let sought = model.find.unwrap_or(match () {
        _ if is_loss_alone && !has_room => Sought::Capacity,
        _ if is_link || servers.servers.is_some() => Sought::Load,
        _ => Sought::Servers,
    });
    match sought {
        Sought::Capacity if has_room || !is_loss_alone => bail!(
            "--find: the capacity is found for a loss alone; \
             give --loss, and no other target, capacity or waiting room"
        ),
        Sought::Load if args.load.is_some() => bail!(
            "--load: with these options, the load is what is sought; \
             leave it out, or use `teletraffic queue`"
        ),
        Sought::Servers if servers.servers.is_some() => {
            bail!("--servers: the servers are what is sought; leave it out")
        }
        Sought::Servers if args.load.is_some() => bail!(
            "--load: the load on each server depends on their number, which is sought; \
             give the arrivals at their true rate"
        ),
        _ => Ok(sought),
    }
}

/// The queue that just meets all targets, and its loss if the search has found that.
fn find(given: Queue, sought: Sought, targets: &[(&str, Target)]) -> Result<(Queue, Option<f64>)> {
    if let (Sought::Capacity, &[(name, Target::Loss(loss))]) = (sought, targets) {
        let found = given.smallest_capacity_with_progress(loss, progress!("capacities"));
        let found = (found.for_argument(name)).remedy("lower the load or allow more loss")?;
        let queue = given.with_capacity(found.capacity()).for_argument(name)?;
        return Ok((queue, Some(found.loss_probability())));
    }
    let (mut servers, mut load, levels) = (1, f64::INFINITY, "levels of this trial");
    for &(name, target) in targets {
        if sought == Sought::Servers {
            let fewest = given.fewest_servers_with_progress(target, progress!(levels));
            servers = servers.max(fewest.for_argument(name)?);
        } else {
            let highest = given.highest_load_with_progress(target, progress!(levels));
            load = load.min(highest.for_argument(name)?);
        }
    }
    let queue = match sought {
        Sought::Servers => given.with_servers(servers),
        _ => given.with_load(load),
    };
    Ok((queue.map_err(Error::new)?, None))
}
