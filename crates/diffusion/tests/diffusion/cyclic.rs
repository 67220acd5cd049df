//! Holding times whose phases form cycles.

use diffusion::{GeneralPhaseType, PhaseType, Queue};

/// Two phases of rate 1 that start again with the chance `again`, and the same law without a cycle.
fn retries(again: f64) -> (GeneralPhaseType, PhaseType) {
    let cyclic = GeneralPhaseType::new(&[1.0, 0.0], &[[-1.0, 1.0], [again, -1.0]]).unwrap();
    let rates = [1.0 - again.sqrt(), 1.0 + again.sqrt()];
    (cyclic, PhaseType::hypoexponential(&rates).unwrap())
}

#[test]
fn a_cycle_gives_the_results_of_its_acyclic_form() -> Result<(), diffusion::Error> {
    // The last cycle lasts far longer than its phases, and so delays the steady state.
    for (again, load) in [(0.25, 0.8), (0.9, 1.0), (0.999, 0.5), (0.999, 2.0)] {
        let (cyclic, acyclic) = retries(again);
        let queue = Queue::new(load, 1.0, 1.0, 0.5, 8)?;
        let ours = (queue.clone().with_general_empty_holding(cyclic.clone())?)
            .with_general_full_holding(cyclic)?;
        let expected = (queue.with_empty_holding(acyclic.clone())?).with_full_holding(acyclic)?;
        for time in [0.5, 20.0, 1e3, 1e4, 1e5, 1e7] {
            let [ours, expected] = [&ours, &expected].map(|queue| {
                let law = queue.solve(8.0, time).unwrap();
                let held = law.expected_time_full() / time;
                [
                    law.empty_probability(),
                    law.full_probability(),
                    law.cdf(3.0).unwrap(),
                    held,
                ]
            });
            for (ours, expected) in ours.into_iter().zip(expected) {
                assert!(
                    (ours - expected).abs() < 1e-8,
                    "{again} at {time}: {ours} for {expected}"
                );
            }
        }
    }
    Ok(())
}
