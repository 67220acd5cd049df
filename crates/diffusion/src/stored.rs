//! The stored form of a [`Queue`].

use phasetype::GeneralPhaseType;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Error, Queue};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Queue", deny_unknown_fields)]
struct Stored {
    arrival_rate: f64,
    arrival_scv: f64,
    service_rate: f64,
    service_scv: f64,
    capacity: usize,
    empty_holding: Option<GeneralPhaseType>,
    full_holding: Option<GeneralPhaseType>,
}

impl Stored {
    fn validated(self) -> Result<Queue, Error> {
        let mut queue = Queue::new(
            self.arrival_rate,
            self.arrival_scv,
            self.service_rate,
            self.service_scv,
            self.capacity,
        )?;
        if let Some(holding) = self.empty_holding {
            queue = queue.with_general_empty_holding(holding)?;
        }
        if let Some(holding) = self.full_holding {
            queue = queue.with_general_full_holding(holding)?;
        }
        Ok(queue)
    }
}

impl Serialize for Queue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let holdings = self.process().holdings.each_ref();
        let [empty_holding, full_holding] = holdings.map(|holding| holding.distribution().cloned());
        let stored = Stored {
            arrival_rate: self.arrival_rate(),
            arrival_scv: self.arrival_scv(),
            service_rate: self.service_rate(),
            service_scv: self.service_scv(),
            capacity: self.capacity(),
            empty_holding,
            full_holding,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Queue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?
            .validated()
            .map_err(serde::de::Error::custom)
    }
}
