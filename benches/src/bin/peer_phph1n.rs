//! Our side of `peers/compare_phph1n.py`: both solvers on one queue, set-up included.

use phph1n::{Iteration, Queue};
use serde_json::{Value, from_value, json};
use teletraffic_benches::best_seconds;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut case: Value =
        serde_json::from_str(&std::env::args().nth(1).ok_or("give a queue as JSON")?)?;
    let (arrivals, service) = (
        from_value(case["arrivals"].take())?,
        from_value(case["service"].take())?,
    );
    let queue = Queue::new(arrivals, service, from_value(case["capacity"].take())?)?;
    let iterate = || Iteration::new().solve(&queue);
    let result = json!({
        "direct": {"mean_number": queue.solve()?.mean_number(), "seconds": best_seconds(|| queue.solve())},
        "iteration": {"mean_number": iterate()?.solution().mean_number(), "seconds": best_seconds(iterate)},
    });
    println!("{result}");
    Ok(())
}
