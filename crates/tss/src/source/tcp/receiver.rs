//! Delayed acknowledgments (RFC 5681, 4.2), as Linux sends them.

use crate::batch::Batch;

const LONGEST_DELAY_S: f64 = 0.04;
/// Linux acknowledges this many packets one by one, to speed up slow start.
const QUICK_ACKNOWLEDGMENTS: u32 = 16;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Receiver {
    /// When the acknowledgment that is held back would have reached the sender, and its round trip.
    held: Option<(f64, f32)>,
    /// Whether the latest packet bore a mark. A change is told at once (RFC 8257, 3.2).
    marked: bool,
    quick: u32,
}

impl Receiver {
    pub(super) fn new() -> Self {
        Self {
            held: None,
            marked: false,
            quick: QUICK_ACKNOWLEDGMENTS,
        }
    }

    /// The packets that have arrived and are not yet acknowledged.
    pub(super) fn held(&self) -> u32 {
        self.held.is_some().into()
    }

    /// Takes in a batch, and returns what is acknowledged: an even number, unless `at_once`.
    #[inline]
    pub(super) fn acknowledge(&mut self, batch: &Batch, at_once: bool) -> Batch {
        let (held, marked) = (self.held(), batch.marked > 0);
        let alike = marked == self.marked && (!marked || batch.marked == batch.packets);
        let mut acknowledged = Batch {
            packets: batch.packets + held,
            intact: batch.intact + held,
            marked: batch.marked + held * u32::from(self.marked),
            ..*batch
        };
        let delays = !at_once && alike && batch.lost == 0 && self.quick == 0;
        self.quick = self.quick.saturating_sub(batch.packets);
        (self.held, self.marked) = (None, marked);
        if !delays {
            return acknowledged;
        }
        let gap_s = (batch.last_s - batch.first_s) / batch.gaps();
        if acknowledged.packets % 2 == 1 {
            self.held = Some((batch.last_s, batch.last_delay_s));
            acknowledged.packets -= 1;
            acknowledged.marked -= u32::from(marked);
            (acknowledged.intact, acknowledged.last_s) =
                (acknowledged.packets, acknowledged.last_s - gap_s);
        }
        if held == 0 {
            acknowledged.first_s = (acknowledged.first_s + gap_s).min(acknowledged.last_s);
        }
        acknowledged
    }

    /// When the acknowledgment that is held back reaches the sender, if no packet follows.
    #[inline]
    pub(super) fn due_s(&self) -> f64 {
        self.held
            .map_or(f64::INFINITY, |(time_s, _)| time_s + LONGEST_DELAY_S)
    }

    /// Sends the held acknowledgment, as no second packet came in time.
    pub(super) fn release(&mut self) -> Batch {
        let (time_s, packets) = (self.due_s(), self.held());
        let round_trip_s = self.held.take().map_or(0.0, |held| held.1) + LONGEST_DELAY_S as f32;
        Batch {
            first_s: time_s,
            last_s: time_s,
            first_delay_s: round_trip_s,
            last_delay_s: round_trip_s,
            packets,
            intact: packets,
            marked: packets * u32::from(self.marked),
            ..Batch::default()
        }
    }
}
