//! Axes: their range and their ticks.
//!
//! A log axis works on exponents throughout, so that 1e-300 is no harder than 0.1.

use crate::output::cell::significant;

/// An axis with its label, which should carry the unit: `"delay (ms)"`.
#[derive(Debug, Clone)]
pub struct Axis {
    pub(super) label: String,
    log: bool,
    whole: bool,
    included: Vec<f64>,
    min: Option<f64>,
    max: Option<f64>,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            log: false,
            whole: false,
            included: Vec::new(),
            min: None,
            max: None,
        }
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self {
            log: true,
            ..Self::linear(label)
        }
    }

    /// Puts ticks on whole numbers only.
    pub fn whole(mut self) -> Self {
        self.whole = true;
        self
    }

    /// Widens the range to show this value, typically 0.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Cuts off the data below this value, if there are any.
    pub fn at_least(mut self, min: f64) -> Self {
        self.min = Some(min);
        self
    }

    /// Cuts off the data above this value, if there are any.
    pub fn at_most(mut self, max: f64) -> Self {
        self.max = Some(max);
        self
    }

    /// Fits the axis to the values, with about `ticks` labels. `rounded` ends it on a tick.
    pub(super) fn fit(
        &self,
        values: impl Iterator<Item = f64>,
        ticks: f64,
        rounded: bool,
    ) -> Scale {
        let coordinate = |value: f64| Some(coordinate(value, self.log)).filter(|c| c.is_finite());
        let (mut low, mut high) = values
            .chain(self.included.iter().copied())
            .filter_map(coordinate)
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), c| {
                (low.min(c), high.max(c))
            });
        if low > high {
            (low, high) = if self.log { (-3.0, 0.0) } else { (0.0, 1.0) };
        }
        low = low.max(self.min.and_then(coordinate).unwrap_or(low));
        high = high
            .min(self.max.and_then(coordinate).unwrap_or(high))
            .max(low);
        if high - low <= 1e-9 * high.abs().max(if self.log { 1.0 } else { 1e-290 }) {
            let margin = if self.log || self.whole || high.abs() < 1e-290 {
                1.0
            } else {
                0.0
            };
            let margin = f64::max(margin, if self.log { 0.0 } else { 0.1 * high.abs() });
            (low, high) = (
                if low == 0.0 && !self.log {
                    0.0
                } else {
                    low - margin
                },
                high + margin,
            );
        }
        let least_step = if self.log || self.whole { 1.0 } else { 0.0 };
        let step = round_step((high - low) / ticks).max(least_step);
        if rounded || (self.log && high - low < 1.0) {
            let unit = if self.log { 1.0 } else { step };
            (low, high) = (
                (low / unit + 1e-9).floor() * unit,
                (high / unit - 1e-9).ceil() * unit,
            );
            high = high.max(low + unit);
        }
        Scale {
            log: self.log,
            low,
            high,
            step,
        }
    }
}

fn coordinate(value: f64, log: bool) -> f64 {
    match value {
        // The bound keeps the width of a range finite.
        _ if !log && value.is_finite() => value.clamp(-1e307, 1e307),
        _ if !log => value,
        _ => value.log10(),
    }
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `step`.
fn round_step(step: f64) -> f64 {
    let power = 10f64.powf(step.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&round| round >= step)
        .unwrap_or(10.0 * power)
}

/// An axis fitted to its data.
#[derive(Debug)]
pub(super) struct Scale {
    log: bool,
    low: f64,
    high: f64,
    step: f64,
}

impl Scale {
    /// Where a value falls: 0 at the low end, 1 at the high end, not finite if nowhere.
    pub fn fraction(&self, value: f64) -> f64 {
        self.place(coordinate(value, self.log))
    }

    fn place(&self, coordinate: f64) -> f64 {
        (coordinate - self.low) / (self.high - self.low)
    }

    /// The place of each tick, with its label; minor ticks have an empty one.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let (first, last) = (
            (self.low / self.step).floor() as i64,
            (self.high / self.step).ceil() as i64,
        );
        let mut ticks = Vec::new();
        for major in (first..=last)
            .take(100)
            .map(|index| index as f64 * self.step)
        {
            ticks.push((self.place(major), self.label(1, major)));
            let decades = self.high - self.low;
            if self.log && self.step == 1.0 && decades <= 8.0 {
                ticks.extend((2..10).map(|factor| {
                    let named = decades <= 2.0 && (factor == 2 || factor == 5);
                    let label = if named {
                        self.label(factor, major)
                    } else {
                        String::new()
                    };
                    (self.place(major + f64::from(factor).log10()), label)
                }));
            }
        }
        ticks.retain(|(place, _)| (-1e-6..=1.0 + 1e-6).contains(place));
        ticks
    }

    fn label(&self, factor: u8, major: f64) -> String {
        if !self.log {
            significant(major, 12)
        } else if major == 0.0 || (self.low >= -3.0 && self.high <= 5.0) {
            significant(f64::from(factor) * 10f64.powf(major), 3)
        } else {
            format!("{factor}e{major}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> String {
        let ticks = axis.fit(values.iter().copied(), 6.0, true).ticks();
        let labels: Vec<_> = ticks
            .into_iter()
            .map(|tick| tick.1)
            .filter(|label| !label.is_empty())
            .collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_at_any_scale() {
        assert_eq!(
            labels(Axis::log(""), &[0.0, 1e-300, 1.0]),
            "1e-300 1e-250 1e-200 1e-150 1e-100 1e-50 1"
        );
        assert_eq!(labels(Axis::log(""), &[0.3, 0.4]), "0.1 0.2 0.5 1");
        assert_eq!(
            labels(Axis::linear(""), &[0.01, 0.29, f64::NAN]),
            "0 0.05 0.1 0.15 0.2 0.25 0.3"
        );
        assert_eq!(labels(Axis::linear("").whole(), &[0.0, 2.0]), "0 1 2");
    }

    #[test]
    fn degenerate_data_still_get_an_axis() {
        for values in [
            &[][..],
            &[0.0],
            &[5.0],
            &[5e-324],
            &[f64::MAX, f64::MIN],
            &[1.0, 1.0 + 1e-15],
        ] {
            for axis in [Axis::linear(""), Axis::log(""), Axis::linear("").whole()] {
                assert!(labels(axis, values).contains(' '), "{values:?}");
            }
        }
    }
}
