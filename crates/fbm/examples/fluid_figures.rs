//! Draws the three figures of Lukashenko and Nasadkin, each from 1,000 paths of up to 2¹⁶ steps.
//!
//! `cargo run --release -p fbm --example fluid_figures [FILE]`
//!
//! The paper states neither σ nor, for its first two figures, H. They are 1 and 0.8 here. Like the
//! paper, the runs start empty and discard nothing.

use std::error::Error;
use std::ops::Range;
use std::path::PathBuf;

use fbm::{Bridge, BufferOutcome, Ensemble, Estimate, GeneratorKind, Queue, Traffic};
use plotters::coord::Shift;
use plotters::prelude::*;

const GENERATORS: [(&str, GeneratorKind); 2] = [
    ("midpoint displacement", GeneratorKind::MidpointDisplacement),
    ("exact paths", GeneratorKind::CirculantEmbedding),
];

/// A name, and for each x a value with the half-width of its interval.
type Curve = (&'static str, Vec<(f64, f64, f64)>);

struct Figure {
    title: &'static str,
    axes: [(&'static str, Range<f64>); 2],
    curves: Vec<Curve>,
}

fn queue(hurst: f64) -> Result<Queue, fbm::Error> {
    Queue::new(Traffic::new(hurst, 0.8, 1.0)?, 1.0)
}

fn simulate(
    hurst: f64,
    buffers: &[f64],
    steps: usize,
    generator: GeneratorKind,
) -> Result<Vec<BufferOutcome>, fbm::Error> {
    let plan = Ensemble::new(queue(hurst)?, buffers)?
        .with_paths(1000)
        .with_steps(steps);
    plan.with_warmup(0).with_generator(generator).run()
}

fn point(x: f64, estimate: Estimate) -> (f64, f64, f64) {
    (x, estimate.mean(), estimate.ci95())
}

fn against_path_length() -> Result<Figure, fbm::Error> {
    let mut curves = Vec::new();
    for (name, generator) in GENERATORS {
        let at_length = |power: u8| {
            let outcomes = simulate(0.8, &[500.0], 1 << power, generator)?;
            Ok(point(power.into(), outcomes[0].overflow_probability()))
        };
        curves.push((
            name,
            (8..=16).map(at_length).collect::<Result<_, fbm::Error>>()?,
        ));
    }
    let limit = Bridge::new(queue(0.8)?, 500.0)?.run()?;
    curves.push((
        "steady state, by the bridge",
        vec![point(8.0, limit), point(16.0, limit)],
    ));
    let axes = [
        ("binary logarithm of the path length", 8.0..16.0),
        ("P(Q > 500)", 0.0..0.25),
    ];
    Ok(Figure {
        title: "Figure 1: overflow against path length, H = 0.8",
        axes,
        curves,
    })
}

fn against_buffer(
    hurst: f64,
    measure: fn(&BufferOutcome) -> Estimate,
) -> Result<Vec<Curve>, fbm::Error> {
    let buffers: Vec<f64> = (1..=20).map(|step| f64::from(step) * 250.0).collect();
    let curve = |(name, generator)| {
        let outcomes = simulate(hurst, &buffers, 1 << 16, generator)?;
        Ok((
            name,
            outcomes
                .iter()
                .map(|outcome| point(outcome.buffer(), measure(outcome)))
                .collect(),
        ))
    };
    GENERATORS.into_iter().map(curve).collect()
}

fn overflow() -> Result<Figure, fbm::Error> {
    let (queue, mut curves) = (
        queue(0.8)?,
        against_buffer(0.8, BufferOutcome::overflow_probability)?,
    );
    let asymptote = curves[0]
        .1
        .iter()
        .map(|&(buffer, ..)| Ok((buffer, queue.asymptote(buffer)?, 0.0)));
    curves.push((
        "asymptote (2.5)",
        asymptote.collect::<Result<_, fbm::Error>>()?,
    ));
    let axes = [("buffer b", 0.0..5000.0), ("P(Q > b)", 0.0..0.4)];
    Ok(Figure {
        title: "Figure 2: simulation and asymptote, H = 0.8",
        axes,
        curves,
    })
}

fn loss() -> Result<Figure, fbm::Error> {
    let mut curves = against_buffer(0.99, BufferOutcome::loss_probability)?;
    let line = queue(1.0)?.random_line_loss_probability();
    curves.push((
        "H = 1, formula (2.8)",
        vec![(0.0, line, 0.0), (5000.0, line, 0.0)],
    ));
    let axes = [("buffer b", 0.0..5000.0), ("loss probability", 0.0..0.6)];
    Ok(Figure {
        title: "Figure 3: loss at H = 0.99",
        axes,
        curves,
    })
}

impl Figure {
    fn draw(self, area: &DrawingArea<SVGBackend, Shift>) -> Result<(), Box<dyn Error>> {
        const FONT: (&str, u32) = ("sans-serif", 15);
        let [(x_label, x_range), (y_label, y_range)] = self.axes;
        let mut builder = ChartBuilder::on(area);
        builder
            .caption(self.title, (FONT.0, 20))
            .margin(20)
            .set_left_and_bottom_label_area_size(56);
        let mut chart = builder.build_cartesian_2d(x_range, y_range)?;
        let whole = |x: &f64| format!("{x:.0}");
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(FONT)
            .x_label_formatter(&whole)
            .x_desc(x_label)
            .y_desc(y_label)
            .draw()?;
        for (color, (name, points)) in [RED, BLUE, BLACK].into_iter().zip(self.curves) {
            let edge = |side: f64| {
                points
                    .iter()
                    .map(move |&(x, y, ci95)| (x, (y + side * ci95).max(0.0)))
            };
            let interval: Vec<_> = edge(-1.0).chain(edge(1.0).rev()).collect();
            chart.draw_series([Polygon::new(interval, color.mix(0.15))])?;
            let line = chart.draw_series(LineSeries::new(edge(0.0), color.stroke_width(2)))?;
            line.label(name)
                .legend(move |(x, y)| Circle::new((x + 10, y), 4, color.filled()));
        }
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::UpperRight)
            .label_font(FONT)
            .background_style(WHITE)
            .draw()?;
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = match std::env::args_os().nth(1) {
        Some(path) => PathBuf::from(path),
        None => std::env::temp_dir().join("fluid-figures.svg"),
    };
    let figures = [against_path_length()?, overflow()?, loss()?];
    let page = SVGBackend::new(&path, (720, 1200)).into_drawing_area();
    page.fill(&WHITE)?;
    for (figure, area) in figures.into_iter().zip(page.split_evenly((3, 1))) {
        figure.draw(&area)?;
    }
    page.present()?;
    println!("wrote {}", path.display());
    Ok(())
}
