//! Reports what had to be assumed: a warning for each kind, and every value as CSV.

use tss::topology::{Assumption, Network};

use super::graphml::SpeedNote;
use crate::arguments::format_link_rate;
use crate::error::{Error, warn};
use crate::output::{Output, cells, format_number};

/// The most names in one warning.
const LISTED: usize = 25;

/// One assumed value.
#[derive(Debug)]
pub struct Assumed {
    kind: Kind,
    node: String,
    /// The other end, for an edge.
    other: Option<String>,
    value: Option<f64>,
    /// The value for people.
    text: String,
}

/// A key for the CSV file, and the words of the warning.
type Kind = (&'static str, &'static str);

const NAME: Kind = (
    "name",
    "nodes renamed, as their labels repeat or hold an arrow",
);
const LOCATION: Kind = (
    "location",
    "nodes without coordinates, put amid their neighbors",
);
const RATE: Kind = ("rate_bps", "edges without a speed, set to the default rate");
const WORDS: Kind = (
    "rate_bps_from_label",
    "edges whose speed was read from their label",
);
const UNREAD: Kind = (
    "unread_speed",
    "edges whose speed field has no unit or single value, and was not used",
);
const DELAY: Kind = (
    "delay_s",
    "edges to a node without coordinates, set to the default delay",
);
const ZERO: Kind = ("zero_length_delay_s", "edges of zero length, taken as 1 km");
const PARALLEL: Kind = (
    "parallel_rate_bps",
    "sets of parallel edges, each joined into one",
);
const LOOP: Kind = ("loop", "edges from a node to itself, left out");
const CUT_OFF: Kind = (
    "cut_off",
    "nodes cut off from the main part, with no random flows to it",
);
const OTHER: Kind = ("other", "other assumptions");

pub fn collect(network: &Network, notes: &[SpeedNote]) -> Vec<Assumed> {
    let from_words = notes.iter().map(|note| {
        let [node, other] = note.ends.map(|end| network.nodes()[end].clone());
        let (kind, text) = match note.rate_bps {
            Some(rate) => (
                WORDS,
                format!("{} as {}", note.words, format_link_rate(rate)),
            ),
            None => (UNREAD, note.words.clone()),
        };
        Assumed {
            kind,
            node,
            other: Some(other),
            value: note.rate_bps,
            text,
        }
    });
    let mut all: Vec<_> = network
        .assumptions()
        .iter()
        .map(describe)
        .chain(from_words)
        .collect();
    all.sort_by_key(|assumed| assumed.kind);
    all
}

fn describe(assumption: &Assumption) -> Assumed {
    let at_node = |kind, node, text| Assumed {
        kind,
        node,
        other: None,
        value: None,
        text,
    };
    let at_edge = |kind, node, other, value, text| Assumed {
        kind,
        node,
        other: Some(other),
        value: Some(value),
        text,
    };
    let milliseconds = |delay_s: f64| format!("{} ms", format_number(1e3 * delay_s));
    match assumption.clone() {
        Assumption::Name { node, .. } => at_node(NAME, node, String::new()),
        Assumption::Location { node, location } => {
            let text = format!(
                "lat {:.2} lon {:.2}",
                location.latitude(),
                location.longitude()
            );
            at_node(LOCATION, node, text)
        }
        Assumption::Rate { from, to, rate_bps } => {
            at_edge(RATE, from, to, rate_bps, format_link_rate(rate_bps))
        }
        Assumption::Delay { from, to, delay_s } => {
            at_edge(DELAY, from, to, delay_s, milliseconds(delay_s))
        }
        Assumption::ZeroLength { from, to, delay_s } => {
            at_edge(ZERO, from, to, delay_s, milliseconds(delay_s))
        }
        Assumption::Parallel {
            from,
            to,
            edges,
            rate_bps,
        } => {
            let text = format!("{edges} make {}", format_link_rate(rate_bps));
            at_edge(PARALLEL, from, to, rate_bps, text)
        }
        Assumption::Loop { node } => at_node(LOOP, node, String::new()),
        Assumption::CutOff { node } => at_node(CUT_OFF, node, String::new()),
        other => at_node(OTHER, String::new(), other.to_string()),
    }
}

pub fn warn_of(all: &[Assumed]) {
    for like in all.chunk_by(|a, b| a.kind == b.kind) {
        let is_uniform = like.iter().all(|assumed| assumed.text == like[0].text);
        let item = |assumed: &Assumed| {
            let other = assumed.other.iter().map(|other| format!(" – {other}"));
            let value = (!is_uniform).then(|| format!(" ({})", assumed.text));
            assumed.node.clone() + &other.chain(value).collect::<String>()
        };
        // A few examples serve better than a long list that is still not whole.
        let listed = if like.len() > LISTED { 3 } else { LISTED };
        let mut items: Vec<_> = like.iter().take(listed).map(item).collect();
        if like.len() > listed {
            items.push(format!(
                "and {} more, all listed by --csv",
                like.len() - listed
            ));
        }
        let value = match like[0].text.as_str() {
            text if is_uniform && !text.is_empty() => format!(" ({text})"),
            _ => String::new(),
        };
        warn(format!("{}{value}: {}", like[0].kind.1, items.join(", ")));
    }
}

pub fn write_csv(output: &Output, all: &[Assumed]) -> Result<(), Error> {
    let rows = all
        .iter()
        .map(|a| cells![a.kind.0, &a.node, a.other.as_ref(), a.value, &a.text]);
    output.write_csv(["assumed", "node", "other_node", "value", "remark"], rows)
}
