//! Shapes on a page, and their rendering by plotters' SVG and bitmap backends.
//!
//! The backends take whole coordinates, so both draw on a finer grid than the page's. The font is
//! embedded, so that a PNG needs nothing from the system.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::geometry::Point;

pub(super) const WIDTH: f64 = 860.0;
/// Grid points to a pixel of the page. A pixel of a PNG is the average of two by two of them.
const FINE: f64 = 3.0;
/// plotters divides a font size by this to get the size of an em.
const LINE_HEIGHT: f64 = 1.24;
const INK: RGBColor = RGBColor(34, 34, 34);

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The number is a line's width, a dot's radius or the size of an em, in pixels.
pub(super) enum Shape {
    Line(Vec<Point>, RGBColor, f64),
    Dashes(Vec<Point>, RGBColor, f64),
    Area(Vec<Point>, RGBColor),
    Dot(Point, RGBColor, f64),
    /// Centered in height on its point.
    Text(String, Point, Align, f64),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Align {
    Left,
    Center,
    Right,
    /// Centered, and read from bottom to top.
    Upward,
}

/// The width of text in pixels, for an em of `size`.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let advance = |c| FONT.h_advance_unscaled(FONT.glyph_id(c));
    let units: f32 = text.chars().map(advance).sum();
    f64::from(units / FONT.units_per_em().unwrap_or(2048.0)) * size
}

#[derive(Default)]
pub struct Picture {
    pub(super) height: f64,
    pub(super) shapes: Vec<Shape>,
}

fn on_grid(&(x, y): &Point) -> (i32, i32) {
    ((x * FINE).round() as i32, (y * FINE).round() as i32)
}

impl Picture {
    fn grid_size(&self) -> (u32, u32) {
        let even = |length: f64| ((length * FINE) as u32).next_multiple_of(2);
        (even(WIDTH), even(self.height))
    }

    pub fn to_svg(&self) -> Result<Vec<u8>> {
        let ((width, height), mut svg) = (self.grid_size(), String::new());
        self.draw(SVGBackend::with_string(&mut svg, (width, height)), false)?;
        let fine = format!(r#"width="{width}" height="{height}""#);
        let height = self.height;
        let page = format!(r#"width="{WIDTH}" height="{height}" stroke-linejoin="round""#);
        Ok(svg.replacen(&fine, &page, 1).into_bytes())
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let (width, height) = self.grid_size();
        let mut fine = vec![0; width as usize * height as usize * 3];
        self.draw(BitMapBackend::with_buffer(&mut fine, (width, height)), true)?;
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width / 2, height / 2);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&halved(&fine, width as usize * 3))?;
        writer.finish()?;
        Ok(bytes)
    }

    fn draw(&self, to: impl DrawingBackend<ErrorType: 'static>, is_bitmap: bool) -> Result<()> {
        let page = to.into_drawing_area();
        page.fill(&WHITE)?;
        let path = |points: &[Point]| {
            let mut path = Vec::from_iter(points.iter().map(on_grid));
            path.dedup();
            path
        };
        let fine = |length: f64| (length * FINE).round() as u32;
        for shape in &self.shapes {
            match *shape {
                // The bitmap backend leaves holes where a thick line crosses itself.
                Shape::Line(ref points, color, width) if is_bitmap => {
                    for pair in path(points).windows(2) {
                        page.draw(&PathElement::new(pair, color.stroke_width(fine(width))))?;
                        page.draw(&Circle::new(pair[1], fine(width) / 2, color.filled()))?;
                    }
                }
                Shape::Line(ref points, color, width) => {
                    let style = color.stroke_width(fine(width));
                    page.draw(&PathElement::new(path(points), style))?;
                }
                Shape::Dashes(ref points, color, width) => {
                    let (style, dash, gap) =
                        (color.stroke_width(fine(width)), fine(7.0), fine(5.0));
                    page.draw(&DashedPathElement::new(path(points), dash, gap, style))?;
                }
                Shape::Area(ref outline, color) => {
                    page.draw(&Polygon::new(path(outline), color.mix(0.22)))?;
                }
                Shape::Dot(at, color, radius) => {
                    page.draw(&Circle::new(on_grid(&at), fine(radius), color.filled()))?;
                }
                Shape::Text(ref text, at, align, size) if is_bitmap => {
                    let (x, y) = on_grid(&at);
                    for (right, down, coverage) in glyph_pixels(text, align, size * FINE) {
                        page.draw_pixel((x + right, y + down), &INK.mix(coverage))?;
                    }
                }
                Shape::Text(ref text, at, align, size) => {
                    page.draw_text(text, &text_style(align, size * FINE), on_grid(&at))?;
                }
            }
        }
        Ok(page.present()?)
    }
}

fn text_style(align: Align, em: f64) -> TextStyle<'static> {
    let (along, turn) = match align {
        Align::Left => (HPos::Left, FontTransform::None),
        Align::Center => (HPos::Center, FontTransform::None),
        Align::Right => (HPos::Right, FontTransform::None),
        Align::Upward => (HPos::Center, FontTransform::Rotate270),
    };
    let font = ("DejaVu Sans, Verdana, sans-serif", em * LINE_HEIGHT).into_font();
    let style = font.transform(turn).color(&INK);
    style.pos(Pos::new(along, VPos::Center))
}

/// The grid points that text covers, from its anchor, each with how much of it is covered.
/// plotters' own glyph placement ignores side bearings, which spaces letters unevenly.
fn glyph_pixels(text: &str, align: Align, em: f64) -> Vec<(i32, i32, f64)> {
    let (width, em) = (text_width(text, em) as f32, em as f32);
    let font = FONT.as_scaled(em * FONT.height_unscaled() / FONT.units_per_em().unwrap_or(2048.0));
    let mut pen = match align {
        Align::Left => 0.0,
        Align::Center | Align::Upward => -width / 2.0,
        Align::Right => -width,
    };
    let (mut pixels, is_upward) = (Vec::new(), align == Align::Upward);
    for mut glyph in text.chars().map(|character| font.scaled_glyph(character)) {
        glyph.position = ab_glyph::point(pen, 0.35 * em);
        pen += font.h_advance(glyph.id);
        let Some(outline) = font.outline_glyph(glyph) else {
            continue;
        };
        let ab_glyph::Point { x, y } = outline.px_bounds().min;
        outline.draw(|column, row, coverage| {
            let (x, y) = (x as i32 + column as i32, y as i32 + row as i32);
            let (x, y) = if is_upward { (y, -x) } else { (x, y) };
            pixels.push((x, y, f64::from(coverage.min(1.0))));
        });
    }
    pixels
}

/// Halves an RGB image, whose rows are `stride` bytes long, by averaging squares of four pixels.
fn halved(fine: &[u8], stride: usize) -> Vec<u8> {
    let mut image = Vec::with_capacity(fine.len() / 4);
    for rows in fine.chunks_exact(2 * stride) {
        for at in (0..stride).step_by(6).flat_map(|left| left..left + 3) {
            let value = |offset: usize| u16::from(rows[at + offset]);
            image.push(((value(0) + value(3) + value(stride) + value(stride + 3)) / 4) as u8);
        }
    }
    image
}
