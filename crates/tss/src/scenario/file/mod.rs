//! The scenario file: plain records that mirror the format, and their conversion.

mod field;
mod group;
mod link;
mod queue;
mod stack;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{Scenario, ScenarioBuilder};
use crate::Error;
use group::GroupRecord;
use link::LinkRecord;
use stack::StackName;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a scenario")]
struct ScenarioRecord {
    #[serde(
        default = "first_version",
        deserialize_with = "crate::version::only::<VERSION, _>"
    )]
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    duration_s: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    step_s: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    approximate_crowds: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    packet_bytes: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stack: Option<StackName>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    nodes: Vec<String>,
    links: Vec<LinkRecord>,
    flows: Vec<GroupRecord>,
}

fn first_version() -> u32 {
    1
}

impl ScenarioRecord {
    fn into_scenario(self) -> Result<Scenario, Error> {
        ScenarioBuilder {
            description: self.description,
            duration_s: self.duration_s,
            step_s: self.step_s,
            approximate_crowds: self.approximate_crowds,
            packet_bytes: self
                .packet_bytes
                .unwrap_or(ScenarioBuilder::DEFAULT_PACKET_BYTES),
            nodes: self.nodes,
            links: self
                .links
                .into_iter()
                .map(LinkRecord::into_link)
                .collect::<Result<_, _>>()?,
            groups: self
                .flows
                .into_iter()
                .map(|group| group.into_group(self.stack))
                .collect::<Result<_, _>>()?,
        }
        .build()
    }

    fn new(parts: &ScenarioBuilder) -> Result<Self, Error> {
        Ok(Self {
            version: VERSION,
            description: parts.description.clone(),
            duration_s: parts.duration_s,
            step_s: parts.step_s,
            approximate_crowds: parts.approximate_crowds,
            packet_bytes: Some(parts.packet_bytes),
            stack: None,
            nodes: parts.nodes.clone(),
            links: parts
                .links
                .iter()
                .map(LinkRecord::new)
                .collect::<Result<_, _>>()?,
            flows: parts
                .groups
                .iter()
                .map(GroupRecord::new)
                .collect::<Result<_, _>>()?,
        })
    }
}

impl<'de> Deserialize<'de> for Scenario {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        ScenarioRecord::deserialize(deserializer)?
            .into_scenario()
            .map_err(de::Error::custom)
    }
}

/// Fails if the scenario has a source or discipline from another crate.
impl Serialize for Scenario {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ScenarioRecord::new(&self.parts)
            .map_err(ser::Error::custom)?
            .serialize(serializer)
    }
}
