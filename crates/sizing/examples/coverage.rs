//! Prints how often a buffer sized on one stretch of a public trace is enough for the next, and
//! how far a stretch foretells the rare losses of the whole.
//! `TELETRAFFIC_DATA` names the folder of public data.

#[path = "../tests/sizing/stretches.rs"]
mod stretches;

use sizing::traces::Trace;
use sizing::{Caution, Link, Question};
use stretches::Ratios;

const LOADS: [f64; 3] = [0.3, 0.5, 0.7];

fn print_row(name: &str, ratios: &[Ratios]) {
    let [plain, safe] = [0, 1].map(|column| {
        let (share, median) = stretches::coverage(ratios, column);
        format!("{:.1}% | {median:.2}", 100.0 * share)
    });
    println!("| {name} | {} | {plain} | {safe} |", ratios.len());
}

/// The capacity for a loss of 1e-5 from each 50,000 packets, over what the whole trace needs.
fn print_extrapolation(whole: &Trace) -> Result<(), Box<dyn std::error::Error>> {
    let times = Vec::from_iter(whole.times());
    for load in LOADS {
        let link = Link::from_packets_per_second(times.len() as f64 / whole.duration() / load)?;
        let question = Question::buffer(link, 1e-5)?;
        let needed = sizing::size(&whole.clone().into(), question)?.capacity as f64;
        let (mut ratios, mut cautioned) = (Vec::new(), 0);
        for stretch in times.chunks_exact(50_000) {
            let sized = sizing::size(&Trace::from_times(stretch)?.into(), question)?;
            ratios.push([sized.capacity as f64 / needed; 2]);
            cautioned += usize::from(sized.streams[0].cautions.contains(&Caution::SelfSimilar));
        }
        let (median, count) = (stretches::coverage(&ratios, 0).1, ratios.len());
        println!(
            "load {load}: a median of {median:.2}; {cautioned} of {count} are called self-similar"
        );
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!(
        "| stretches | pairs | `capacity` is enough | median | `safe_capacity` is enough | median |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    let mut by_load: [Vec<Ratios>; 3] = Default::default();
    let traces = stretches::public_traces();
    for (name, trace, lengths) in &traces {
        let mut own = Vec::new();
        for (load, all) in LOADS.into_iter().zip(&mut by_load) {
            let ratios = Vec::from_iter(
                lengths
                    .iter()
                    .flat_map(|&length| stretches::ratios(trace, length, load)),
            );
            all.extend(&ratios);
            own.extend(ratios);
        }
        print_row(name, &own);
    }
    for (load, ratios) in LOADS.into_iter().zip(&by_load) {
        print_row(&format!("all at load {load}"), ratios);
    }
    print_row("all", &by_load.concat());
    println!("\n{}, extrapolated:", traces[1].0);
    print_extrapolation(&traces[1].1)
}
