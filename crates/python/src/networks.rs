//! Scenarios, their simulation and sweeps.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyString;
use tss::{Estimate, GroupSummary, LinkSummary, Probe, Series, Summary, Sweep};

use crate::error::{Context, Failure, Outcome, choice};
use crate::values::{Fields, Finding, cautions, columns, fields, set};
use crate::work::{self, Callback, observer};

type Measure<T> = (&'static str, fn(&T) -> Estimate);

const LINK_MEASURES: [Measure<LinkSummary>; 7] = [
    ("utilization", LinkSummary::utilization),
    ("loss_ratio", LinkSummary::loss_ratio),
    ("queueing_delay_s", LinkSummary::queueing_delay_s),
    ("mean_queue", LinkSummary::mean_queue),
    ("std_queue", LinkSummary::std_queue),
    ("mark_ratio", LinkSummary::mark_ratio),
    ("throughput_pps", LinkSummary::throughput_pps),
];

const GROUP_MEASURES: [Measure<GroupSummary>; 5] = [
    ("goodput_pps", GroupSummary::goodput_pps),
    ("loss_ratio", GroupSummary::loss_ratio),
    ("round_trip_s", GroupSummary::round_trip_s),
    ("mean_window", GroupSummary::mean_window),
    (
        "timeouts_per_flow_per_s",
        GroupSummary::timeouts_per_flow_per_s,
    ),
];

/// Whether a quantity is one of links, and its probe.
type Quantity = (bool, fn(String) -> Probe);

const QUANTITIES: [(&str, Quantity); 7] = [
    ("queue", (true, Probe::Queue)),
    ("queueing_delay_s", (true, Probe::QueueingDelay)),
    ("utilization", (true, Probe::Utilization)),
    ("loss_ratio", (true, Probe::LossRatio)),
    ("goodput_pps", (false, Probe::Goodput)),
    ("window", (false, Probe::Window)),
    ("round_trip_s", (false, Probe::RoundTrip)),
];

/// A quantity, and its links or groups if not all are wanted.
type Recorded = (String, Option<Vec<String>>);

/// The default number of intervals in a series.
const INTERVALS: f64 = 1000.0;

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Scenario(tss::Scenario);

#[pymethods]
impl Scenario {
    #[new]
    fn new(py: Python<'_>, json: String) -> Outcome<Self> {
        work::run(py, None, move |_| {
            let mut parser = serde_json::Deserializer::from_str(&json);
            let scenario = serde_path_to_error::deserialize(&mut parser).map_err(|error| {
                // The user has never seen this JSON, so its columns would mean nothing.
                let cause = error.inner();
                let place = format!(" at line {} column {}", cause.line(), cause.column());
                Failure::new(error.to_string().trim_end_matches(&place))
            })?;
            Ok(Self(scenario))
        })
    }
}

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Ensemble {
    scenario: tss::Scenario,
    ensemble: tss::Ensemble,
}

#[pymethods]
impl Ensemble {
    #[new]
    fn new(
        scenario: &Scenario,
        replications: u64,
        warmup: f64,
        duration: Option<f64>,
        step: Option<f64>,
        seed: u64,
        threads: Option<usize>,
    ) -> Outcome<Self> {
        let scenario = match duration {
            Some(seconds) => scenario
                .0
                .to_builder()
                .with_duration(seconds)
                .build()
                .for_argument("duration")?,
            None => scenario.0.clone(),
        };
        let ensemble = tss::Ensemble::new(&scenario)
            .with_replications(replications)
            .with_warmup(warmup)
            .with_seed(seed);
        let ensemble = set(ensemble, step, tss::Ensemble::with_step);
        let ensemble = set(ensemble, threads, tss::Ensemble::with_threads);
        Ok(Self { scenario, ensemble })
    }

    fn simulate<'py>(
        &self,
        py: Python<'py>,
        series: Vec<Recorded>,
        interval: Option<f64>,
        progress: Callback<'_>,
    ) -> Outcome<Fields<'py>> {
        let mut ensemble = self.ensemble.clone();
        if !series.is_empty() {
            let interval = interval.unwrap_or(self.scenario.duration_s() / INTERVALS);
            ensemble = ensemble.with_series(interval, self.probes(series)?);
        }
        let summary = work::run(py, progress, move |watch| {
            Ok(ensemble.run_with_progress(observer!(watch))?)
        })?;
        let (links, groups) = (summary.links(), summary.groups());
        let link_table = columns!(py, links, |link| name: link.name());
        add_measures(&link_table, links.iter(), &LINK_MEASURES)?;
        let group_table = columns!(py, groups, |group| name: group.name());
        add_measures(&group_table, groups.iter(), &GROUP_MEASURES)?;
        let stacks = groups.iter().map(|group| group.stack().unwrap_or_default());
        group_table.set_item("stack", Vec::from_iter(stacks))?;
        Ok(fields!(py,
            links: link_table,
            flows: group_table,
            transfers: transfers(py, groups)?,
            series: series_table(py, &summary)?,
            replications: summary.replications(),
            step_s: summary.step_s(),
            findings: cautions(summary.warnings()),
        ))
    }

    fn sweep<'py>(
        &self,
        py: Python<'py>,
        link: Option<String>,
        buffers: Option<Vec<usize>>,
        targets: (Option<f64>, Option<f64>, Option<f64>),
        progress: Callback<'_>,
    ) -> Outcome<Fields<'py>> {
        let (utilization, loss, delay) = targets;
        let link = match (link, self.scenario.links()) {
            (Some(link), _) => link,
            (None, [only]) => only.name(),
            (None, links) => {
                let (count, first) = (links.len(), links.first().map(tss::Link::name));
                let first = first.unwrap_or_default();
                let problem =
                    format!("the scenario has {count} links; name one, as in link={first:?}");
                return Err(Failure::new(problem));
            }
        };
        let sweep = set(
            Sweep::new(&self.ensemble, &link),
            buffers,
            Sweep::with_buffers,
        );
        let sweep = set(sweep, utilization, Sweep::with_utilization);
        let sweep = set(sweep, loss, Sweep::with_loss_ratio);
        let sweep = set(sweep, delay, Sweep::with_delay);
        let curve = work::run(py, progress, move |watch| {
            Ok(sweep.run_with_progress(observer!(watch))?)
        })?;

        let (points, smallest) = (curve.points(), curve.smallest());
        let table = columns!(py, points, |point| buffer_packets: point.buffer_packets());
        add_measures(
            &table,
            points.iter().map(|point| point.link()),
            &LINK_MEASURES,
        )?;
        let is_unmet = smallest.is_none() && utilization.or(loss).or(delay).is_some();
        let unmet = points.last().filter(|_| is_unmet).map(|last| {
            let most = last.buffer_packets();
            format!("no buffer of up to {most} packets meets all the targets")
        });
        let findings: Vec<Finding> = [cautions(curve.warnings()), cautions(unmet)].concat();
        Ok(fields!(py,
            link: link,
            buffer_packets: smallest.map(|point| point.buffer_packets()),
            bandwidth_delay_product_packets: curve.bandwidth_delay_product(),
            points: table,
            findings: findings,
        ))
    }
}

impl Ensemble {
    fn probes(&self, series: Vec<Recorded>) -> Outcome<Vec<Probe>> {
        let mut probes = Vec::new();
        for (quantity, names) in series {
            let (is_of_links, probe) = choice("series", &quantity, &QUANTITIES)?;
            let names = names.unwrap_or_else(|| match is_of_links {
                true => self.scenario.links().iter().map(tss::Link::name).collect(),
                false => self
                    .scenario
                    .groups()
                    .iter()
                    .map(|group| group.name().into())
                    .collect(),
            });
            probes.extend(names.into_iter().map(probe));
        }
        Ok(probes)
    }
}

/// Adds a column of means and one of intervals for each measure.
fn add_measures<'a, T: 'a>(
    table: &Fields<'_>,
    items: impl Iterator<Item = &'a T> + Clone,
    measures: &[Measure<T>],
) -> PyResult<()> {
    for (name, measure) in measures {
        let estimates = items.clone().map(measure);
        let (means, intervals): (Vec<_>, Vec<_>) =
            estimates.map(|it| (it.mean(), it.ci95())).unzip();
        table.set_item(name, means)?;
        table.set_item(format!("{name}_ci95"), intervals)?;
    }
    Ok(())
}

fn transfers<'py>(py: Python<'py>, groups: &[GroupSummary]) -> PyResult<Fields<'py>> {
    let rows = Vec::from_iter(groups.iter().filter_map(|group| {
        let transfers = group.transfers()?;
        let completed = transfers.completed();
        Some((
            group.name(),
            completed,
            (completed > 0).then_some(transfers),
        ))
    }));
    let time = |transfers: &Option<tss::TransferSummary<'_>>| {
        Some(transfers.as_ref()?.completion_time_s())
    };
    let quantile = |transfers: &Option<tss::TransferSummary<'_>>, rank| {
        transfers.as_ref()?.quantile(rank).ok()
    };
    Ok(columns!(py, rows, |row|
        name: row.0,
        completed: row.1,
        completion_time_s: time(&row.2).map(|time| time.mean()),
        completion_time_s_ci95: time(&row.2).map(|time| time.ci95()),
        p50_s: quantile(&row.2, 0.5),
        p90_s: quantile(&row.2, 0.9),
        p99_s: quantile(&row.2, 0.99),
    ))
}

/// A row for each series and time.
fn series_table<'py>(py: Python<'py>, summary: &Summary) -> Outcome<Fields<'py>> {
    let (recorded, times) = (summary.series(), summary.times_s());
    let column = |values: &dyn Fn(&Series) -> Result<Vec<f64>, tss::Error>| {
        let parts = recorded.iter().map(values).collect::<Result<Vec<_>, _>>()?;
        Ok::<_, Failure>(parts.concat().into_pyarray(py))
    };
    let labels = |label: fn(&Probe) -> &str| {
        let texts = recorded
            .iter()
            .map(|series| PyString::new(py, label(series.probe())));
        Vec::from_iter(texts.flat_map(|text| std::iter::repeat_n(text, times.len())))
    };
    // One replication has no spread, which is not a spread of zero.
    let spread = |series: &Series| match summary.replications() {
        1 => vec![f64::NAN; times.len()],
        _ => series.ci95(),
    };
    Ok(fields!(py,
        time_s: column(&|_| Ok(times.to_vec()))?,
        name: labels(Probe::subject),
        quantity: labels(|probe| probe.quantity()),
        mean: column(&|series| Ok(series.mean()))?,
        ci95: column(&|series| Ok(spread(series)))?,
        p05: column(&|series| series.quantile(0.05))?,
        p50: column(&|series| series.quantile(0.5))?,
        p95: column(&|series| series.quantile(0.95))?,
    ))
}
