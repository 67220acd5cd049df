//! The customary test networks, named as `ring:35`.

use std::path::Path;

use tss::topology::{Network, NetworkBuilder};

use crate::arguments;
use crate::error::{Context, Error};

/// Whether it names a data centre, whose times are far shorter than those of the other networks.
pub fn is_data_centre(topology: &Path) -> bool {
    let text = topology.to_string_lossy();
    ["leaf-spine:", "fat-tree:"]
        .iter()
        .any(|name| text.starts_with(name))
        && !topology.exists()
}

/// The shape that it names, unless there is such a file.
pub fn read(topology: &Path) -> Result<Option<NetworkBuilder>, Error> {
    let text = topology.to_string_lossy();
    let (name, sizes) = text.split_once(':').unwrap_or((&text, ""));
    let (build, unit, example): (fn(&[usize]) -> _, _, _) = match name {
        _ if topology.exists() => return Ok(None),
        "dumbbell" => (|n| Network::dumbbell(n[0]), "pairs", "4"),
        "parking-lot" => (|n| Network::parking_lot(n[0]), "hops", "4"),
        "ring" => (|n| Network::ring(n[0]), "nodes", "4"),
        "fat-tree" => (|n| Network::fat_tree(n[0]), "ports", "4"),
        "leaf-spine" => (
            |n| Network::leaf_spine(n[0], n[1], n[2]),
            "leaves, spines and hosts on a leaf",
            "4,2,8",
        ),
        _ => return Ok(None),
    };
    let sizes: Option<Vec<usize>> = sizes
        .split(',')
        .map(|size| arguments::whole(size).ok())
        .collect();
    let sizes = sizes
        .filter(|sizes| sizes.len() == example.split(',').count())
        .ok_or_else(|| {
            Error::argument(&text, format!("it needs a whole number of {unit}"))
                .remedy(format!("write for example {name}:{example}"))
        })?;
    build(&sizes).map(Some).for_argument(&text)
}
