//! Sizing from two distributions.

use std::ops::ControlFlow;

use phph1n::{Arrivals, Progress, Queue, Service, Target};
use sizing::Buffer;

use super::Args;
use super::curve::Curves;
use crate::arguments::{self, Capacity, Servers};
use crate::commands::queue;
use crate::error::{Context, Error};
use crate::output::{ProgressBar, Report, format_number};

/// The options that only a model has.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "A model in place of a trace")]
pub(super) struct Model {
    /// The time between arrivals
    #[arg(long, value_name = "D", value_parser = arguments::arrivals, requires = "service", conflicts_with = "trace")]
    pub arrivals: Option<Arrivals>,
    /// The service time, in the same unit
    #[arg(long, value_name = "D", value_parser = arguments::service, requires = "arrivals", conflicts_with = "trace")]
    pub service: Option<Service>,
    #[command(flatten)]
    servers: Servers,
    /// A target: the longest mean wait
    #[arg(long, value_name = "TIME", value_parser = arguments::positive, requires = "arrivals", conflicts_with = "trace")]
    mean_wait: Option<f64>,
    /// A target: the share of all arrivals whose service must begin within --within
    #[arg(long, value_name = "SHARE", value_parser = arguments::open_probability, requires_all = ["within", "arrivals"])]
    service_level: Option<f64>,
    /// The time of the service level
    #[arg(long, value_name = "TIME", value_parser = arguments::non_negative, requires = "arrivals")]
    within: Option<f64>,
    /// A target: the share of all arrivals that may abandon
    #[arg(long, value_name = "P", value_parser = arguments::open_probability, requires = "patience")]
    abandonment: Option<f64>,
    /// What to find, where the other options leave a choice
    #[arg(long, value_enum, requires = "arrivals")]
    find: Option<Sought>,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Sought {
    /// The smallest capacity for --loss
    Capacity,
    /// The fewest servers that meet all targets
    Servers,
    /// The highest load that meets all targets
    Load,
}

pub(super) fn run(args: &Args, arrivals: &Arrivals, service: &Service) -> Result<(), Error> {
    let capacity = match args.capacity {
        None => None,
        Some(Capacity::Infinite) => Some(Capacity::Infinite),
        Some(Capacity::Finite(Buffer::Packets(capacity))) => Some(Capacity::Finite(capacity)),
        Some(_) => {
            return Err(
                Error::argument("--capacity", "a model has no bytes or link")
                    .remedy("give a number of packets"),
            );
        }
    };
    let given = (args.model.servers).queue(arrivals, service, capacity, args.load)?;
    let (targets, sought) = (targets(args)?, sought(args)?);
    let (queue, loss) = find(given, sought, &targets)?;

    let label = |part, found, given| if sought == part { found } else { given };
    let mut report = Report::new();
    let servers = label(Sought::Servers, "Fewest servers", "Servers");
    let has_servers = sought == Sought::Servers || queue.servers() > 1;
    queue::add_if(
        &mut report,
        has_servers,
        "servers",
        servers,
        queue.servers(),
    );
    queue::add_capacity(
        &mut report,
        label(Sought::Capacity, "Smallest capacity", "Capacity"),
        &queue,
    );
    let each = if queue.servers() > 1 {
        " on each server"
    } else {
        ""
    };
    let load = label(Sought::Load, "Highest load", "Offered load").to_owned() + each;
    report.value("load", &load, queue.load(), "");
    add_measures(&mut report, &queue, loss, args.model.within)?;

    if sought == Sought::Servers {
        super::staffing::write(&args.output, &queue, &targets)?;
    } else if let Some(mut curves) = Curves::new(&args.output, queue.capacity()) {
        if queue.has_infinite_capacity() {
            let problem = "an infinite capacity has no curve of loss to write or draw";
            return Err(Error::argument("--csv and --plot", problem));
        }
        curves.add_model("loss_probability", &queue);
        curves.write(
            &args.output,
            &format!("Loss at load {}", format_number(queue.load())),
            args.loss,
        )?;
    }
    args.output.print(&report)
}

fn add_measures(
    report: &mut Report,
    queue: &Queue,
    loss: Option<f64>,
    within: Option<f64>,
) -> Result<(), Error> {
    let is_finite = !queue.has_infinite_capacity();
    let add_loss = |report: &mut Report, loss: f64| {
        queue::add_if(
            report,
            is_finite,
            "loss_probability",
            "Loss probability",
            loss,
        );
    };
    let wait = if is_finite && within.is_none() && queue.patience().is_none() {
        // A search may end at millions of places, whose probabilities nobody has asked for.
        let wait = queue.mean_wait().map_err(Error::new)?;
        let loss = loss.or_else(|| queue.losses().nth(queue.capacity() - 1));
        add_loss(report, loss.unwrap_or(f64::NAN));
        report.json("abandonment_probability", 0.0);
        wait
    } else {
        let solution = queue::solve(queue)?;
        add_loss(report, solution.loss_probability());
        queue::add_service_levels(report, queue, &solution, within.as_slice())?;
        solution.mean_wait()
    };
    report.value("mean_wait", "Mean wait", wait, "time units");
    Ok(())
}

/// Each with the name of its option.
fn targets(args: &Args) -> Result<Vec<(&'static str, Target)>, Error> {
    if args.loss == Some(0.0) {
        return Err(Error::argument("--loss", "a model always loses some")
            .remedy("give a number above 0 and below 1"));
    }
    let model = &args.model;
    let service_level = model.service_level.zip(model.within);
    let given = [
        (
            "--service-level",
            service_level.map(|(share, within)| Target::ServiceLevel { share, within }),
        ),
        ("--loss", args.loss.map(Target::Loss)),
        ("--abandonment", model.abandonment.map(Target::Abandonment)),
        ("--mean-wait", model.mean_wait.map(Target::MeanWait)),
    ];
    let targets: Vec<_> = given
        .into_iter()
        .filter_map(|(name, target)| Some((name, target?)))
        .collect();
    if targets.is_empty() {
        return Err(Error::new("there is no target").remedy(
            "give --loss, --service-level, --mean-wait or --abandonment, such as --loss 1e-6",
        ));
    }
    Ok(targets)
}

/// What `--find` names, or else what the other options leave open.
fn sought(args: &Args) -> Result<Sought, Error> {
    let (model, servers) = (&args.model, &args.model.servers);
    let has_room = args.capacity.is_some() || servers.waiting_room.is_some();
    let is_service = model.service_level.or(model.abandonment).is_some();
    let is_loss_alone = !is_service && model.mean_wait.is_none();
    let is_link = !is_service && matches!(args.capacity, Some(Capacity::Finite(_)));
    let sought = model.find.unwrap_or(match () {
        _ if is_loss_alone && !has_room => Sought::Capacity,
        _ if is_link || servers.servers.is_some() => Sought::Load,
        _ => Sought::Servers,
    });
    let (name, problem, remedy) = match sought {
        Sought::Capacity if has_room || !is_loss_alone => (
            "--find",
            "the capacity is found for a loss alone",
            "give --loss, and no other target, capacity or waiting room",
        ),
        Sought::Load if args.load.is_some() => (
            "--load",
            "with these options, the load is what is sought",
            "leave it out, or use `teletraffic queue`",
        ),
        Sought::Servers if servers.servers.is_some() => (
            "--servers",
            "the servers are what is sought",
            "leave it out",
        ),
        Sought::Servers if args.load.is_some() => (
            "--load",
            "the load on each server depends on their number, which is sought",
            "give the arrivals at their true rate",
        ),
        _ => return Ok(sought),
    };
    Err(Error::argument(name, problem).remedy(remedy))
}

/// The queue that just meets all targets, and its loss if the search has found that.
fn find(
    given: Queue,
    sought: Sought,
    targets: &[(&str, Target)],
) -> Result<(Queue, Option<f64>), Error> {
    let bar = ProgressBar::new(if sought == Sought::Capacity {
        "capacities"
    } else {
        "levels of this trial"
    });
    let observer = |progress: Progress| -> ControlFlow<()> {
        bar.update(progress.completed(), progress.total())
    };
    let (mut servers, mut load) = (1, f64::INFINITY);
    for &(name, target) in targets {
        match (sought, target) {
            (Sought::Capacity, Target::Loss(loss)) => {
                let sizing = given
                    .smallest_capacity_with_progress(loss, observer)
                    .for_argument(name);
                let sizing =
                    sizing.map_err(|error| error.remedy("lower the load or allow more loss"))?;
                let queue = given.with_capacity(sizing.capacity()).for_argument(name)?;
                return Ok((queue, Some(sizing.loss_probability())));
            }
            (Sought::Servers, _) => {
                servers = servers.max(
                    given
                        .fewest_servers_with_progress(target, observer)
                        .for_argument(name)?,
                );
            }
            _ => {
                load = load.min(
                    given
                        .highest_load_with_progress(target, observer)
                        .for_argument(name)?,
                )
            }
        }
    }
    let queue = match sought {
        Sought::Servers => given.with_servers(servers),
        _ => given.with_load(load),
    };
    Ok((queue.map_err(Error::new)?, None))
}
