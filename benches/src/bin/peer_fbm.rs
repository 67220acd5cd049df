//! Our side of `peers/compare_fbm.py`: seconds for one path, and statistics to check the paths by.

use fbm::{
    CirculantEmbedding, Ensemble, Error, Generator, MidpointDisplacement, Queue, Scratch, Traffic,
};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use teletraffic_benches::best_seconds;

const HURST: f64 = 0.8;
const STEPS: usize = 1 << 16;

fn noise(generator: &impl Generator) -> Result<Value, Error> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (mut values, mut scratch) = (vec![0.0; STEPS], Scratch::new());
    generator.fill_noise(&mut rng, &mut values, &mut scratch)?;
    let seconds = best_seconds(|| generator.fill_noise(&mut rng, &mut values, &mut scratch));
    let roughness = |lag: usize| {
        let squares = values
            .iter()
            .zip(&values[lag..])
            .map(|(a, b)| (a - b).powi(2));
        squares.sum::<f64>() / (values.len() - lag) as f64
    };
    Ok(json!({"seconds": seconds, "roughness": [roughness(1), roughness(10)]}))
}

/// Times a whole run, planning included.
fn queue(threads: usize) -> Result<Value, Error> {
    const PATHS: u64 = 500;
    let queue = Queue::new(Traffic::new(HURST, 0.8, 0.3)?, 1.0)?;
    let plan = Ensemble::new(queue, &[1.0, 2.0, 5.0, 10.0])?
        .with_paths(PATHS)
        .with_steps(STEPS)
        .with_warmup(0)
        .with_threads(threads);
    let overflow = plan.run()?[0].overflow_probability().mean();
    Ok(json!({"seconds": best_seconds(|| plan.run()) / PATHS as f64, "overflow": overflow}))
}

fn main() -> Result<(), Error> {
    let exact = CirculantEmbedding::new(HURST, STEPS)?;
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let results = json!({
        "exact": noise(&exact)?,
        "exact_allocating": {"seconds": best_seconds(|| exact.noise(&mut rng))},
        "midpoint": noise(&MidpointDisplacement::new(HURST, STEPS)?)?,
        "queue": queue(1)?,
        "queue_two_threads": queue(2)?,
    });
    println!("{results}");
    Ok(())
}
