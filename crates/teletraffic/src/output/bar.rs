//! A progress bar on standard error, shown on a terminal only.

use std::ops::ControlFlow;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// An observer for any library, which shows a bar until the call returns:
/// `queue.solve_with_progress(progress!("levels"))`.
macro_rules! progress {
    ($things:expr) => {{
        let bar = $crate::output::bar($things);
        move |progress| bar(progress.completed(), progress.total())
    }};
}
pub(crate) use progress;

/// A bar that counts `things`, a plural noun, and clears itself when dropped. Each call with the
/// completed and the total count moves it, and tells the library to go on.
pub fn bar(things: &'static str) -> impl Fn(u64, u64) -> ControlFlow<()> {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left");
    let bar = ProgressBar::no_length().with_style(style.expect("the template is valid"));
    let bar = (bar.with_message(things)).with_finish(ProgressFinish::AndClear);
    // Updating even a hidden bar would slow down the solver of a small queue.
    let is_shown = !bar.is_hidden();
    move |completed, total| {
        if is_shown {
            bar.update(|state| {
                state.set_len(total);
                state.set_pos(completed);
            });
        }
        ControlFlow::Continue(())
    }
}
