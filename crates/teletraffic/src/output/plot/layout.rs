//! Lays a figure out as shapes on a page.

use std::collections::HashSet;

use plotters::style::RGBColor;

use super::axis::Scale;
use super::canvas::{Align, Picture, Shape, WIDTH, text_width};
use super::figure::{Figure, Kind, Panel, Series};
use super::geometry::{Point, clip, thin};
use crate::error::printable;

/// The edges of the plotting area, the size of text and the height of its lines, in pixels.
const LEFT: f64 = 96.0;
const RIGHT: f64 = WIDTH - 36.0;
const TEXT: f64 = 13.0;
const LINE: f64 = 20.0;
const THIN: f64 = 0.7;
const LEGEND_ENTRIES: usize = 24;

/// After Okabe and Ito's palette, which color-blind readers can tell apart.
const PALETTE: [u32; 8] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x6e46a0, 0x282828,
];
const GRAY: RGBColor = RGBColor(110, 110, 110);
const MAJOR_GRID: RGBColor = RGBColor(222, 222, 222);
const MINOR_GRID: RGBColor = RGBColor(242, 242, 242);

pub fn picture(figure: &Figure) -> Picture {
    let (mut page, top) = (Picture::default(), (WIDTH / 2.0, 24.0));
    page.text(&figure.title, top, Align::Center, 16.0, WIDTH - 20.0);
    page.height = top.1 + LINE;
    let is_alone = figure.panels.len() == 1;
    for panel in &figure.panels {
        page.panel(panel, if is_alone { 400.0 } else { 230.0 });
    }
    page
}

/// The plotting area of a panel.
struct Frame {
    x: Scale,
    y: Scale,
    top: f64,
    bottom: f64,
}

impl Frame {
    fn new(panel: &Panel, top: f64, bottom: f64) -> Self {
        let points = || panel.series.iter().flat_map(|series| &series.points);
        let ticks = (bottom - top) / 40.0;
        let y = panel.y.fit(points().map(|point| point.1), ticks, true);
        // A point that the y axis leaves out should not stretch the x axis.
        let shown = points().filter(|point| point.1.is_nan() || y.fraction(point.1) >= -1e-6);
        let x = panel.x.fit(shown.map(|point| point.0), 9.0, false);
        Self { x, y, top, bottom }
    }

    /// The point at these fractions of the width and the height, from the bottom left.
    fn at(&self, (x, y): (f64, f64)) -> Point {
        let height = self.bottom - self.top;
        (LEFT + x * (RIGHT - LEFT), self.bottom - y * height)
    }

    fn fractions(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (self.x.fraction(x), self.y.fraction(y))
    }
}

fn colors(panel: &Panel) -> Vec<RGBColor> {
    let is_taken = |index| panel.series.iter().any(|it| it.color == Some(index));
    let mut unused = (0..).filter(|&index| !is_taken(index));
    let color = |series: &Series| {
        if series.kind == Kind::Reference && series.color.is_none() {
            return GRAY;
        }
        let index = series.color.or_else(|| unused.next()).unwrap_or(0);
        let pale = |value: u8| value + u8::from(series.faint) * ((255 - value) / 5 * 2);
        let [_, red, green, blue] = PALETTE[index % PALETTE.len()].to_be_bytes().map(pale);
        RGBColor(red, green, blue)
    };
    panel.series.iter().map(color).collect()
}

/// Text cut to a width, with an ellipsis.
fn shortened(text: &str, size: f64, room: f64) -> String {
    let mut text: String = printable(text).chars().take(200).collect();
    if text_width(&text, size) > room {
        while text_width(&text, size) > room - size && text.pop().is_some() {}
        text.push('…');
    }
    text
}

fn dot(center: Point, series: &Series, color: RGBColor) -> Shape {
    Shape::Dot(center, color, if series.faint { 2.0 } else { 3.0 })
}

fn stroke(line: Vec<Point>, series: &Series, color: RGBColor) -> Shape {
    let is_thin = series.faint || series.kind == Kind::Reference;
    let width = if is_thin { THIN } else { 2.0 * THIN };
    match series.dashed {
        true => Shape::Dashes(line, color, width),
        false => Shape::Line(line, color, width),
    }
}

/// The outline of a band: forth along its high edge, and back along its low one.
fn outline(band: &Series, frame: &Frame) -> Vec<Point> {
    let edge = |point| {
        let (x, y) = frame.fractions(point);
        // `max` also sends NaN, a negative value on a log axis, to the bottom.
        frame.at((x.clamp(0.0, 1.0), y.max(0.0).clamp(0.0, 1.0)))
    };
    let known = band.points.chunks_exact(2).filter(|pair| {
        frame.x.fraction(pair[0].0).is_finite() && !pair[0].1.is_nan() && !pair[1].1.is_nan()
    });
    let high = Vec::from_iter(known.clone().map(|pair| edge(pair[1])));
    let low = Vec::from_iter(known.rev().map(|pair| edge(pair[0])));
    [thin(&high), thin(&low)].concat()
}

fn shapes(series: &Series, color: RGBColor, frame: &Frame) -> Vec<Shape> {
    let min = (LEFT - 0.5, frame.top - 0.5);
    let max = (RIGHT + 0.5, frame.bottom + 0.5);
    let is_inside = |(x, y): &Point| (min.0..=max.0).contains(x) && (min.1..=max.1).contains(y);
    let fractions = series.points.iter().map(|&point| frame.fractions(point));
    let line: Vec<Point> = match series.kind {
        Kind::Line => fractions.map(|point| frame.at(point)).collect(),
        Kind::Reference => {
            let end = |(x, y): (f64, f64), end| if x.is_nan() { (end, y) } else { (x, end) };
            Vec::from_iter(fractions.flat_map(|at| [0.0, 1.0].map(|it| frame.at(end(at, it)))))
        }
        Kind::Dots => {
            let mut covered = HashSet::new();
            let is_new = |at: &Point| covered.insert(((at.0 / 2.0) as i32, (at.1 / 2.0) as i32));
            let centers = fractions.map(|point| frame.at(point)).filter(is_inside);
            return Vec::from_iter(centers.filter(is_new).map(|at| dot(at, series, color)));
        }
        Kind::Band => {
            let outline = outline(series, frame);
            return Vec::from_iter((outline.len() > 2).then_some(Shape::Area(outline, color)));
        }
    };
    let runs = line.split(|point| !(point.0.is_finite() && point.1.is_finite()));
    let draw = |run: Vec<Point>| match run[..] {
        [lone] if is_inside(&lone) => vec![dot(lone, series, color)],
        _ => Vec::from_iter((clip(&run, min, max).into_iter()).map(|it| stroke(it, series, color))),
    };
    runs.map(thin).flat_map(draw).collect()
}

impl Picture {
    fn text(&mut self, text: &str, at: Point, align: Align, size: f64, room: f64) {
        let text = shortened(text, size, room);
        self.shapes.push(Shape::Text(text, at, align, size));
    }

    /// Adds a panel at the foot of the page.
    fn panel(&mut self, panel: &Panel, height: f64) {
        if !panel.title.is_empty() {
            let at = (LEFT, self.height + 8.0);
            self.text(&panel.title, at, Align::Left, 14.0, RIGHT - LEFT);
            self.height += LINE;
        }
        let colored = Vec::from_iter(panel.series.iter().zip(colors(panel)));
        self.legend(&colored);
        let frame = Frame::new(panel, self.height + 6.0, self.height + 6.0 + height);
        self.axes(panel, &frame);
        for (series, color) in colored {
            self.shapes.extend(shapes(series, color, &frame));
        }
        self.height = frame.bottom + 58.0;
    }

    /// The legend stands above the plotting area, where it hides no data.
    fn legend(&mut self, colored: &[(&Series, RGBColor)]) {
        let mut left = LEFT;
        let entries = colored.iter().filter(|entry| !entry.0.label.is_empty());
        for &(series, color) in entries.take(LEGEND_ENTRIES) {
            let label = shortened(&series.label, TEXT, RIGHT - LEFT - 40.0);
            let width = 32.0 + text_width(&label, TEXT);
            if left + width > RIGHT {
                (left, self.height) = (LEFT, self.height + LINE);
            }
            let (right, y) = (left + 26.0, self.height + LINE / 2.0);
            let corners = [(left, -6.0), (right, -6.0), (right, 6.0), (left, 6.0)];
            self.shapes.push(match series.kind {
                Kind::Dots => dot((left + 16.0, y), series, color),
                Kind::Band => Shape::Area(corners.map(|(x, down)| (x, y + down)).into(), color),
                _ => stroke(vec![(left, y), (right, y)], series, color),
            });
            self.text(&label, (left + 32.0, y), Align::Left, TEXT, WIDTH);
            left += width + 20.0;
        }
        if left > LEFT {
            self.height += LINE;
        }
    }

    fn axes(&mut self, panel: &Panel, frame: &Frame) {
        let mut grid_line = |ends: [Point; 2], label: Option<String>, (right, down), align| {
            let line = ends.map(|end| frame.at(end));
            let color = label.as_ref().map_or(MINOR_GRID, |_| MAJOR_GRID);
            self.shapes.push(Shape::Line(line.into(), color, THIN));
            if let Some(label) = label {
                let at = (line[0].0 + right, line[0].1 + down);
                let room = if align == Align::Right { LEFT } else { WIDTH };
                self.text(&label, at, align, 12.0, room);
            }
        };
        for (x, label) in frame.x.ticks() {
            grid_line([(x, 0.0), (x, 1.0)], label, (0.0, 14.0), Align::Center);
        }
        for (y, label) in frame.y.ticks() {
            grid_line([(0.0, y), (1.0, y)], label, (-7.0, 0.0), Align::Right);
        }
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
        let border = corners.map(|corner| frame.at(corner));
        self.shapes.push(Shape::Line(border.into(), GRAY, THIN));
        let (center, middle) = frame.at((0.5, 0.5));
        let below = (center, frame.bottom + 36.0);
        let room = frame.bottom - frame.top + 60.0;
        self.text(&panel.x.label, below, Align::Center, TEXT, RIGHT - LEFT);
        self.text(&panel.y.label, (18.0, middle), Align::Upward, TEXT, room);
    }
}
