//! The stored forms. Loading goes through the constructors, and ignores other keys.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::PhaseType;

#[derive(Serialize, Deserialize)]
#[serde(rename = "PhaseType")]
struct StoredDistribution {
    initial: Vec<f64>,
    generator: Vec<Vec<f64>>,
}

impl Serialize for PhaseType {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredDistribution {
            initial: self.initial().to_vec(),
            generator: self.generator(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PhaseType {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredDistribution::deserialize(deserializer)?;
        Self::new(&stored.initial, &stored.generator).map_err(D::Error::custom)
    }
}
