//! A Markov-modulated model of a packet trace.
//!
//! Packets are grouped into regimes by the bursts that they lie in, from the slowest bursts to the
//! fastest ([`regimes`]). Each regime then gets its own gaps and sizes, and the chain moves
//! between regimes as often as the trace does. Nothing here knows a link, a buffer or a loss.

mod chance;
mod clusters;
mod gaps;
mod labels;
mod packets;
mod regimes;
mod sizes;
mod stages;

use self::packets::Packets;
use self::regimes::Labels;
use crate::{ArrivalProcess, Error, PhaseType, Transition, check};

/// The phases that the arrival process may have, over all regimes. Solving a queue takes time in
/// proportion to about the cube of this.
const MOST_PHASES: usize = 56;

/// A Markovian arrival process fitted to a trace, with a size distribution for each of its phases.
///
/// It has the trace's mean packet rate and bit rate, and bursts like the trace's on every time
/// scale from a few packets to the whole length.
///
/// ```
/// use phasetype::ModulatedFit;
///
/// // A packet a second, and a burst at ten times that rate in every thousand packets.
/// let gaps = (0..20_000).map(|packet| if packet % 1000 < 200 { 0.1 } else { 1.0 });
/// let times: Vec<f64> = gaps.scan(0.0, |time, gap| { *time += gap; Some(*time) }).collect();
/// let fit = ModulatedFit::new(&times, &vec![1500.0; times.len()])?;
/// assert!((fit.arrivals().mean() - 0.82).abs() < 1e-3);
/// assert!(fit.arrivals().autocorrelations().nth(20).unwrap() > 0.1);
/// # Ok::<(), phasetype::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ModulatedFit {
    arrivals: ArrivalProcess,
    sizes: Vec<PhaseType>,
    regimes: usize,
}

impl ModulatedFit {
    /// Fits packets with these arrival times and sizes, in time linear in their number.
    ///
    /// # Errors
    ///
    /// There are fewer than two packets, the lengths differ, times decrease or span no time, a size
    /// is not positive, a value is not finite, or the mean gap or the sizes need a rate beyond the
    /// limits.
    pub fn new(times: &[f64], sizes: &[f64]) -> Result<Self, Error> {
        let packets = Packets::new(times, sizes)?;
        let Labels {
            regimes,
            size_classes,
        } = regimes::label(&packets);
        let tallies = Tally::all(&packets, &regimes, &size_classes);
        let gaps = gaps::shapes(&packets, &regimes, MOST_PHASES)?;
        let restarts = gaps
            .iter()
            .flat_map(PhaseType::initial)
            .filter(|&&share| share > 0.0)
            .count();
        let class_sizes = sizes::fit(&packets, &size_classes, restarts)?;

        let mut offsets = vec![0];
        gaps.iter()
            .for_each(|shape| offsets.push(offsets[offsets.len() - 1] + shape.phases()));
        let (mut hidden, mut arrivals, mut phase_sizes) = (Vec::new(), Vec::new(), Vec::new());
        let (mut total_time, mut total_work) = (0.0, 0.0);
        for (regime, tally) in tallies.iter().enumerate() {
            // A fast regime uses the sizes of the slow one around it. Its packet count is adjusted
            // so that its bytes stay those of the trace.
            let size = &class_sizes[tally.size_class];
            let leaving: f64 = tally.successors.iter().sum();
            let count = (tally.work * packets.mean_size / size.mean()).max(leaving);
            let mean_gap = (tally.time / count).max(gaps::SHORTEST_GAP);
            total_time += mean_gap * count;
            total_work += size.mean() / packets.mean_size * count;

            let gap = gaps[regime].with_mean(mean_gap)?;
            let offset = offsets[regime];
            hidden.extend(
                gap.transitions()
                    .iter()
                    .map(|t| Transition::new(offset + t.from, offset + t.to, t.rate)),
            );
            for (next, &moves) in tally.successors.iter().enumerate() {
                let share = if next == regime {
                    count - leaving
                } else {
                    moves
                } / count;
                for (from, exit) in gap.exit_rates().iter().enumerate() {
                    let starts = (offsets[next]..).zip(gaps[next].initial());
                    arrivals.extend(starts.map(|(to, start)| {
                        Transition::new(offset + from, to, exit * share * start)
                    }));
                }
            }
            phase_sizes.extend(std::iter::repeat_n(size.clone(), gap.phases()));
        }
        let process = ArrivalProcess::from_transitions(phase_sizes.len(), hidden, arrivals)?;
        let arrivals = process.scaled(packets.mean_gap * total_work / total_time)?;
        Ok(Self {
            arrivals,
            sizes: phase_sizes,
            regimes: tallies.len(),
        })
    }

    /// The arrival process, in the unit of the trace's times.
    pub fn arrivals(&self) -> &ArrivalProcess {
        &self.arrivals
    }

    /// The packet size in each phase of the arrival process. They differ only in their initial vectors.
    pub fn sizes(&self) -> &[PhaseType] {
        &self.sizes
    }

    /// The service time in each phase, on a link that sends `rate` units of size per unit of time.
    ///
    /// # Errors
    ///
    /// The rate is not positive, or takes a phase beyond the limits on rates.
    pub fn services(&self, rate: f64) -> Result<Vec<PhaseType>, Error> {
        let time_per_size = 1.0 / check::positive("the link rate", rate)?;
        self.sizes
            .iter()
            .map(|size| size.scaled(time_per_size))
            .collect()
    }

    /// The number of regimes. Each has one or more phases.
    pub fn regimes(&self) -> usize {
        self.regimes
    }
}

impl ArrivalProcess {
    /// The process fitted to these arrival times, as by [`ModulatedFit`] with equal sizes.
    ///
    /// # Errors
    ///
    /// As for [`ModulatedFit::new`].
    pub fn from_times(times: &[f64]) -> Result<Self, Error> {
        Ok(ModulatedFit::new(times, &vec![1.0; times.len()])?.arrivals)
    }
}

/// What the packets of one regime add up to, in mean gaps and mean sizes.
#[derive(Clone, Default)]
struct Tally {
    time: f64,
    work: f64,
    size_class: usize,
    /// How often each other regime comes next.
    successors: Vec<f64>,
}

impl Tally {
    fn all(packets: &Packets, regimes: &[u8], size_classes: &[u8]) -> Vec<Self> {
        let count = labels::count(regimes);
        let mut tallies = vec![
            Self {
                successors: vec![0.0; count],
                ..Self::default()
            };
            count
        ];
        for (regime, visit) in labels::visits(regimes) {
            let tally = &mut tallies[regime];
            tally.time += packets.time(visit.clone());
            tally.work += packets.work(visit.clone());
            tally.size_class = size_classes[visit.start].into();
            // The end of the trace leads back to its start, so that every regime recurs.
            let next = usize::from(regimes[visit.end % regimes.len()]);
            tally.successors[next] += f64::from(next != regime);
        }
        tallies
    }
}
