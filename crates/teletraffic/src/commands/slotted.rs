//! `slotted`: the Geo/D/1/k queue.

use discrete::{Arrivals, Delay, Queue, SizeClass, Solution, continuous};
use serde_json::json;

use crate::arguments;
use crate::error::{Context, Error, Result, bail, warn};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Report, Table, format_number, rows};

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

fn weighted_size(text: &str) -> Result<(usize, f64)> {
    let (bytes, weight) = text.split_once(':').unwrap_or((text, "1"));
    match arguments::non_negative(weight) {
        Ok(weight) => Ok((arguments::count(bytes)?, weight)),
        Err(rule) => bail!("as the weight, {rule}"),
    }
}

pub fn run(args: Args) -> Result {
    let output = &args.output;
    let arrivals = Arrivals::mix(args.load, &args.packet).map_err(|problem| match problem {
        discrete::Error::InvalidLoad { .. } => Error::argument("--load", problem),
        _ => Error::argument("--packet", problem),
    })?;
    let buffer = match args.loss {
        Some(target) => Queue::new(arrivals.clone(), 0)
            .and_then(|queue| Ok(queue.smallest_buffer(target)?.buffer()))
            .for_argument("--loss")
            .remedy("allow more loss or lower --load")?,
        None => args.buffer.unwrap_or_default(),
    };
    let queue = Queue::new(arrivals, buffer).for_argument("--buffer")?;
    let is_listable = buffer <= MAX_JSON_BUFFER;
    if output.json && !is_listable {
        let many =
            format!("the probabilities of a buffer above {MAX_JSON_BUFFER} bytes are too many");
        // With --loss the buffer is not known beforehand, and the answer is still needed.
        if args.loss.is_none() {
            bail!("--json: {many}; write them with --csv");
        }
        warn(format!("{many} for JSON; write them with --csv"));
    }
    let comparison = args.continuous.then(|| continuous_queue(&queue, args.load));
    let comparison = comparison.transpose()?;
    let solution = queue.solve().for_argument("--buffer")?;
    let delay = solution.delay().ok();

    let mut report = summary(&queue, &solution);
    add_delay(&mut report, delay.as_ref(), &args)?;
    add_sizes(&mut report, solution.sizes());
    if let Some(queue) = comparison {
        add_continuous(&mut report, &queue)?;
    }
    // Listing the probabilities of a long buffer takes far longer than solving it.
    if output.json {
        rows! { report: "probabilities", _, is_listable.then(|| solution.probabilities()); }
    }
    if output.csv.is_some() {
        let states = solution.probabilities();
        let delays = delay.as_ref().map(Delay::probabilities);
        let table = Table::of(0..states.len())
            .column("bytes", |n| n)
            .column("probability", |n| states[n])
            .column("delay_probability", |n| delays.map(|delays| delays[n]));
        output.write_csv(table)?;
    }
    output.write_plot(|| Ok(figure(&queue, &solution, delay.as_ref())))?;
    output.print(&report)
}

fn summary(queue: &Queue, solution: &Solution) -> Report {
    let (mut report, arrivals) = (Report::default(), queue.arrivals());
    rows! { report:
        "buffer", "Buffer", queue.buffer(), "bytes";
        "loss_probability", "Packet loss probability", solution.loss_probability();
        "byte_loss_ratio", "Byte loss ratio", solution.byte_loss_ratio();
        "empty_probability", "Empty probability", solution.empty_probability();
        "utilization", "Carried traffic", solution.utilization(), "erlang";
        "mean_bytes", "Mean bytes in the system", solution.mean_bytes(), "bytes";
        "mean_packets", "Mean packets in the system", solution.mean_packets(), "packets";
        "mean_system_time", "Mean time of an offered byte", solution.mean_system_time(), "slots";
        "mean_byte_delay", "Mean time of a carried byte", solution.mean_byte_delay(), "slots";
        "arrival_probability", _, arrivals.probability();
        "mean_interarrival", "Mean time between arrivals", arrivals.mean_interarrival(), "slots";
        "interarrival_variance", _, arrivals.interarrival_variance();
    }
    report
}

fn add_delay(report: &mut Report, delay: Option<&Delay>, args: &Args) -> Result {
    let Some(delay) = delay else {
        report.json("delay", ());
        report.note("No packet fits in the buffer.");
        return Ok(());
    };
    let slot = args.link.map(|bits_per_second| 8.0 / bits_per_second);
    let (mut rows, mut quantiles) = (vec![("mean".to_owned(), delay.mean())], Vec::new());
    for &probability in &args.quantiles {
        let slots = delay.quantile(probability).for_argument("--quantiles")?;
        rows.push((format!("{probability} quantile"), slots));
        quantiles.push(json!({"probability": probability, "slots": slots}));
    }
    let object =
        json!({"mean": delay.mean(), "variance": delay.variance(), "quantiles": quantiles});
    rows! { report: "delay", _, object; "slot_s", _, slot; }
    let table = Table::of(&rows)
        .column("Packet delay", |(name, _)| name)
        .column("slots", |&(_, slots)| slots)
        .column("seconds", |(_, slots)| slot.map(|slot| slot * slots));
    report.table(table.only_if(slot.is_some()));
    Ok(())
}

fn add_sizes(report: &mut Report, sizes: &[SizeClass]) {
    let object = |size: &SizeClass| {
        json!({
            "bytes": size.bytes(), "share": size.share(),
            "loss_probability": size.loss_probability(), "mean_delay": size.mean_delay(),
        })
    };
    report.json("sizes", Vec::from_iter(sizes.iter().map(object)));
    if sizes.len() > 1 {
        let table = Table::of(sizes)
            .column("bytes", SizeClass::bytes)
            .column("share", SizeClass::share)
            .column("loss probability", SizeClass::loss_probability)
            .column("mean delay (slots)", SizeClass::mean_delay);
        report.table(table);
    }
}

fn continuous_queue(queue: &Queue, load: f64) -> Result<continuous::Queue> {
    let &[(bytes, _)] = queue.arrivals().sizes() else {
        bail!("--continuous: M/D/1/k has packets of one size; give --packet one size");
    };
    continuous::Queue::new(load, (queue.buffer() + 1) / bytes).for_argument("--continuous")
}

fn add_continuous(report: &mut Report, queue: &continuous::Queue) -> Result {
    let solution = queue.solve().for_argument("--continuous")?;
    let mut part = Report::default();
    part.heading("Continuous M/D/1/k");
    rows! { part:
        "capacity", "Capacity", queue.capacity(), "packets";
        "loss_probability", "Loss probability", solution.loss_probability();
        "mean_number", "Mean number in the system", solution.mean_number(), "packets";
        "mean_sojourn", "Mean sojourn", solution.mean_sojourn(), "service times";
    }
    report.nest("continuous", part);
    Ok(())
}

fn figure(queue: &Queue, solution: &Solution, delay: Option<&Delay>) -> Figure {
    let probabilities = solution.probabilities();
    let reached = probabilities.iter().rposition(|&p| p > 0.0).unwrap_or(0) + 1;
    let shown = || (0..reached).step_by(reached.div_ceil(PLOTTED_STATES));
    let law = shown().map(|n| (n as f64, probabilities[n]));
    let law = match reached {
        ..=50 => Series::points(law),
        _ => Series::line(law),
    };
    let states = Panel::new(Axis::whole("bytes in the system"), Axis::log("probability"));
    let delays = delay.map(|delay| {
        let tail = shown().filter_map(|n| Some((n as f64, delay.survival(n as f64).ok()?)));
        let longer = Axis::log("probability of a longer delay");
        Panel::new(Axis::whole("packet delay (slots)"), longer).with(Series::steps(tail))
    });
    let (load, buffer) = (format_number(queue.arrivals().load()), queue.buffer());
    let title = format!("Slotted queue at load {load} with a buffer of {buffer} bytes");
    Figure::new(title, [states.with(law)].into_iter().chain(delays))
}
