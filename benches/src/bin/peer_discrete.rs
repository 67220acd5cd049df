//! Our side of `peers/compare_discrete.py`: `peer_discrete LOAD PACKET_BYTES BUFFER`.

use std::error::Error;

use discrete::{Arrivals, Queue};
use serde_json::json;
use teletraffic_benches::best_seconds;

/// The most memory that this process has held, where the system tells.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [load, bytes, buffer] = &arguments[..] else {
        return Err("give the load, the packet size and the buffer".into());
    };
    let queue = Queue::new(
        Arrivals::new(load.parse()?, bytes.parse()?)?,
        buffer.parse()?,
    )?;
    // The peer lists every probability, so we do too.
    let seconds = best_seconds(|| queue.solve().map(|solution| solution.probabilities()[0]));
    let solution = queue.solve()?;
    let result = json!({
        "seconds": seconds,
        "loss_probability": solution.loss_probability(),
        "mean_bytes": solution.mean_bytes(),
        "peak_megabytes": peak_megabytes(),
    });
    println!("{result}");
    Ok(())
}
