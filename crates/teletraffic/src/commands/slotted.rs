//! `slotted`: the Geo/D/1/k queue.

use discrete::{Arrivals, Delay, Queue, Solution, continuous};
use serde_json::json;

use crate::arguments;
use crate::error::{Context, Error, warn};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Report, cells, format_number};

/// The JSON object is built in memory, at about 100 bytes for each state.
const MAX_JSON_BUFFER: usize = 20_000_000;

/// The most states that a plot shows.
const PLOTTED_STATES: usize = 20_000;

/// Solve the slotted queue with a buffer counted in bytes
///
/// A slot is the time to send one byte. In each slot at most one packet arrives, and it is dropped
/// whole unless it fits.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  teletraffic slotted --load 0.8 --packet 40:7,576:4,1500:1 --buffer 16000 --link 100Mbps",
    mut_arg("csv", |arg| arg.help("Write the distributions of the bytes in the system and of the delay as CSV; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw the distribution of the bytes in the system and the tail of the delay, as SVG or PNG"))
)]
pub struct Args {
    /// Offered load, in bytes a slot; 1 fills the link
    #[arg(long, value_name = "A", value_parser = arguments::non_negative)]
    load: f64,
    /// The packet size, or a mix of sizes with their weights: 40:7,576:4,1500:1
    #[arg(long, value_name = "BYTES", required = true, value_delimiter = ',', value_parser = weighted_size)]
    packet: Vec<(usize, f64)>,
    /// Room for waiting bytes, beside the one in service
    #[arg(long, value_name = "K", required_unless_present = "loss", value_parser = arguments::whole::<usize>)]
    buffer: Option<usize>,
    /// Instead of --buffer: find the smallest that loses at most this share of the packets
    #[arg(long, value_name = "P", conflicts_with = "buffer", value_parser = arguments::open_probability)]
    loss: Option<f64>,
    /// The quantiles of the delay to report
    #[arg(long, value_name = "P1,P2,…", value_delimiter = ',', default_value = "0.5,0.99,0.999", value_parser = arguments::probability)]
    quantiles: Vec<f64>,
    /// The rate of the link, such as 100Mbps, to give the delays in seconds too
    #[arg(long, value_name = "RATE", value_parser = arguments::link_rate)]
    link: Option<f64>,
    /// Also solve the continuous M/D/1/k queue that holds as many whole packets
    #[arg(long)]
    continuous: bool,
    #[command(flatten)]
    output: Output,
}

fn weighted_size(text: &str) -> Result<(usize, f64), String> {
    let (bytes, weight) = text.split_once(':').unwrap_or((text, "1"));
    let weight =
        arguments::non_negative(weight).map_err(|rule| format!("as the weight, {rule}"))?;
    Ok((arguments::count(bytes)?, weight))
}

pub fn run(args: Args) -> Result<(), Error> {
    let arrivals = Arrivals::mix(args.load, &args.packet).map_err(|problem| match problem {
        discrete::Error::InvalidLoad { .. } => Error::argument("--load", problem),
        _ => Error::argument("--packet", problem),
    })?;
    let buffer = match args.loss {
        Some(target) => Queue::new(arrivals.clone(), 0)
            .and_then(|queue| queue.smallest_buffer(target))
            .map_err(|problem| {
                Error::argument("--loss", problem).remedy("allow more loss or lower --load")
            })?
            .buffer(),
        None => args.buffer.unwrap_or_default(),
    };
    let queue = Queue::new(arrivals, buffer).for_argument("--buffer")?;
    let is_listable = buffer <= MAX_JSON_BUFFER;
    if args.output.wants_json() && !is_listable {
        let problem =
            format!("the probabilities of a buffer above {MAX_JSON_BUFFER} bytes are too many");
        // Whoever searches cannot know the buffer beforehand, and still needs the answer.
        if args.loss.is_none() {
            return Err(Error::argument("--json", problem).remedy("write them with --csv"));
        }
        warn(format!("{problem} for JSON; write them with --csv"));
    }
    let comparison = args
        .continuous
        .then(|| continuous_queue(&queue, args.load))
        .transpose()?;
    let solution = queue.solve().for_argument("--buffer")?;
    let delay = solution.delay().ok();

    let mut report = summary(&queue, &solution);
    add_delay(&mut report, delay.as_ref(), &args)?;
    add_sizes(&mut report, &solution);
    if let Some(queue) = comparison {
        add_continuous(&mut report, &queue)?;
    }
    if args.output.wants_json() {
        report.json(
            "probabilities",
            is_listable.then(|| solution.probabilities()),
        );
    }

    let row = |(n, &probability): (usize, &f64)| {
        cells![
            n,
            probability,
            delay.as_ref().map(|delay| delay.probabilities()[n])
        ]
    };
    // Listing the probabilities of a long buffer takes far longer than solving it.
    if args.output.wants_csv() {
        args.output.write_csv(
            ["bytes", "probability", "delay_probability"],
            solution.probabilities().iter().enumerate().map(row),
        )?;
    }
    args.output
        .write_plot(|| Ok(figure(&queue, &solution, delay.as_ref())))?;
    args.output.print(&report)
}

fn summary(queue: &Queue, solution: &Solution) -> Report {
    let arrivals = queue.arrivals();
    let mut report = Report::new();
    report
        .value("buffer", "Buffer", queue.buffer(), "bytes")
        .value(
            "loss_probability",
            "Packet loss probability",
            solution.loss_probability(),
            "",
        )
        .value(
            "byte_loss_ratio",
            "Byte loss ratio",
            solution.byte_loss_ratio(),
            "",
        )
        .value(
            "empty_probability",
            "Empty probability",
            solution.empty_probability(),
            "",
        )
        .value(
            "utilization",
            "Carried traffic",
            solution.utilization(),
            "erlang",
        )
        .value(
            "mean_bytes",
            "Mean bytes in the system",
            solution.mean_bytes(),
            "bytes",
        )
        .value(
            "mean_packets",
            "Mean packets in the system",
            solution.mean_packets(),
            "packets",
        )
        .value(
            "mean_system_time",
            "Mean time of an offered byte",
            solution.mean_system_time(),
            "slots",
        )
        .value(
            "mean_byte_delay",
            "Mean time of a carried byte",
            solution.mean_byte_delay(),
            "slots",
        )
        .json("arrival_probability", arrivals.probability())
        .value(
            "mean_interarrival",
            "Mean time between arrivals",
            arrivals.mean_interarrival(),
            "slots",
        )
        .json("interarrival_variance", arrivals.interarrival_variance());
    report
}

fn add_delay(report: &mut Report, delay: Option<&Delay>, args: &Args) -> Result<(), Error> {
    let Some(delay) = delay else {
        report
            .json("delay", ())
            .note("No packet fits in the buffer.");
        return Ok(());
    };
    let slot = args.link.map(|bits_per_second| 8.0 / bits_per_second);
    let mut rows = vec![("mean".to_owned(), delay.mean())];
    let mut quantiles = Vec::new();
    for &probability in &args.quantiles {
        let slots = delay.quantile(probability).for_argument("--quantiles")?;
        rows.push((format!("{probability} quantile"), slots));
        quantiles.push(json!({"probability": probability, "slots": slots}));
    }
    let columns = if slot.is_some() { 3 } else { 2 };
    let row = |(name, slots): (String, f64)| cells![name, slots, slot.map(|slot| slot * slots)];
    report
        .json(
            "delay",
            json!({"mean": delay.mean(), "variance": delay.variance(), "quantiles": quantiles}),
        )
        .json("slot_s", slot)
        .table(
            ["Packet delay", "slots", "seconds"]
                .into_iter()
                .take(columns),
            rows.into_iter()
                .map(|values| row(values).into_iter().take(columns)),
        );
    Ok(())
}

fn add_sizes(report: &mut Report, solution: &Solution) {
    let sizes = solution.sizes();
    let object = |size: &discrete::SizeClass| {
        json!({
            "bytes": size.bytes(),
            "share": size.share(),
            "loss_probability": size.loss_probability(),
            "mean_delay": size.mean_delay(),
        })
    };
    report.json("sizes", sizes.iter().map(object).collect::<Vec<_>>());
    if sizes.len() > 1 {
        report.table(
            ["bytes", "share", "loss probability", "mean delay (slots)"],
            sizes.iter().map(|size| {
                cells![
                    size.bytes(),
                    size.share(),
                    size.loss_probability(),
                    size.mean_delay()
                ]
            }),
        );
    }
}

fn continuous_queue(queue: &Queue, load: f64) -> Result<continuous::Queue, Error> {
    let &[(bytes, _)] = queue.arrivals().sizes() else {
        return Err(
            Error::argument("--continuous", "M/D/1/k has packets of one size")
                .remedy("give --packet one size"),
        );
    };
    continuous::Queue::new(load, (queue.buffer() + 1) / bytes).for_argument("--continuous")
}

fn add_continuous(report: &mut Report, queue: &continuous::Queue) -> Result<(), Error> {
    let solution = queue.solve().for_argument("--continuous")?;
    let object = json!({
        "capacity": queue.capacity(),
        "loss_probability": solution.loss_probability(),
        "mean_number": solution.mean_number(),
        "mean_sojourn": solution.mean_sojourn(),
    });
    report
        .json("continuous", object)
        .heading("Continuous M/D/1/k")
        .row("Capacity", queue.capacity(), "packets")
        .row("Loss probability", solution.loss_probability(), "")
        .row(
            "Mean number in the system",
            solution.mean_number(),
            "packets",
        )
        .row("Mean sojourn", solution.mean_sojourn(), "service times");
    Ok(())
}

fn figure(queue: &Queue, solution: &Solution, delay: Option<&Delay>) -> Figure {
    let probabilities = solution.probabilities();
    let reached = probabilities.iter().rposition(|&p| p > 0.0).unwrap_or(0) + 1;
    let shown = || (0..reached).step_by(reached.div_ceil(PLOTTED_STATES));
    let law = shown().map(|n| (n as f64, probabilities[n]));
    let states = Panel::new(
        Axis::linear("bytes in the system").whole(),
        Axis::log("probability"),
    )
    .with(if reached <= 50 {
        Series::points(law)
    } else {
        Series::line(law)
    });
    let (load, buffer) = (format_number(queue.arrivals().load()), queue.buffer());
    let figure = Figure::new(format!(
        "Slotted queue at load {load} with a buffer of {buffer} bytes"
    ))
    .with(states);
    let Some(delay) = delay else { return figure };
    let tail = shown().filter_map(|n| Some((n as f64, delay.survival(n as f64).ok()?)));
    let axes = Panel::new(
        Axis::linear("packet delay (slots)").whole(),
        Axis::log("probability of a longer delay"),
    );
    figure.with(axes.with(Series::steps(tail)))
}
