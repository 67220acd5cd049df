//! How close the diffusion is to the exact M/M/1/K queue. See docs/evidence/accuracy.md.
//!
//! The first covers the loads, starts and steps of section 3.5.1 of Kochut's dissertation.

mod exact;

use diffusion::{Error, Queue};

const CAPACITY: usize = 300;

fn main() -> Result<(), Error> {
    println!(
        "| services a second | load | distribution, mean gap | largest gap | empty, largest gap | mean, largest gap (packets) |"
    );
    println!("|---|---|---|---|---|---|");
    for service_rate in [10.0, 100.0, 1000.0] {
        for twentieths in [2..=6, 7..=11, 12..=16, 17..=20] {
            let loads: Vec<f64> = twentieths.map(|n| f64::from(n) / 20.0).collect();
            let [average, largest, empty, mean] = gaps(service_rate, &loads)?;
            let (lightest, heaviest) = (loads[0], loads[loads.len() - 1]);
            println!(
                "| {service_rate} | {lightest:.2} to {heaviest:.2} | {average:.3} | {largest:.3} | {empty:.3} | {mean:.3} |"
            );
        }
    }

    println!("\n| load | capacity 5 | capacity 20 | capacity 100 |\n|---|---|---|---|");
    for load in [0.3, 0.5, 0.7, 0.9, 1.0, 1.3] {
        print!("| {load:.1} |");
        for capacity in [5, 20, 100] {
            let ours = Queue::new(load, 1.0, 1.0, 1.0, capacity)?
                .stationary()
                .full_probability();
            let exact = 1.0 / (0..=capacity as i32).map(|n| load.powi(-n)).sum::<f64>();
            let ratio = ours / exact;
            if ratio < 1000.0 {
                print!(" {ratio:.2} |")
            } else {
                print!(" {ratio:.0e} |")
            }
        }
        println!();
    }
    Ok(())
}

/// The mean and the largest distance between the distributions, then the largest errors of the
/// probability of empty and of the mean.
fn gaps(service_rate: f64, loads: &[f64]) -> Result<[f64; 4], Error> {
    let mut distances = Vec::new();
    let (mut empty, mut mean) = (0.0_f64, 0.0_f64);
    for arrival_rate in loads.iter().map(|load| load * service_rate) {
        let queue = Queue::new(arrival_rate, 1.0, service_rate, 1.0, CAPACITY)?;
        for initial in 0..=5 {
            for time in [0.05, 0.1, 0.15] {
                let exact =
                    exact::probabilities(arrival_rate, service_rate, CAPACITY, initial, time);
                let solution = queue.solve(initial as f64, time)?;
                distances.push(exact::distance(&solution.probabilities()?, &exact));
                empty = empty.max((solution.empty_probability() - exact[0]).abs());
                mean = mean.max((solution.mean() - exact::mean(&exact)).abs());
            }
        }
    }
    let average = distances.iter().sum::<f64>() / distances.len() as f64;
    Ok([
        average,
        distances.into_iter().fold(0.0, f64::max),
        empty,
        mean,
    ])
}
