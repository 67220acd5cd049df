//! The attributes of one node, edge or graph.

use std::borrow::Cow;

use traces::quoted;

use super::names::Meaning;
use crate::error::check_length;
use crate::units::is_among;
use crate::{Error, MAX_NAME_BYTES};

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
    /// The defaults of the keys that have no value of their own here.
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
        let number = check_length(self.line, text)?.parse();
        number.map(Some).map_err(|_| self.no_number(names[0], text))
    }

    pub(super) fn no_number(&self, name: &str, text: &str) -> Error {
        let (owner, text) = (self.owner, quoted(text));
        let remedy = "write a plain number with a decimal point";
        Error::malformed(
            self.line,
            format!("the {owner}'s {name} is {text}; {remedy}"),
        )
    }

    /// The attributes that have a value, the most trusted first: own values before defaults, and
    /// then by their meaning.
    pub(super) fn ranked(&self) -> Vec<&Attribute<'a>> {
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
    pub(super) fn text(&self) -> &str {
        if self.value.len() > MAX_NAME_BYTES {
            ""
        } else {
            &self.value
        }
    }
}

/// The text of the first attribute that gives this kind of unit.
pub(super) fn named_unit<'a>(all: &[&'a Attribute<'_>], meaning: Meaning) -> Option<&'a str> {
    let found = all.iter().find(|attribute| attribute.meaning == meaning);
    found.map(|attribute| attribute.text())
}

pub fn flag(text: &str) -> Option<bool> {
    let is_true = is_among(text, &["true", "1", "1.0", "yes"]);
    (is_true || is_among(text, &["false", "0", "0.0", "no"])).then_some(is_true)
}

fn is_missing(text: &str) -> bool {
    is_among(text, &["none", "null", "na", "nan"])
}
