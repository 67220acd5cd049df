//! Plots as SVG or PNG: a [`Figure`] is a stack of [`Panel`]s, each with two axes and its [`Series`].
//!
//! Axes fit the data. Points that an axis cannot show (NaN, or zero on a log axis) are left out, and
//! a long series is thinned to what the picture can resolve, so pass all the data. Series are drawn
//! in the order given, and those with a label appear in the legend.
//!
//! plotters draws the shapes. Its charts are not used: a very deep or narrow log axis gets no labels,
//! the legend covers the data, and a line that leaves the plotting area is bent onto its edge.

mod axis;
mod canvas;
mod figure;
mod geometry;
mod layout;

pub use axis::Axis;
pub use figure::{Figure, Panel, Series};
pub(super) use layout::picture;
