//! The stored forms. Loading goes through the constructors, and ignores other keys.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{ArrivalProcess, GeneralPhaseType, PhaseType};

#[derive(Serialize, Deserialize)]
#[serde(rename = "PhaseType")]
struct StoredDistribution {
    initial: Vec<f64>,
    generator: Vec<Vec<f64>>,
}

impl Serialize for GeneralPhaseType {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredDistribution {
            initial: self.initial().to_vec(),
            generator: self.generator(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for GeneralPhaseType {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredDistribution::deserialize(deserializer)?;
        Self::new(&stored.initial, &stored.generator).map_err(D::Error::custom)
    }
}

impl Serialize for PhaseType {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_ref().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PhaseType {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredDistribution::deserialize(deserializer)?;
        Self::new(&stored.initial, &stored.generator).map_err(D::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "ArrivalProcess")]
struct StoredProcess {
    hidden: Vec<Vec<f64>>,
    arrivals: Vec<Vec<f64>>,
}

impl Serialize for ArrivalProcess {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (hidden, arrivals) = self.matrices();
        StoredProcess { hidden, arrivals }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ArrivalProcess {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredProcess::deserialize(deserializer)?;
        Self::new(&stored.hidden, &stored.arrivals).map_err(D::Error::custom)
    }
}
