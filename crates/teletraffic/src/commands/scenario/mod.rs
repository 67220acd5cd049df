//! `scenario`: put traffic on a map or a test shape, and write the result for `simulate`.

mod assumptions;
mod graphml;
mod matrix;
mod nodes;
mod plot;
mod write;

use std::path::{Path, PathBuf};

use clap::ValueHint;
use tss::topology::{self, Flows, Network, NetworkBuilder};
use tss::{Cubic, FlowGroup, MAX_FLOWS, NewReno};

use crate::arguments::{self, Seed, format_link_rate};
use crate::error::{Context, Error, say};
use crate::input::{TableOptions, read_text};
use crate::output::{Output, format_number, output_path};
use assumptions::Assumed;

/// Make a scenario of a GraphML topology, a dumbbell, a parking lot or a ring
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  \
    teletraffic scenario crates/teletraffic/samples/baltic.graphml --flows 1000 --duration 30",
    mut_arg("json", |arg| arg.help("Write JSON, as by default unless --output ends in .toml")),
    mut_arg("csv", |arg| arg.help("Write every assumed value as CSV").value_parser(csv_path)),
    mut_arg("plot", |arg| arg.help("Draw the map, with the guessed places, as SVG or PNG"))
)]
pub struct Args {
    /// A GraphML file (- is standard input), or dumbbell:PAIRS, parking-lot:HOPS or ring:NODES
    topology: PathBuf,
    /// The time to simulate
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, value_parser = arguments::positive)]
    duration: f64,

    /// TCP flows, between random pairs of nodes or in proportion to --matrix
    #[arg(long, value_name = "N", required_unless_present = "matrix", value_parser = flow_count, help_heading = "Traffic")]
    flows: Option<usize>,
    /// A traffic matrix: rows of from, to and amount, or a square table with the nodes' names
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Traffic")]
    matrix: Option<PathBuf>,
    /// Read the matrix as rates of Poisson UDP in this unit, such as Mbps or pps [default: from its header]
    #[arg(long, value_name = "UNIT", requires = "matrix", conflicts_with = "flows", value_parser = matrix::unit, help_heading = "Traffic")]
    matrix_unit: Option<tss::Rate>,
    /// The congestion control of the flows
    #[arg(
        long,
        value_name = "NAME",
        default_value = "newreno",
        help_heading = "Traffic"
    )]
    tcp: Tcp,
    /// What the access networks add to each round trip
    #[arg(long, value_name = "SECONDS", default_value_t = 0.04, value_parser = arguments::non_negative, help_heading = "Traffic")]
    access_delay: f64,
    /// The flows start at random within this time
    #[arg(long, value_name = "SECONDS", default_value_t = 1.0, value_parser = arguments::non_negative, help_heading = "Traffic")]
    start_spread: f64,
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
    /// Give each link a buffer of what it sends in this time
    #[arg(long, value_name = "SECONDS", default_value_t = 0.05, conflicts_with = "buffer", value_parser = arguments::positive, help_heading = "Links")]
    buffer_time: f64,
    /// The size of a packet
    #[arg(long, value_name = "BYTES", default_value_t = 1500.0, value_parser = arguments::positive, help_heading = "Links")]
    packet: f64,
    /// Give every edge a link in each direction, even if the file calls it directed
    #[arg(long, help_heading = "Links")]
    undirected: bool,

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
    let (network, assumed) = args.network()?;
    let (groups, traffic) = args.traffic(&network)?;
    let description = args.description(&network, &traffic);
    let scenario = network
        .scenario(args.duration)
        .with_description(&description)
        .with_groups(groups)
        .build()
        .in_file(args.matrix.as_ref().unwrap_or(&args.topology))?;

    args.output
        .write_plot(|| plot::figure(&network, &base_name(&args.topology)))?;
    assumptions::write_csv(&args.output, &assumed)?;
    assumptions::warn_of(&assumed);
    args.destination
        .write(&scenario, args.output.wants_json())?;
    say("note", description);
    Ok(())
}

impl Args {
    fn network(&self) -> Result<(Network, Vec<Assumed>), Error> {
        if let Some(shape) = shape(&self.topology)? {
            // A shape is meant to take the defaults, so nothing about it is a guess.
            return Ok((
                self.fill(shape).build().in_file(&self.topology)?,
                Vec::new(),
            ));
        }
        let text = read_text(&self.topology)?;
        let map = graphml::parse(&self.topology, &text, self.undirected)?;
        let network = (self.fill(map.builder()).build()).map_err(|error| map.explain(error))?;
        let assumed = assumptions::collect(&network, &map.speed_notes);
        Ok((network, assumed))
    }

    fn fill(&self, map: NetworkBuilder) -> NetworkBuilder {
        let map = map
            .with_default_rate(self.default_rate)
            .with_packet_bytes(self.packet);
        let map = match self.buffer {
            Some(packets) => map.with_buffer(packets),
            None => map.with_buffer_time(self.buffer_time),
        };
        match self.default_delay {
            Some(delay_s) => map.with_default_delay(delay_s),
            None => map,
        }
    }

    /// The groups of flows, and a phrase that describes them.
    fn traffic(&self, network: &Network) -> Result<(Vec<FlowGroup>, String), Error> {
        let (flows, name) = match self.tcp {
            Tcp::Newreno => (Flows::new(NewReno::new()), "NewReno"),
            Tcp::Cubic => (Flows::new(Cubic::new()), "CUBIC"),
        };
        let flows = flows
            .with_access_delay(self.access_delay)
            .with_start_spread(self.start_spread);
        let phrase = |groups: &[FlowGroup], name: &str| {
            let count: usize = groups.iter().map(FlowGroup::count).sum();
            format!("{count} {name} flows between {} pairs", groups.len())
        };
        if let Some(path) = &self.matrix {
            let matrix = matrix::read(path, &self.table, network)?;
            let unit = self
                .matrix_unit
                .or(matrix.unit)
                .filter(|_| self.flows.is_none());
            let groups = match (self.flows, unit) {
                (Some(count), _) => matrix.shared(&flows, count)?,
                (_, Some(unit)) => matrix.poisson(&flows, unit, self.packet)?,
                _ => matrix.counted(&flows)?,
            };
            let phrase = phrase(&groups, unit.map_or(name, |_| "Poisson UDP"));
            return Ok((groups, format!("{phrase} from {}", base_name(path))));
        }

        let (count, seed) = (self.flows.unwrap_or_default(), self.seed.get());
        let (groups, how) = match network.demands() {
            [] => (
                flows.random(network, count, seed),
                format!(" drawn with seed {seed}"),
            ),
            demands => (flows.shared(network, count, demands), String::new()),
        };
        let groups = groups.map_err(|error| match error {
            topology::Error::NoPairs => Error::file(&self.topology, error)
                .remedy("pass --undirected if its edges go both ways, or give --matrix"),
            _ => Error::argument("--flows", error).remedy("give fewer, or a --matrix"),
        })?;
        let phrase = phrase(&groups, name) + &how;
        Ok((groups, phrase))
    }

    fn description(&self, network: &Network, traffic: &str) -> String {
        let buffers = match self.buffer {
            Some(packets) => format!("{packets} packets"),
            None => format!("{} ms", format_number(1e3 * self.buffer_time)),
        };
        format!(
            "{}: {} nodes, {} links, {traffic}; default rate {}, buffers of {buffers}, \
             access delay {} ms, packets of {} bytes",
            base_name(&self.topology),
            network.nodes().len(),
            network.links().len(),
            format_link_rate(self.default_rate),
            format_number(1e3 * self.access_delay),
            format_number(self.packet),
        )
    }
}

/// Without its folder, so that the scenario is the same wherever it is made.
fn base_name(path: &Path) -> String {
    crate::error::file_name(path.file_name().map_or(path, Path::new))
}

/// The shape that `ring:35` or the like names, unless there is such a file.
fn shape(topology: &Path) -> Result<Option<NetworkBuilder>, Error> {
    let text = topology.to_string_lossy();
    let (name, size) = text.split_once(':').unwrap_or((&text, ""));
    let (build, unit): (fn(usize) -> _, _) = match name {
        _ if topology.exists() => return Ok(None),
        "dumbbell" => (Network::dumbbell, "pairs"),
        "parking-lot" => (Network::parking_lot, "hops"),
        "ring" => (Network::ring, "nodes"),
        _ => return Ok(None),
    };
    let size = arguments::whole(size).map_err(|_| {
        Error::argument(&text, format!("it needs a whole number of {unit}"))
            .remedy(format!("write for example {name}:4"))
    })?;
    build(size).map(Some).for_argument(&text)
}
