//! Packets of many owners in first-in first-out order, as rows of counts.

use rand::Rng;

/// Stamps are in sixteenths of a step, so that merged rows can have a mean time.
const TICKS_PER_STEP: u32 = 16;
/// Each row begins with its total, its stamp and the column whose turn is next.
const TOTAL: usize = 0;
const STAMP: usize = 1;
const TURN: usize = 2;
const HEADER: usize = 3;

/// Picks exactly `wanted` of the `total` packets in a row, each with the same chance.
///
/// This is systematic sampling in 64-bit fixed point. The random start is at least `total`,
/// which makes up for rounding the fraction down.
pub(super) struct Picker {
    fraction: u64,
    position: u64,
    everything: bool,
}

impl Picker {
    #[inline]
    pub(super) fn new<R: Rng + ?Sized>(wanted: u64, total: u64, rng: &mut R) -> Self {
        let everything = wanted >= total;
        let fraction = if everything {
            0
        } else {
            ((u128::from(wanted) << 64) / u128::from(total)) as u64
        };
        Self {
            fraction,
            position: rng.next_u64().max(total),
            everything,
        }
    }

    /// How many are picked of the next owner's `count`.
    #[inline]
    pub(super) fn pick(&mut self, count: u32) -> u32 {
        let reached = u128::from(self.position) + u128::from(count) * u128::from(self.fraction);
        self.position = reached as u64;
        if self.everything {
            count
        } else {
            (reached >> 64) as u32
        }
    }
}

/// A ring with a row for each step and a column for each owner. Rows not in use are all zero.
///
/// When the ring fills, steps share a row: order is then kept more coarsely, and counts as
/// exactly as ever.
#[derive(Debug, Clone)]
pub(super) struct Fifo {
    cells: Box<[u32]>,
    packets: u32,
    stride: u32,
    turn: u32,
    rows: u8,
    oldest: u8,
    used: u8,
}

impl Fifo {
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        let stride = columns + HEADER;
        Self {
            cells: vec![0; rows * stride].into(),
            packets: 0,
            turn: 0,
            stride: stride as u32,
            rows: rows as u8,
            oldest: 0,
            used: 0,
        }
    }

    pub(super) fn packets(&self) -> u64 {
        self.packets.into()
    }

    pub(super) fn column_total(&self, column: usize) -> u64 {
        self.cells
            .chunks(self.stride as usize)
            .map(|row| u64::from(row[HEADER + column]))
            .sum()
    }

    /// Loads the rows that the next take and push will use.
    #[inline]
    pub(super) fn touch(&self) -> u32 {
        let (oldest, next) = (self.start(0), self.start(self.used));
        let last = self.stride as usize - 1;
        self.cells[oldest] ^ self.cells[self.start(1) + last] ^ self.cells[next + last]
    }

    /// Where the row begins that has `older` rows before it.
    #[inline]
    fn start(&self, older: u8) -> usize {
        let index = self.oldest + older;
        usize::from(if index >= self.rows {
            index - self.rows
        } else {
            index
        }) * self.stride as usize
    }

    #[inline]
    fn row(&mut self, older: u8) -> &mut [u32] {
        let start = self.start(older);
        &mut self.cells[start..][..self.stride as usize]
    }

    /// Adds a step's `counts`, which sum to `total`. Columns past their end get nothing.
    #[inline]
    pub(super) fn push(&mut self, counts: &[u32], total: u32, step: u32) {
        if total == 0 {
            return;
        }
        let stamp = step.wrapping_mul(TICKS_PER_STEP);
        let (packets, half, full) = (self.packets, self.rows / 2, self.used == self.rows);
        self.packets += total;
        if self.used > half {
            let newest = self.row(self.used - 1);
            if full || u64::from(newest[TOTAL]) * u64::from(half) < packets.into() {
                newest[TOTAL] += total;
                let shift = u64::from(stamp.wrapping_sub(newest[STAMP])) * u64::from(total)
                    / u64::from(newest[TOTAL]);
                newest[STAMP] = newest[STAMP].wrapping_add(shift as u32);
                newest[HEADER..]
                    .iter_mut()
                    .zip(counts)
                    .for_each(|(cell, count)| *cell += count);
                return;
            }
        }
        let turn = self.turn;
        let row = self.row(self.used);
        (row[TOTAL], row[STAMP], row[TURN]) = (total, stamp, turn);
        row[HEADER..]
            .iter_mut()
            .zip(counts)
            .for_each(|(cell, count)| *cell += count);
        self.used += 1;
    }

    /// Moves the oldest `wanted` packets, which must be there, into `counts`, taking a row's
    /// owners as evenly mixed.
    #[inline]
    pub(super) fn take_mixed<R: Rng + ?Sized>(
        &mut self,
        wanted: u32,
        counts: &mut [u32],
        rng: &mut R,
    ) {
        let (left, _) = self.take_rows(wanted, counts, 0);
        if left > 0 {
            let (header, cells) = self.row(0).split_at_mut(HEADER);
            let mut picker = Picker::new(left.into(), header[TOTAL].into(), rng);
            header[TOTAL] -= left;
            for (cell, count) in cells.iter_mut().zip(counts) {
                let picked = picker.pick(*cell);
                *cell -= picked;
                *count += picked;
            }
        }
    }

    /// As `take_mixed`, but a row's owners go one after another, in a circle that the next row
    /// pushed enters at the same place. Returns the sum of the packets' ages in steps.
    ///
    /// This keeps each flow's window together from one round trip to the next, as acknowledgments
    /// do. Columns past the end of `counts` must be empty.
    #[inline]
    pub(super) fn take_in_turn(&mut self, wanted: u32, counts: &mut [u32], step: u32) -> f32 {
        if wanted == 0 {
            return 0.0;
        }
        self.turn = self.row(0)[TURN];
        let now = step.wrapping_mul(TICKS_PER_STEP);
        let (mut left, mut ticks) = self.take_rows(wanted, counts, now);
        if left > 0 {
            let (header, cells) = self.row(0).split_at_mut(HEADER);
            ticks += u64::from(now.wrapping_sub(header[STAMP])) * u64::from(left);
            header[TOTAL] -= left;
            let mut column = header[TURN] as usize;
            loop {
                column = if column < counts.len() { column } else { 0 };
                let picked = cells[column].min(left);
                cells[column] -= picked;
                counts[column] += picked;
                left -= picked;
                if left == 0 {
                    break;
                }
                column += 1;
            }
            header[TURN] = column as u32;
        }
        ticks as i64 as f32 / TICKS_PER_STEP as f32
    }

    /// Takes whole rows. Returns how many packets the caller must still take from the next
    /// one, and the sum of the ages in ticks.
    #[inline]
    fn take_rows(&mut self, mut wanted: u32, counts: &mut [u32], now: u32) -> (u32, u64) {
        self.packets -= wanted;
        let mut ticks = 0;
        while wanted > 0 {
            let (header, cells) = self.row(0).split_at_mut(HEADER);
            if header[TOTAL] > wanted {
                break;
            }
            wanted -= header[TOTAL];
            ticks += u64::from(now.wrapping_sub(header[STAMP])) * u64::from(header[TOTAL]);
            cells
                .iter_mut()
                .zip(&mut *counts)
                .for_each(|(cell, count)| *count += std::mem::take(cell));
            self.used -= 1;
            // Starting over when empty keeps a queue that is rarely used in a few cache lines.
            self.oldest = if self.used == 0 || self.oldest + 1 == self.rows {
                0
            } else {
                self.oldest + 1
            };
        }
        (wanted, ticks)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::Stream;

    #[test]
    fn the_picker_takes_exactly_what_is_wanted_and_favors_no_one() {
        let rng = &mut Stream::for_replication(1, 0);
        let counts = [1, 0, 3_000_000_000, 7, 1_000_000_000];
        let total = counts.iter().copied().map(u64::from).sum();
        let mut first = 0;
        for _ in 0..10_000 {
            let wanted = rng.random_range(0..=total);
            let mut picker = Picker::new(wanted, total, rng);
            let picked = counts.map(|count| picker.pick(count));
            assert_eq!(picked.iter().copied().map(u64::from).sum::<u64>(), wanted);
            assert!(
                picked
                    .iter()
                    .zip(counts)
                    .all(|(&picked, count)| picked <= count)
            );
            first += picked[0];
        }
        assert!(first.abs_diff(5000) < 200);
    }

    #[test]
    fn every_column_balances_at_every_step_even_when_rows_merge() {
        let rng = &mut Stream::for_replication(2, 0);
        let (mut fifo, mut held) = (Fifo::new(6, 4), [0; 4]);
        for step in 0..5000 {
            let pushed: [u32; 4] = std::array::from_fn(|_| rng.random_range(0..9));
            fifo.push(&pushed, pushed.iter().sum(), step);
            let (wanted, mut taken) = (rng.random_range(0..36).min(fifo.packets() as u32), [0; 4]);
            if rng.random() {
                fifo.take_mixed(wanted, &mut taken, rng);
            } else {
                fifo.take_in_turn(wanted, &mut taken, step);
            }
            assert_eq!(taken.iter().sum::<u32>(), wanted);
            for column in 0..4 {
                held[column] = held[column] + pushed[column] - taken[column];
                assert_eq!(fifo.column_total(column), held[column].into());
            }
        }
    }
}
