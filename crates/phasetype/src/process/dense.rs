//! Small dense matrices of rates or probabilities, eliminated without subtraction
//! (Grassmann, Taksar and Heyman).

pub(super) type Rows = Vec<Vec<f64>>;

pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(x, y)| x * y).sum()
}

fn add(sum: &mut [f64], weight: f64, row: &[f64]) {
    if weight != 0.0 {
        sum.iter_mut()
            .zip(row)
            .for_each(|(sum, x)| *sum += weight * x);
    }
}

pub(super) fn row_times(row: &[f64], matrix: &Rows) -> Vec<f64> {
    let mut result = vec![0.0; matrix.len()];
    row.iter()
        .zip(matrix)
        .for_each(|(&weight, other)| add(&mut result, weight, other));
    result
}

pub(super) fn times_column(matrix: &Rows, column: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| dot(row, column)).collect()
}

pub(super) fn normalized(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

/// The stationary vector of the chain with these rates; the diagonal is ignored.
///
/// A phase that cannot reach an earlier one makes all of those transient.
pub(super) fn stationary(mut rates: Rows) -> Vec<f64> {
    let mut pivots = vec![0.0; rates.len()];
    let mut root = 0;
    for last in (1..rates.len()).rev() {
        let (earlier, rest) = rates.split_at_mut(last);
        pivots[last] = rest[0][..last].iter().sum();
        if pivots[last] < 1e-250 {
            root = last;
            break;
        }
        for row in earlier {
            let weight = row[last] / pivots[last];
            add(row, weight, &rest[0][..last]);
        }
    }
    let mut weights = vec![0.0; rates.len()];
    weights[root] = 1.0;
    for phase in root + 1..rates.len() {
        weights[phase] = (0..phase)
            .map(|from| weights[from] * rates[from][phase])
            .sum::<f64>()
            / pivots[phase];
        weights = normalized(weights);
    }
    weights
}

/// The mean time in each phase before an exit, by starting phase; the diagonal is ignored.
pub(super) fn occupancy(mut rates: Rows, mut exit_rates: Vec<f64>) -> Rows {
    for phase in 0..rates.len() {
        let mut pivot_row = std::mem::take(&mut rates[phase]);
        let pivot = exit_rates[phase] + pivot_row[phase + 1..].iter().sum::<f64>();
        pivot_row[phase] = 1.0;
        pivot_row.iter_mut().for_each(|x| *x /= pivot);
        let exit = exit_rates[phase] / pivot;
        for (row, row_exit) in rates
            .iter_mut()
            .zip(&mut exit_rates)
            .filter(|(row, _)| !row.is_empty())
        {
            let weight = std::mem::take(&mut row[phase]);
            add(row, weight, &pivot_row);
            *row_exit += weight * exit;
        }
        rates[phase] = pivot_row;
    }
    rates
}
