//! A Markov chain stays in a state for an exponential time. Where a regime's visits are more
//! regular than that, as when it is one large burst, the model would invent far longer ones.
//! Cutting each visit into stages in series makes its length Erlang instead.

use super::clusters;
use super::labels;
use super::packets::Packets;

/// The least work in a stage, in mean packets.
const SHORTEST_STAGE: f64 = 4.0;

/// Beyond this multiple of the mean rate, a steeper burst is no more likely to fill a buffer.
const STEEPEST: f64 = 4.0;

#[derive(Clone, Default)]
struct Visits {
    count: f64,
    time: f64,
    work: f64,
    squared_work: f64,
}

impl Visits {
    /// How much one more stage would narrow the spread of the excess that a visit brings.
    fn gain(&self, stages: usize) -> f64 {
        let scv = self.squared_work * self.count / self.work.powi(2) - 1.0;
        let (now, then) = (1.0 / stages as f64, 1.0 / (stages + 1) as f64);
        if scv > now.midpoint(then) || self.work / self.count < SHORTEST_STAGE * stages as f64 {
            return 0.0;
        }
        (self.work - self.time) / self.count * (self.work / self.time).min(STEEPEST) * (now - then)
    }
}

/// Relabels the packets, with at most `budget` labels.
pub(super) fn cut(packets: &Packets, labels: &mut [u8], budget: usize) {
    let mut tallies = vec![Visits::default(); labels::count(labels)];
    // A trace of one regime has nothing to leave it for.
    if tallies.len() == 1 {
        return;
    }
    for (regime, visit) in labels::visits(labels) {
        let (tally, work) = (&mut tallies[regime], packets.work(visit.clone()));
        tally.count += 1.0;
        tally.time += packets.time(visit);
        tally.work += work;
        tally.squared_work += work * work;
    }
    let mut stages = vec![1; tallies.len()];
    for _ in tallies.len()..budget {
        let Some(regime) = clusters::best(
            tallies.len(),
            |regime| tallies[regime].gain(stages[regime]),
            0.0,
        ) else {
            break;
        };
        stages[regime] += 1;
    }
    for visit in labels.chunk_by_mut(|a, b| a == b) {
        let (regime, length) = (usize::from(visit[0]), visit.len());
        let first: usize = stages[..regime].iter().sum();
        for (packet, label) in visit.iter_mut().enumerate() {
            *label = (first + packet * stages[regime] / length) as u8;
        }
    }
    labels::renumber(labels);
}
