//! Proportional rate reduction (RFC 6937), which spreads a cut in the window over a round trip.

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Reduction {
    /// The packets that may be sent for each that is acknowledged.
    pub ratio: f64,
    /// The packets that may be sent now.
    pub credit: f64,
}

impl Reduction {
    /// It begins with the `packets` acknowledged that brought the signal, which leave `pipe`.
    pub(super) fn new(window: f64, outstanding: u32, packets: u32, pipe: u32) -> Self {
        let ratio = (window / f64::from(outstanding.max(1))).min(1.0);
        let mut reduction = Self { ratio, credit: 0.0 };
        reduction.earn(packets, pipe, window);
        reduction
    }

    /// Notes `packets` acknowledged, which leave `pipe` in the network.
    pub(super) fn earn(&mut self, packets: u32, pipe: u32, window: f64) {
        let (packets, room) = (f64::from(packets), window - f64::from(pipe));
        self.credit = if room < packets {
            (self.credit + packets * self.ratio).max(room)
        } else {
            // Losses have taken it below the window. It comes back no faster than in slow start.
            (self.credit.max(0.0) + 2.0 * packets).min(room)
        };
    }
}
