//! Times square products of each size on one thread, and prints the seconds as JSON.

#[allow(dead_code, reason = "only the product is timed")]
#[path = "../../../../crates/phph1n/src/matrix/mod.rs"]
mod matrix;
#[path = "../../../src/lib.rs"]
mod timing;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par};
use matrix::Matrix;
use timing::best_seconds;

/// The best time of our product, of faer's and of matrixmultiply's, after checking that they agree.
fn compare(size: usize) -> [f64; 3] {
    let entry = |row: usize, column: usize| 1.0 / (1 + (7 * row + 3 * column) % 101) as f64;
    let mut ours = Matrix::zeros(size, size);
    let flat: Vec<f64> = (0..size * size)
        .map(|k| entry(k / size, k % size))
        .collect();
    (0..size).for_each(|row| {
        ours.row_mut(row)
            .copy_from_slice(&flat[row * size..][..size])
    });
    let theirs = Mat::from_fn(size, size, entry);
    let (mut by_ours, mut by_faer, mut by_dgemm) = (ours.clone(), theirs.clone(), flat.clone());
    let stride = size as isize;
    let mut best = [f64::INFINITY; 3];
    // Turns are taken, since the machine's speed drifts.
    for _ in 0..2 {
        let seconds = [
            best_seconds(|| by_ours.set_product(&ours, &ours, None)),
            best_seconds(|| {
                matmul(
                    &mut by_faer,
                    Accum::Replace,
                    &theirs,
                    &theirs,
                    1.0,
                    Par::Seq,
                )
            }),
            // SAFETY: all three matrices hold size × size numbers, by rows.
            best_seconds(|| unsafe {
                let (factor, result) = (flat.as_ptr(), by_dgemm.as_mut_ptr());
                matrixmultiply::dgemm(
                    size, size, size, 1.0, factor, stride, 1, factor, stride, 1, 0.0, result,
                    stride, 1,
                );
            }),
        ];
        best = std::array::from_fn(|k| best[k].min(seconds[k]));
    }
    for (k, by_dgemm) in by_dgemm.into_iter().enumerate() {
        let place = (k / size, k % size);
        assert!((by_ours[place] / by_dgemm - 1.0).abs() < 1e-12);
        assert!((by_faer[place] / by_dgemm - 1.0).abs() < 1e-12);
    }
    best
}

fn main() {
    let sizes = std::env::args()
        .skip(1)
        .map(|size| size.parse().expect("give sizes"));
    println!("{:?}", sizes.map(compare).collect::<Vec<_>>());
}
