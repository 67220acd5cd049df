//! Lays a figure out as shapes on a page.

use std::collections::HashSet;

use plotters::style::{Color, RGBColor};

use super::axis::Scale;
use super::canvas::{Align, Label, Picture, Shape, text_width};
use super::geometry::{Point, clip, dashes, thin};
use super::{Data, Figure, Panel, Series};
use crate::error::printable;

const WIDTH: f64 = 860.0;
const LEFT: f64 = 96.0;
const RIGHT: f64 = WIDTH - 36.0;
const TEXT: f64 = 13.0;
const LINE: f64 = 20.0;
const LEGEND_ENTRIES: usize = 24;

/// After Okabe and Ito's palette, which color-blind readers can tell apart.
const PALETTE: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 70, 160),
    RGBColor(40, 40, 40),
];
const GRAY: RGBColor = RGBColor(110, 110, 110);
const MAJOR_GRID: RGBColor = RGBColor(222, 222, 222);
const MINOR_GRID: RGBColor = RGBColor(242, 242, 242);

pub(super) fn picture(figure: &Figure) -> Picture {
    let mut page = Picture {
        width: WIDTH,
        height: 24.0,
        shapes: Vec::new(),
    };
    page.text(
        &figure.title,
        (WIDTH / 2.0, page.height),
        16.0,
        Align::Center,
        WIDTH - 20.0,
    );
    page.height += LINE;
    let plot_height = if figure.panels.len() == 1 {
        400.0
    } else {
        230.0
    };
    for panel in &figure.panels {
        page.panel(panel, plot_height);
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
    fn new(panel: &Panel, top: f64, height: f64) -> Self {
        let values = || panel.series.iter().flat_map(|series| extent(&series.data));
        let y = panel
            .y
            .fit(values().map(|point| point.1), height / 40.0, true);
        // A point that the y axis leaves out should not stretch the x axis.
        let shown = values().filter(|point| point.1.is_nan() || y.fraction(point.1) >= -1e-6);
        Self {
            x: panel.x.fit(shown.map(|point| point.0), 9.0, false),
            y,
            top,
            bottom: top + height,
        }
    }

    fn at(&self, x: f64, y: f64) -> Point {
        (
            LEFT + x * (RIGHT - LEFT),
            self.bottom + y * (self.top - self.bottom),
        )
    }

    fn place(&self, (x, y): (f64, f64)) -> Point {
        self.at(self.x.fraction(x), self.y.fraction(y))
    }

    fn contains(&self, (x, y): Point) -> bool {
        (LEFT - 0.5..=RIGHT + 0.5).contains(&x) && (self.top - 0.5..=self.bottom + 0.5).contains(&y)
    }
}

/// The values that the axes should cover; NaN stands for none.
fn extent(data: &Data) -> Box<dyn Iterator<Item = (f64, f64)> + '_> {
    match data {
        Data::Line(points) | Data::Steps(points) | Data::Points(points) => {
            Box::new(points.iter().copied())
        }
        Data::Band(points) => Box::new(
            points
                .iter()
                .flat_map(|&(x, low, high)| [(x, low), (x, high)]),
        ),
        Data::Horizontal(y) => Box::new([(f64::NAN, *y)].into_iter()),
        Data::Vertical(x) => Box::new([(*x, f64::NAN)].into_iter()),
    }
}

fn colors(panel: &Panel) -> Vec<RGBColor> {
    let mut unused = (0..).filter(|&index| {
        panel
            .series
            .iter()
            .all(|series| series.color != Some(index))
    });
    let color = |series: &Series| {
        let RGBColor(red, green, blue) = match (series.color, &series.data) {
            (None, Data::Horizontal(_) | Data::Vertical(_)) => GRAY,
            (chosen, _) => PALETTE[chosen.or_else(|| unused.next()).unwrap_or(0) % PALETTE.len()],
        };
        let shade = |value: u8| {
            if series.faint {
                value + (255 - value) / 5 * 2
            } else {
                value
            }
        };
        RGBColor(shade(red), shade(green), shade(blue))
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

impl Picture {
    fn text(&mut self, text: &str, at: Point, size: f64, align: Align, room: f64) {
        if !text.is_empty() {
            self.shapes.push(Shape::Text(Label {
                text: shortened(text, size, room),
                at,
                size,
                align,
            }));
        }
    }

    fn rule(&mut self, points: &[Point], color: RGBColor) {
        self.shapes.push(Shape::Line {
            points: points.to_vec(),
            color,
            width: 0.7,
        });
    }

    /// Adds a panel at the foot of the page.
    fn panel(&mut self, panel: &Panel, height: f64) {
        if !panel.title.is_empty() {
            self.text(
                &panel.title,
                (LEFT, self.height + 8.0),
                14.0,
                Align::Left,
                RIGHT - LEFT,
            );
            self.height += LINE;
        }
        let colors = colors(panel);
        self.legend(panel, &colors);
        let frame = Frame::new(panel, self.height + 6.0, height);
        self.axes(panel, &frame);
        for (series, &color) in panel.series.iter().zip(&colors) {
            self.series(series, color, &frame);
        }
        self.height = frame.bottom + 58.0;
    }

    /// The legend stands above the plotting area, where it hides no data.
    fn legend(&mut self, panel: &Panel, colors: &[RGBColor]) {
        let mut left = LEFT;
        let entries = panel
            .series
            .iter()
            .zip(colors)
            .filter(|(series, _)| !series.label.is_empty());
        for (series, &color) in entries.take(LEGEND_ENTRIES) {
            let label = shortened(&series.label, TEXT, RIGHT - LEFT - 40.0);
            let width = 32.0 + text_width(&label, TEXT);
            if left + width > RIGHT {
                left = LEFT;
                self.height += LINE;
            }
            let (right, y) = (left + 26.0, self.height + LINE / 2.0);
            match series.data {
                Data::Points(_) => self.dot((left + 16.0, y), series, color),
                Data::Band(_) => self.area(
                    vec![
                        (left, y - 6.0),
                        (right, y - 6.0),
                        (right, y + 6.0),
                        (left, y + 6.0),
                    ],
                    color,
                ),
                _ => self.stroke(vec![(left, y), (right, y)], series, color),
            }
            self.text(&label, (left + 32.0, y), TEXT, Align::Left, WIDTH);
            left += width + 20.0;
        }
        if left > LEFT {
            self.height += LINE;
        }
    }

    fn axes(&mut self, panel: &Panel, frame: &Frame) {
        let grid = |label: &str| {
            if label.is_empty() {
                MINOR_GRID
            } else {
                MAJOR_GRID
            }
        };
        for (x, label) in frame.x.ticks() {
            self.rule(&[frame.at(x, 0.0), frame.at(x, 1.0)], grid(&label));
            self.text(
                &label,
                (frame.at(x, 0.0).0, frame.bottom + 14.0),
                12.0,
                Align::Center,
                WIDTH,
            );
        }
        for (y, label) in frame.y.ticks() {
            self.rule(&[frame.at(0.0, y), frame.at(1.0, y)], grid(&label));
            self.text(
                &label,
                (LEFT - 7.0, frame.at(0.0, y).1),
                12.0,
                Align::Right,
                LEFT,
            );
        }
        self.rule(
            &[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)]
                .map(|(x, y)| frame.at(x, y)),
            GRAY,
        );
        let (center, middle) = frame.at(0.5, 0.5);
        self.text(
            &panel.x.label,
            (center, frame.bottom + 36.0),
            TEXT,
            Align::Center,
            RIGHT - LEFT,
        );
        self.text(
            &panel.y.label,
            (18.0, middle),
            TEXT,
            Align::Upward,
            frame.bottom - frame.top + 60.0,
        );
    }

    fn series(&mut self, series: &Series, color: RGBColor, frame: &Frame) {
        let line: Vec<Point> = match &series.data {
            Data::Line(points) => points.iter().map(|&point| frame.place(point)).collect(),
            Data::Steps(points) => {
                let treads = points
                    .windows(2)
                    .flat_map(|pair| [pair[0], (pair[1].0, pair[0].1)]);
                treads
                    .chain(points.last().copied())
                    .map(|point| frame.place(point))
                    .collect()
            }
            Data::Horizontal(y) => [0.0, 1.0]
                .map(|x| frame.at(x, frame.y.fraction(*y)))
                .to_vec(),
            Data::Vertical(x) => [0.0, 1.0]
                .map(|y| frame.at(frame.x.fraction(*x), y))
                .to_vec(),
            Data::Points(points) => return self.dots(points, series, color, frame),
            Data::Band(points) => return self.band(points, color, frame),
        };
        for run in line.split(|point| !(point.0.is_finite() && point.1.is_finite())) {
            match thin(run)[..] {
                [lone] if frame.contains(lone) => self.dot(lone, series, color),
                ref thinned => {
                    for part in clip(
                        thinned,
                        (LEFT - 0.5, frame.top - 0.5),
                        (RIGHT + 0.5, frame.bottom + 0.5),
                    ) {
                        self.stroke(part, series, color);
                    }
                }
            }
        }
    }

    fn dots(&mut self, points: &[(f64, f64)], series: &Series, color: RGBColor, frame: &Frame) {
        let mut covered = HashSet::new();
        for center in points.iter().map(|&point| frame.place(point)) {
            if frame.contains(center)
                && covered.insert(((center.0 / 2.0) as i32, (center.1 / 2.0) as i32))
            {
                self.dot(center, series, color);
            }
        }
    }

    fn band(&mut self, points: &[(f64, f64, f64)], color: RGBColor, frame: &Frame) {
        let edge = |x: f64, y: f64| {
            // `max` also sends NaN, a negative value on a log axis, to the bottom.
            frame.at(
                frame.x.fraction(x).clamp(0.0, 1.0),
                frame.y.fraction(y).max(0.0).clamp(0.0, 1.0),
            )
        };
        let known = || {
            points.iter().filter(|(x, low, high)| {
                frame.x.fraction(*x).is_finite() && !low.is_nan() && !high.is_nan()
            })
        };
        let mut outline = thin(
            &known()
                .map(|&(x, _, high)| edge(x, high))
                .collect::<Vec<_>>(),
        );
        outline.extend(thin(
            &known()
                .rev()
                .map(|&(x, low, _)| edge(x, low))
                .collect::<Vec<_>>(),
        ));
        if outline.len() > 2 {
            self.area(outline, color);
        }
    }

    fn area(&mut self, outline: Vec<Point>, color: RGBColor) {
        self.shapes.push(Shape::Area {
            outline,
            color: color.mix(0.22),
        });
    }

    fn dot(&mut self, center: Point, series: &Series, color: RGBColor) {
        self.shapes.push(Shape::Dot {
            center,
            color,
            radius: if series.faint { 2.0 } else { 3.0 },
        });
    }

    fn stroke(&mut self, line: Vec<Point>, series: &Series, color: RGBColor) {
        let is_reference = matches!(series.data, Data::Horizontal(_) | Data::Vertical(_));
        let width = if series.faint || is_reference {
            0.7
        } else {
            1.4
        };
        let parts = if series.dashed {
            dashes(&line)
        } else {
            vec![line]
        };
        self.shapes
            .extend(parts.into_iter().map(|points| Shape::Line {
                points,
                color,
                width,
            }));
    }
}
