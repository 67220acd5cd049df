//! A slow and obvious simulator that follows every packet.

use std::collections::VecDeque;
use std::ops::Range;

use rand::{Rng, RngExt};

/// A drop-tail link with uniformly distributed service times.
#[derive(Clone)]
pub struct Server {
    rate_pps: f64,
    half_width: f64,
    buffer: usize,
    departures: VecDeque<f64>,
}

impl Server {
    pub fn new(rate_pps: f64, scv: f64, buffer: usize) -> Self {
        Self {
            rate_pps,
            half_width: (3.0 * scv).sqrt(),
            buffer,
            departures: VecDeque::new(),
        }
    }

    fn waiting(&mut self, now: f64) -> usize {
        while self
            .departures
            .front()
            .is_some_and(|&departure| departure <= now)
        {
            self.departures.pop_front();
        }
        self.departures.len().saturating_sub(1)
    }

    /// When a packet that arrives `now` leaves, unless it is dropped.
    fn offer(&mut self, now: f64, rng: &mut impl Rng) -> Option<f64> {
        if self.waiting(now) >= self.buffer {
            return None;
        }
        let service = (1.0 + self.half_width * (2.0 * rng.random::<f64>() - 1.0)) / self.rate_pps;
        let departure = self.departures.back().unwrap_or(&now) + service;
        self.departures.push_back(departure);
        Some(departure)
    }
}

/// The mean queue that packets find at the second of two such links, fed at a constant rate.
pub fn tandem_queue(
    mut first: Server,
    rate_pps: f64,
    window: Range<f64>,
    rng: &mut impl Rng,
) -> f64 {
    let mut second = first.clone();
    let (mut sum, mut count) = (0, 0);
    for packet in 0..(window.end * rate_pps) as u32 {
        let Some(now) = first.offer(f64::from(packet) / rate_pps, rng) else {
            continue;
        };
        if window.contains(&now) {
            sum += second.waiting(now);
            count += 1;
        }
        second.offer(now, rng);
    }
    sum as f64 / f64::from(count)
}

/// The queue at each whole second under the source of the dissertation's section 3.5.2.
pub fn adaptive_queue(mut link: Server, seconds: usize, rng: &mut impl Rng) -> Vec<f64> {
    const REVERSE_DELAY_S: f64 = 0.2;
    let mut acknowledgments: VecDeque<(f64, f64)> = VecDeque::new();
    let (mut now, mut rate_pps) = (0.0, 1950.0);
    let mut path = Vec::new();
    while path.len() <= seconds {
        now -= (1.0 - rng.random::<f64>()).ln() / rate_pps;
        if now >= path.len() as f64 {
            path.push(link.waiting(path.len() as f64) as f64);
        }
        while let Some(&(_, round_trip_s)) = acknowledgments.front().filter(|ack| ack.0 <= now) {
            acknowledgments.pop_front();
            if round_trip_s > 1.0 {
                rate_pps = 1500.0;
            } else if round_trip_s < 0.25 {
                rate_pps = 1950.0;
            }
        }
        if let Some(departure) = link.offer(now, rng) {
            acknowledgments.push_back((
                departure + REVERSE_DELAY_S,
                departure + REVERSE_DELAY_S - now,
            ));
        }
    }
    path
}
