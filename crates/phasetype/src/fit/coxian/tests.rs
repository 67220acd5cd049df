use approx::{assert_abs_diff_eq, assert_relative_eq};
use nalgebra::DMatrix;

use super::*;

/// Times that lie on the grid, so that it changes nothing.
const TIMES: [f64; 4] = [0.0, 0.1875, 0.8125, 3.0];

fn series(rates: [f64; 3]) -> Series {
    Series::ending(rates.into_iter().zip([0.2, 0.3, 0.5]))
}

/// The integrals of the E step are a block of a larger matrix exponential (Van Loan).
#[test]
fn the_counts_are_those_of_the_textbook_integrals() {
    let grid = Grid::linear(&Samples::new(&TIMES).unwrap(), 4);
    for rates in [[3.0, 3.0, 3.0], [0.5, 7.0, 2.0], [900.0, 1.0, 0.01]] {
        let time = series(rates).distribution(1.0).unwrap();
        let (initial, exit) = (time.initial_vector(), time.exit_vector());
        let mut doubled = DMatrix::<f64>::identity(2, 2).kronecker(&time.generator_matrix());
        doubled
            .view_mut((0, 3), (3, 3))
            .copy_from(&(&exit * initial.transpose()));
        let (mut integrals, mut log_likelihood) = (DMatrix::zeros(3, 3), 0.0);
        for x in TIMES {
            let density = time.pdf(x).unwrap();
            integrals += (&doubled * x).exp().view((0, 3), (3, 3)) / (4.0 * density);
            log_likelihood += density.ln() / 4.0;
        }
        let forward = Forward::new(&series(rates), &grid);
        assert_abs_diff_eq!(forward.log_likelihood(), log_likelihood, epsilon = 1e-13);
        let counts = forward.counts();
        for (phase, counts) in counts.iter().enumerate() {
            assert_relative_eq!(counts.time, integrals[(phase, phase)], max_relative = 1e-10);
        }
        for t in time.transitions() {
            let moves = t.rate * integrals[(t.to, t.from)];
            assert_relative_eq!(counts[t.from].onward, moves, max_relative = 1e-10);
        }
    }
}

#[test]
fn the_counts_add_up_with_rates_far_apart_and_a_far_outlier() {
    let samples = Samples::weighted(&[1e-25, 1.0, 1e12], &[1.0, 1.0, 1e-13]).unwrap();
    let grid = Grid::linear(&samples, 4);
    let counts = Forward::new(&series([1e24, 1.0, 1.0]), &grid).counts();
    let time: f64 = counts.iter().map(|counts| counts.time).sum();
    assert_relative_eq!(time, 1.0, max_relative = 1e-12);
    assert_relative_eq!(counts[0].visits(), 1.0, max_relative = 1e-12);
}

#[test]
fn plain_em_rises_towards_the_fit() {
    let samples = Samples::new(&[0.1, 0.4, 0.5, 0.6, 0.8, 0.9, 1.1, 1.4, 3.2]).unwrap();
    let grid = Grid::linear(&samples, 12);
    let em = Em::new(&grid, 1e6, &|_| true);
    let mut model = em
        .expect(series([4.0, 2.0, 1.0]), f64::NEG_INFINITY)
        .unwrap();
    for _ in 0..3000 {
        model = em
            .expect(em.maximize(&model), model.log_likelihood - 1e-13)
            .unwrap();
    }
    let fit = CoxianFit::new(&samples, 3).unwrap();
    assert!(fit.log_likelihood() > model.log_likelihood - 1e-7);
}
