//! `scenario`: put traffic on a map or a test shape, and write the result for `simulate`.

mod assumptions;
mod graphml;
mod matrix;
mod nodes;
mod plot;
mod shape;
mod write;

use std::path::{Path, PathBuf};

use clap::ValueHint;
use tss::topology::{self, Flows, Network, NetworkBuilder};
use tss::{Bbr, Cubic, Dctcp, FlowGroup, MAX_FLOWS, NewReno, Scenario, Stack, StepMark};

use crate::arguments::{self, Seed, format_link_rate};
use crate::error::{Context, Error, say};
use crate::input::{TableOptions, read_text};
use crate::output::{Output, format_number, output_path};
use assumptions::Assumed;

/// Make a scenario of a GraphML topology, or of a shape such as a dumbbell or a fat tree
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  \
    teletraffic scenario crates/teletraffic/samples/baltic.graphml --flows 1000 --stack linux --duration 30",
    mut_arg("json", |arg| arg.help("Write JSON, as by default unless --output ends in .toml")),
    mut_arg("csv", |arg| arg.help("Write every assumed value as CSV").value_parser(csv_path)),
    mut_arg("plot", |arg| arg.help("Draw the map, with the guessed places, as SVG or PNG"))
)]
pub struct Args {
    /// A GraphML file (- is standard input), or dumbbell:PAIRS, parking-lot:HOPS, ring:NODES, fat-tree:PORTS or leaf-spine:LEAVES,SPINES,HOSTS
    topology: PathBuf,
    /// The time to simulate [default: 60, or 0.1 in a data centre]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    duration: Option<f64>,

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

    #[command(flatten)]
    table: TableOptions,
    #[command(flatten)]
    destination: write::Destination,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum, PartialEq)]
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

/// The threshold that DCTCP's authors chose for 10 Gbps.
const DCTCP_THRESHOLD: f64 = 65.0;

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
    let threshold = args
        .mark_threshold
        .or((args.tcp == Tcp::Dctcp).then_some(DCTCP_THRESHOLD));
    let duration_s = args.time_s(args.duration, 60.0, 0.1);
    let links = match threshold {
        None => network.scenario(duration_s),
        Some(threshold) => {
            let queue = StepMark::new(threshold).for_argument("--mark-threshold")?;
            let links = network
                .links()
                .iter()
                .map(|link| link.clone().with_queue(queue));
            Scenario::builder(duration_s)
                .with_packet_bytes(args.packet)
                .with_nodes(network.nodes())
                .with_links(links)
        }
    };
    let groups = groups
        .into_iter()
        .map(|group| group.with_ecn(args.mark_threshold.is_some()));
    let scenario = links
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
    /// The time that was given, or the default for this kind of network.
    fn time_s(&self, given_s: Option<f64>, usual_s: f64, data_centre_s: f64) -> f64 {
        given_s.unwrap_or(if shape::is_data_centre(&self.topology) {
            data_centre_s
        } else {
            usual_s
        })
    }

    fn access_delay_s(&self) -> f64 {
        self.time_s(self.access_delay, 0.04, 5e-5)
    }

    fn buffer_time_s(&self) -> f64 {
        self.time_s(self.buffer_time, 0.05, 5e-4)
    }

    fn network(&self) -> Result<(Network, Vec<Assumed>), Error> {
        if let Some(shape) = shape::read(&self.topology)? {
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
            None => map.with_buffer_time(self.buffer_time_s()),
        };
        match self.default_delay {
            Some(delay_s) => map.with_default_delay(delay_s),
            None => map,
        }
    }

    /// The groups of flows, and a phrase that describes them.
    fn traffic(&self, network: &Network) -> Result<(Vec<FlowGroup>, String), Error> {
        let stack = match (self.stack, self.tcp) {
            (Some(StackName::Classic), _) | (None, Tcp::Newreno | Tcp::Cubic) => Stack::classic(),
            _ => Stack::linux(),
        };
        let (flows, name) = match self.tcp {
            Tcp::Newreno => (Flows::new(NewReno::new().with_stack(stack)), "NewReno"),
            Tcp::Cubic => (Flows::new(Cubic::new().with_stack(stack)), "CUBIC"),
            Tcp::Bbr => (Flows::new(Bbr::new().with_stack(stack)), "BBR"),
            Tcp::Dctcp => (Flows::new(Dctcp::new().with_stack(stack)), "DCTCP"),
        };
        let flows = flows
            .with_ecmp(self.ecmp || shape::is_data_centre(&self.topology))
            .with_access_delay(self.access_delay_s())
            .with_start_spread(self.time_s(self.start_spread, 1.0, 0.01));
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
            None => format!("{} ms", format_number(1e3 * self.buffer_time_s())),
        };
        format!(
            "{}: {} nodes, {} links, {traffic}; default rate {}, buffers of {buffers}, \
             access delay {} ms, packets of {} bytes",
            base_name(&self.topology),
            network.nodes().len(),
            network.links().len(),
            format_link_rate(self.default_rate),
            format_number(1e3 * self.access_delay_s()),
            format_number(self.packet),
        )
    }
}

/// Without its folder, so that the scenario is the same wherever it is made.
fn base_name(path: &Path) -> String {
    crate::error::file_name(path.file_name().map_or(path, Path::new))
}
