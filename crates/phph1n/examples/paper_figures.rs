//! Figures 2 and 4 of Brandwajn and Begin, "Performance evaluation of a single node with general
//! arrivals and service": prints their numbers and draws them.
//!
//! `cargo run -p phph1n --example paper_figures [FILE.svg]`

use std::error::Error;
use std::path::PathBuf;

use phph1n::{Iteration, PhaseType, Queue};
use plotters::prelude::*;

/// Table 1: ten phases in series and six on their own.
fn pareto_like_gaps() -> Result<PhaseType, Box<dyn Error>> {
    #[rustfmt::skip]
    let initial = [
        1.39201642e-4, 1.77752368e-4, 1.91426701e-5, 3.45978796e-5, 4.75808142e-5, 1.99877132e-5,
        7.26038667e-5, 1.39327654e-4, 6.32355379e-2, 2.83641569e-1, 2.00491113e-6, 3.08716391e-5,
        4.11347558e-4, 5.33726475e-3, 6.52276871e-2, 5.81463522e-1,
    ];
    #[rustfmt::skip]
    let rates = [
        14.9162788, 13.4254874, 10.6568964, 9.00035659, 7.61426145, 4.77130864, 3.75562889,
        2.37959901, 1.97633786, 1.76580558, 2.23396046e-5, 1.69138281e-4, 9.82050775e-4,
        5.48273618e-3, 3.01135332e-2, 1.55607459e-1,
    ];
    let mut branching = [[0.0; 16]; 16];
    (0..9).for_each(|phase| branching[phase][phase + 1] = 1.0);
    Ok(PhaseType::from_branching(&initial, &rates, &branching)?)
}

/// Table 2: three moments of a mix of packet sizes.
fn packet_mix() -> Result<PhaseType, Box<dyn Error>> {
    let branching = [[0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]];
    Ok(PhaseType::from_branching(
        &[0.47162, 0.0, 0.52838],
        &[0.98864504, 0.98864504, 22.820616],
        &branching,
    )?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let first = Queue::new(pareto_like_gaps()?, packet_mix()?, 50)?;
    let mut sweeps = Vec::new();
    println!("figure 2\nload  iterations");
    for load in (1..=9).map(|tenths| f64::from(tenths) / 10.0) {
        let count = Iteration::new()
            .solve(&first.clone().with_load(load)?)?
            .sweeps();
        println!("{load:4}  {count:10}");
        sweeps.push((load, count as f64));
    }

    let second =
        Queue::new(pareto_like_gaps()?, PhaseType::erlang(10, 1.0)?, 80)?.with_load(0.8)?;
    let losses: Vec<(f64, f64)> = (1..=80).map(f64::from).zip(second.losses()).collect();
    println!("\nfigure 4\ncapacity  loss");
    for (capacity, loss) in losses.iter().skip(9).step_by(10) {
        println!("{capacity:8}  {loss:.4e}");
    }

    let path = std::env::args_os().nth(1).map_or_else(
        || std::env::temp_dir().join("phph1n-figures.svg"),
        PathBuf::from,
    );
    let page = SVGBackend::new(&path, (1100, 420)).into_drawing_area();
    page.fill(&WHITE)?;
    let (left, right) = page.split_horizontally(550);
    let frame = |area, caption| {
        let mut builder = ChartBuilder::on(area);
        builder
            .caption(caption, ("sans-serif", 18))
            .margin(15)
            .x_label_area_size(40)
            .y_label_area_size(60);
        builder
    };

    let mut chart =
        frame(&left, "Figure 2: iterations, N = 50").build_cartesian_2d(0.0..1.0, 0.0..100.0)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_desc("offered load")
        .y_desc("iterations")
        .draw()?;
    chart.draw_series(LineSeries::new(sweeps, BLUE.filled().stroke_width(2)).point_size(3))?;

    let mut chart = frame(&right, "Figure 4: loss at load 0.8")
        .build_cartesian_2d(0.0..80.0, (1e-3..1.0).log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_desc("capacity (packets)")
        .y_desc("loss probability")
        .draw()?;
    chart.draw_series(LineSeries::new(losses, BLUE.stroke_width(2)))?;
    page.present()?;
    println!("\ndrawn in {}", path.display());
    Ok(())
}
