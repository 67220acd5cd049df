//! Times an ensemble of a JSON scenario: `peer_tss FILE WARMUP_S REPLICATIONS THREADS`.

use std::error::Error;
use std::fs;
use std::time::Instant;

use serde_json::json;
use tss::{Ensemble, Scenario};

/// A short run is repeated for this long, and the best time kept.
const BUDGET_S: f64 = 3.0;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, warmup_s, replications, threads] = &arguments[..] else {
        return Err("usage: peer_tss FILE WARMUP_S REPLICATIONS THREADS".into());
    };
    let scenario: Scenario = serde_json::from_str(&fs::read_to_string(file)?)?;
    let (begun, mut seconds) = (Instant::now(), f64::INFINITY);
    let summary = loop {
        // A new ensemble each time, so that laying the scenario out is timed too.
        let start = Instant::now();
        let summary = Ensemble::new(&scenario)
            .with_warmup(warmup_s.parse()?)
            .with_replications(replications.parse()?)
            .with_threads(threads.parse()?)
            .run()?;
        seconds = seconds.min(start.elapsed().as_secs_f64());
        if begun.elapsed().as_secs_f64() > BUDGET_S {
            break summary;
        }
    };

    let goodputs = summary
        .groups()
        .iter()
        .map(|group| group.goodput_pps().mean());
    let report = json!({
        "seconds": seconds,
        "step_s": summary.step_s(),
        "goodput_pps": goodputs.sum::<f64>(),
        "mean_queue": summary.links()[0].mean_queue().mean(),
        "peak_bytes": peak_bytes(),
        "warnings": summary.warnings(),
    });
    println!("{report}");
    Ok(())
}

/// The most memory that this process has held, where Linux tells.
fn peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    Some(1024 * line.split_whitespace().nth(1)?.parse::<u64>().ok()?)
}
