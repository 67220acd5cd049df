//! TCP NewReno.

use super::tcp::{Acknowledgment, Congestion, CongestionControl, Stack, Tcp, Window, tcp_source};

/// TCP NewReno (RFC 6582). It starts with the [`classic`](Stack::classic) stack.
///
/// There it has no SACK, and its timer restarts only on the first partial acknowledgment, so that
/// many losses in one window end in a timeout.
#[derive(Debug, Clone, PartialEq)]
pub struct NewReno(Tcp<Reno>);

tcp_source!(NewReno, Stack::classic(), on);

fn on(stack: Stack) -> Tcp<Reno> {
    Tcp::new(Reno).with_stack(stack.with_sack(stack.sack.unwrap_or(stack.linux)))
}

/// Additive increase and multiplicative decrease (RFC 5681).
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Reno;

impl CongestionControl for Reno {
    fn label(&self) -> String {
        "reno".into()
    }

    #[inline]
    fn on_acknowledgment(&mut self, window: &mut Window, acknowledgment: &Acknowledgment) {
        if !acknowledgment.is_recovering() {
            let packets = window.slow_start(acknowledgment.packets());
            // Each adds 1/window, which makes the square grow by 2.
            window.set_packets((window.packets().powi(2) + 2.0 * packets).sqrt());
        }
    }

    fn on_congestion(&mut self, window: &mut Window, congestion: &Congestion) {
        window.reduce_to(congestion.flight() / 2.0);
    }
}
