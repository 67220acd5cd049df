//! Crosses n levels in about log n steps, by the binary digits of n.

use std::sync::{Arc, OnceLock};

use crate::MAX_CAPACITY;

/// Descriptions of 1, 2, 4, … levels, each made from the one before when it is first needed. Clones
/// share them.
#[derive(Debug)]
pub(crate) struct Doublings<T>(Arc<[OnceLock<Box<T>>; MAX_CAPACITY.ilog2() as usize + 1]>);

impl<T> Default for Doublings<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T> Clone for Doublings<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> Doublings<T> {
    /// Those that add up to `levels`, the smallest first, each with the binary logarithm of its
    /// levels.
    pub fn covering<'a>(
        &'a self,
        levels: usize,
        first: &'a impl Fn() -> T,
        doubled: &'a impl Fn(&T) -> T,
    ) -> impl Iterator<Item = (usize, &'a T)> {
        let mut half: Option<&T> = None;
        (0..(usize::BITS - levels.leading_zeros()) as usize).filter_map(move |power| {
            let whole = self.0[power].get_or_init(|| Box::new(half.map_or_else(first, doubled)));
            half = Some(whole);
            (levels >> power & 1 == 1).then_some((power, &**whole))
        })
    }

    /// All that have been made so far, the smallest first.
    pub fn made(&self) -> Vec<&T> {
        let slots = self.0.iter();
        slots
            .map_while(|slot| slot.get().map(Box::as_ref))
            .collect()
    }
}
