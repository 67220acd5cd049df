//! The stored form of a queue. Loading goes through the constructors.

use phasetype::{ArrivalProcess, GeneralPhaseType};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::model::{Source, Work};
use crate::queue::Room;
use crate::{Error, Overflow, Queue, Service};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum StoredModel {
    Renewal {
        arrivals: GeneralPhaseType,
        service: GeneralPhaseType,
    },
    Modulated {
        arrivals: ArrivalProcess,
        services: Vec<GeneralPhaseType>,
    },
    RenewalConstant {
        arrivals: GeneralPhaseType,
        service_time: f64,
    },
    ModulatedConstant {
        arrivals: ArrivalProcess,
        service_time: f64,
    },
}

/// Fields added since the first release are left out at their defaults, so that it can still read a
/// finite queue of one server without abandonment.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Queue", deny_unknown_fields)]
struct StoredQueue {
    model: StoredModel,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    capacity: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    waiting_room: Option<usize>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    infinite_capacity: bool,
    #[serde(default)]
    overflow: Overflow,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    servers: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    patience: Option<f64>,
}

impl Serialize for Queue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let model = match (self.source.clone(), self.work.clone()) {
            (Source::Renewal(arrivals), Work::Phases(mut services)) => StoredModel::Renewal {
                arrivals,
                service: services.swap_remove(0),
            },
            (Source::Modulated(arrivals), Work::Phases(services)) => {
                StoredModel::Modulated { arrivals, services }
            }
            (Source::Renewal(arrivals), Work::Constant(service_time)) => {
                StoredModel::RenewalConstant {
                    arrivals,
                    service_time,
                }
            }
            (Source::Modulated(arrivals), Work::Constant(service_time)) => {
                StoredModel::ModulatedConstant {
                    arrivals,
                    service_time,
                }
            }
        };
        let (capacity, waiting_room) = match self.room {
            Room::Capacity(capacity) => (Some(capacity), None),
            Room::Waiting(places) => (None, Some(places)),
            Room::Infinite => (None, None),
        };
        StoredQueue {
            model,
            capacity,
            waiting_room,
            infinite_capacity: self.has_infinite_capacity(),
            overflow: self.overflow(),
            servers: Some(self.servers()).filter(|&servers| servers > 1),
            patience: self.patience(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Queue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredQueue::deserialize(deserializer)?;
        let sizes = [
            stored.capacity.is_some(),
            stored.waiting_room.is_some(),
            stored.infinite_capacity,
        ];
        if sizes.into_iter().filter(|&is_given| is_given).count() != 1 {
            return Err(D::Error::custom(
                "a queue needs exactly one of `capacity`, `waiting_room` and `infinite_capacity`",
            ));
        }
        stored.build().map_err(D::Error::custom)
    }
}

impl StoredQueue {
    fn build(self) -> Result<Queue, Error> {
        let mut queue = match self.model {
            StoredModel::Renewal { arrivals, service } => Queue::general(arrivals, service),
            StoredModel::Modulated { arrivals, services } => {
                Queue::with_services(arrivals, services)
            }
            StoredModel::RenewalConstant {
                arrivals,
                service_time,
            } => Queue::general(arrivals, Service::constant(service_time)?),
            StoredModel::ModulatedConstant {
                arrivals,
                service_time,
            } => Queue::general(arrivals, Service::constant(service_time)?),
        }?
        .with_servers(self.servers.unwrap_or(1))?;
        if let Some(mean) = self.patience {
            queue = queue.with_patience(mean)?;
        }
        let queue = match (self.capacity, self.waiting_room) {
            (Some(capacity), _) => queue.with_capacity(capacity)?,
            (_, Some(places)) => queue.with_waiting_room(places)?,
            _ => queue,
        };
        Ok(queue.with_overflow(self.overflow))
    }
}
