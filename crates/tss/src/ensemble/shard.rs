//! A share of an ensemble's replications, to be merged with the other shares.

use std::ops::Range;

use super::Summary;
use super::totals::{Run, Totals};
use crate::{Error, MAX_REPLICATIONS, check};

const VERSION: u32 = 1;

/// The statistics of one share of an ensemble, from
/// [`Ensemble::run_shard`](crate::Ensemble::run_shard).
///
/// With the `serde` feature it can be stored. The form carries a version and is checked when read.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Stored")
)]
pub struct Shard(Stored);

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields, expecting = "a shard")
)]
struct Stored {
    #[cfg_attr(
        feature = "serde",
        serde(deserialize_with = "crate::version::only::<VERSION, _>")
    )]
    version: u32,
    index: u64,
    count: u64,
    /// Another release may draw other numbers from the same seed.
    release: String,
    /// A hash of the scenario.
    scenario: String,
    run: Run,
    totals: Totals,
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Shard {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let Stored { index, count, .. } = stored;
        if !stored
            .totals
            .is_consistent(&stored.run, share(index, count, stored.run.replications)?)
        {
            return Err(Error::DamagedShard { index, count });
        }
        Ok(Self(stored))
    }
}

/// The replications of shard `index` of `count`.
pub(super) fn share(index: u64, count: u64, replications: u64) -> Result<Range<u64>, Error> {
    check::positive("replications", replications as f64)?;
    check::at_most("replications", replications as f64, MAX_REPLICATIONS as f64)?;
    check::at_most(
        "the number of shards",
        count as f64,
        MAX_REPLICATIONS as f64,
    )?;
    if !(1..=count).contains(&index) {
        return Err(Error::NoSuchShard { index, count });
    }
    Ok(replications * (index - 1) / count..replications * index / count)
}

impl Shard {
    pub(super) fn new(
        index: u64,
        count: u64,
        scenario_hash: u64,
        run: Run,
        totals: Totals,
    ) -> Self {
        let (release, scenario) = (
            env!("CARGO_PKG_VERSION").into(),
            format!("{scenario_hash:016x}"),
        );
        Self(Stored {
            version: VERSION,
            index,
            count,
            release,
            scenario,
            run,
            totals,
        })
    }

    /// Its number, from 1 to `count`.
    pub fn index(&self) -> u64 {
        self.0.index
    }

    /// The number of shards in its run.
    pub fn count(&self) -> u64 {
        self.0.count
    }

    /// The replications that it holds.
    pub fn replications(&self) -> Range<u64> {
        share(self.0.index, self.0.count, self.0.run.replications).unwrap_or(0..0)
    }

    /// The first thing that shows `other` to be from another run.
    fn difference(&self, other: &Self) -> Option<&'static str> {
        let (a, b) = (&self.0, &other.0);
        // A JSON reader may be a unit in the last place out.
        let close = |x: f64, y: f64| (x - y).abs() <= 1e-12 * x.abs();
        let same_times = a.run.times_s.len() == b.run.times_s.len()
            && a.run
                .times_s
                .iter()
                .zip(&b.run.times_s)
                .all(|(&x, &y)| close(x, y));
        let same_names = (&a.run.links, &a.run.groups, &a.run.transfer_groups)
            == (&b.run.links, &b.run.groups, &b.run.transfer_groups);
        let checks = [
            ("release", a.release == b.release),
            ("scenario", a.scenario == b.scenario && same_names),
            ("number of shards", a.count == b.count),
            ("seed", a.run.seed == b.run.seed),
            (
                "number of replications",
                a.run.replications == b.run.replications,
            ),
            ("kernel", a.run.kernel == b.run.kernel),
            ("step", close(a.run.step_s, b.run.step_s)),
            (
                "measuring window",
                close(a.run.window_s.0, b.run.window_s.0)
                    && close(a.run.window_s.1, b.run.window_s.1),
            ),
            (
                "choice of series",
                a.run.probes == b.run.probes && same_times,
            ),
            (
                "choice of sample paths",
                a.run.sample_paths == b.run.sample_paths,
            ),
        ];
        checks
            .into_iter()
            .find(|check| !check.1)
            .map(|check| check.0)
    }
}

impl Summary {
    /// Combines all the shards of a run, in any order, into what one machine would have found.
    ///
    /// Means and intervals agree with that to rounding; quantiles and sample paths exactly.
    ///
    /// # Errors
    ///
    /// If there are no shards, or one is missing, repeated or from another run.
    pub fn merge(shards: impl IntoIterator<Item = Shard>) -> Result<Self, Error> {
        let shards: Vec<Shard> = shards.into_iter().collect();
        let usual = majority(&shards).ok_or(Error::Empty {
            what: "the list of shards",
        })?;
        for (position, shard) in shards.iter().enumerate() {
            if let Some(differs) = usual.difference(shard) {
                return Err(Error::ForeignShard {
                    index: shard.index(),
                    count: shard.count(),
                    position,
                    differs,
                });
            }
        }

        let count = usual.count();
        let run = usual.0.run.clone();
        let mut shards: Vec<_> = shards.into_iter().enumerate().collect();
        shards.sort_by_key(|(_, shard)| shard.index());
        if let Some(pair) = shards
            .windows(2)
            .find(|pair| pair[0].1.index() == pair[1].1.index())
        {
            return Err(Error::RepeatedShard {
                index: pair[1].1.index(),
                count,
                position: pair[1].0,
            });
        }
        let present = shards
            .iter()
            .zip(1..)
            .take_while(|((_, shard), index)| shard.index() == *index)
            .count() as u64;
        if present < count {
            return Err(Error::MissingShard {
                index: present + 1,
                count,
            });
        }
        let mut totals = Totals::new(&run);
        shards
            .into_iter()
            .for_each(|(_, shard)| totals.merge(shard.0.totals));
        Ok(Self::new(run, totals))
    }
}

/// A shard of the run that most belong to (Boyer and Moore's vote), so that an error names the
/// foreign shard even if it comes first.
fn majority(shards: &[Shard]) -> Option<&Shard> {
    let (mut leader, mut lead) = (shards.first()?, 0);
    for shard in shards {
        if lead == 0 {
            leader = shard;
        }
        lead += if leader.difference(shard).is_none() {
            1
        } else {
            -1
        };
    }
    Some(leader)
}
