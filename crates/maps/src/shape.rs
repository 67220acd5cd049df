//! The customary test networks, named as `ring:35`.

use tss::topology::{Network, NetworkBuilder};

use crate::map::Origin::{self, DataCentre, Shape};
use crate::{Error, Map};

impl Map {
    /// A customary test network: `dumbbell:PAIRS`, `parking-lot:HOPS`, `ring:NODES`,
    /// `fat-tree:PORTS` or `leaf-spine:LEAVES,SPINES,HOSTS`. The last two are data centres.
    ///
    /// # Errors
    ///
    /// The name is none of these, or its sizes are missing, too small or too large.
    pub fn from_shape(name: &str) -> Result<Self, Error> {
        let (builder, origin) = parse(name)?;
        Self::new(builder, origin).map_err(Error::Network)
    }
}

fn parse(text: &str) -> Result<(NetworkBuilder, Origin), Error> {
    let (name, sizes) = text.split_once(':').unwrap_or((text, ""));
    let (build, origin, what, example): (fn(&[usize]) -> _, _, _, _) = match name {
        "dumbbell" => (|n| Network::dumbbell(n[0]), Shape, "pairs", "dumbbell:4"),
        "parking-lot" => (
            |n| Network::parking_lot(n[0]),
            Shape,
            "hops",
            "parking-lot:4",
        ),
        "ring" => (|n| Network::ring(n[0]), Shape, "nodes", "ring:4"),
        "fat-tree" => (
            |n| Network::fat_tree(n[0]),
            DataCentre,
            "ports",
            "fat-tree:4",
        ),
        "leaf-spine" => (
            |n| Network::leaf_spine(n[0], n[1], n[2]),
            DataCentre,
            "leaves, spines and hosts on a leaf",
            "leaf-spine:4,2,8",
        ),
        _ => return Err(Error::UnknownShape { name: name.into() }),
    };
    let sizes: Option<Vec<_>> = sizes.split(',').map(whole).collect();
    let sizes = sizes
        .filter(|sizes| sizes.len() == example.split(',').count())
        .ok_or(Error::ShapeSizes { what, example })?;
    Ok((build(&sizes).map_err(Error::Network)?, origin))
}

/// A whole number, which may be written as `1e3`.
fn whole(text: &str) -> Option<usize> {
    let value: f64 = text.trim().parse().ok()?;
    (value.fract() == 0.0 && (0.0..1e15).contains(&value)).then_some(value as usize)
}
