//! A TCP's stack in the scenario file.

use serde::{Deserialize, Serialize};

use super::field::Count;
use crate::{Error, Stack};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum StackName {
    Classic,
    Linux,
}

impl StackName {
    fn stack(self) -> Stack {
        match self {
            Self::Classic => Stack::classic(),
            Self::Linux => Stack::linux(),
        }
    }
}

/// The fields of a group that describe its stack.
#[derive(Default)]
pub(super) struct StackFields {
    pub stack: Option<StackName>,
    pub initial_window_packets: Option<Count>,
    pub max_window_packets: Option<Count>,
    pub delayed_ack: Option<bool>,
    pub sack: Option<bool>,
    pub hystart: Option<bool>,
    pub burst_packets: Option<Count>,
}

impl StackFields {
    /// Only what departs from the `usual` stack.
    pub(super) fn new(stack: Stack, usual: StackName) -> Self {
        let name = if stack.linux {
            StackName::Linux
        } else {
            StackName::Classic
        };
        let (plain, count) = (name.stack(), |packets: u32| Count(packets as usize));
        Self {
            stack: (name != usual).then_some(name),
            initial_window_packets: (stack.initial_window != plain.initial_window)
                .then(|| count(stack.initial_window)),
            max_window_packets: stack.max_window.map(count),
            delayed_ack: (stack.delayed_ack != plain.delayed_ack).then_some(stack.delayed_ack),
            sack: stack.sack,
            hystart: stack.hystart,
            burst_packets: stack
                .burst
                .filter(|_| stack.burst != plain.burst)
                .map(count),
        }
    }

    /// The name of a field that is given, if any is.
    pub(super) fn first_given(&self) -> Option<&'static str> {
        let fields = [
            self.stack.map(|_| "stack"),
            self.initial_window_packets
                .map(|_| "initial_window_packets"),
            self.max_window_packets.map(|_| "max_window_packets"),
            self.delayed_ack.map(|_| "delayed_ack"),
            self.sack.map(|_| "sack"),
            self.hystart.map(|_| "hystart"),
            self.burst_packets.map(|_| "burst_packets"),
        ];
        fields.into_iter().flatten().next()
    }

    pub(super) fn stack(&self, usual: StackName) -> Result<Stack, Error> {
        let plain = self.stack.unwrap_or(usual).stack();
        let mut stack = Stack {
            delayed_ack: self.delayed_ack.unwrap_or(plain.delayed_ack),
            sack: self.sack,
            hystart: self.hystart,
            ..plain
        };
        if let Some(Count(packets)) = self.initial_window_packets {
            stack = stack.with_initial_window(packets)?;
        }
        if let Some(Count(packets)) = self.max_window_packets {
            stack = stack.with_max_window(packets)?;
        }
        self.burst_packets
            .map_or(Ok(stack), |Count(packets)| stack.with_burst(packets))
    }
}
