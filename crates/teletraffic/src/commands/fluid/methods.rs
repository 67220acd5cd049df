//! The two ways to estimate, each of which fills the report and returns the curve.

use fbm::{Bridge, BufferOutcome, Ensemble, GeneratorKind, Queue, Warning};

use super::{Args, Generator, Point, add_estimate, blame};
use crate::error::Error;
use crate::output::{ProgressBar, Report};

pub(super) fn bridge(
    queue: Queue,
    args: &Args,
    report: &mut Report,
    warnings: &mut Vec<String>,
) -> Result<Vec<Point>, Error> {
    let estimate = |buffer: f64, paths: Option<u64>| {
        let mut plan = Bridge::new(queue, buffer)?
            .with_seed(args.seed.get())
            .with_threads(args.threads.get());
        plan = paths.into_iter().fold(plan, Bridge::with_paths);
        plan = args.steps.into_iter().fold(plan, Bridge::with_steps);
        let bar = ProgressBar::new("paths");
        let overflow = plan.run_with_progress(|done| bar.update(done.completed(), done.total()))?;
        Ok((
            plan,
            Point {
                buffer,
                overflow,
                loss: None,
            },
        ))
    };
    let (plan, last) = estimate(args.buffer, args.paths).map_err(blame)?;
    warnings.extend(plan.warnings().iter().map(with_remedy));
    add_estimate(
        report,
        "overflow_probability",
        "Overflow probability",
        last.overflow,
    );
    report
        .value("method", "Method", "bridge", "")
        .value("paths", "Paths", plan.paths(), "")
        .value(
            "steps",
            "Horizon",
            Some(plan.horizon()).filter(|steps| steps.is_finite()),
            "steps",
        );

    // Each buffer is a run of its own, and a curve needs less precision than the answer.
    let fewer = plan.paths().min((plan.paths() / 10).max(1000));
    let smaller = args
        .smaller_buffers()
        .map(|buffer| Ok(estimate(buffer, Some(fewer))?.1));
    smaller
        .chain([Ok(last)])
        .collect::<Result<_, _>>()
        .map_err(blame)
}

pub(super) fn crude(
    queue: Queue,
    args: &Args,
    report: &mut Report,
    warnings: &mut Vec<String>,
) -> Result<Vec<Point>, Error> {
    let buffers: Vec<f64> = args.smaller_buffers().chain([args.buffer]).collect();
    let (generator, name) = match args.generator {
        Generator::Exact => (GeneratorKind::CirculantEmbedding, "exact"),
        Generator::Rmd => (GeneratorKind::MidpointDisplacement, "rmd"),
    };
    let mut plan = Ensemble::new(queue, &buffers)
        .map_err(blame)?
        .with_generator(generator)
        .with_seed(args.seed.get())
        .with_threads(args.threads.get());
    plan = args.paths.into_iter().fold(plan, Ensemble::with_paths);
    plan = args.steps.into_iter().fold(plan, Ensemble::with_steps);
    plan = args.warmup.into_iter().fold(plan, Ensemble::with_warmup);
    let bar = ProgressBar::new("paths");
    let outcomes = plan
        .run_with_progress(|done| bar.update(done.completed(), done.total()))
        .map_err(blame)?;
    drop(bar);

    let last = outcomes[outcomes.len() - 1];
    warnings.extend(plan.warnings(&last).iter().map(with_remedy));
    add_estimate(
        report,
        "overflow_probability",
        "Overflow probability",
        last.overflow_probability(),
    );
    add_estimate(
        report,
        "loss_probability",
        "Loss probability",
        last.loss_probability(),
    );
    report
        .value("method", "Method", "crude", "")
        .value("generator", "Generator", name, "")
        .value("paths", "Paths", plan.paths(), "")
        .json("paths_with_overflow", last.paths_with_overflow())
        .json("paths_with_loss", last.paths_with_loss())
        .value("steps", "Path length", plan.steps(), "steps")
        .value("warmup", "Warm-up", plan.warmup(), "steps");
    let point = |outcome: &BufferOutcome| Point {
        buffer: outcome.buffer(),
        overflow: outcome.overflow_probability(),
        loss: Some(outcome.loss_probability()),
    };
    Ok(outcomes.iter().map(point).collect())
}

fn with_remedy(warning: &Warning) -> String {
    let remedy = match *warning {
        Warning::ShortHorizon { .. } => "leave --steps out",
        // The warm-up is a quarter of the path.
        Warning::ShortWarmup { needed, .. } if 4.0 * needed <= fbm::MAX_STEPS as f64 => {
            "raise --steps and the warm-up, or use --method bridge"
        }
        Warning::FewOverflows { .. } => "raise --paths or use --method bridge",
        Warning::FewLosses { .. } => "raise --paths",
        Warning::BiasedGenerator => "use --generator exact",
        _ => "use --method bridge",
    };
    format!("{warning}; {remedy}")
}
