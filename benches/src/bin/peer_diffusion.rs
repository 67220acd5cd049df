//! Our side of `peers/compare_diffusion.py`: one distribution value, model and set-up included.
//!
//! The arguments are the two rates with their SCVs, the capacity, the start, the time and the level.

use std::error::Error;
use std::hint::black_box;

use diffusion::Queue;
use serde_json::json;
use teletraffic_benches::best_seconds;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = std::env::args().skip(1).map(|text| text.parse());
    let numbers: Vec<f64> = arguments.collect::<Result<_, _>>()?;
    let numbers: [f64; 8] = numbers.try_into().map_err(|_| "give eight numbers")?;
    let cdf = || {
        let [
            arrival_rate,
            arrival_scv,
            service_rate,
            service_scv,
            capacity,
            initial,
            time,
            level,
        ] = black_box(numbers);
        Queue::new(
            arrival_rate,
            arrival_scv,
            service_rate,
            service_scv,
            capacity as usize,
        )?
        .solve(initial, time)?
        .cdf(level)
    };
    println!("{}", json!({"cdf": cdf()?, "seconds": best_seconds(cdf)}));
    Ok(())
}
