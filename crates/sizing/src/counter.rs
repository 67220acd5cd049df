//! A replay that only counts losses, several times faster than one that follows the queue.
//!
//! Packets that have left are only taken out of the buffer when an arrival would not fit beside
//! them, so that most arrivals take no branch that is hard to predict.

use std::collections::VecDeque;
use std::ops::Range;

use crate::replay::{Replay, Room, Unit};

/// Departures are also taken out after this many arrivals, which bounds their memory.
const LONGEST_DELAY: usize = 1024;

pub(crate) struct Counter<'a> {
    replay: &'a Replay<'a>,
    room: Room,
    limit: usize,
    /// When each admitted packet leaves, and the room that it takes.
    queue: VecDeque<(u128, u64)>,
    pub lost: usize,
    /// The packets that were replayed.
    pub replayed: usize,
    /// Any buffer from the least to the most would have lost the same packets so far.
    pub least_room: u64,
    pub most_room: u64,
}

impl<'a> Counter<'a> {
    /// A counter that stops once more than `limit` packets are lost.
    pub fn new(replay: &'a Replay<'a>, room: Room, limit: usize) -> Self {
        Self {
            replay,
            room,
            limit,
            queue: VecDeque::new(),
            lost: 0,
            replayed: 0,
            least_room: 0,
            most_room: u64::MAX,
        }
    }

    /// Sends these packets, the first of which finds the link idle.
    pub fn run(&mut self, packets: Range<usize>) {
        let Self { replay, room, .. } = *self;
        let (ticks, sizes) = (
            replay.trace.ticks(),
            replay.trace.sizes().unwrap_or_default(),
        );
        let (mut idle_from, mut held, mut least_room) = (0, 0, self.least_room);
        self.queue.clear();
        self.replayed += packets.len();
        for (packet, &tick) in packets.clone().zip(&ticks[packets.clone()]) {
            let now = replay.time(tick);
            let size = sizes.get(packet).copied().unwrap_or(1);
            let amount = if room.unit == Unit::Bytes {
                size.into()
            } else {
                1
            };
            if held + amount > room.amount || packet % LONGEST_DELAY == 0 {
                while let Some(&(_, freed)) = self.queue.front().filter(|oldest| oldest.0 <= now) {
                    held -= freed;
                    self.queue.pop_front();
                }
                if held + amount > room.amount {
                    self.most_room = self.most_room.min(held + amount - 1);
                    self.lost += 1;
                    if self.lost > self.limit {
                        self.replayed -= packets.end - packet - 1;
                        break;
                    }
                    continue;
                }
            }
            held += amount;
            least_room = least_room.max(held);
            idle_from = now.max(idle_from) + replay.duration(size);
            self.queue.push_back((idle_from, amount));
        }
        self.least_room = least_room;
    }
}
