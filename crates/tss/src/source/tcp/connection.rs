//! The state of a TCP connection. `sending`, `receiving` and `waking` say what it does.

use super::control::{Congestion, CongestionControl, Signal, Window};
use super::host::Host;
use super::recovery::Recovery;
use super::reduction::Reduction;
use super::stack::Stack;
use super::timer::Timer;
use crate::batch::Batch;
use crate::random::Stream;
use crate::source::sender::{Outlet, Period, Sender};

/// A TCP sender with the [`CongestionControl`] of your choice.
///
/// It owns loss recovery, the timers, pacing and finite transfers, as its [`Stack`] sets them.
#[derive(Debug, Clone, PartialEq)]
pub struct Tcp<C> {
    pub(super) window: Window,
    pub(super) timer: Timer,
    /// The time of the latest event.
    pub(super) now_s: f64,
    /// Nothing is sent before this: the start, the pace, or a pause after a mark.
    pub(super) next_send_s: f64,
    /// Packets never sent.
    pub(super) unsent: u64,
    /// Packets sent that have not come back, either way.
    pub(super) in_flight: u32,
    /// How many of those left before this round trip began.
    pub(super) before_round: u32,
    /// How many left before the window was last reduced. Their losses and marks do not reduce it
    /// again.
    pub(super) before_reduction: u32,
    /// Whether a packet sent after that reduction has been lost.
    pub(super) lost_since: bool,
    /// Whether that reduction was for a mark.
    pub(super) marked: bool,
    /// Whether the timer has expired since new data was last acknowledged.
    pub(super) timed_out: bool,
    /// Losses that the congestion control has yet to be told of.
    pub(super) newly_lost: u32,
    pub(super) timeouts: u32,
    pub(super) duplicates: u64,
    pub(super) control: C,
    /// The state to go back to if the last timeout proves needless (RFC 4015).
    pub(super) undo: Option<Box<(Window, C)>>,
    pub(super) host: Option<Box<Host>>,
    /// `None` outside recovery, when the packets in flight are all that is outstanding.
    pub(super) recovery: Option<Recovery>,
    pub(super) sack: bool,
    started: bool,
}

impl<C: CongestionControl> Tcp<C> {
    /// A connection on the [`classic`](Stack::classic) stack that has sent nothing yet.
    pub fn new(control: C) -> Self {
        Self::on(control, Stack::classic())
    }

    /// This congestion control on another stack. The connection starts afresh.
    #[must_use]
    pub fn with_stack(self, stack: Stack) -> Self {
        Self::on(self.control, stack)
    }

    fn on(control: C, stack: Stack) -> Self {
        let sack = stack.sack.unwrap_or(true);
        let plain = Stack {
            sack: None,
            ..stack
        } == Stack::classic()
            && !C::MEASURES_DELIVERY_RATE;
        let window = stack
            .initial_window
            .min(stack.max_window.unwrap_or(u32::MAX));
        Self {
            window: Window::new(window.into()),
            timer: Timer::default(),
            now_s: 0.0,
            next_send_s: 0.0,
            unsent: u64::MAX,
            in_flight: 0,
            before_round: 0,
            before_reduction: 0,
            lost_since: false,
            marked: false,
            timed_out: false,
            newly_lost: 0,
            timeouts: 0,
            duplicates: 0,
            control,
            undo: None,
            host: (!plain).then(|| Box::new(Host::new(stack, C::USES_HYSTART))),
            recovery: None,
            sack,
            started: false,
        }
    }

    /// Its stack, with SACK named only where it is off.
    pub(super) fn settings(&self) -> Stack {
        let stack = self
            .host
            .as_ref()
            .map_or(Stack::classic(), |host| host.stack);
        Stack {
            sack: (!self.sack).then_some(false),
            ..stack
        }
    }

    /// Opens the connection, whose handshake took `round_trip_s`, unless that has happened.
    #[inline]
    pub(super) fn start(&mut self, time_s: f64, round_trip_s: f64) {
        if std::mem::replace(&mut self.started, true) {
            return;
        }
        self.now_s = self.now_s.max(time_s);
        self.control
            .on_start(&mut self.window, self.now_s, round_trip_s);
        if let Some(host) = self.host.as_mut().filter(|host| host.stack.linux) {
            host.least_round_trip_s = round_trip_s;
            self.timer.sample_as_linux(round_trip_s as f32, 1);
        }
    }

    #[inline(always)]
    pub(super) fn is_linux(&self) -> bool {
        self.host.as_ref().is_some_and(|host| host.stack.linux)
    }

    pub(super) fn recovery(&mut self) -> &mut Recovery {
        let begin = || Recovery::new(self.sack, self.in_flight);
        self.recovery.get_or_insert_with(begin)
    }

    /// The packets sent and not acknowledged.
    #[inline(always)]
    pub(super) fn outstanding(&self) -> u32 {
        self.recovery
            .as_ref()
            .map_or(self.in_flight, |recovery| recovery.outstanding())
    }

    /// Those of them that count against the window.
    #[inline(always)]
    pub(super) fn pipe(&self) -> u32 {
        self.recovery
            .as_ref()
            .map_or(self.in_flight, |recovery| recovery.pipe())
    }

    #[inline(always)]
    pub(super) fn to_resend(&self) -> u32 {
        self.recovery
            .as_ref()
            .map_or(0, |recovery| recovery.to_resend())
    }

    /// Has the congestion control respond to a signal.
    #[inline(never)]
    pub(super) fn reduce(&mut self, signal: Signal, outstanding: u32) {
        let congestion = Congestion {
            signal,
            time_s: self.now_s,
            flight: self.window.packets().min(outstanding.into()),
        };
        self.marked = signal == Signal::Mark;
        self.window.floor = if self.marked && !self.is_linux() {
            1.0
        } else {
            2.0
        };
        self.control.on_congestion(&mut self.window, &congestion);
        (self.before_reduction, self.lost_since) = (self.in_flight, false);
        let pipe = self.pipe();
        let packets = if self.marked {
            outstanding.saturating_sub(pipe)
        } else {
            1
        };
        if let Some(host) = &mut self.host {
            host.limit(&mut self.window);
            let gradual = host.stack.linux && self.sack && self.control.pacing_rate_pps().is_none();
            host.reduction =
                gradual.then(|| Reduction::new(self.window.packets(), outstanding, packets, pipe));
        }
    }
}

impl<C: CongestionControl> Sender for Tcp<C> {
    fn open(&self, start_s: f64, packets: Option<u64>, _: Stream) -> Self {
        Self {
            now_s: start_s,
            next_send_s: start_s,
            unsent: packets.unwrap_or(u64::MAX),
            ..Self::on(self.control.clone(), self.settings())
        }
    }

    #[inline(always)]
    fn receive(&mut self, batch: &Batch, outlet: &mut Outlet<'_>) {
        if self.wake_s() < batch.first_s {
            self.run_until(batch.first_s, outlet);
        }
        match self.host {
            None => self.take_in(batch, outlet),
            Some(_) => self.take_in_at_host(batch, outlet),
        }
    }

    fn wake(&mut self, period: &Period, until_s: f64, outlet: &mut Outlet<'_>) {
        self.start(0.0, period.latest_round_trip_s);
        self.run_until(until_s, outlet);
    }

    #[inline(always)]
    fn wake_s(&self) -> f64 {
        let due_s = self
            .host
            .as_ref()
            .map_or(self.timer.deadline_s, |host| host.due_s);
        if self.next_send_s >= self.now_s && self.room().1 > 0 {
            due_s.min(self.next_send_s)
        } else {
            due_s
        }
    }

    fn heap_bytes(&self) -> usize {
        self.host.as_deref().map_or(0, size_of_val)
    }

    #[inline]
    fn finished_s(&self) -> Option<f64> {
        (self.unsent == 0 && self.outstanding() == 0).then_some(self.now_s)
    }

    fn prefetch(&self) -> u64 {
        let times = self.timer.deadline_s.to_bits() ^ self.window.packets().to_bits();
        times ^ self.unsent ^ u64::from(self.recovery.is_some()) ^ u64::from(self.sack)
    }

    fn window(&self) -> f64 {
        self.window.packets()
    }

    fn duplicates(&self) -> u64 {
        self.duplicates
    }

    fn timeouts(&self) -> u64 {
        self.timeouts.into()
    }
}
