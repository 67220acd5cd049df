//! Finds the nodes that a traffic matrix names.

use std::collections::HashMap;

use tss::topology::{self, Network};
use unicode_normalization::UnicodeNormalization;

use crate::Error;

pub struct Nodes<'a> {
    network: &'a Network,
    /// Names without regard to case and Unicode form; `None` where two are then alike.
    folded: HashMap<String, Option<&'a str>>,
}

impl<'a> Nodes<'a> {
    pub fn new(network: &'a Network) -> Self {
        let mut folded = HashMap::new();
        for name in network.nodes() {
            folded
                .entry(fold(name))
                .and_modify(|found| *found = None)
                .or_insert(Some(name.as_str()));
        }
        Self { network, folded }
    }

    pub fn has(&self, key: &str) -> bool {
        !matches!(self.look_up(key), Err(topology::Error::UnknownNode { .. }))
    }

    /// The node's name in the scenario.
    pub fn find(&self, line: u64, key: &str) -> Result<&'a str, Error> {
        self.look_up(key).map_err(|cause| match cause {
            topology::Error::UnknownNode { node } => Error::UnknownNode {
                line,
                nearest: self.nearest(&node),
                node,
            },
            cause => Error::Entry { line, cause },
        })
    }

    /// The name that `key` is most likely a misspelling of.
    fn nearest(&self, key: &str) -> Option<String> {
        let names = self.network.nodes().iter().map(String::as_str);
        traces::nearest(&fold(key), names).map(str::to_owned)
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
