//! What a plot shows.

use super::axis::Axis;

/// A title over panels stacked from top to bottom.
pub struct Figure {
    pub(super) title: String,
    pub(super) panels: Vec<Panel>,
}

impl Figure {
    pub fn new(title: impl Into<String>, panels: impl IntoIterator<Item = Panel>) -> Self {
        let (title, panels) = (title.into(), Vec::from_iter(panels));
        Self { title, panels }
    }
}

/// One pair of axes.
#[derive(Default)]
pub struct Panel {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        let empty = Self::default();
        Self { x, y, ..empty }
    }

    /// A heading for this panel, in a figure that has several.
    pub fn title(self, title: impl Into<String>) -> Self {
        let title = title.into();
        Self { title, ..self }
    }

    /// Adds a series, if there is one, on top of the others.
    pub fn with(mut self, series: impl Into<Option<Series>>) -> Self {
        self.series.extend(series.into());
        self
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Line,
    Dots,
    /// The points are the low and the high edge in turn.
    Band,
    /// A line across the panel, through one point whose other coordinate is NaN.
    Reference,
}

/// Something to draw in a panel.
#[derive(Default)]
pub struct Series {
    pub(super) kind: Kind,
    pub(super) points: Vec<(f64, f64)>,
    pub(super) label: String,
    pub(super) color: Option<usize>,
    pub(super) dashed: bool,
    pub(super) faint: bool,
}

impl Series {
    fn new(kind: Kind, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut series = Self::default();
        (series.kind, series.points) = (kind, Vec::from_iter(points));
        series
    }

    /// A line through (x, y), broken where a point is left out.
    pub fn line(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Kind::Line, points)
    }

    /// A staircase that holds each y until the next x.
    pub fn steps(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut held = None;
        let corners = |(x, y)| [held.replace(y).map(|held| (x, held)), Some((x, y))];
        Self::line(points.into_iter().flat_map(corners).flatten())
    }

    /// A dot at each (x, y).
    pub fn points(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Kind::Dots, points)
    }

    /// Shading over (x, low, high), by rising x. On a log axis a low of zero reaches the bottom.
    pub fn band(points: impl Iterator<Item = (f64, f64, f64)>) -> Self {
        let edges = points.flat_map(|(x, low, high)| [(x, low), (x, high)]);
        Self::new(Kind::Band, edges)
    }

    /// The band of confidence intervals (x, mean, half-width), cut off at zero.
    pub fn intervals(points: impl Iterator<Item = (f64, f64, f64)>) -> Self {
        Self::band(points.map(|(x, y, half)| (x, (y - half).max(0.0), y + half)))
    }

    /// A dashed reference line across the panel, gray unless given a color.
    pub fn horizontal(y: f64) -> Self {
        Self::new(Kind::Reference, [(f64::NAN, y)]).dashed()
    }

    /// A dashed reference line up the panel, gray unless given a color.
    pub fn vertical(x: f64) -> Self {
        Self::new(Kind::Reference, [(x, f64::NAN)]).dashed()
    }

    /// Names the series in the legend.
    pub fn label(self, label: impl Into<String>) -> Self {
        let label = label.into();
        Self { label, ..self }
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
