//! Values that do not belong to the rest of a series: outliers and dropouts.

use std::fmt;
use std::ops::Range;

use super::spread::Spread;

/// How often a run of equal values that came about by chance is taken for a dropout.
const RUN_ALARM_RATE: f64 = 1e-4;

/// Neighboring values of a series that do not belong to the rest of it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Anomaly {
    kind: AnomalyKind,
    indices: Range<usize>,
}

/// What is wrong with the values of an [`Anomaly`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum AnomalyKind {
    /// They lie further out than the spread and the skew of the rest allow.
    Outlier,
    /// Nothing seems to have been measured: they are zero or another filler that the rest does not
    /// come near, or they stay at one value for too long.
    Dropout,
}

impl Anomaly {
    /// What is wrong with the values.
    pub fn kind(&self) -> AnomalyKind {
        self.kind
    }

    /// Their positions in the series, counted from 0.
    pub fn indices(&self) -> Range<usize> {
        self.indices.clone()
    }
}

impl fmt::Display for AnomalyKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Outlier => "outlier",
            Self::Dropout => "dropout",
        })
    }
}

/// The anomalies of a series of finite values, in order.
pub(super) fn find(series: &[f64]) -> Vec<Anomaly> {
    let mut kinds = vec![None; series.len()];
    for run in stuck_runs(series) {
        kinds[run].fill(Some(AnomalyKind::Dropout));
    }
    let mut sorted: Vec<f64> = (series.iter().zip(&kinds))
        .filter_map(|(&value, kind)| kind.is_none().then_some(value))
        .collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let filler = filler(&sorted);
    sorted.retain(|&value| Some(value) != filler);
    let fences = Spread::new(&sorted).map(|spread| spread.fences());
    for (value, kind) in series.iter().zip(&mut kinds) {
        let is_outside = fences.as_ref().is_some_and(|it| !it.contains(value));
        let is_lowest = *value == 0.0 && sorted.first() == Some(value);
        if filler == Some(*value) || (is_outside && is_lowest) {
            *kind = Some(AnomalyKind::Dropout);
        } else if is_outside {
            kind.get_or_insert(AnomalyKind::Outlier);
        }
    }
    let anomaly = |indices: Range<usize>| {
        Some(Anomaly {
            kind: kinds[indices.start]?,
            indices,
        })
    };
    runs(&kinds).filter_map(anomaly).collect()
}

/// The series without its `anomalies`.
pub(super) fn remove(series: &[f64], anomalies: &[Anomaly]) -> Vec<f64> {
    let (mut kept, mut next) = (Vec::new(), 0);
    for Anomaly { indices, .. } in anomalies {
        kept.extend_from_slice(&series[next..indices.start]);
        next = indices.end;
    }
    kept.extend_from_slice(&series[next..]);
    kept
}

/// The value that stands for missing data, if any: the lowest value or zero, when it is far more
/// frequent than the other values explain.
fn filler(sorted: &[f64]) -> Option<f64> {
    let lowest = *sorted.first()?;
    let count = sorted.partition_point(|&value| value == lowest);
    let rest = &sorted[count..];
    // An idle link gives zeros too, but then other values come close to zero.
    let share = Spread::new(rest).and_then(|spread| spread.share_below(lowest));
    if share.is_some_and(|it| it < 0.015 && count as f64 > 5.0 * (1.0 + it * rest.len() as f64)) {
        return Some(lowest);
    }
    let (mut zeros, mut most_others) = (0, 0);
    for run in runs(sorted) {
        if sorted[run.start] == 0.0 {
            zeros = run.len();
        } else {
            most_others = most_others.max(run.len());
        }
    }
    let is_inside = lowest < 0.0 && sorted[sorted.len() - 1] > 0.0;
    (is_inside && zeros > 10 * most_others && 2 * zeros < sorted.len()).then_some(0.0)
}

/// The runs of equal values that are too long for how seldom the series repeats a value.
fn stuck_runs(series: &[f64]) -> Vec<Range<usize>> {
    let (all, repeated) = runs(series).fold((0.0, 0.0), |(all, repeated), run| {
        (all + 1.0, repeated + f64::from(run.len() > 1))
    });
    // The chance that a run continues. It is above the chance that one begins, so take the square
    // root of that.
    let continuation = f64::sqrt((repeated + 1.0) / (all + 1.0));
    let longest = (RUN_ALARM_RATE / all).ln() / continuation.ln().min(-f64::EPSILON);
    let is_long = |run: &Range<usize>| run.len() as f64 > longest;
    let mut values: Vec<f64> = runs(series)
        .filter(is_long)
        .map(|run| series[run.start])
        .collect();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    let place = |run: &Range<usize>| {
        let index = values.partition_point(|&value| value < series[run.start]);
        (values.get(index) == Some(&series[run.start])).then_some(index)
    };
    // A value that is common in its own right, as zero is on an idle link, has mostly short
    // runs. Only a far longer one counts then.
    let mut votes = vec![0_i64; values.len()];
    for run in runs(series) {
        if let Some(index) = place(&run) {
            votes[index] += if is_long(&run) { 2 } else { -1 };
        }
    }
    let is_stuck = |run: &Range<usize>| {
        let is_rare = || place(run).is_some_and(|index| votes[index] >= 0);
        is_long(run) && (is_rare() || run.len() as f64 > 3.0 * longest)
    };
    runs(series).filter(is_stuck).collect()
}

/// The positions of each run of equal items.
fn runs<T: PartialEq>(items: &[T]) -> impl Iterator<Item = Range<usize>> {
    items.chunk_by(|a, b| a == b).scan(0, |next, run| {
        *next += run.len();
        Some(*next - run.len()..*next)
    })
}
