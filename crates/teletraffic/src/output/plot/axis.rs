//! Axes: their range and their ticks.
//!
//! A log axis works on exponents throughout, so that 1e-300 is no harder than 0.1.

use crate::output::cell::{round_up, significant};

/// An axis with its label, which should carry the unit: `"delay (ms)"`.
#[derive(Debug, Clone, Default)]
pub struct Axis {
    pub(super) label: String,
    log: bool,
    whole: bool,
    included: Vec<f64>,
    limits: (Option<f64>, Option<f64>),
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        let (label, plain) = (label.into(), Self::default());
        Self { label, ..plain }
    }

    pub fn log(label: impl Into<String>) -> Self {
        let axis = Self::linear(label);
        Self { log: true, ..axis }
    }

    /// A linear axis with ticks on whole numbers only.
    pub fn whole(label: impl Into<String>) -> Self {
        let (axis, whole) = (Self::linear(label), true);
        Self { whole, ..axis }
    }

    /// Widens the range to show this value, typically 0.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Cuts off the data below this value, if there are any.
    pub fn at_least(mut self, min: f64) -> Self {
        self.limits.0 = Some(min);
        self
    }

    /// Cuts off the data above this value, if there are any.
    pub fn at_most(mut self, max: f64) -> Self {
        self.limits.1 = Some(max);
        self
    }

    /// Fits the axis to the values, with about `ticks` labels. `round` ends it on a tick.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, ticks: f64, round: bool) -> Scale {
        let (log, (mut low, mut high)) = (self.log, self.range(values));
        let least_step = if log || self.whole { 1.0 } else { 0.0 };
        let step = round_up((high - low) / ticks).max(least_step);
        if round || (log && high - low < 1.0) {
            let unit = if log { 1.0 } else { step };
            low = (low / unit + 1e-9).floor() * unit;
            high = ((high / unit - 1e-9).ceil() * unit).max(low + unit);
        }
        let ends = (low, high);
        Scale { log, ends, step }
    }

    /// The lowest and highest coordinate to show, which differ even for constant values or none.
    fn range(&self, values: impl Iterator<Item = f64>) -> (f64, f64) {
        let coordinate = |value: f64| Some(coordinate(value, self.log)).filter(|c| c.is_finite());
        let shown = values.chain(self.included.clone()).filter_map(coordinate);
        let widen = |a: (f64, f64), b: (f64, f64)| (a.0.min(b.0), a.1.max(b.1));
        let empty = if self.log { (-3.0, 0.0) } else { (0.0, 1.0) };
        let (low, high) = shown.map(|c| (c, c)).reduce(widen).unwrap_or(empty);
        let (min, max) = self.limits;
        let low = low.max(min.and_then(coordinate).unwrap_or(low));
        let high = high.min(max.and_then(coordinate).unwrap_or(high)).max(low);
        let margin = match high.abs() {
            size if high - low > 1e-9 * size.max(if self.log { 1.0 } else { 1e-290 }) => 0.0,
            size if self.log || size < 1e-290 => 1.0,
            size => f64::max(0.1 * size, self.whole.into()),
        };
        // Constant zeros get no negative axis.
        let below = if low == 0.0 && !self.log { 0.0 } else { margin };
        (low - below, high + margin)
    }
}

fn coordinate(value: f64, log: bool) -> f64 {
    match log {
        true => value.log10(),
        // The bound keeps the width of a range finite.
        false if value.is_finite() => value.clamp(-1e307, 1e307),
        false => value,
    }
}

/// An axis fitted to its data.
pub(super) struct Scale {
    log: bool,
    ends: (f64, f64),
    step: f64,
}

impl Scale {
    /// Where a value falls: 0 at the low end, 1 at the high end, not finite if nowhere.
    pub fn fraction(&self, value: f64) -> f64 {
        self.place(coordinate(value, self.log))
    }

    fn place(&self, coordinate: f64) -> f64 {
        (coordinate - self.ends.0) / (self.ends.1 - self.ends.0)
    }

    /// The place of each tick, with its label; minor ticks have none.
    pub fn ticks(&self) -> Vec<(f64, Option<String>)> {
        let ((low, high), step) = (self.ends, self.step);
        let has_minors = self.log && step == 1.0 && high - low <= 8.0;
        let mut ticks = Vec::new();
        for index in ((low / step).floor() as i64..=(high / step).ceil() as i64).take(100) {
            let major = index as f64 * step;
            for factor in 1..if has_minors { 10 } else { 2 } {
                let is_named = factor == 1 || (high - low <= 2.0 && matches!(factor, 2 | 5));
                let label = is_named.then(|| self.label(factor, major));
                ticks.push((self.place(major + f64::from(factor).log10()), label));
            }
        }
        ticks.retain(|(place, _)| (-1e-6..=1.0 + 1e-6).contains(place));
        ticks
    }

    fn label(&self, factor: u8, major: f64) -> String {
        if !self.log {
            significant(major, 12)
        } else if major == 0.0 || (self.ends.0 >= -3.0 && self.ends.1 <= 5.0) {
            significant(f64::from(factor) * 10f64.powf(major), 3)
        } else {
            format!("{factor}e{major}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Axis;

    fn labels(axis: Axis, values: &[f64]) -> String {
        let ticks = axis.fit(values.iter().copied(), 6.0, true).ticks();
        Vec::from_iter(ticks.into_iter().filter_map(|tick| tick.1)).join(" ")
    }

    #[test]
    fn ticks_are_round_at_any_scale() {
        let deep = labels(Axis::log(""), &[0.0, 1e-300, 1.0]);
        assert_eq!(deep, "1e-300 1e-250 1e-200 1e-150 1e-100 1e-50 1");
        assert_eq!(labels(Axis::log(""), &[0.3, 0.4]), "0.1 0.2 0.5 1");
        let linear = labels(Axis::linear(""), &[0.01, 0.29, f64::NAN]);
        assert_eq!(linear, "0 0.05 0.1 0.15 0.2 0.25 0.3");
        assert_eq!(labels(Axis::whole(""), &[0.0, 2.0]), "0 1 2");
    }

    #[test]
    fn degenerate_data_still_get_an_axis() {
        let (widest, narrowest) = ([f64::MAX, f64::MIN], [1.0, 1.0 + 1e-15]);
        for values in [&[][..], &[0.0], &[5.0], &[5e-324], &widest, &narrowest] {
            for axis in [Axis::linear(""), Axis::log(""), Axis::whole("")] {
                assert!(labels(axis, values).contains(' '), "{values:?}");
            }
        }
    }
}
