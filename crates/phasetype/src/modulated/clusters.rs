//! K-means in the plane, for several groups of points that share one budget of centres.

use super::labels;

pub(super) type Point = [f32; 2];

/// Points are counted in a grid of this many cells a side, so that their number costs nothing.
const SIDE: usize = 40;

const LLOYD_ROUNDS: usize = 8;

pub(super) fn squared_distance(a: Point, b: Point) -> f32 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

/// The index below `count` with the highest gain, if that is above `least`.
pub(super) fn best(count: usize, gain: impl Fn(usize) -> f64, least: f64) -> Option<usize> {
    let gains = (0..count)
        .map(|index| (index, gain(index)))
        .filter(|entry| entry.1 > least);
    gains
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|entry| entry.0)
}

/// For each group, the cells that hold points, with how many.
pub(super) struct Grid(Vec<Vec<(Point, f64)>>);

#[derive(Clone)]
struct Clustering {
    centres: Vec<Point>,
    error: f64,
}

impl Grid {
    pub fn new(points: &[Point], groups: &[u8]) -> Self {
        let largest = points.iter().flatten().copied().fold(1.0, f32::max);
        let cells_per_unit = (SIDE - 1) as f32 / largest;
        let mut counts = vec![[0_u64; SIDE * SIDE]; labels::count(groups)];
        for (point, &group) in points.iter().zip(groups) {
            let [row, column] = point.map(|x| (x * cells_per_unit + 0.5) as usize);
            counts[usize::from(group)][row * SIDE + column] += 1;
        }
        let occupied = |counts: &[u64; SIDE * SIDE]| {
            let cells = counts.iter().enumerate().filter(|(_, count)| **count > 0);
            cells
                .map(|(cell, &count)| {
                    (
                        [cell / SIDE, cell % SIDE].map(|x| x as f32 / cells_per_unit),
                        count as f64,
                    )
                })
                .collect()
        };
        Self(counts.iter().map(occupied).collect())
    }

    /// At least one centre for each group. Further ones, up to `budget` in all, go one at a time
    /// where they lower the summed squared distance most, and by more than `least_gain`.
    pub fn centres(&self, budget: usize, least_gain: f32) -> Vec<Vec<Point>> {
        let mut current: Vec<Clustering> = self
            .0
            .iter()
            .map(|cells| settle(cells, vec![[0.0; 2]]))
            .collect();
        let mut grown: Vec<Clustering> = self
            .0
            .iter()
            .zip(&current)
            .map(|(cells, now)| grow(cells, now))
            .collect();
        for _ in self.0.len()..budget {
            let gain = |group: usize| current[group].error - grown[group].error;
            let Some(group) = best(self.0.len(), gain, least_gain.into()) else {
                break;
            };
            current[group] = grown[group].clone();
            grown[group] = grow(&self.0[group], &current[group]);
        }
        current
            .into_iter()
            .map(|clustering| clustering.centres)
            .collect()
    }
}

fn nearest(centres: &[Point], point: Point) -> (usize, f64) {
    let distances = centres
        .iter()
        .map(|&centre| f64::from(squared_distance(centre, point)))
        .enumerate();
    distances
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or_default()
}

/// Adds a centre at the farthest cell, since the rare bursts are the ones that matter.
fn grow(cells: &[(Point, f64)], clustering: &Clustering) -> Clustering {
    let farthest = best(
        cells.len(),
        |cell| nearest(&clustering.centres, cells[cell].0).1,
        0.0,
    );
    settle(
        cells,
        clustering
            .centres
            .iter()
            .copied()
            .chain(farthest.map(|cell| cells[cell].0))
            .collect(),
    )
}

fn settle(cells: &[(Point, f64)], mut centres: Vec<Point>) -> Clustering {
    let mut error = 0.0;
    for _ in 0..LLOYD_ROUNDS {
        let mut sums = vec![([0.0; 2], 0.0); centres.len()];
        error = 0.0;
        for &(point, count) in cells {
            let (centre, distance) = nearest(&centres, point);
            let (sum, total) = &mut sums[centre];
            *sum = [0, 1].map(|axis| sum[axis] + count * f64::from(point[axis]));
            *total += count;
            error += count * distance;
        }
        sums.retain(|(_, total)| *total > 0.0);
        centres = sums
            .into_iter()
            .map(|(sum, total)| sum.map(|x| (x / total) as f32))
            .collect();
    }
    Clustering { centres, error }
}
