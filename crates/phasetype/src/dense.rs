//! Products of small dense matrices and vectors.

pub(crate) type Rows = Vec<Vec<f64>>;

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(x, y)| x * y).sum()
}

pub(crate) fn add(sum: &mut [f64], weight: f64, row: &[f64]) {
    if weight != 0.0 {
        sum.iter_mut()
            .zip(row)
            .for_each(|(sum, x)| *sum += weight * x);
    }
}

pub(crate) fn row_times(row: &[f64], matrix: &Rows) -> Vec<f64> {
    let mut result = vec![0.0; matrix.len()];
    row.iter()
        .zip(matrix)
        .for_each(|(&weight, other)| add(&mut result, weight, other));
    result
}

pub(crate) fn times_column(matrix: &Rows, column: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| dot(row, column)).collect()
}

pub(crate) fn normalized(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}
