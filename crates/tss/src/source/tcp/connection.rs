//! A TCP connection: what it sends when acknowledgments come, and when they do not.

use super::control::{Acknowledgment, Congestion, CongestionControl, Signal, Window};
use super::progress::Progress;
use super::rate::Deliveries;
use super::recovery::Recovery;
use super::timer::Timer;
use crate::batch::Batch;
use crate::bounds::Bounds;
use crate::random::Stream;
use crate::source::sender::{Burst, Outlet, Period, Sender};
use crate::{Error, MAX_PACKETS, check};

const INITIAL_WINDOW: f64 = 2.0;
/// More losses than this in one batch are taken to come in this many runs, so that the work does
/// not grow with them.
const MOST_RUNS_OF_LOSS: u32 = 4;
/// A step that holds more timeouts than this is far too long for TCP, and draws a warning.
const MOST_TIMEOUTS_AT_ONCE: usize = 16;

/// A TCP sender with the [`CongestionControl`] of your choice.
///
/// It owns loss recovery, the timers, pacing and finite transfers. The initial window is 2, every
/// packet is acknowledged, the receiver sets no limit, and the least timeout is 0.2 s.
#[derive(Debug, Clone, PartialEq)]
pub struct Tcp<C> {
    window: Window,
    timer: Timer,
    /// The time of the latest event.
    now_s: f64,
    /// Nothing is sent before this: the start, the pace, or a pause after a mark.
    next_send_s: f64,
    /// Packets never sent.
    unsent: u64,
    /// Packets sent that have not come back, either way.
    in_flight: u32,
    /// How many of those left before the window was last reduced. They tell nothing new.
    before_reduction: u32,
    /// Whether one of the others has been lost.
    lost_since: bool,
    /// Whether that reduction was for a mark.
    marked: bool,
    /// Whether the timer has expired since new data was last acknowledged.
    timed_out: bool,
    timeouts: u32,
    duplicates: u64,
    control: C,
    /// The state to go back to if the last timeout proves needless (RFC 4015).
    undo: Option<Box<(Window, C)>>,
    deliveries: Option<Box<Deliveries>>,
    /// `None` while nothing is amiss, when the packets in flight are all that is outstanding.
    recovery: Option<Recovery>,
    sack: bool,
}

/// Acknowledgments at even gaps, the next of which is at `time_s`.
struct Clock {
    time_s: f64,
    gap_s: f64,
    round_trip_s: f32,
    round_trip_gap_s: f32,
}

impl<C: CongestionControl> Tcp<C> {
    /// A connection with SACK that has sent nothing yet.
    pub fn new(control: C) -> Self {
        Self {
            window: Window::new(INITIAL_WINDOW),
            timer: Timer::default(),
            now_s: 0.0,
            next_send_s: 0.0,
            unsent: u64::MAX,
            in_flight: 0,
            before_reduction: 0,
            lost_since: false,
            marked: false,
            timed_out: false,
            timeouts: 0,
            duplicates: 0,
            control,
            undo: None,
            deliveries: None,
            recovery: None,
            sack: true,
        }
    }

    /// Whether to recover with selective acknowledgments, or one packet in each round trip as
    /// NewReno does. The connection starts afresh.
    #[must_use]
    pub fn with_sack(self, sack: bool) -> Self {
        Self {
            sack,
            ..Self::new(self.control)
        }
    }

    pub(super) fn settings(&self) -> String {
        format!("tcp {} sack={}", self.control.label(), self.sack)
    }

    pub(super) fn in_flight(&self) -> u32 {
        self.in_flight
    }

    pub(super) fn begin_no_earlier_than(&mut self, start_s: f64) {
        if self.unsent == u64::MAX {
            self.now_s = start_s;
        }
    }

    fn recovery(&mut self) -> &mut Recovery {
        let begin = || Recovery::new(self.sack, self.in_flight);
        self.recovery.get_or_insert_with(begin)
    }

    /// The packets sent and not acknowledged.
    #[inline(always)]
    fn outstanding(&self) -> u32 {
        self.recovery
            .as_ref()
            .map_or(self.in_flight, |recovery| recovery.outstanding())
    }

    /// Those of them that count against the window.
    #[inline(always)]
    fn pipe(&self) -> u32 {
        self.recovery
            .as_ref()
            .map_or(self.in_flight, |recovery| recovery.pipe())
    }

    #[inline(always)]
    fn to_resend(&self) -> u32 {
        self.recovery
            .as_ref()
            .map_or(0, |recovery| recovery.to_resend())
    }

    /// Runs the timer and the pacer, as when no acknowledgment comes.
    #[inline(never)]
    pub(super) fn run_until(&mut self, until_s: f64, outlet: &mut Outlet<'_>) {
        for _ in 0..MOST_TIMEOUTS_AT_ONCE {
            let end_s = until_s.min(self.timer.deadline_s);
            let start_s = self.now_s.max(self.next_send_s);
            if start_s < end_s {
                self.transmit(start_s, 0.0, end_s, outlet);
            }
            if self.timer.deadline_s >= until_s {
                return;
            }
            self.time_out(outlet);
        }
    }

    /// Takes in any batch, in the order in which its packets were sent.
    #[inline(never)]
    fn receive_in_parts(&mut self, batch: &Batch, clock: &mut Clock, outlet: &mut Outlet<'_>) {
        let (mut packets, mut lost, mut marked) = (batch.packets, batch.lost, batch.marked);
        let mut runs = lost.min(MOST_RUNS_OF_LOSS);
        let mut next = batch.intact;
        loop {
            let marks = share(marked, next, packets);
            let unmarked = if marks > 0 {
                (next - marks) / (marks + 1)
            } else {
                next
            };
            for (mut packets, mut marked) in [(unmarked, 0), (next - unmarked, marks)] {
                while packets > 0 {
                    (packets, marked) = self.acknowledge(packets, marked, clock, outlet);
                }
            }
            (packets, marked) = (packets - next, marked - marks);
            if runs == 0 {
                break;
            }
            let run = lost.div_ceil(runs);
            self.recovery().lose(run);
            self.timer.on_return(run, None);
            self.lost_since |= run > self.before_reduction;
            self.undo = None;
            self.count_returned(run);
            (lost, next, runs) = (lost - run, packets / runs, runs - 1);
        }
        // The loss of a needless copy makes room, and no timer runs to notice that.
        if self.outstanding() == 0 {
            self.transmit(self.now_s, 0.0, self.now_s, outlet);
        }
        self.recovery.take_if(|recovery| recovery.is_over());
    }

    #[inline]
    fn count_returned(&mut self, packets: u32) {
        self.in_flight -= packets;
        self.before_reduction = self.before_reduction.saturating_sub(packets);
    }

    /// Takes in the first of `packets` acknowledgments, and as many more as mean the same. Returns
    /// how many are left, and how many of those are among the `marked`, which the first one is.
    #[inline(always)]
    fn acknowledge(
        &mut self,
        packets: u32,
        marked: u32,
        clock: &mut Clock,
        outlet: &mut Outlet<'_>,
    ) -> (u32, u32) {
        if self.recovery.is_some() && self.undo.is_some() {
            self.undo_timeout();
        }
        let outstanding = self.outstanding();
        let reducing = self.marked && self.before_reduction > 0;
        let most = if reducing {
            packets.min(self.before_reduction)
        } else {
            packets
        };
        let progress = match &mut self.recovery {
            None => Progress::ordinary(most),
            Some(recovery) => recovery.deliver(most),
        };
        let marks = share(marked, progress.packets, packets);

        let (first_s, later) = (clock.time_s.at_least(self.now_s), progress.packets - 1);
        self.now_s = (clock.time_s + clock.gap_s * f64::from(later)).at_least(self.now_s);
        let round_trip_s = clock.round_trip_s + clock.round_trip_gap_s * later as f32;
        clock.time_s += clock.gap_s * f64::from(progress.packets);
        clock.round_trip_s = round_trip_s + clock.round_trip_gap_s;

        let new_mark = marks > 0 && self.before_reduction < progress.packets;
        self.count_returned(progress.packets);
        self.duplicates += u64::from(progress.duplicates);
        self.timed_out &= !progress.restarts_timer;
        // A window of one stays so while marks come, and its pauses double (RFC 9438, 4.6).
        let pauses = new_mark && self.window.packets() < 2.0;
        let sample = (progress.ordinary && !pauses).then_some((self.now_s, round_trip_s));
        self.timer.on_return(progress.packets, sample);
        let acknowledgment = Acknowledgment {
            time_s: self.now_s,
            round_trip_s,
            smoothed_round_trip_s: self.timer.smoothed_s,
            delivery_rate_pps: C::MEASURES_DELIVERY_RATE.then(|| {
                let deliveries = self.deliveries.get_or_insert_default();
                deliveries.add(progress.packets, first_s, self.now_s, round_trip_s.into())
            }),
            packets: progress.packets,
            marked: marks,
            in_flight: self.pipe(),
            recovering: !progress.ordinary || reducing || marks > 0,
        };
        self.control
            .on_acknowledgment(&mut self.window, &acknowledgment);

        if let Some(outstanding) = progress.found_loss.filter(|_| self.lost_since) {
            self.reduce(Signal::Loss, outstanding);
        } else if new_mark && progress.ordinary {
            self.reduce(Signal::Mark, outstanding);
            if pauses {
                // RFC 3168, 6.1.2: a window that cannot be halved waits for the timer.
                self.next_send_s = self.now_s + f64::from(self.timer.timeout_s);
                self.timer.back_off();
            }
        }
        if self.outstanding() == 0 {
            self.timer.stop();
        } else if progress.restarts_timer {
            self.timer.restart(self.now_s);
        }
        if progress.resends {
            self.resend_first(outlet);
        }
        self.transmit(first_s, clock.gap_s, self.now_s, outlet);
        (packets - progress.packets, marked - marks)
    }

    #[inline(never)]
    fn reduce(&mut self, signal: Signal, outstanding: u32) {
        let congestion = Congestion {
            signal,
            time_s: self.now_s,
            flight: self.window.packets().min(outstanding.into()),
        };
        self.marked = signal == Signal::Mark;
        self.window.floor = if self.marked { 1.0 } else { 2.0 };
        self.control.on_congestion(&mut self.window, &congestion);
        (self.before_reduction, self.lost_since) = (self.in_flight, false);
    }

    #[cold]
    fn time_out(&mut self, outlet: &mut Outlet<'_>) {
        self.now_s = self.now_s.max(self.timer.deadline_s);
        self.timeouts = self.timeouts.saturating_add(1);
        // The threshold stays as it is if the same packet times out again (RFC 5681, 3.1).
        if !std::mem::replace(&mut self.timed_out, true) {
            let nothing_lost = self.outstanding() == self.in_flight;
            self.undo =
                (self.sack && nothing_lost).then(|| Box::new((self.window, self.control.clone())));
            self.reduce(Signal::Timeout, self.outstanding());
        }
        (self.before_reduction, self.lost_since) = (self.in_flight, false);
        self.window.set_packets(1.0);
        self.recovery().time_out();
        self.timer.back_off();
        self.timer.restart(self.now_s);
        self.resend_first(outlet);
    }

    /// A packet from before the timeout has arrived, and none has been lost.
    #[cold]
    fn undo_timeout(&mut self) {
        if let Some(state) = self.undo.take()
            && let Some(Recovery::Selective(recovery)) = &mut self.recovery
            && recovery.awaits_written_off()
        {
            recovery.undo_timeout();
            (self.window, self.control) = *state;
            self.before_reduction = 0;
        }
    }

    #[inline(never)]
    fn resend_first(&mut self, outlet: &mut Outlet<'_>) {
        self.recovery().resend_first();
        self.emit(1, self.now_s, self.now_s, true, outlet);
    }

    /// The packets that the window lets out, and how many of them there are to send.
    #[inline(always)]
    fn room(&self) -> (u32, u32) {
        let room = (self.window.packets() as u32).saturating_sub(self.pipe());
        let limit = (MAX_PACKETS as u32).saturating_sub(self.outstanding());
        let new = self.unsent.min(limit.into()) as u32;
        (room, room.min(self.to_resend() + new))
    }

    /// Sends what the window allows from `first_s` to `last_s`, during which acknowledgments came
    /// `gap_s` apart. With no gap the window was open from the start.
    #[inline(always)]
    fn transmit(&mut self, first_s: f64, gap_s: f64, last_s: f64, outlet: &mut Outlet<'_>) {
        let (room, mut packets) = self.room();
        if self.window.packets().is_nan() {
            let (what, value) = ("a congestion window", f64::NAN);
            return outlet.fail(Error::NotPositive { what, value });
        }
        if packets == 0 || self.next_send_s > last_s {
            return;
        }
        // A window that has shrunk opens only on the last acknowledgments.
        let (mut start_s, mut spacing_s) = (first_s.at_least(self.next_send_s), 0.0);
        if gap_s > 0.0 {
            let gaps = f64::from(room - 1);
            start_s = start_s.at_least(last_s - gap_s * gaps);
            spacing_s = (last_s - start_s) / gaps.at_least(1.0);
        }
        if let Some(rate_pps) = self.control.pacing_rate_pps() {
            if let Err(error) = check::positive("a pacing rate", rate_pps) {
                return outlet.fail(error);
            }
            if spacing_s * rate_pps < 1.0 {
                spacing_s = 1.0 / rate_pps;
                packets = packets.min((((last_s - start_s) * rate_pps) as u32).saturating_add(1));
            }
            self.next_send_s = start_s + spacing_s * f64::from(packets - 1) + 1.0 / rate_pps;
        }

        let resent = packets.min(self.to_resend());
        let at = |packet: u32| start_s + spacing_s * f64::from(packet);
        if let Some(recovery) = &mut self.recovery {
            recovery.send(packets);
        }
        if resent > 0 {
            self.emit(resent, start_s, at(resent - 1), true, outlet);
        }
        if packets > resent {
            self.unsent -= u64::from(packets - resent);
            self.emit(packets - resent, at(resent), at(packets - 1), false, outlet);
        }
    }

    #[inline(always)]
    fn emit(
        &mut self,
        packets: u32,
        first_s: f64,
        last_s: f64,
        retransmission: bool,
        outlet: &mut Outlet<'_>,
    ) {
        self.timer.on_send(first_s, self.in_flight, retransmission);
        self.in_flight = self.in_flight.saturating_add(packets);
        let burst = Burst {
            packets,
            first_s,
            last_s,
            retransmission,
        };
        outlet.send(burst);
    }
}

/// How many of `marks`, spread evenly over `total` packets from the first on, are on the first
/// `packets`.
#[inline]
fn share(marks: u32, packets: u32, total: u32) -> u32 {
    match marks {
        0 => 0,
        _ => (u64::from(marks) * u64::from(packets)).div_ceil(total.into()) as u32,
    }
}

impl<C: CongestionControl> Sender for Tcp<C> {
    fn open(&self, start_s: f64, packets: Option<u64>, _: Stream) -> Self {
        Self {
            now_s: start_s,
            next_send_s: start_s,
            unsent: packets.unwrap_or(u64::MAX),
            sack: self.sack,
            ..Self::new(self.control.clone())
        }
    }

    #[inline(always)]
    fn receive(&mut self, batch: &Batch, outlet: &mut Outlet<'_>) {
        if self.wake_s() < batch.first_s {
            self.run_until(batch.first_s, outlet);
        }
        let per_gap = 1.0 / batch.gaps();
        let mut clock = Clock {
            time_s: batch.first_s,
            gap_s: (batch.last_s - batch.first_s) * per_gap,
            round_trip_s: batch.first_delay_s,
            round_trip_gap_s: (batch.last_delay_s - batch.first_delay_s) * per_gap as f32,
        };
        if batch.lost | batch.marked | self.before_reduction == 0 && self.recovery.is_none() {
            // The compiler leaves out all that cannot happen here.
            self.acknowledge(batch.packets, 0, &mut clock, outlet);
        } else {
            self.receive_in_parts(batch, &mut clock, outlet);
        }
    }

    fn wake(&mut self, _: &Period, until_s: f64, outlet: &mut Outlet<'_>) {
        self.run_until(until_s, outlet);
    }

    #[inline(always)]
    fn wake_s(&self) -> f64 {
        if self.next_send_s >= self.now_s && self.room().1 > 0 {
            self.timer.deadline_s.min(self.next_send_s)
        } else {
            self.timer.deadline_s
        }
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
