//! The wait with constant service D. An arrival that finds n requests, a time u after the present
//! service began, waits n D − u.

use phasetype::{Countdown, Transition};

use super::climb::Climb;
use crate::Error;
use crate::matrix::scale;

#[derive(Debug, Clone)]
pub(crate) struct Wait {
    time: f64,
    phases: usize,
    hidden: Vec<Transition>,
    arrivals: Vec<Transition>,
    /// One more than the most arrivals in a service.
    numbers: usize,
    /// The shares of accepted arrivals that find at most, and more than, each number.
    at_most: Vec<f64>,
    more_than: Vec<f64>,
    /// For each accepted arrival, the services that begin with each number present, by phase.
    begun: Vec<f64>,
    /// With an infinite capacity, the factor by which each further service time thins the tail.
    decay: Option<f64>,
}

impl Wait {
    /// `found` and `begun` may have any common scale.
    pub(super) fn new(
        climb: &Climb,
        time: f64,
        found: &[f64],
        mut begun: Vec<f64>,
        decay: Option<f64>,
    ) -> Self {
        let running = |sum: &mut f64, share: &f64| Some(std::mem::replace(sum, *sum + share));
        let beyond = decay.map_or(0.0, |decay| found[found.len() - 1] * decay / (1.0 - decay));
        let mut more_than: Vec<f64> = found.iter().rev().scan(beyond, running).collect();
        more_than.reverse();
        let before = found.iter().scan(0.0, running);
        let mut at_most: Vec<f64> = before.zip(found).map(|(sum, share)| sum + share).collect();
        let total = found[0] + more_than[0];
        for shares in [&mut at_most, &mut more_than, &mut begun] {
            scale(shares, 1.0 / total);
        }
        Self {
            time,
            phases: climb.arrivals.phases,
            hidden: climb.arrivals.hidden.clone(),
            arrivals: climb.arrivals.with_arrival(),
            numbers: climb.counts.numbers(),
            at_most,
            more_than,
            begun,
            decay,
        }
    }

    /// The shares of accepted requests that wait at most this long, and longer.
    pub fn split(&self, wait: f64) -> Result<(f64, f64), Error> {
        let (services, last) = (wait / self.time, self.at_most.len() - 1);
        let found = services.floor() + 1.0;
        if services == f64::INFINITY || (found > last as f64 && self.decay.is_none()) {
            return Ok((1.0, 0.0));
        }
        let number = last.min(found as usize);
        let late = match self.arrival_finding(number)? {
            Some((services, delay)) => {
                services * delay.cdf((1.0 - (wait / self.time).fract()) * self.time)?
            }
            None => 0.0,
        };
        let longer = late + self.more_than[number];
        Ok(match self.decay.filter(|_| found > last as f64) {
            Some(decay) => {
                let longer = longer * decay.powf(found - last as f64);
                (1.0 - longer, longer)
            }
            None => (
                (self.at_most[number] - late).max(self.at_most[number - 1]),
                longer,
            ),
        })
    }

    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        let (mut longer, last) = (1.0 - probability, self.at_most.len() - 1);
        let mut further = 0.0;
        if let Some(decay) = self.decay.filter(|_| longer < self.more_than[last]) {
            further = ((longer / self.more_than[last]).ln() / decay.ln()).ceil();
            longer /= decay.powf(further);
        }
        // The smaller side is matched, so that both tails are accurate.
        let (number, late) = if probability < 0.5 && further == 0.0 {
            let number = last.min(self.at_most.partition_point(|&share| share < probability));
            (number, self.at_most[number] - probability)
        } else {
            let number = last.min(self.more_than.partition_point(|&share| share > longer));
            (number, longer - self.more_than[number])
        };
        let elapsed = match self.arrival_finding(number)? {
            Some((services, delay)) => delay.quantile((late / services).clamp(0.0, 1.0))?,
            None => 0.0,
        };
        Ok((number as f64 + further) * self.time - elapsed.min(self.time))
    }

    /// The services during which an arrival may find this number, and the time from their start
    /// until it would come. `None` if there are none.
    fn arrival_finding(&self, number: usize) -> Result<Option<(f64, Countdown)>, Error> {
        let rows = self.begun[..(number + 1) * self.phases].rchunks(self.phases);
        let mut start = vec![0.0; self.phases];
        start.extend(rows.take(self.numbers).flatten());
        let services: f64 = start.iter().sum();
        if services < f64::MIN_POSITIVE {
            return Ok(None);
        }
        scale(&mut start, 1.0 / services);
        let delay = Countdown::new(self.phases, &self.hidden, &self.arrivals, &start)?;
        Ok(Some((services, delay)))
    }
}
