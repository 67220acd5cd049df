//! The stored form of a queue. Loading goes through the constructors.

use phasetype::{ArrivalProcess, PhaseType};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::queue::Source;
use crate::{Overflow, Queue};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum StoredModel {
    Renewal {
        arrivals: PhaseType,
        service: PhaseType,
    },
    Modulated {
        arrivals: ArrivalProcess,
        services: Vec<PhaseType>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Queue", deny_unknown_fields)]
struct StoredQueue {
    model: StoredModel,
    capacity: usize,
    #[serde(default)]
    overflow: Overflow,
}

impl Serialize for Queue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let model = match self.source.clone() {
            Source::Renewal(arrivals) => StoredModel::Renewal {
                arrivals,
                service: self.services[0].clone(),
            },
            Source::Modulated(arrivals) => StoredModel::Modulated {
                arrivals,
                services: self.services.clone(),
            },
        };
        StoredQueue {
            model,
            capacity: self.capacity(),
            overflow: self.overflow(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Queue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredQueue {
            model,
            capacity,
            overflow,
        } = StoredQueue::deserialize(deserializer)?;
        let queue = match model {
            StoredModel::Renewal { arrivals, service } => Self::new(arrivals, service, capacity),
            StoredModel::Modulated { arrivals, services } => {
                Self::modulated(arrivals, services, capacity)
            }
        };
        Ok(queue.map_err(D::Error::custom)?.with_overflow(overflow))
    }
}
