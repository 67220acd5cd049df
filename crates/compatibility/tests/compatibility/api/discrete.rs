use discrete::{Arrivals, Delay, Queue, SizeClass, Sizing, Solution, continuous};

use crate::{Outcome, assert_close};

#[test]
fn arrivals_are_bernoulli() -> Outcome {
    let sizes = [(2, 3.0), (10, 1.0)];
    let arrivals = Arrivals::mix(0.5, &sizes)?;
    assert_eq!(arrivals, Arrivals::from_probability(0.125, &sizes)?);
    assert_eq!(arrivals.sizes(), [(2, 0.75), (10, 0.25)]);
    assert_eq!((arrivals.probability(), arrivals.load()), (0.125, 0.5));
    assert_close(arrivals.mean_packet_bytes(), 4.0);
    assert_close(arrivals.mean_interarrival(), 8.0);
    assert_close(arrivals.interarrival_variance(), 56.0);
    Ok(())
}

/// With room for one packet of two bytes and p = ½, the law is 1/3, 1/3, 1/3.
#[test]
fn a_slotted_solution_is_that_of_its_three_states() -> Outcome {
    let queue = Queue::new(Arrivals::new(1.0, 2)?, 1)?;
    assert_eq!((queue.arrivals().probability(), queue.buffer()), (0.5, 1));
    let solution: Solution = queue.solve()?;
    assert_close(solution.probabilities()[2], 1.0 / 3.0);
    assert_close(solution.empty_probability(), 1.0 / 3.0);
    assert_close(solution.utilization(), 2.0 / 3.0);
    assert_close(solution.loss_probability(), 1.0 / 3.0);
    assert_close(solution.byte_loss_ratio(), 1.0 / 3.0);
    assert_close(solution.mean_bytes(), 1.0);
    assert_close(solution.mean_packets(), 0.5);
    assert_close(solution.mean_system_time(), 1.0);
    assert_close(solution.mean_byte_delay().unwrap(), 1.5);

    let class: SizeClass = solution.sizes()[0];
    assert_eq!((class.bytes(), class.share()), (2, 1.0));
    assert_close(class.loss_probability(), 1.0 / 3.0);
    assert_close(class.mean_delay().unwrap(), 2.0);

    let delays: [Delay; 2] = [solution.delay()?, solution.delay_of_size(2)?];
    for delay in delays {
        assert_close(delay.probabilities()[2], 1.0);
        assert_close(delay.mean(), 2.0);
        assert!(delay.variance() < 1e-12);
        assert_close(delay.cdf(2.0)?, 1.0);
        assert_close(delay.survival(1.5)?, 1.0);
        assert_eq!(delay.quantile(0.5)?, 2.0);
    }

    let sizing: Sizing = queue.smallest_buffer(0.34)?;
    assert_eq!(sizing.buffer(), 1);
    assert_close(sizing.loss_probability(), 1.0 / 3.0);
    Ok(())
}

#[test]
fn the_continuous_queue_without_waiting_room_is_erlangs() -> Outcome {
    let queue = continuous::Queue::new(0.25, 1)?;
    assert_eq!((queue.load(), queue.capacity()), (0.25, 1));
    let solution: continuous::Solution = queue.solve()?;
    assert_close(solution.probabilities()[0], 0.8);
    assert_close(solution.loss_probability(), 0.2);
    assert_close(solution.utilization(), 0.2);
    assert_close(solution.mean_number(), 0.2);
    assert_close(solution.mean_sojourn(), 1.0);

    let sizing: continuous::Sizing = queue.smallest_capacity(0.1)?;
    assert_eq!(sizing.capacity(), 2);
    assert_close(
        sizing.loss_probability(),
        1.0 - 1.0 / (0.25 + (-0.25_f64).exp()),
    );
    Ok(())
}
