//! Erlang's formulas B, C and A.

use phph1n::{PhaseType, Queue};

use crate::support::assert_close;

const SIZES: [(usize, f64); 7] = [
    (1, 0.5),
    (14, 10.0),
    (200, 20.0),
    (1000, 990.0),
    (10_000, 8000.0),
    (10_000, 9900.0),
    (10_000, 9999.5),
];

/// Services of mean 1. Two equal phases take the general solver to the same queue.
fn queues(servers: usize, offered: f64) -> [Queue; 2] {
    let disguised = PhaseType::new(&[0.3, 0.7], &[[-offered, 0.0], [0.0, -offered]]).unwrap();
    [PhaseType::exponential(1.0 / offered).unwrap(), disguised].map(|gaps| {
        let queue = Queue::general(gaps, PhaseType::exponential(1.0).unwrap()).unwrap();
        queue.with_servers(servers).unwrap()
    })
}

pub fn erlang_b(servers: usize, offered: f64) -> f64 {
    (1..=servers).fold(1.0, |loss, n| offered * loss / (n as f64 + offered * loss))
}

pub fn erlang_c(servers: usize, offered: f64) -> f64 {
    let loss = erlang_b(servers, offered);
    servers as f64 * loss / (servers as f64 - offered + offered * loss)
}

#[test]
fn the_loss_system_follows_formula_b() {
    for (servers, offered) in SIZES.into_iter().chain([(10_000, 50_000.0)]) {
        for queue in queues(servers, offered) {
            let solution = queue.with_waiting_room(0).unwrap().solve().unwrap();
            assert_close(
                solution.loss_probability(),
                erlang_b(servers, offered),
                1e-10,
            );
        }
    }
}

#[test]
fn the_delay_system_follows_formula_c() {
    for (servers, offered) in SIZES {
        let (waiting, spare) = (erlang_c(servers, offered), servers as f64 - offered);
        for queue in queues(servers, offered) {
            let solution = queue.solve().unwrap();
            assert_close(solution.mean_wait(), waiting / spare, 1e-10);
            assert_close(
                solution.mean_number(),
                offered + offered * waiting / spare,
                1e-10,
            );
            let late = solution
                .waiting_time()
                .unwrap()
                .survival(3.0 / spare)
                .unwrap();
            assert_close(late, waiting * (-3.0_f64).exp(), 1e-10);
        }
    }
}

/// Palm's formula, with the series of the incomplete gamma function.
#[test]
fn abandonment_follows_formula_a() {
    for (servers, offered) in SIZES.into_iter().chain([(10_000, 10_500.0), (5, 20.0)]) {
        let patience = 0.7;
        let (x, y) = (servers as f64 * patience, offered * patience);
        let terms = (1..20_000).scan(1.0, |term, k| {
            *term *= y / (x + f64::from(k));
            Some((*term, f64::from(k) * *term))
        });
        let (all, weighted) =
            terms.fold((1.0, 0.0), |sums, term| (sums.0 + term.0, sums.1 + term.1));
        let loss = erlang_b(servers, offered);
        let at_servers = loss / (1.0 + (all - 1.0) * loss);
        let abandoning = at_servers * weighted / y;
        for queue in queues(servers, offered) {
            let solution = queue.with_patience(patience).unwrap().solve().unwrap();
            assert_close(solution.abandonment_probability(), abandoning, 1e-10);
            assert_close(solution.mean_wait(), abandoning * patience, 1e-10);
            assert_close(
                solution.service_level(f64::INFINITY).unwrap(),
                1.0 - abandoning,
                1e-10,
            );

            // The density of the offered wait (Baccelli and Hebuterne), by Simpson's rule.
            let within = 2.0 / (servers as f64).sqrt();
            let density = |t: f64| {
                let exponent = -y * (-t / patience).exp_m1() - servers as f64 * t - t / patience;
                servers as f64 * at_servers * exponent.exp()
            };
            let step = within / 4000.0;
            let weight = |k: u32| {
                if k.is_multiple_of(4000) {
                    1.0
                } else {
                    f64::from(2 + 2 * (k % 2))
                }
            };
            let served: f64 = (0..=4000)
                .map(|k| weight(k) * density(f64::from(k) * step) * step / 3.0)
                .sum();
            let no_wait = at_servers * (1.0 - loss) / loss;
            assert_close(
                solution.service_level(within).unwrap(),
                no_wait + served,
                1e-9,
            );
        }
    }
}
