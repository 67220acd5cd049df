//! News of losses and marks on its way back to the sources.

/// What has come back to a bundle and has yet to be shared among its flows.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Returned {
    pub acknowledged: u32,
    pub lost: u32,
    pub marked: u32,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Notice {
    pub bundle: u32,
    pub due: u32,
    pub lost: u32,
    pub marked: u32,
}

const SLOTS: usize = 256;

/// A timing wheel. A notice due further off than one turn stays in its slot for the next.
///
/// Emptied lists are used again, so nothing is allocated once the losses have reached their peak.
#[derive(Debug, Clone)]
pub(super) struct Notices {
    slots: Vec<Vec<Notice>>,
    spare: Vec<Vec<Notice>>,
}

impl Notices {
    pub(super) fn new() -> Self {
        Self {
            slots: vec![Vec::new(); SLOTS],
            spare: Vec::with_capacity(SLOTS),
        }
    }

    pub(super) fn post(&mut self, notice: Notice) {
        let slot = &mut self.slots[notice.due as usize % SLOTS];
        if slot.capacity() == 0 {
            *slot = self.spare.pop().unwrap_or_default();
        }
        slot.push(notice);
    }

    #[inline]
    pub(super) fn deliver(&mut self, step: u32, returned: &mut [Returned]) {
        let slot = &mut self.slots[step as usize % SLOTS];
        if slot.is_empty() {
            return;
        }
        slot.retain(|notice| {
            if notice.due == step {
                let returned = &mut returned[notice.bundle as usize];
                returned.lost += notice.lost;
                returned.marked = returned.marked.saturating_add(notice.marked);
            }
            notice.due != step
        });
        if slot.is_empty() {
            self.spare.push(std::mem::take(slot));
        }
    }
}
