//! Draws the map, which shows wrong coordinates and poor guesses at a glance.

use tss::topology::{Assumption, Location, Network};

use crate::error::Error;
use crate::output::plot::{Axis, Figure, Panel, Series};

/// A point that breaks a line.
const GAP: (f64, f64) = (f64::NAN, f64::NAN);

pub fn figure(network: &Network, title: &str) -> Result<Figure, Error> {
    let point = |location: Location| (location.longitude(), location.latitude());
    let place = |node: &str| network.location(node).map(point);
    let nodes: Vec<_> = network
        .nodes()
        .iter()
        .filter_map(|node| place(node))
        .collect();
    if nodes.is_empty() {
        return Err(Error::argument("--plot", "no node has coordinates").remedy("leave it out"));
    }
    let links = network.links().iter();
    let links = links.filter_map(|link| Some([place(link.from())?, place(link.to())?, GAP]));
    let guessed = network
        .assumptions()
        .iter()
        .filter_map(|assumption| match assumption {
            Assumption::Location { location, .. } => Some(point(*location)),
            _ => None,
        });
    let guessed: Vec<_> = guessed.collect();

    let mut panel = Panel::new(Axis::linear("longitude (°)"), Axis::linear("latitude (°)"))
        .with(
            Series::line(links.flatten())
                .faint()
                .color(0)
                .label("links"),
        )
        .with(Series::points(nodes).color(0).label("nodes"));
    if !guessed.is_empty() {
        panel = panel.with(Series::points(guessed).color(1).label("guessed places"));
    }
    Ok(Figure::new(title).with(panel))
}
