//! Plots as SVG or PNG: a [`Figure`] is a stack of [`Panel`]s, each with two axes and its [`Series`].
//!
//! ```text
//! let panel = Panel::new(Axis::linear("time (s)"), Axis::linear("queue (packets)").including(0.0))
//!     .with(Series::band(times_lows_highs).label("5% to 95%").color(0))
//!     .with(Series::line(path).faint().color(1))
//!     .with(Series::line(mean).label("mean").color(0))
//!     .with(Series::horizontal(buffer).label("buffer"));
//! Figure::new("Link a->b").with(panel)
//! ```
//!
//! Axes fit the data. Points that an axis cannot show (NaN, or zero on a log axis) are left out, and
//! a long series is thinned to what the picture can resolve, so pass all the data. Series are drawn
//! in the order given, and those with a label appear in the legend.

mod axis;
mod canvas;
mod geometry;
mod layout;

use std::path::{Path, PathBuf};

pub use axis::Axis;

use super::{output_path, write_file};
use crate::error::{Context, Error, file_name};

/// A file's name without its folders, for a title.
pub fn short_name(path: &Path) -> String {
    file_name(path.file_name().map_or(path, Path::new))
}

/// A title over panels stacked from top to bottom.
#[derive(Debug, Clone)]
pub struct Figure {
    title: String,
    panels: Vec<Panel>,
}

impl Figure {
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            panels: Vec::new(),
        }
    }

    /// Adds a panel below the others.
    pub fn with(mut self, panel: Panel) -> Self {
        self.panels.push(panel);
        self
    }

    pub(super) fn save(&self, path: &Path) -> Result<(), Error> {
        let picture = layout::picture(self);
        let bytes = if has_ending(path, "png") {
            picture.to_png()
        } else {
            picture.to_svg()
        };
        let bytes = bytes.for_argument("--plot")?;
        write_file(path, |file| file.write_all(&bytes))
    }
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

/// Value parser for `--plot`. A name without an ending, such as `/dev/stdout`, gets SVG.
pub(super) fn plot_path(text: &str) -> Result<PathBuf, String> {
    let path = output_path(text)?;
    if path.extension().is_none() || has_ending(&path, "svg") || has_ending(&path, "png") {
        Ok(path)
    } else {
        Err("give a name that ends in .svg or .png".to_owned())
    }
}

/// One pair of axes.
#[derive(Debug, Clone)]
pub struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            title: String::new(),
            x,
            y,
            series: Vec::new(),
        }
    }

    /// A heading for this panel, in a figure that has several.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// Adds a series on top of the others.
    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }
}

#[derive(Debug, Clone)]
enum Data {
    Line(Vec<(f64, f64)>),
    Steps(Vec<(f64, f64)>),
    Points(Vec<(f64, f64)>),
    Band(Vec<(f64, f64, f64)>),
    Horizontal(f64),
    Vertical(f64),
}

/// Something to draw in a panel.
#[derive(Debug, Clone)]
pub struct Series {
    data: Data,
    label: String,
    color: Option<usize>,
    dashed: bool,
    faint: bool,
}

impl Series {
    fn new(data: Data) -> Self {
        Self {
            data,
            label: String::new(),
            color: None,
            dashed: false,
            faint: false,
        }
    }

    /// A line through (x, y), broken where a point is left out.
    pub fn line(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Data::Line(points.into_iter().collect()))
    }

    /// A staircase that holds each y until the next x.
    pub fn steps(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Data::Steps(points.into_iter().collect()))
    }

    /// A dot at each (x, y).
    pub fn points(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Data::Points(points.into_iter().collect()))
    }

    /// Shading over (x, low, high), by rising x. On a log axis a low of zero reaches the bottom.
    pub fn band(points: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self::new(Data::Band(points.into_iter().collect()))
    }

    /// A dashed reference line across the panel, gray unless given a color.
    pub fn horizontal(y: f64) -> Self {
        Self::new(Data::Horizontal(y)).dashed()
    }

    /// A dashed reference line up the panel, gray unless given a color.
    pub fn vertical(x: f64) -> Self {
        Self::new(Data::Vertical(x)).dashed()
    }

    /// Names the series in the legend.
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }

    /// Takes this color of the palette, from 0, to match another series. Otherwise each takes the next.
    pub fn color(mut self, index: usize) -> Self {
        self.color = Some(index);
        self
    }

    pub fn dashed(mut self) -> Self {
        self.dashed = true;
        self
    }

    /// Thin and pale, for sample paths and other background.
    pub fn faint(mut self) -> Self {
        self.faint = true;
        self
    }
}
