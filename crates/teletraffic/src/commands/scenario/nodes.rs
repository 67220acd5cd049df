//! Finds the nodes that a traffic matrix names.

use std::collections::HashMap;
use std::path::Path;

use traces::Row;
use tss::topology::{self, Network};
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, nearest, quoted};

pub struct Nodes<'a> {
    network: &'a Network,
    /// The matrix's file.
    path: &'a Path,
    /// Names without regard to case and Unicode form; `None` where two are then alike.
    folded: HashMap<String, Option<&'a str>>,
}

impl<'a> Nodes<'a> {
    pub fn new(network: &'a Network, path: &'a Path) -> Self {
        let mut folded = HashMap::new();
        for name in network.nodes() {
            folded
                .entry(fold(name))
                .and_modify(|found| *found = None)
                .or_insert(Some(name.as_str()));
        }
        Self {
            network,
            path,
            folded,
        }
    }

    pub fn has(&self, key: &str) -> bool {
        !matches!(self.look_up(key), Err(topology::Error::UnknownNode { .. }))
    }

    /// The node's name in the scenario. An error names the line of `row`.
    pub fn find(&self, row: Row<'_>, key: &str) -> Result<&'a str, Error> {
        self.look_up(key).map_err(|error| {
            if !matches!(error, topology::Error::UnknownNode { .. }) {
                return Error::line(self.path, row.line(), error)
                    .remedy("give such a name, or the node's id");
            }
            let error = Error::line(
                self.path,
                row.line(),
                format!("there is no node {}", quoted(key)),
            );
            match nearest(key, self.network.nodes().iter().map(String::as_str)) {
                Some(guess) => error.remedy(format!("did you mean '{guess}'?")),
                None => error.remedy("give a label or id of the topology"),
            }
        })
    }

    fn look_up(&self, key: &str) -> Result<&'a str, topology::Error> {
        self.network.node(key).or_else(|error| {
            // Tools that know only floating point write the id 7 as 7.0.
            let by_id = || self.network.node(key.strip_suffix(".0")?).ok();
            let by_name = self.folded.get(&fold(key)).copied().flatten();
            by_name.or_else(by_id).ok_or(error)
        })
    }
}

fn fold(name: &str) -> String {
    name.nfkc().flat_map(char::to_lowercase).collect()
}
