//! Our side of `peers/compare_phph1n.py`: both solvers on one solved queue, set-up included.

#[path = "../../../crates/phph1n/tests/phph1n/catalogue.rs"]
mod catalogue;

use phph1n::Iteration;
use serde_json::json;
use teletraffic_benches::best_seconds;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let queue = catalogue::queue(
        &std::env::args()
            .nth(1)
            .ok_or("name a case of the catalogue")?,
    );
    let iterate = || Iteration::new().solve(&queue);
    let result = json!({
        "direct": {"mean_number": queue.solve()?.mean_number(), "seconds": best_seconds(|| queue.solve())},
        "iteration": {"mean_number": iterate()?.solution().mean_number(), "seconds": best_seconds(iterate)},
    });
    println!("{result}");
    Ok(())
}
