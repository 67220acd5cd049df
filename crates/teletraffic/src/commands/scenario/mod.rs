//! `scenario`: put traffic on a map or a test shape, and write the result for `simulate`.

mod messages;
mod plot;
mod write;

use std::path::{Path, PathBuf};

use clap::ValueHint;
use maps::{Converter, Map, Reader};
use tss::{FlowGroup, MAX_FLOWS, Rate, Stack};

use crate::arguments::{self, Seed};
use crate::error::{Error, say};
use crate::input::{TableOptions, open};
use crate::output::{Output, output_path};
use messages::explain;

/// Make a scenario of a map in GraphML, GML or SNDlib's formats, or of a shape such as a fat tree
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  \
    teletraffic scenario crates/teletraffic/samples/baltic.graphml --flows 1000 --stack linux --duration 30",
    mut_arg("json", |arg| arg.help("Write JSON, as by default unless --output ends in .toml")),
    mut_arg("csv", |arg| arg.help("Write every assumed value as CSV").value_parser(csv_path)),
    mut_arg("plot", |arg| arg.help("Draw the map, with the guessed places, as SVG or PNG"))
)]
pub struct Args {
    /// A GraphML, GML or SNDlib file (- is standard input), or dumbbell:PAIRS, parking-lot:HOPS, ring:NODES, fat-tree:PORTS or leaf-spine:LEAVES,SPINES,HOSTS
    topology: PathBuf,
    /// The time to simulate [default: 60, or 0.1 in a data centre]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    duration: Option<f64>,

    /// TCP flows, between random pairs of nodes or in proportion to the demands
    #[arg(long, value_name = "N", value_parser = flow_count, help_heading = "Traffic")]
    flows: Option<usize>,
    /// A traffic matrix: rows of from, to and amount, a square table with the nodes' names, or an SNDlib file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Traffic")]
    matrix: Option<PathBuf>,
    /// Read the demands as rates of Poisson UDP in this unit, such as Mbps or pps [default: from their file]
    #[arg(long, value_name = "UNIT", conflicts_with = "flows", value_parser = matrix_unit, help_heading = "Traffic")]
    matrix_unit: Option<Rate>,
    /// Place --flows between random pairs, even if the map has demands
    #[arg(
        long,
        requires = "flows",
        conflicts_with = "matrix",
        help_heading = "Traffic"
    )]
    ignore_demands: bool,
    /// The congestion control of the flows
    #[arg(
        long,
        value_name = "NAME",
        default_value = "newreno",
        help_heading = "Traffic"
    )]
    tcp: Tcp,
    /// The rest of the TCP; linux is what today's hosts run [default: classic for newreno and cubic]
    #[arg(long, value_name = "NAME", help_heading = "Traffic")]
    stack: Option<StackName>,
    /// Spread the flows over all routes of equal cost, as is always done in a data centre
    #[arg(long, help_heading = "Traffic")]
    ecmp: bool,
    /// What the access networks add to each round trip [default: 0.04, or 0.00005 in a data centre]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::non_negative, help_heading = "Traffic")]
    access_delay: Option<f64>,
    /// The flows start at random within this time [default: 1, or 0.01 in a data centre]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::non_negative, help_heading = "Traffic")]
    start_spread: Option<f64>,
    #[command(flatten)]
    seed: Seed,

    /// The rate of the links that have none
    #[arg(long, value_name = "RATE", default_value = "10Gbps", value_parser = arguments::link_rate, help_heading = "Links")]
    default_rate: f64,
    /// The delay of the links of unknown length [default: the median of the others, or 0.005]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::non_negative, help_heading = "Links")]
    default_delay: Option<f64>,
    /// The buffer of every link [default: by --buffer-time]
    #[arg(long, value_name = "PACKETS", value_parser = arguments::whole::<usize>, help_heading = "Links")]
    buffer: Option<usize>,
    /// Give each link a buffer of what it sends in this time [default: 0.05, or 0.0005 in a data centre]
    #[arg(long, value_name = "SECONDS", conflicts_with = "buffer", value_parser = arguments::positive, help_heading = "Links")]
    buffer_time: Option<f64>,
    /// Mark packets that find more than this many waiting [default: 65 with --tcp dctcp]
    #[arg(long, value_name = "PACKETS", value_parser = arguments::non_negative, help_heading = "Links")]
    mark_threshold: Option<f64>,
    /// The size of a packet
    #[arg(long, value_name = "BYTES", default_value_t = 1500.0, value_parser = arguments::positive, help_heading = "Links")]
    packet: f64,
    /// Give every edge a link in each direction, even if the file calls it directed
    #[arg(long, help_heading = "Links")]
    undirected: bool,
    /// Keep the edges that are planned or under construction
    #[arg(long, help_heading = "Links")]
    keep_planned: bool,
    /// Let routes pass through the nodes of other networks
    #[arg(long, help_heading = "Links")]
    external_transit: bool,
    /// The unit of the map's speeds that have none, such as Mbps
    #[arg(long, value_name = "UNIT", value_parser = speed_unit, help_heading = "Links")]
    speed_unit: Option<f64>,
    /// The unit of the map's delays that have none
    #[arg(long, value_name = "UNIT", help_heading = "Links")]
    delay_unit: Option<DelayUnit>,

    #[command(flatten)]
    table: TableOptions,
    #[command(flatten)]
    destination: write::Destination,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Tcp {
    Newreno,
    Cubic,
    Bbr,
    Dctcp,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum StackName {
    Linux,
    Classic,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum DelayUnit {
    S,
    Ms,
    Us,
    Ns,
}

/// The bits a second in one `Mbps` or the like.
fn speed_unit(text: &str) -> Result<f64, String> {
    let is_word = text.trim().starts_with(char::is_alphabetic);
    let unit = arguments::link_rate(&format!("1 {}", text.trim())).ok();
    (unit.filter(|_| is_word))
        .ok_or_else(|| "give a unit such as bps, kbps, Mbps, Gbps or MB/s".to_owned())
}

fn matrix_unit(text: &str) -> Result<Rate, String> {
    match text.trim() {
        "pps" | "packets/s" => Ok(Rate::PacketsPerSecond(1.0)),
        _ => (speed_unit(text).map(Rate::BitsPerSecond)).map_err(|remedy| remedy + ", or pps"),
    }
}

fn flow_count(text: &str) -> Result<usize, String> {
    arguments::count(text)
        .ok()
        .filter(|&flows| flows as u64 <= MAX_FLOWS)
        .ok_or_else(|| format!("give a whole number from 1 to {MAX_FLOWS}"))
}

fn csv_path(text: &str) -> Result<PathBuf, String> {
    if text == "-" {
        return Err("standard output is for the scenario; name a file".to_owned());
    }
    output_path(text)
}

pub fn run(args: Args) -> Result<(), Error> {
    let map = args.map()?;
    let files = [
        &args.topology,
        args.matrix.as_ref().unwrap_or(&args.topology),
    ]
    .map(PathBuf::as_path);
    let conversion = args.converter().convert(&map).map_err(|error| {
        // What was left out of the map may be why a demand has no route.
        messages::warn_of(map.findings(), files);
        match error {
            maps::Error::Network(_) => explain(files[0], error),
            _ => explain(files[1], error),
        }
    })?;
    let scenario = &conversion.scenario;

    args.output
        .write_plot(|| plot::figure(&conversion.network, &base_name(&args.topology)))?;
    messages::write_csv(&args.output, &conversion.findings)?;
    messages::warn_of(&conversion.findings, files);
    args.destination.write(scenario, args.output.wants_json())?;
    say("note", scenario.description().unwrap_or_default());
    let is_classic =
        |group: &FlowGroup| group.stack().is_some_and(|stack| stack.name() == "classic");
    if args.stack.is_none() && scenario.groups().iter().any(is_classic) {
        say(
            "note",
            "the flows have the classic TCP stack: for today's hosts add --stack linux",
        );
    }
    Ok(())
}

impl Args {
    /// The file, or else the shape of that name, with the demands that are to be used.
    fn map(&self) -> Result<Map, Error> {
        let path = &self.topology;
        let shape = (!path.exists()).then(|| Map::from_shape(&path.to_string_lossy()));
        let map = match shape {
            None | Some(Err(maps::Error::UnknownShape { .. })) => self.reader().read(open(path)?),
            Some(shape) => shape,
        };
        let map = map.map_err(|error| explain(path, error))?;
        match &self.matrix {
            Some(path) => (map.with_matrix(open(path)?, self.table.format()))
                .map_err(|error| explain(path, error)),
            None if self.ignore_demands => Ok(map.without_demands()),
            None => Ok(map),
        }
    }

    fn reader(&self) -> Reader {
        let delay_unit_s = self.delay_unit.map(|unit| match unit {
            DelayUnit::S => 1.0,
            DelayUnit::Ms => 1e-3,
            DelayUnit::Us => 1e-6,
            DelayUnit::Ns => 1e-9,
        });
        let reader = Reader::new()
            .with_undirected(self.undirected)
            .with_planned(self.keep_planned)
            .with_external_transit(self.external_transit);
        let reader = set(reader, self.speed_unit, Reader::with_speed_unit);
        set(reader, delay_unit_s, Reader::with_delay_unit)
    }

    fn converter(&self) -> Converter {
        let tcp = match self.tcp {
            Tcp::Newreno => maps::Tcp::NewReno,
            Tcp::Cubic => maps::Tcp::Cubic,
            Tcp::Bbr => maps::Tcp::Bbr,
            Tcp::Dctcp => maps::Tcp::Dctcp,
        };
        let stack = self.stack.map(|stack| match stack {
            StackName::Linux => Stack::linux(),
            StackName::Classic => Stack::classic(),
        });
        let mut all = Converter::new()
            .with_map_name(base_name(&self.topology))
            .with_tcp(tcp)
            .with_ecmp(self.ecmp)
            .with_seed(self.seed.get())
            .with_default_rate(self.default_rate)
            .with_packet_bytes(self.packet);
        all = set(
            all,
            self.matrix.as_deref().map(base_name),
            Converter::with_matrix_name,
        );
        all = set(all, self.duration, Converter::with_duration);
        all = set(all, self.flows, Converter::with_flows);
        all = set(all, self.matrix_unit, Converter::with_matrix_unit);
        all = set(all, stack, Converter::with_stack);
        all = set(all, self.access_delay, Converter::with_access_delay);
        all = set(all, self.start_spread, Converter::with_start_spread);
        all = set(all, self.default_delay, Converter::with_default_delay);
        all = set(all, self.buffer, Converter::with_buffer);
        all = set(all, self.buffer_time, Converter::with_buffer_time);
        set(all, self.mark_threshold, Converter::with_mark_threshold)
    }
}

/// Applies an option if it was given.
fn set<S, T>(settings: S, option: Option<T>, with: fn(S, T) -> S) -> S {
    option.into_iter().fold(settings, with)
}

/// Without its folder, so that the scenario is the same wherever it is made.
fn base_name(path: &Path) -> String {
    crate::error::file_name(path.file_name().map_or(path, Path::new))
}
