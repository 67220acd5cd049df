//! Sharing the work of one step among threads.

use std::sync::Mutex;
use std::thread;

/// Calls `work` on every item, on a thread for each of `spaces`.
pub(super) fn for_each<T: Send, S: Send>(
    items: impl Iterator<Item = T> + Send,
    spaces: &mut [S],
    work: impl Fn(T, &mut S) + Sync,
) {
    for_each_beside(|| (), items, spaces, work);
}

/// Like [`for_each`], but this thread does `other_work` first. If no thread can be started, it does
/// all the work.
#[inline]
pub(super) fn for_each_beside<T: Send, S: Send, R>(
    other_work: impl FnOnce() -> R,
    items: impl Iterator<Item = T> + Send,
    spaces: &mut [S],
    work: impl Fn(T, &mut S) + Sync,
) -> R {
    let [own, others @ ..] = spaces else {
        return other_work();
    };
    if others.is_empty() {
        let result = other_work();
        items.for_each(|item| work(item, own));
        return result;
    }
    let items = Mutex::new(items);
    let next = || items.lock().ok()?.next();
    let drain = |space: &mut S| std::iter::from_fn(next).for_each(|item| work(item, space));
    thread::scope(|scope| {
        for space in others {
            let _ = thread::Builder::new().spawn_scoped(scope, || drain(space));
        }
        let result = other_work();
        drain(own);
        result
    })
}
