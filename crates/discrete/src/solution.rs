use std::ops::Range;

use crate::levels::{Levels, Run};
use crate::{Arrivals, Delay, Error};

/// The stationary behavior of a [`Queue`](crate::Queue). Equation numbers are the paper's.
///
/// At a load of 0 the loss and the delays are their limits, those of a packet that finds the queue
/// empty.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    arrivals: Arrivals,
    probabilities: Levels,
    classes: Vec<SizeClass>,
}

/// What happens to the packets of one size.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct SizeClass {
    bytes: usize,
    share: f64,
    loss_probability: f64,
    /// The complement of the loss, summed apart so that it is precise when it is tiny.
    #[cfg_attr(feature = "serde", serde(skip))]
    admitted: f64,
    mean_delay: Option<f64>,
}

impl SizeClass {
    /// The size of these packets.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Their share of the offered packets.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// The probability that one of them does not fit.
    pub fn loss_probability(&self) -> f64 {
        self.loss_probability
    }

    /// The mean slots until the last byte of an admitted one has left, if any is admitted.
    pub fn mean_delay(&self) -> Option<f64> {
        self.mean_delay
    }

    /// The share of the offered packets that have this size and are admitted.
    fn carried(&self) -> f64 {
        self.share * self.admitted
    }
}

impl Solution {
    /// `found` is the law of the bytes that an arrival finds. Finding j bytes corresponds to state
    /// j + 1, and finding none to state 0 or 1.
    pub(crate) fn new(arrivals: &Arrivals, found: Levels) -> Self {
        let classes = classes(arrivals, &found);
        let p = arrivals.probability();
        let (fitting, oversized): (Vec<&SizeClass>, _) =
            classes.iter().partition(|c| c.bytes <= found.len());
        let share =
            |classes: &[&SizeClass]| classes.iter().fold(0.0, |sum, class| sum + class.share);
        let shares = [(1.0 - p) + p * share(&oversized), p * share(&fitting)];
        Self {
            arrivals: arrivals.clone(),
            probabilities: found.split_first(shares),
            classes,
        }
    }

    /// The probabilities of 0 to `buffer` + 1 bytes in the system at the end of a slot.
    ///
    /// For a long buffer the first call lists them, which no other result needs.
    pub fn probabilities(&self) -> &[f64] {
        self.probabilities.as_slice()
    }

    /// The probability that the system is empty at the end of a slot.
    pub fn empty_probability(&self) -> f64 {
        self.probabilities.stored()[0]
    }

    /// The carried traffic A₀ = 1 − P₀, which is the share of the slots that send a byte: (12).
    #[doc(alias = "carried_traffic")]
    pub fn utilization(&self) -> f64 {
        (self.arrivals.probability() * self.carried_bytes()).min(1.0)
    }

    /// The share of the packets that are lost: (13), for packets of one size.
    pub fn loss_probability(&self) -> f64 {
        self.total(|class| class.share * class.loss_probability)
            .min(1.0)
    }

    /// The share of the bytes that are lost, (A − A₀)/A: (13).
    pub fn byte_loss_ratio(&self) -> f64 {
        let lost = self.total(|class| class.bytes as f64 * class.share * class.loss_probability);
        lost / self.arrivals.mean_packet_bytes()
    }

    /// The loss and the mean delay of each packet size, in ascending order of size.
    pub fn sizes(&self) -> &[SizeClass] {
        &self.classes
    }

    /// The mean number of bytes in the system: (14).
    pub fn mean_bytes(&self) -> f64 {
        self.arrivals.probability() * self.byte_slots()
    }

    /// [`mean_bytes`](Self::mean_bytes) over the mean packet size: (14).
    ///
    /// A packet that is half sent counts as a half.
    pub fn mean_packets(&self) -> f64 {
        self.mean_bytes() / self.arrivals.mean_packet_bytes()
    }

    /// The paper's mean system time in slots, [`mean_bytes`](Self::mean_bytes) over the *offered*
    /// load: (15). A lost byte counts with a time of zero.
    pub fn mean_system_time(&self) -> f64 {
        self.byte_slots() / self.arrivals.mean_packet_bytes()
    }

    /// The mean slots that a *carried* byte spends in the system, if any is carried.
    pub fn mean_byte_delay(&self) -> Option<f64> {
        let carried = self.carried_bytes();
        (carried > 0.0).then(|| self.byte_slots() / carried)
    }

    /// The distribution of the slots until the last byte of an admitted packet has left.
    ///
    /// # Errors
    ///
    /// [`Error::NothingAdmitted`] if no packet fits.
    pub fn delay(&self) -> Result<Delay, Error> {
        self.delay_of(self.arrivals.sizes())
    }

    /// The distribution of the delay of the admitted packets of `bytes` bytes.
    ///
    /// # Errors
    ///
    /// If the mix has no such size, or no such packet is admitted.
    pub fn delay_of_size(&self, bytes: usize) -> Result<Delay, Error> {
        if !self.classes.iter().any(|class| class.bytes == bytes) {
            return Err(Error::UnknownSize { bytes });
        }
        self.delay_of(&[(bytes, 1.0)])
    }

    fn delay_of(&self, sizes: &[(usize, f64)]) -> Result<Delay, Error> {
        let (run, end) = (self.probabilities.run(), self.probabilities.len());
        if run.levels.is_empty() {
            return Delay::from_weights(Levels::new(self.delays(sizes, 0..end), Run::default()));
        }
        // The delay is geometric wherever the state is.
        let mut stored = self.delays(sizes, 0..run.levels.start);
        stored.extend(self.delays(sizes, run.levels.end..end));
        let peak = run.peak_of(&run.levels);
        let peak = self.delays(sizes, peak..peak + 1)[0];
        Delay::from_weights(Levels::new(
            stored,
            Run {
                peak,
                ..run.clone()
            },
        ))
    }

    /// The weights of delays of `slots`. A packet of m bytes that finds j has left after j + m
    /// slots, and it finds j in state j + 1, or 0 in state 0.
    fn delays(&self, sizes: &[(usize, f64)], slots: Range<usize>) -> Vec<f64> {
        let sizes = &sizes[..sizes.partition_point(|size| size.0 < slots.end)];
        let lowest = slots
            .start
            .saturating_sub(sizes.last().map_or(0, |size| size.0));
        let states = self.probabilities.values(lowest..slots.end);
        let mut weights = vec![0.0; slots.len()];
        for &(bytes, share) in sizes {
            let first = slots.start.max(bytes);
            let weights = &mut weights[first - slots.start..];
            if first == bytes {
                weights[0] += share * self.empty_probability();
            }
            for (weight, found) in weights
                .iter_mut()
                .zip(&states[first + 1 - bytes - lowest..])
            {
                *weight += share * found;
            }
        }
        weights
    }

    fn total(&self, term: impl Fn(&SizeClass) -> f64) -> f64 {
        self.classes.iter().map(term).sum()
    }

    /// The mean bytes admitted for each offered packet.
    fn carried_bytes(&self) -> f64 {
        self.total(|class| class.carried() * class.bytes as f64)
    }

    /// The mean slots that the bytes of an offered packet together spend in the system.
    fn byte_slots(&self) -> f64 {
        self.total(|class| {
            let bytes = class.bytes as f64;
            let byte_delay = class
                .mean_delay
                .map_or(0.0, |last| last - 0.5 * (bytes - 1.0));
            class.carried() * bytes * byte_delay
        })
    }
}

/// The loss and mean delay of each size. A size fits at the levels below its `cut`, so running sums
/// from one cut to the next serve all sizes.
fn classes(arrivals: &Arrivals, found: &Levels) -> Vec<SizeClass> {
    let cut = |bytes: usize| (found.len() + 1).saturating_sub(bytes);
    let (mut start, mut admitted, mut waiting) = (0, 0.0, 0.0);
    let mut classes = Vec::new();
    for &(bytes, share) in arrivals.sizes().iter().rev() {
        admitted += found.sum(start..cut(bytes));
        waiting += found.weighted_sum(start..cut(bytes), |level| level);
        start = cut(bytes);
        let mean_delay = (admitted > 0.0).then(|| waiting / admitted + bytes as f64);
        classes.push(SizeClass {
            bytes,
            share,
            loss_probability: 0.0,
            admitted,
            mean_delay,
        });
    }
    classes.reverse();
    let (mut end, mut lost) = (found.len(), 0.0);
    for class in &mut classes {
        lost += found.sum(cut(class.bytes)..end);
        end = cut(class.bytes);
        class.loss_probability = lost / (lost + class.admitted);
    }
    classes
}

#[cfg(feature = "serde")]
impl serde::Serialize for Solution {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Solution", 10)?;
        fields.serialize_field("loss_probability", &self.loss_probability())?;
        fields.serialize_field("byte_loss_ratio", &self.byte_loss_ratio())?;
        fields.serialize_field("empty_probability", &self.empty_probability())?;
        fields.serialize_field("utilization", &self.utilization())?;
        fields.serialize_field("mean_bytes", &self.mean_bytes())?;
        fields.serialize_field("mean_packets", &self.mean_packets())?;
        fields.serialize_field("mean_system_time", &self.mean_system_time())?;
        fields.serialize_field("mean_byte_delay", &self.mean_byte_delay())?;
        fields.serialize_field("sizes", self.sizes())?;
        fields.serialize_field("probabilities", self.probabilities())?;
        fields.end()
    }
}
