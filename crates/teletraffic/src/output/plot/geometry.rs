//! Lines on the page: thinning, clipping and dashes.

/// Pixels from the top left corner.
pub(super) type Point = (f64, f64);

/// Keeps the first, lowest, highest and last point of each half pixel, which draws the same line.
pub(super) fn thin(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for column in points.chunk_by(|a, b| (2.0 * a.0).floor() == (2.0 * b.0).floor()) {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let top = (0..column.len()).min_by(by_height).unwrap_or(0);
        let bottom = (0..column.len()).max_by(by_height).unwrap_or(0);
        kept.extend(
            [0, top.min(bottom), top.max(bottom), column.len() - 1].map(|index| column[index]),
        );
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
        for (start, end, low, high) in [(from.0, to.0, min.0, max.0), (from.1, to.1, min.1, max.1)]
        {
            if start != end {
                let (a, b) = (
                    (low - start) / (end - start),
                    (high - start) / (end - start),
                );
                (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
            } else if start < low || start > high {
                leave = -1.0;
            }
        }
        if enter <= leave {
            match parts.last_mut() {
                Some(part) if connected => part.push(between(from, to, leave)),
                _ => parts.push(vec![between(from, to, enter), between(from, to, leave)]),
            }
        }
        connected = enter <= leave && leave == 1.0;
    }
    parts
}

/// Cuts a line into dashes.
pub(super) fn dashes(line: &[Point]) -> Vec<Vec<Point>> {
    const DASH: f64 = 7.0;
    const GAP: f64 = 5.0;
    let mut dashes = Vec::new();
    let mut dash: Vec<Point> = line.iter().take(1).copied().collect();
    let mut left = DASH;
    for pair in line.windows(2) {
        let length = (pair[1].0 - pair[0].0).hypot(pair[1].1 - pair[0].1);
        let mut covered = 0.0;
        while length - covered > left {
            covered += left;
            dash.push(between(pair[0], pair[1], covered / length));
            left = if dash.len() > 1 { GAP } else { DASH };
            if dash.len() > 1 {
                dashes.push(std::mem::take(&mut dash));
            }
        }
        left -= length - covered;
        if !dash.is_empty() {
            dash.push(pair[1]);
        }
    }
    dashes.extend((dash.len() > 1).then_some(dash));
    dashes
}

fn between(from: Point, to: Point, share: f64) -> Point {
    (
        from.0 + share * (to.0 - from.0),
        from.1 + share * (to.1 - from.1),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_lone_spike() {
        let line: Vec<_> = (0..100_000)
            .map(|i| (f64::from(i) / 1e3, f64::from(i == 54_321)))
            .collect();
        let kept = thin(&line);
        assert!(kept.len() <= 800 && kept.contains(&(54.321, 1.0)));
    }

    #[test]
    fn a_line_that_leaves_and_returns_is_cut_in_two() {
        let parts = clip(
            &[(0.0, 0.0), (2.0, 2.0), (4.0, 0.0)],
            (0.0, 0.0),
            (4.0, 1.0),
        );
        assert_eq!(parts, [[(0.0, 0.0), (1.0, 1.0)], [(3.0, 1.0), (4.0, 0.0)]]);
    }

    #[test]
    fn dashes_run_on_round_corners() {
        let cut = dashes(&[(0.0, 0.0), (16.0, 0.0), (16.0, 4.0)]);
        assert_eq!(
            cut,
            [
                vec![(0.0, 0.0), (7.0, 0.0)],
                vec![(12.0, 0.0), (16.0, 0.0), (16.0, 3.0)]
            ]
        );
    }
}
