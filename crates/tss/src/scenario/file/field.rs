//! What the records share: counts, defaults and required fields.

use serde::{Deserialize, Deserializer, Serialize, de};

use crate::Error;

/// A count, which programs that know only floating point write as `500.0` or `1e6`.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Count(pub usize);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = f64::deserialize(deserializer)?;
        if !(value >= 0.0 && value.fract() == 0.0) {
            return Err(de::Error::custom(format_args!(
                "{value:?} is not a whole number, zero or more"
            )));
        }
        Ok(Self(value as usize))
    }
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(super) fn required<T>(field: &'static str, value: Option<T>) -> Result<T, Error> {
    value.ok_or(Error::MissingField { field })
}
