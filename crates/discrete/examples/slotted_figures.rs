//! Draws Figures 2 to 4 of Mirtchev and Goleva as one SVG file.
//!
//! `cargo run --release -p teletraffic-discrete --example slotted_figures [FILE]`

use std::error::Error;
use std::path::PathBuf;

use discrete::{Arrivals, Queue, Solution, continuous};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

type Curve = (String, Vec<(f64, f64)>);

const PACKET_SIZES: [usize; 3] = [3, 5, 10];

fn slotted(load: f64, bytes: usize, buffer: usize) -> Result<Solution, discrete::Error> {
    Queue::new(Arrivals::new(load, bytes)?, buffer)?.solve()
}

/// The paper takes the packets of the continuous queue to be one byte long.
fn poisson(load: f64, buffer: usize) -> Result<continuous::Solution, discrete::Error> {
    continuous::Queue::new(load, buffer + 1)?.solve()
}

fn state_probabilities() -> Result<Vec<Curve>, discrete::Error> {
    let points = |law: &[f64]| (0..).map(f64::from).zip(law.iter().copied()).collect();
    let mut curves = vec![(
        "M/D/1/k".to_owned(),
        points(poisson(0.95, 100)?.probabilities()),
    )];
    for bytes in PACKET_SIZES {
        curves.push((
            format!("{bytes} bytes"),
            points(slotted(0.95, bytes, 100)?.probabilities()),
        ));
    }
    Ok(curves)
}

/// The loss and the mean system time against the load.
fn by_load() -> Result<[Vec<Curve>; 2], discrete::Error> {
    let (mut losses, mut times) = (Vec::new(), Vec::new());
    for size in [None].into_iter().chain(PACKET_SIZES.map(Some)) {
        let (mut loss, mut time) = (Vec::new(), Vec::new());
        for load in (250..=600).map(|step| f64::from(step) / 500.0) {
            let (lost, spent) = match size {
                Some(bytes) => slotted(load, bytes, 200)
                    .map(|s| (s.loss_probability(), s.mean_system_time()))?,
                None => {
                    poisson(load, 200).map(|s| (s.loss_probability(), s.mean_number() / load))?
                }
            };
            loss.extend((lost >= 1e-12).then_some((load, lost)));
            time.push((load, spent));
        }
        let name = size.map_or("M/D/1/k".to_owned(), |bytes| format!("{bytes} bytes"));
        losses.push((name.clone(), loss));
        times.push((name, time));
    }
    Ok([losses, times])
}

fn draw<X>(
    area: &DrawingArea<SVGBackend, Shift>,
    [title, x_label, y_label]: [&str; 3],
    (x, y): (X, std::ops::Range<f64>),
    curves: Vec<Curve>,
    legend: SeriesLabelPosition,
) -> Result<(), Box<dyn Error>>
where
    X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
{
    let mut chart = ChartBuilder::on(area)
        .caption(title, ("sans-serif", 20))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(64)
        .build_cartesian_2d(x, y.log_scale())?;
    let power = |y: &f64| format!("{y:.0e}");
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0)
        .label_style(("sans-serif", 15))
        .y_label_formatter(&power);
    mesh.x_desc(x_label).y_desc(y_label).draw()?;
    for ((name, points), color) in curves
        .into_iter()
        .zip([BLACK, BLUE, RED, RGBColor(0, 140, 70)])
    {
        let style = color.stroke_width(2);
        let sample = move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style);
        chart
            .draw_series(LineSeries::new(points, style))?
            .label(name)
            .legend(sample);
    }
    chart
        .configure_series_labels()
        .position(legend)
        .label_font(("sans-serif", 15))
        .background_style(WHITE)
        .draw()?;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    use SeriesLabelPosition::{LowerLeft, LowerRight};
    let default = || std::env::temp_dir().join("slotted-figures.svg");
    let path = std::env::args_os()
        .nth(1)
        .map_or_else(default, PathBuf::from);
    let page = SVGBackend::new(&path, (720, 1140)).into_drawing_area();
    page.fill(&WHITE)?;
    let areas = page.split_evenly((3, 1));

    let labels = [
        "Figure 2: load 0.95, k = 100",
        "bytes in the system",
        "probability",
    ];
    draw(
        &areas[0],
        labels,
        (0.0..101.0, 1e-6..1.0),
        state_probabilities()?,
        LowerLeft,
    )?;
    let [losses, times] = by_load()?;
    let labels = [
        "Figure 3: k = 200",
        "offered load (erlang)",
        "loss probability",
    ];
    draw(
        &areas[1],
        labels,
        (0.5..1.2, 1e-12..1.0),
        losses,
        LowerRight,
    )?;
    let labels = [
        "Figure 4: k = 200",
        "offered load (erlang)",
        "mean system time (slots)",
    ];
    draw(&areas[2], labels, (0.5..1.2, 1.0..300.0), times, LowerRight)?;
    page.present()?;
    println!("wrote {}", path.display());
    Ok(())
}
