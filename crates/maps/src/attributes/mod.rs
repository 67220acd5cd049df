//! The named values of a node or an edge, which mean the same in GraphML and GML.

mod delay;
mod names;
mod rate;
mod speed_words;
mod status;

use std::borrow::Cow;

use traces::quoted;

use crate::error::short;
use crate::finding::{Kind, UNUSED_DELAY, UNUSED_SPEED};
use crate::units::{self, is_among};
use crate::{Error, Finding, MAX_NAME_BYTES};
pub use delay::delay_s;
pub use names::Meaning;
pub use rate::rate_bps;
pub use status::planned;

/// The most attributes that one finding names.
const LISTED: usize = 3;

#[derive(Debug, Clone)]
pub struct Attribute<'a> {
    pub name: &'a str,
    pub meaning: Meaning,
    /// Trimmed, and not empty.
    pub value: Cow<'a, str>,
}

#[derive(Debug)]
pub struct Attributes<'a> {
    /// Whose they are: `node`, `edge` or `graph`.
    pub owner: &'static str,
    pub line: u64,
    pub own: Vec<Attribute<'a>>,
    /// The defaults under the other names.
    pub defaults: Vec<&'a Attribute<'a>>,
}

impl<'a> Attributes<'a> {
    pub fn new(owner: &'static str, line: u64) -> Self {
        Self {
            owner,
            line,
            own: Vec::new(),
            defaults: Vec::new(),
        }
    }

    /// The value under the first of these names, in any case, or else its default.
    pub fn get(&self, names: &[&str]) -> Option<&str> {
        let is_named = |name, attribute: &Attribute<'_>| is_among(attribute.name, &[name]);
        let own = |&name| self.own.iter().find(|own| is_named(name, own));
        let default = |&name| {
            self.defaults
                .iter()
                .copied()
                .find(|other| is_named(name, other))
        };
        let found = names
            .iter()
            .find_map(own)
            .or_else(|| names.iter().find_map(default));
        found.map(|attribute| &*attribute.value)
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        flag(self.get(&[name])?)
    }

    /// A value that must be a plain number if it is there.
    pub fn number(&self, names: &[&str]) -> Result<Option<f64>, Error> {
        let Some(text) = self.get(names).filter(|text| !is_missing(text)) else {
            return Ok(None);
        };
        let number = short(self.line, text)?.parse();
        number.map(Some).map_err(|_| self.no_number(names[0], text))
    }

    fn no_number(&self, name: &str, text: &str) -> Error {
        let (owner, text) = (self.owner, quoted(text));
        let remedy = "write a plain number with a decimal point";
        Error::malformed(
            self.line,
            format!("the {owner}'s {name} is {text}; {remedy}"),
        )
    }

    /// Those with a value, the most trusted first: own before default, then by their meaning.
    fn ranked(&self) -> Vec<&Attribute<'a>> {
        let mut all: Vec<_> = self.own.iter().collect();
        all.sort_by_key(|attribute| attribute.meaning.rank());
        all.extend(&self.defaults);
        all[self.own.len()..].sort_by_key(|attribute| attribute.meaning.rank());
        all.retain(|attribute| !is_missing(&attribute.value));
        all
    }
}

impl Attribute<'_> {
    /// The value, or nothing if it is too long to be a speed, a delay or a status.
    fn words(&self) -> &str {
        if self.value.len() > MAX_NAME_BYTES {
            ""
        } else {
            &self.value
        }
    }
}

/// What holds for all the edges of a file.
#[derive(Debug, Default)]
pub struct Graph {
    bits_per_second: Option<f64>,
    per_second: Option<f64>,
    /// Whether labels such as `E2` show that `E1` and `E3` are names too.
    has_numbered_edges: bool,
}

impl Graph {
    /// Takes the units that the graph's own attributes name.
    pub fn take_units(&mut self, data: &Attributes<'_>) {
        let all = data.ranked();
        self.bits_per_second =
            named_unit(&all, Meaning::SpeedUnit).and_then(units::bits_per_second);
        self.per_second = named_unit(&all, Meaning::DelayUnit).and_then(units::per_second);
    }

    /// To be called for every edge, before any is read.
    pub fn survey_edge(&mut self, data: &Attributes<'_>) {
        self.has_numbered_edges |= data
            .get(&["label"])
            .is_some_and(speed_words::is_serial_name);
    }
}

fn named_unit<'a>(all: &[&'a Attribute<'_>], meaning: Meaning) -> Option<&'a str> {
    let found = all.iter().find(|attribute| attribute.meaning == meaning);
    found.map(|attribute| attribute.words())
}

/// Speeds and delays belong to edges, so a node's are never used.
pub fn unused_of_node(data: &Attributes<'_>) -> impl Iterator<Item = Finding> {
    let all = data.ranked();
    let those = |is_like: fn(Meaning) -> bool| -> Vec<_> {
        all.iter()
            .copied()
            .filter(|one| is_like(one.meaning))
            .collect()
    };
    let speeds = unused(UNUSED_SPEED, &those(Meaning::is_like_speed));
    speeds
        .into_iter()
        .chain(unused(UNUSED_DELAY, &those(Meaning::is_like_delay)))
}

fn unused(kind: Kind, attributes: &[&Attribute<'_>]) -> Option<Finding> {
    let item =
        |attribute: &&Attribute<'_>| format!("{} {}", attribute.name, quoted(&attribute.value));
    let mut items: Vec<_> = attributes.iter().take(LISTED).map(item).collect();
    if attributes.len() > LISTED {
        items.push(format!("{} more", attributes.len() - LISTED));
    }
    (!items.is_empty()).then(|| Finding::new(kind, items.join(", ")))
}

pub fn flag(text: &str) -> Option<bool> {
    let is_true = is_among(text, &["true", "1", "1.0", "yes"]);
    (is_true || is_among(text, &["false", "0", "0.0", "no"])).then_some(is_true)
}

fn is_missing(text: &str) -> bool {
    is_among(text, &["none", "null", "na", "nan"])
}

/// Whether two values may be one, rounded or named in two ways, as OC-192 and 10 Gbps are.
fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 0.05 * a.max(b)
}
