//! Shapes on a page, and their rendering by plotters' SVG and bitmap backends.
//!
//! The backends take whole coordinates, so both draw on a finer grid than the page's. The font is
//! embedded, so that a PNG needs nothing from the system.

use std::error::Error;
use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::geometry::Point;

/// Grid points to a pixel of the page.
const FINE: f64 = 3.0;
/// Grid points to a pixel of a PNG, averaged to smooth the edges.
const AVERAGED: usize = 2;
/// plotters divides a font size by this to get the size of an em.
const LINE_HEIGHT: f64 = 1.24;
const INK: RGBColor = RGBColor(34, 34, 34);

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

type Failure = Box<dyn Error>;

#[derive(Debug)]
pub(super) enum Shape {
    Line {
        points: Vec<Point>,
        color: RGBColor,
        width: f64,
    },
    Area {
        outline: Vec<Point>,
        color: RGBAColor,
    },
    Dot {
        center: Point,
        color: RGBColor,
        radius: f64,
    },
    Text(Label),
}

/// Text centered in height on `at`, and placed along its length by `align`.
#[derive(Debug)]
pub(super) struct Label {
    pub text: String,
    pub at: Point,
    pub size: f64,
    pub align: Align,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Center,
    Right,
    /// Centered, and read from bottom to top.
    Upward,
}

/// The width of text in pixels, for an em of `size`.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let advance: f32 = text
        .chars()
        .map(|c| FONT.h_advance_unscaled(FONT.glyph_id(c)))
        .sum();
    f64::from(advance / FONT.units_per_em().unwrap_or(2048.0)) * size
}

#[derive(Debug)]
pub(super) struct Picture {
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}

fn on_grid((x, y): Point) -> (i32, i32) {
    ((x * FINE).round() as i32, (y * FINE).round() as i32)
}

impl Picture {
    fn grid_size(&self) -> (u32, u32) {
        let even = |length: f64| ((length * FINE) as u32).next_multiple_of(AVERAGED as u32);
        (even(self.width), even(self.height))
    }

    pub fn to_svg(&self) -> Result<Vec<u8>, Failure> {
        let (width, height) = self.grid_size();
        let mut svg = String::new();
        self.draw(
            SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area(),
            false,
        )?;
        let fine = format!("width=\"{width}\" height=\"{height}\"");
        let page = format!(
            "width=\"{}\" height=\"{}\" stroke-linejoin=\"round\"",
            self.width, self.height
        );
        Ok(svg.replacen(&fine, &page, 1).into_bytes())
    }

    pub fn to_png(&self) -> Result<Vec<u8>, Failure> {
        let (width, height) = self.grid_size();
        let mut fine = vec![0; width as usize * height as usize * 3];
        self.draw(
            BitMapBackend::with_buffer(&mut fine, (width, height)).into_drawing_area(),
            true,
        )?;
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(
            &mut bytes,
            width / AVERAGED as u32,
            height / AVERAGED as u32,
        );
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&averaged(&fine, width as usize * 3))?;
        writer.finish()?;
        Ok(bytes)
    }

    fn draw<B: DrawingBackend>(
        &self,
        page: DrawingArea<B, Shift>,
        is_bitmap: bool,
    ) -> Result<(), Failure>
    where
        B::ErrorType: 'static,
    {
        page.fill(&WHITE)?;
        for shape in &self.shapes {
            match shape {
                Shape::Line {
                    points,
                    color,
                    width,
                } => {
                    let mut points: Vec<_> = points.iter().copied().map(on_grid).collect();
                    points.dedup();
                    let style = color.stroke_width((width * FINE).round() as u32);
                    if is_bitmap {
                        // The bitmap backend leaves holes where a thick line crosses itself.
                        for pair in points.windows(2) {
                            page.draw(&PathElement::new(pair, style))?;
                            page.draw(&Circle::new(
                                pair[1],
                                style.stroke_width / 2,
                                color.filled(),
                            ))?;
                        }
                    } else {
                        page.draw(&PathElement::new(points, style))?;
                    }
                }
                Shape::Area { outline, color } => {
                    page.draw(&Polygon::new(
                        outline.iter().copied().map(on_grid).collect::<Vec<_>>(),
                        color,
                    ))?;
                }
                Shape::Dot {
                    center,
                    color,
                    radius,
                } => {
                    page.draw(&Circle::new(
                        on_grid(*center),
                        (radius * FINE) as u32,
                        color.filled(),
                    ))?;
                }
                Shape::Text(label) if is_bitmap => {
                    for (point, coverage) in label.pixels() {
                        page.draw_pixel(point, &INK.mix(coverage))?;
                    }
                }
                Shape::Text(label) => {
                    page.draw_text(&label.text, &label.style(), on_grid(label.at))?
                }
            }
        }
        Ok(page.present()?)
    }
}

impl Label {
    fn style(&self) -> TextStyle<'static> {
        let (along, turn) = match self.align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Center => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Upward => (HPos::Center, FontTransform::Rotate270),
        };
        let font = (
            "DejaVu Sans, Verdana, sans-serif",
            self.size * FINE * LINE_HEIGHT,
        )
            .into_font();
        font.transform(turn)
            .color(&INK)
            .pos(Pos::new(along, VPos::Center))
    }

    /// The grid points that the text covers. plotters' own glyph placement ignores side bearings.
    fn pixels(&self) -> Vec<((i32, i32), f64)> {
        let em = (self.size * FINE) as f32;
        let font =
            FONT.as_scaled(em * FONT.height_unscaled() / FONT.units_per_em().unwrap_or(2048.0));
        let width = text_width(&self.text, f64::from(em)) as f32;
        let mut pen = match self.align {
            Align::Left => 0.0,
            Align::Center | Align::Upward => -width / 2.0,
            Align::Right => -width,
        };
        let (x, y) = on_grid(self.at);
        let mut pixels = Vec::new();
        for character in self.text.chars() {
            let mut glyph = font.scaled_glyph(character);
            glyph.position = ab_glyph::point(pen, 0.35 * em);
            pen += font.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else {
                continue;
            };
            let corner = outline.px_bounds().min;
            outline.draw(|column, row, coverage| {
                let (along, down) = (
                    corner.x as i32 + column as i32,
                    corner.y as i32 + row as i32,
                );
                let point = if self.align == Align::Upward {
                    (x + down, y - along)
                } else {
                    (x + along, y + down)
                };
                pixels.push((point, f64::from(coverage.min(1.0))));
            });
        }
        pixels
    }
}

/// Shrinks an RGB image, whose rows are `stride` bytes long, by averaging squares of pixels.
fn averaged(fine: &[u8], stride: usize) -> Vec<u8> {
    let mut image = Vec::with_capacity(fine.len() / (AVERAGED * AVERAGED));
    for rows in fine.chunks_exact(AVERAGED * stride) {
        for left in (0..stride).step_by(3 * AVERAGED) {
            for channel in left..left + 3 {
                let square = (0..AVERAGED * AVERAGED)
                    .map(|i| rows[i / AVERAGED * stride + i % AVERAGED * 3 + channel]);
                image.push((square.map(usize::from).sum::<usize>() / (AVERAGED * AVERAGED)) as u8);
            }
        }
    }
    image
}
