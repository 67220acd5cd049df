//! Our side of `peers/compare_phph1n.py` and `compare_servers.py`: one stored queue, solved with its
//! set-up included.

use phph1n::{Iteration, Queue};
use serde_json::json;
use teletraffic_benches::best_seconds;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let queue: Queue = serde_json::from_str(&arguments.next().ok_or("give a queue as JSON")?)?;
    let solution = queue.solve()?;
    let mut result = json!({"direct": {
        "mean_number": solution.mean_number(),
        "mean_wait": solution.mean_wait(),
        "abandonment_probability": solution.abandonment_probability(),
        "seconds": best_seconds(|| queue.solve()),
    }});
    match arguments.next().as_deref() {
        Some("iteration") => {
            let iterate = || Iteration::new().solve(&queue);
            let mean_number = iterate()?.solution().mean_number();
            result["iteration"] =
                json!({"mean_number": mean_number, "seconds": best_seconds(iterate)});
        }
        Some(within) => {
            let within = within.parse()?;
            let quantile = || queue.solve()?.wait_quantile(0.9);
            result["waits"] = json!({
                "service_level": solution.service_level(within)?,
                "quantile": quantile()?,
                "seconds": best_seconds(quantile),
            });
        }
        None => {}
    }
    println!("{result}");
    Ok(())
}
