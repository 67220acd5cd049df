//! Lines on the page: thinning and clipping.

/// Pixels from the top left corner.
pub(super) type Point = (f64, f64);

/// Keeps the first, lowest, highest and last point of each half pixel, which draws the same line.
pub(super) fn thin(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| (2.0 * a.0).floor() == (2.0 * b.0).floor()) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let top = (0..column.len()).min_by(by_height).unwrap_or(0);
        let bottom = (0..column.len()).max_by(by_height).unwrap_or(0);
        let indices = [0, top.min(bottom), top.max(bottom), column.len() - 1];
        kept.extend(indices.map(|index| column[index]));
    }
    kept.dedup();
    kept
}

/// The parts of a line inside the box between two corners (Liang and Barsky's method).
pub(super) fn clip(line: &[Point], min: Point, max: Point) -> Vec<Vec<Point>> {
    let mut parts: Vec<Vec<Point>> = Vec::new();
    let mut connected = false;
    for pair in line.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        let sides = [(from.0, to.0, min.0, max.0), (from.1, to.1, min.1, max.1)];
        for (start, end, low, high) in sides {
            if start != end {
                let [a, b] = [low, high].map(|side| (side - start) / (end - start));
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            } else if start < low || start > high {
                leave = -1.0;
            }
        }
        let at = |t: f64| (from.0 + t * (to.0 - from.0), from.1 + t * (to.1 - from.1));
        if enter <= leave {
            match parts.last_mut() {
                Some(part) if connected => part.push(at(leave)),
                _ => parts.push(vec![at(enter), at(leave)]),
            }
        }
        connected = enter <= leave && leave == 1.0;
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_lone_spike() {
        let line = (0..100_000).map(|i| (f64::from(i) / 1e3, f64::from(i == 54_321)));
        let kept = thin(&Vec::from_iter(line));
        assert!(kept.len() <= 800 && kept.contains(&(54.321, 1.0)));
    }

    #[test]
    fn a_line_that_leaves_and_returns_is_cut_in_two() {
        let line = [(0.0, 0.0), (2.0, 2.0), (4.0, 0.0)];
        let parts = clip(&line, (0.0, 0.0), (4.0, 1.0));
        assert_eq!(parts, [[(0.0, 0.0), (1.0, 1.0)], [(3.0, 1.0), (4.0, 0.0)]]);
    }
}
