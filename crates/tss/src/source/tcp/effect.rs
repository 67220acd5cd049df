//! What acknowledgments mean to the sender, as loss recovery reads them.

/// The third duplicate acknowledgment shows a loss (RFC 5681, 3.2).
pub(in crate::source) const DUPLICATE_THRESHOLD: u32 = 3;

/// The effect of consecutive acknowledgments that are all alike.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct AckEffect {
    /// How many acknowledgments this is about.
    pub packets: u32,
    /// How many of their packets the receiver already had.
    pub duplicates: u32,
    /// Whether they show that new data arrived, and the sender is not repairing a loss.
    pub ordinary: bool,
    pub restarts_timer: bool,
    /// The packets that were outstanding, if the last of them shows a new loss.
    pub found_loss: Option<u32>,
    /// Whether one packet is to be resent at once, whatever the window.
    pub resends: bool,
}

impl AckEffect {
    /// New data that arrived in order.
    #[inline(always)]
    pub(super) fn ordinary(packets: u32) -> Self {
        Self {
            packets,
            ordinary: true,
            restarts_timer: true,
            ..Self::default()
        }
    }
}
