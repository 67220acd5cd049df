//! `scenario`: put traffic on a map or a test shape, and write the result for `simulate`.

mod messages;
mod plot;
mod write;

use std::path::PathBuf;

use clap::ValueHint;
use maps::{Converter, Map, Reader, Tcp};
use tss::{FlowGroup, MAX_FLOWS, Rate, Stack};

use crate::arguments::{self, Apply, Seed, one_of};
use crate::error::{Result, bail, say, short_name};
use crate::input::{TableOptions, open};
use crate::output::{Output, output_path};
use messages::explain;

const TCPS: [(&str, Tcp); 4] = [
    ("newreno", Tcp::NewReno),
    ("cubic", Tcp::Cubic),
    ("bbr", Tcp::Bbr),
    ("dctcp", Tcp::Dctcp),
];
const DELAY_UNITS: [(&str, f64); 4] = [("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9)];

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
    #[arg(long, value_name = "N", value_parser = arguments::count_up_to::<usize, MAX_FLOWS>, help_heading = "Traffic")]
    flows: Option<usize>,
    /// A traffic matrix: rows of from, to and amount, a square table with the nodes' names, or an SNDlib file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Traffic")]
    matrix: Option<PathBuf>,
    /// Read the demands as rates of Poisson UDP in this unit, such as Mbps or pps [default: from their file]
    #[arg(long, value_name = "UNIT", conflicts_with = "flows", value_parser = matrix_unit, help_heading = "Traffic")]
    matrix_unit: Option<Rate>,
    /// Place --flows between random pairs, even if the map has demands
    #[arg(long, requires = "flows", conflicts_with = "matrix")]
    #[arg(help_heading = "Traffic")]
    ignore_demands: bool,
    /// The congestion control of the flows
    #[arg(long, value_name = "NAME", default_value = "newreno", value_parser = one_of(TCPS), help_heading = "Traffic")]
    tcp: Tcp,
    /// The rest of the TCP; linux is what today's hosts run [default: classic for newreno and cubic]
    #[arg(long, value_name = "NAME", value_parser = one_of([("linux", Stack::linux()), ("classic", Stack::classic())]), help_heading = "Traffic")]
    stack: Option<Stack>,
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
    #[arg(long, value_name = "UNIT", value_parser = one_of(DELAY_UNITS), help_heading = "Links")]
    delay_unit: Option<f64>,

    #[command(flatten)]
    table: TableOptions,
    /// Write the scenario here, whole or not at all; - is standard output
    #[arg(short = 'o', long = "output", id = "output", value_name = "FILE", default_value = "-", value_parser = output_path, value_hint = ValueHint::FilePath, help_heading = "Output")]
    destination: PathBuf,
    /// Write TOML, which is easier to edit and slower to read
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    toml: bool,
    #[command(flatten)]
    output: Output,
}

/// The bits a second in one `Mbps` or the like.
fn speed_unit(text: &str) -> Result<f64> {
    match arguments::link_rate(&format!("1 {}", text.trim())) {
        Ok(unit) if text.trim().starts_with(char::is_alphabetic) => Ok(unit),
        _ => bail!("give a unit such as bps, kbps, Mbps, Gbps or MB/s"),
    }
}

fn matrix_unit(text: &str) -> Result<Rate> {
    match (text.trim(), speed_unit(text)) {
        ("pps" | "packets/s", _) => Ok(Rate::PacketsPerSecond(1.0)),
        (_, Ok(unit)) => Ok(Rate::BitsPerSecond(unit)),
        (_, Err(remedy)) => bail!("{remedy}, or pps"),
    }
}

fn csv_path(text: &str) -> Result<PathBuf> {
    match text {
        "-" => bail!("standard output is for the scenario; name a file"),
        _ => output_path(text),
    }
}

pub fn run(args: Args) -> Result {
    let (map, topology, output) = (args.map()?, &*args.topology, &args.output);
    let demands = args.matrix.as_deref().unwrap_or(topology);
    let conversion = args.converter().convert(&map).map_err(|error| {
        // What was left out of the map may be why a demand has no route.
        messages::warn_of(map.findings(), topology, demands);
        let is_of_map = matches!(error, maps::Error::Network(_));
        explain(if is_of_map { topology } else { demands }, error)
    })?;
    let scenario = &conversion.scenario;

    output.write_plot(|| plot::figure(&conversion.network, &short_name(topology)))?;
    messages::write_csv(output, &conversion.findings)?;
    messages::warn_of(&conversion.findings, topology, demands);
    write::write(scenario, &args.destination, args.toml, output.json)?;
    say("note", scenario.description().unwrap_or_default());
    let mut stacks = scenario.groups().iter().filter_map(FlowGroup::stack);
    if args.stack.is_none() && stacks.any(|stack| stack.name() == "classic") {
        let note = "the flows have the classic TCP stack: for today's hosts add --stack linux";
        say("note", note);
    }
    Ok(())
}

impl Args {
    /// The file, or else the shape of that name, with the demands that are to be used.
    fn map(&self) -> Result<Map> {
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
        Reader::new()
            .with_undirected(self.undirected)
            .with_planned(self.keep_planned)
            .with_external_transit(self.external_transit)
            .apply(self.speed_unit, Reader::with_speed_unit)
            .apply(self.delay_unit, Reader::with_delay_unit)
    }

    fn converter(&self) -> Converter {
        // The names have no folders, so that the scenario is the same wherever it is made.
        let matrix_name = self.matrix.as_deref().map(short_name);
        Converter::new()
            .with_map_name(short_name(&self.topology))
            .with_tcp(self.tcp)
            .with_ecmp(self.ecmp)
            .with_seed(self.seed.value)
            .with_default_rate(self.default_rate)
            .with_packet_bytes(self.packet)
            .apply(matrix_name, Converter::with_matrix_name)
            .apply(self.duration, Converter::with_duration)
            .apply(self.flows, Converter::with_flows)
            .apply(self.matrix_unit, Converter::with_matrix_unit)
            .apply(self.stack, Converter::with_stack)
            .apply(self.access_delay, Converter::with_access_delay)
            .apply(self.start_spread, Converter::with_start_spread)
            .apply(self.default_delay, Converter::with_default_delay)
            .apply(self.buffer, Converter::with_buffer)
            .apply(self.buffer_time, Converter::with_buffer_time)
            .apply(self.mark_threshold, Converter::with_mark_threshold)
    }
}
