//! The steps that both likelihood searches share. EM finds only a local maximum, so each runs many
//! candidates, drops the worse ones round by round, and improves the few that are left.

/// Candidates whose log-likelihoods are this close have found the same maximum.
const SAME_MAXIMUM: f64 = 1e-8;

/// A smaller gain in log-likelihood per sample is not worth another round of improvement.
const WORTHWHILE: f64 = 1e-6;

pub(super) trait Candidate {
    fn log_likelihood(&self) -> f64;
}

/// Sorts the likeliest first.
pub(super) fn rank(candidates: &mut [impl Candidate]) {
    candidates.sort_by(|a, b| b.log_likelihood().total_cmp(&a.log_likelihood()));
}

/// Drops duplicates, and then the less likely half as long as `fewest` remain.
pub(super) fn keep_better_half(candidates: &mut Vec<impl Candidate>, fewest: usize) {
    rank(candidates);
    candidates.dedup_by(|a, b| (a.log_likelihood() - b.log_likelihood()).abs() < SAME_MAXIMUM);
    candidates.truncate((candidates.len() / 2).max(fewest));
}

/// Replaces each finalist by its best neighbor for as long as that is likelier, and ranks them.
///
/// A finalist also stops at a maximum whose neighbors have been tried already.
pub(super) fn improve<C: Candidate>(
    finalists: &mut [C],
    has_work_left: impl Fn() -> bool,
    best_neighbor: impl Fn(&mut C) -> Option<C>,
) {
    let mut tried: Vec<f64> = Vec::new();
    for best in finalists.iter_mut() {
        while has_work_left()
            && (tried.iter()).all(|seen| (seen - best.log_likelihood()).abs() > WORTHWHILE)
        {
            tried.push(best.log_likelihood());
            if let Some(neighbor) = best_neighbor(best)
                && neighbor.log_likelihood() > best.log_likelihood()
            {
                *best = neighbor;
            }
        }
    }
    rank(finalists);
}
