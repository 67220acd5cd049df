//! How the variability of the gaps between packets changes at a link.

use crate::algebra::split_scv;
use crate::batch::Batch;
use crate::plan::Hop;

/// The variability of packets that a split chose with this chance.
#[inline]
pub(in crate::engine) fn scv_after_split(scv: f32, choice: f32) -> f32 {
    if choice == 1.0 {
        return scv;
    }
    split_scv(scv.into(), choice.into()) as f32
}

/// Gives departures their variability, by Marshall's relation (4.2) in heavy traffic.
///
/// The packets that go on to one next link take on the variability of the service, in proportion to
/// their share of the departures and to the square of the share of time that the link is `busy`.
/// Unlike a random split, a fixed route adds no variability. `onward` is scratch space.
pub(super) fn depart(
    departures: &mut [Batch],
    (busy, service_scv): (f64, f64),
    hops: &[Hop],
    onward: &mut Vec<(u32, f64)>,
) {
    onward.clear();
    let hop = |batch: &Batch| hops[batch.hop as usize + 1];
    let mut total = 0.0;
    for batch in departures.iter() {
        let (next, packets) = (hop(batch).next, f64::from(batch.packets));
        match onward.iter_mut().find(|part| part.0 == next) {
            Some(part) => part.1 += packets,
            None => onward.push((next, packets)),
        }
        total += packets;
    }
    for batch in departures.iter_mut().filter(|batch| batch.packets > 0) {
        let Hop { next, choice, .. } = hop(batch);
        let part = onward
            .iter()
            .find(|part| part.0 == next)
            .map_or(0.0, |part| part.1);
        let weight = (part / f64::from(choice) / total).min(1.0) * busy.min(1.0).powi(2);
        batch.scv += (weight * (service_scv - f64::from(batch.scv))) as f32;
    }
}
