//! The transient distribution beside a packet-level simulation, for eight queues, in the manner
//! of figure 3.6 of Kochut's dissertation. Writes an SVG to the path given, or to the temp folder.
//!
//! Panels (a) to (f) take what the dissertation's text says of its own. The service rate, the
//! starts of (e) and (f), and panels (g) and (h) are chosen here.

use std::error::Error;
use std::path::PathBuf;

use diffusion::Queue;
use plotters::coord::Shift;
use plotters::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Gamma};

const SERVICE_RATE: f64 = 1000.0;
const CAPACITY: usize = 100;
const RUNS: usize = 20_000;

struct Setting {
    load: f64,
    arrival_scv: f64,
    service_scv: f64,
    initial: usize,
    time: f64,
}

const SETTINGS: [(f64, f64, f64, usize, f64); 8] = [
    (0.7, 0.1, 0.1, 0, 0.1),
    (0.7, 0.7, 1.3, 0, 0.1),
    (0.8, 1.1, 0.9, 3, 0.05),
    (0.8, 1.1, 0.9, 3, 0.15),
    (0.15, 0.1, 0.1, 5, 0.15),
    (0.9, 1.5, 1.7, 5, 0.15),
    (1.0, 0.5, 0.5, 40, 0.1),
    (1.3, 1.0, 0.3, 60, 0.1),
];

fn main() -> Result<(), Box<dyn Error>> {
    let default = || std::env::temp_dir().join("diffusion-against-simulation.svg");
    let path = std::env::args_os()
        .nth(1)
        .map_or_else(default, PathBuf::from);
    let page = SVGBackend::new(&path, (960, 1100)).into_drawing_area();
    page.fill(&WHITE)?;
    let title = "Diffusion (line) and packet-level simulation (dots)";
    let panels = page.titled(title, ("sans-serif", 24))?.split_evenly((4, 2));

    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for ((panel, letter), setting) in panels.iter().zip('a'..).zip(SETTINGS) {
        let (load, arrival_scv, service_scv, initial, time) = setting;
        let setting = Setting {
            load,
            arrival_scv,
            service_scv,
            initial,
            time,
        };
        let queue = Queue::new(
            load * SERVICE_RATE,
            arrival_scv,
            SERVICE_RATE,
            service_scv,
            CAPACITY,
        )?;
        let diffusion = cumulative(&queue.solve(initial as f64, time)?.probabilities()?);
        let simulated = cumulative(&simulate(&setting, &mut rng)?);

        let gaps = diffusion
            .iter()
            .zip(&simulated)
            .map(|(a, b)| (a.1 - b.1).abs());
        let caption = format!(
            "({letter}) load {load}, SCVs {arrival_scv} and {service_scv}, from {initial}, after {time} s"
        );
        println!("{caption}: largest gap {:.3}", gaps.fold(0.0, f64::max));
        draw(panel, &caption, &diffusion, &simulated)?;
    }
    page.present()?;
    println!("wrote {}", path.display());
    Ok(())
}

/// The share of runs that end with each number of packets. Gaps and services are gamma variables.
fn simulate(setting: &Setting, rng: &mut impl Rng) -> Result<Vec<f64>, Box<dyn Error>> {
    let gamma = |rate: f64, scv: f64| Gamma::new(1.0 / scv, scv / rate);
    let gap = gamma(setting.load * SERVICE_RATE, setting.arrival_scv)?;
    let service = gamma(SERVICE_RATE, setting.service_scv)?;
    let mut shares = vec![0.0; CAPACITY + 1];
    for _ in 0..RUNS {
        let mut packets = setting.initial;
        let (mut arrival, mut departure) = (gap.sample(rng), service.sample(rng));
        loop {
            let is_departure = packets > 0 && departure < arrival;
            if (if is_departure { departure } else { arrival }) > setting.time {
                break;
            }
            if is_departure {
                packets -= 1;
                departure += service.sample(rng);
            } else {
                if packets == 0 {
                    departure = arrival + service.sample(rng);
                }
                packets = CAPACITY.min(packets + 1);
                arrival += gap.sample(rng);
            }
        }
        shares[packets] += 1.0 / RUNS as f64;
    }
    Ok(shares)
}

fn cumulative(probabilities: &[f64]) -> Vec<(f64, f64)> {
    let points = probabilities
        .iter()
        .enumerate()
        .scan(0.0, |sum, (n, mass)| {
            *sum += mass;
            Some((n as f64, *sum))
        });
    points.collect()
}

fn draw(
    panel: &DrawingArea<SVGBackend, Shift>,
    caption: &str,
    diffusion: &[(f64, f64)],
    simulated: &[(f64, f64)],
) -> Result<(), Box<dyn Error>> {
    let first = simulated.partition_point(|point| point.1 < 0.001);
    let last = simulated
        .partition_point(|point| point.1 < 0.999)
        .clamp(5, CAPACITY);
    let mut chart = ChartBuilder::on(panel)
        .caption(caption, ("sans-serif", 17))
        .margin(14)
        .x_label_area_size(36)
        .y_label_area_size(46)
        .build_cartesian_2d(first as f64..last as f64, 0.0..1.02)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(("sans-serif", 15))
        .x_labels(6)
        .y_labels(6)
        .x_label_formatter(&|packets| format!("{packets:.0}"))
        .x_desc("packets, n")
        .y_desc("P(N ≤ n)")
        .draw()?;
    let line = diffusion[first..=last].iter().copied();
    chart.draw_series(LineSeries::new(line, RGBColor(0, 114, 178).stroke_width(2)))?;
    let dot = |&point: &(f64, f64)| Circle::new(point, 2, RGBColor(213, 94, 0).filled());
    chart.draw_series(simulated[first..=last].iter().map(dot))?;
    Ok(())
}
