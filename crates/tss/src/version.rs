//! The version field of stored formats.

use serde::{Deserialize, Deserializer, de};

use crate::Error;

/// Refuses another version as soon as it is read, ahead of any field that it may have added.
pub(crate) fn only<'de, const SUPPORTED: u32, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<u32, D::Error> {
    let version = u32::deserialize(deserializer)?;
    if version != SUPPORTED {
        return Err(de::Error::custom(Error::UnsupportedVersion {
            version,
            supported: SUPPORTED,
        }));
    }
    Ok(version)
}
