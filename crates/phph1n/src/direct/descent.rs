//! The whole distribution: a climb to the top, then the flows on the way down.

use std::ops::ControlFlow;

use super::climb::Climb;
use super::history::History;
use super::top::{Stay, Top};
use crate::crossings::Crossings;
use crate::level::Level;
use crate::matrix::{add_scaled, dot, padded, scale};
use crate::progress::{self, Observer, Progress};
use crate::solution::Weights;
use crate::{Error, Overflow, Queue, Solution};

impl Queue {
    /// The stationary state, by the direct method. Time is linear in the capacity.
    ///
    /// # Errors
    ///
    /// None at present: every queue that can be built has a solution.
    pub fn solve(&self) -> Result<Solution, Error> {
        solve(self, &mut progress::ignore)
    }

    /// As [`solve`](Self::solve), calling `observer` for every level on the way up and down.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`] if the observer breaks.
    pub fn solve_with_progress(
        &self,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Solution, Error> {
        solve(self, &mut observer)
    }
}

fn solve(queue: &Queue, observer: Observer) -> Result<Solution, Error> {
    let capacity = queue.capacity();
    let level = Level::new(queue);
    let mut crossings = Crossings::new(&level);
    let mut history = History::new(Climb::new(&crossings), capacity);
    while history.climb().level + 1 < capacity && !history.climb().has_settled() {
        history.step();
        progress::report(observer, history.climb().level, 2 * capacity)?;
    }
    let stay = match queue.overflow() {
        Overflow::Lost => Stay::losing(&crossings),
        Overflow::Blocked => Stay::blocking(&level),
    };
    let mut top = Top::new(stay, history.climb());
    top.close(history.climb());

    // A flow can be near overflow before it is rescaled, so the times that it meets are below 1.
    let time_unit = crossings
        .up_time
        .iter()
        .chain(&crossings.down_time)
        .copied()
        .fold(0.0, f64::max);
    for times in [
        &mut crossings.up_time,
        &mut crossings.down_time,
        &mut crossings.idle_time,
        &mut top.stay.time,
    ] {
        scale(times, 1.0 / time_unit);
    }
    let mut weights = Weights::new(capacity, level.ups(), time_unit, crossings.resolution);
    weights.set_lost(top.lost());
    weights.set(capacity, dot(&top.ups, &top.stay.time), &top.ups, 0);

    let Top {
        mut ups, mut downs, ..
    } = top;
    let (mut falling, mut scratch) = (
        padded(level.downs()),
        padded(level.ups().min(level.downs())),
    );
    let mut exponent = 0;
    for number in (1..capacity).rev() {
        crossings.down_down.premultiply(&downs, &mut falling);
        history
            .ascents(number)
            .premultiply(&falling, &mut scratch, &mut ups);
        let time = dot(&ups, &crossings.up_time) + dot(&downs, &crossings.down_time);
        let flow = weights.set(number, time, &ups, exponent);
        crossings.up_down.premultiply(&ups, &mut downs);
        add_scaled(&mut downs, 1.0, &falling);
        if flow < f64::MIN_POSITIVE {
            // The levels below are beyond the range of floating point.
            downs.fill(0.0);
            break;
        }
        if !(1.0 / 256.0..256.0).contains(&flow) {
            let shift = libm::ilogb(flow);
            scale(&mut downs, libm::scalbn(1.0, -shift));
            exponent += i64::from(shift);
        }
        progress::report(observer, 2 * capacity - number, 2 * capacity)?;
    }
    weights.set(0, dot(&downs, &crossings.idle_time), &[], exponent);
    progress::report(observer, 2 * capacity, 2 * capacity)?;
    Ok(weights.into_solution(queue, level))
}
