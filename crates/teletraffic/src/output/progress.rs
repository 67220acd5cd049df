//! A progress bar on standard error, shown on a terminal only.

use std::ops::ControlFlow;

use indicatif::{ProgressFinish, ProgressStyle};

/// A bar that clears itself when dropped.
///
/// ```text
/// let bar = ProgressBar::new("replications");
/// let result = ensemble.run_with_progress(|progress| bar.update(progress.completed(), progress.total()));
/// drop(bar);
/// ```
#[derive(Debug)]
pub struct ProgressBar(Option<indicatif::ProgressBar>);

impl ProgressBar {
    /// A bar that counts `things`, a plural noun.
    pub fn new(things: &'static str) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = indicatif::ProgressBar::no_length()
            .with_style(style)
            .with_message(things);
        // A hidden bar would still cost more than a level of a small queue.
        Self((!bar.is_hidden()).then(|| bar.with_finish(ProgressFinish::AndClear)))
    }

    /// Moves the bar, and tells the library to go on.
    pub fn update(&self, completed: u64, total: u64) -> ControlFlow<()> {
        if let Some(bar) = &self.0 {
            bar.update(|state| {
                state.set_len(total);
                state.set_pos(completed);
            });
        }
        ControlFlow::Continue(())
    }
}
