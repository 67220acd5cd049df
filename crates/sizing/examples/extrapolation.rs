//! Prints how the capacity for a loss of 1e-5, from 50,000 packets, compares with what a replay of
//! ten million needs.

#[path = "../tests/sizing/sources.rs"]
mod sources;

use sizing::{Error, Question};

const DRAWS: u64 = 100;

fn main() -> Result<(), Error> {
    println!("| source | load | needed | 10% | median | 90% | within 0.8 to 1.5 |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for source in sources::all() {
        let long = source.trace(10_000_000, 0);
        let question = Question::buffer(source.link(&long), 1e-5)?;
        let needed = sizing::size(&long.into(), question)?.capacity;
        let ratio = |seed| {
            Ok(
                sizing::size(&source.trace(50_000, seed).into(), question)?.capacity as f64
                    / needed as f64,
            )
        };
        let mut ratios = (1..=DRAWS)
            .map(ratio)
            .collect::<Result<Vec<f64>, Error>>()?;
        ratios.sort_by(f64::total_cmp);
        let within = ratios
            .iter()
            .filter(|ratio| (0.8..=1.5).contains(*ratio))
            .count();
        let [low, median, high] = [1, 5, 9].map(|tenths| ratios[ratios.len() * tenths / 10]);
        let sources::Source {
            kind, name, load, ..
        } = source;
        println!(
            "| {kind}: {name} | {load} | {needed} | {low:.2} | {median:.2} | {high:.2} | {within} of {DRAWS} |"
        );
    }
    Ok(())
}
