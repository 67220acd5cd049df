//! Data Center TCP (RFC 8257).

use super::reno::Reno;
use super::tcp::{Acknowledgment, Congestion, CongestionControl, Stack, Tcp, Window, tcp_source};

/// Data Center TCP (RFC 8257), which cuts its window by half the share of packets marked.
///
/// It always uses ECN, needs a [`StepMark`](crate::StepMark) queue to work as meant, and starts
/// with the [`linux`](Stack::linux) stack.
#[derive(Debug, Clone, PartialEq)]
pub struct Dctcp(Tcp<Marks>);

tcp_source!(Dctcp, Stack::linux(), |stack| Tcp::new(Marks::new())
    .with_stack(stack));

/// The weight of one round trip in the estimate.
const GAIN: f64 = 1.0 / 16.0;
const LEAST_WINDOW: f64 = 2.0;

#[derive(Debug, Clone, PartialEq)]
struct Marks {
    /// The estimate of the share that is marked.
    alpha: f64,
    /// The packets of this round trip.
    acknowledged: u64,
    marked: u64,
}

impl Marks {
    fn new() -> Self {
        Self {
            alpha: 1.0,
            acknowledged: 0,
            marked: 0,
        }
    }
}

impl CongestionControl for Marks {
    const NEEDS_ECN: bool = true;

    fn label(&self) -> String {
        "dctcp".into()
    }

    #[inline]
    fn on_acknowledgment(&mut self, window: &mut Window, acknowledgment: &Acknowledgment) {
        self.acknowledged += acknowledgment.packets();
        self.marked += acknowledgment.marked();
        if acknowledgment.starts_round() {
            let share = self.marked as f64 / self.acknowledged as f64;
            // The small term keeps it from decaying to subnormal numbers, which are slow.
            self.alpha += GAIN * (share + 1e-12 - self.alpha);
            (self.acknowledged, self.marked) = (0, 0);
        }
        Reno.on_acknowledgment(window, acknowledgment);
    }

    fn on_congestion(&mut self, window: &mut Window, congestion: &Congestion) {
        let cut = if congestion.is_mark() {
            self.alpha / 2.0
        } else {
            0.5
        };
        window.reduce_to((window.packets() * (1.0 - cut)).max(LEAST_WINDOW));
    }
}
