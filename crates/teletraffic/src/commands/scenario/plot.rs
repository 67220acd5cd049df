//! Draws the map, which shows wrong coordinates and poor guesses at a glance.

use tss::topology::{Assumption, Location, Network};

use crate::error::{Result, bail};
use crate::output::plot::{Axis, Figure, Panel, Series};

/// A point that breaks a line.
const GAP: (f64, f64) = (f64::NAN, f64::NAN);

pub fn figure(network: &Network, title: &str) -> Result<Figure> {
    let point = |location: Location| (location.longitude(), location.latitude());
    let place = |node: &str| network.location(node).map(point);
    let nodes = Vec::from_iter(network.nodes().iter().filter_map(|node| place(node)));
    if nodes.is_empty() {
        bail!("--plot: no node has coordinates; leave it out");
    }
    let links = network.links().iter();
    let links = links.filter_map(|link| Some([place(link.from())?, place(link.to())?, GAP]));
    let guessed = Vec::from_iter(network.assumptions().iter().filter_map(|it| match it {
        Assumption::Location { location, .. } => Some(point(*location)),
        _ => None,
    }));
    let guessed = (!guessed.is_empty()).then(|| Series::points(guessed));
    let links = Series::line(links.flatten()).faint();
    let panel = Panel::new(Axis::linear("longitude (°)"), Axis::linear("latitude (°)"))
        .with(links.color(0).label("links"))
        .with(Series::points(nodes).color(0).label("nodes"))
        .with(guessed.map(|dots| dots.color(1).label("guessed places")));
    Ok(Figure::new(title, [panel]))
}
