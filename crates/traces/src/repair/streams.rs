//! Splits the packets by interface and direction.

use std::collections::BTreeMap;

use crate::capture::Interface;
use crate::headers::Mac;
use crate::packets::{Class, Direction, Frames, Origin};
use crate::{Flaw, Trace};

pub(super) struct StreamSplit {
    /// The stream of each class.
    streams: Vec<usize>,
    /// The name and the packets of each stream.
    summary: Vec<(String, usize)>,
}

impl StreamSplit {
    pub fn new(frames: &Frames, classes: &[Class], interfaces: &[Interface]) -> Self {
        let ends = |origin: Origin| interfaces.get(origin.interface as usize)?.ends();
        let keys: Vec<Origin> = classes
            .iter()
            .map(|&Class { origin, .. }| Origin {
                // Where the capture records no direction, the sender stands in for it. The few
                // multicasts of a third host go with the first end.
                sender: ends(origin)
                    .filter(|_| origin.direction.is_none())
                    .map(|[_, (second, _)]| u8::from(origin.sender == Some(second))),
                ..origin
            })
            .collect();
        let mut by_class = vec![0; classes.len()];
        frames
            .classes
            .iter()
            .for_each(|&class| by_class[usize::from(class)] += 1);
        let mut packets = BTreeMap::new();
        for (key, count) in keys.iter().zip(by_class) {
            *packets.entry(*key).or_insert(0) += count;
        }
        let origins: Vec<Origin> = packets.keys().copied().collect();
        let has_interfaces = origins
            .iter()
            .any(|origin| origin.interface != origins[0].interface);
        let name = |origin: Origin| {
            let interface =
                has_interfaces.then(|| match interfaces.get(origin.interface as usize) {
                    Some(Interface { name, .. }) if !name.is_empty() => {
                        format!("interface {} ({name})", origin.interface)
                    }
                    _ => format!("interface {}", origin.interface),
                });
            let direction = match (origin.direction, origin.sender.zip(ends(origin))) {
                (Some(Direction::Inbound), _) => Some("inbound".to_owned()),
                (Some(Direction::Outbound), _) => Some("outbound".to_owned()),
                (None, Some((end, ends))) => {
                    Some(format!("from {}", hex(ends[usize::from(end)].1)))
                }
                (None, None) => None,
            };
            let device = origin.device.map(|device| format!("device {device}"));
            let parts: Vec<_> = [interface, device, direction]
                .into_iter()
                .flatten()
                .collect();
            if parts.is_empty() {
                "no direction".to_owned()
            } else {
                parts.join(", ")
            }
        };
        Self {
            streams: keys
                .iter()
                .map(|key| origins.partition_point(|origin| origin < key))
                .collect(),
            summary: packets
                .iter()
                .map(|(&origin, &count)| (name(origin), count))
                .collect(),
        }
    }

    pub fn flaw(&self) -> Option<Flaw> {
        (self.summary.len() > 1).then(|| Flaw::SeveralStreams {
            streams: self.summary.clone(),
        })
    }

    pub fn apply(self, frames: Frames) -> Vec<(Option<String>, Frames)> {
        if self.summary.len() == 1 {
            return vec![(None, frames)];
        }
        let Frames { trace, classes } = frames;
        // One column at a time, so that the packets are never held twice.
        let ticks = self.distribute(trace.ticks, &classes);
        let mut sizes = self.distribute(trace.sizes, &classes).into_iter();
        let mut flows = self.distribute(trace.flows, &classes).into_iter();
        let mut classes = self.distribute(classes.clone(), &classes).into_iter();
        let part = |((name, _), ticks)| {
            let trace = Trace {
                ticks,
                ticks_per_second: trace.ticks_per_second,
                sizes: sizes.next().unwrap_or_default(),
                flows: flows.next().unwrap_or_default(),
                flow_table: trace.flow_table.clone(),
                holes: None,
            };
            (
                Some(name),
                Frames {
                    trace,
                    classes: classes.next().unwrap_or_default(),
                },
            )
        };
        self.summary.into_iter().zip(ticks).map(part).collect()
    }

    fn distribute<T>(&self, column: Vec<T>, classes: &[u16]) -> Vec<Vec<T>> {
        let room = |(_, packets): &(String, usize)| Vec::with_capacity(column.len().min(*packets));
        let mut parts: Vec<Vec<T>> = self.summary.iter().map(room).collect();
        for (value, &class) in column.into_iter().zip(classes) {
            parts[self.streams[usize::from(class)]].push(value);
        }
        parts
    }
}

fn hex(mac: Mac) -> String {
    mac.to_be_bytes().map(|byte| format!("{byte:02x}"))[2..].join(":")
}
