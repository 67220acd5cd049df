//! TCP CUBIC. Section numbers are those of RFC 9438.

use super::tcp::{Acknowledgment, Congestion, CongestionControl, Stack, Tcp, Window, tcp_source};

/// TCP CUBIC (RFC 9438) with fast convergence. It starts with the [`classic`](Stack::classic) stack.
#[derive(Debug, Clone, PartialEq)]
pub struct Cubic(Tcp<Curve>);

tcp_source!(Cubic, Stack::classic(), on);

fn on(stack: Stack) -> Tcp<Curve> {
    Tcp::new(Curve {
        linux: stack.linux,
        ..Curve::default()
    })
    .with_stack(stack)
}

const C: f64 = 0.4;
const BETA: f64 = 0.7;
const ALPHA: f64 = 3.0 * (1.0 - BETA) / (1.0 + BETA);

#[derive(Debug, Clone, Default, PartialEq)]
struct Curve {
    /// W_max, where the curve is flat.
    plateau: f64,
    /// The epoch's start plus K, once congestion avoidance has begun.
    plateau_time_s: Option<f64>,
    /// W_est, the window that Reno would have.
    reno_window: f64,
    /// cwnd_prior, the window before the last reduction.
    prior_window: f64,
    /// Past `prior_window` the RFC grows `reno_window` by 1 a round trip. Linux keeps to `ALPHA`.
    linux: bool,
}

impl Curve {
    /// The window after `packets` are acknowledged in congestion avoidance.
    #[inline]
    fn grown(&mut self, window: f64, packets: f64, acknowledgment: &Acknowledgment) -> f64 {
        let now_s = acknowledgment.time_s();
        let plateau_time_s = *self.plateau_time_s.get_or_insert_with(|| {
            self.plateau = self.plateau.max(window);
            self.reno_window = window;
            now_s + ((self.plateau - window) / C).cbrt()
        });
        let curve = |time_s: f64| C * (time_s - plateau_time_s).powi(3) + self.plateau;
        let rounds = packets / window;

        let behind = self.linux || self.reno_window < self.prior_window;
        self.reno_window += rounds * if behind { ALPHA } else { 1.0 };
        if curve(now_s) < self.reno_window {
            // The Reno-friendly region (4.3).
            return window.max(self.reno_window);
        }
        // The concave and convex regions (4.4, 4.5).
        let target = curve(now_s + acknowledgment.smoothed_round_trip_s())
            .max(window)
            .min(1.5 * window);
        window + (target - window) * rounds.min(1.0)
    }
}

impl CongestionControl for Curve {
    const USES_HYSTART: bool = true;

    fn label(&self) -> String {
        "cubic".into()
    }

    #[inline]
    fn on_acknowledgment(&mut self, window: &mut Window, acknowledgment: &Acknowledgment) {
        if acknowledgment.is_recovering() {
            return;
        }
        let packets = window.slow_start(acknowledgment.packets());
        if packets > 0.0 {
            window.set_packets(self.grown(window.packets(), packets, acknowledgment));
        }
    }

    fn on_congestion(&mut self, window: &mut Window, congestion: &Congestion) {
        self.prior_window = window.packets();
        self.plateau = if congestion.is_timeout() {
            // The next epoch starts on its plateau (4.8).
            0.0
        } else if self.prior_window < self.plateau {
            // Fast convergence (4.7).
            self.prior_window * (1.0 + BETA) / 2.0
        } else {
            self.prior_window
        };
        self.plateau_time_s = None;
        window.reduce_to(congestion.flight() * BETA);
    }
}
