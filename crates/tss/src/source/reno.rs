//! TCP NewReno.

use super::tcp::{Acknowledgment, Congestion, CongestionControl, Tcp, Window, tcp_source};

/// TCP NewReno (RFC 6582) without SACK or delayed acknowledgments.
///
/// The initial window is 2, the receiver sets no limit, and the least timeout is 0.2 s. The
/// timer restarts only on the first partial acknowledgment, so that many losses in one window
/// end in a timeout.
#[derive(Debug, Clone, PartialEq)]
pub struct NewReno(Tcp<Reno>);

tcp_source!(NewReno, Tcp::new(Reno).with_sack(false));

/// Additive increase and multiplicative decrease (RFC 5681).
#[derive(Debug, Clone, PartialEq)]
struct Reno;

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
