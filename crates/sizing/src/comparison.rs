//! The answers of two models of a trace, to set beside its replay.

use traces::Trace;

use crate::question::Given;
use crate::threads::join;
use crate::{Error, Link, Model, Point, Question};

/// Answers that differ by more than this factor disagree.
const DISAGREEMENT: f64 = 2.0;

struct Kind {
    name: &'static str,
    fit: fn(&Trace, Question) -> Result<Model, Error>,
    /// Why it may ask for much less than the replay, and why for much more.
    too_hopeful: &'static str,
    too_cautious: &'static str,
}

const KINDS: [Kind; 2] = [
    Kind {
        name: "renewal",
        fit: Model::renewal,
        too_hopeful: "it takes gaps as independent, and this traffic comes in bursts",
        too_cautious: "this traffic is more regular than independent gaps",
    },
    Kind {
        name: "modulated",
        fit: Model::modulated,
        too_hopeful: "the trace has bursts that its regimes do not capture",
        too_cautious: "it allows for longer bursts than this trace holds",
    },
];

/// What the [renewal](Model::renewal) and the [modulated](Model::modulated) model answer to a
/// question, and why they may disagree with the replay.
///
/// ```
/// use sizing::{Comparison, Question};
///
/// # // Fifty packets of 1,000 bytes within 5 ms, ten times a second.
/// # let time = |n: u32| f64::from(n / 50) * 0.1 + f64::from(n % 50) * 1e-4;
/// # let table: String = (0..2000).map(|n| format!("{:.4} 1000\n", time(n))).collect();
/// # let file = table.as_bytes();
/// let traffic = traces::read(file)?.repair()?; // bursts of 50 packets, evenly spaced
/// let question = Question::buffer("16Mbps".parse()?, 1e-6)?;
/// let replay = &sizing::size(&traffic, question)?.streams[0];
/// let comparison = Comparison::new(traffic.streams()[0].trace(), question);
/// let notes = comparison.notes(&replay.recommended);
/// assert!(notes[0].starts_with("The renewal model is far too cautious"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Comparison {
    given: Given,
    /// For each kind, the model if it could be fitted, and its answer.
    solved: [(Option<Model>, Result<Point, Error>); 2],
}

impl Comparison {
    /// Fits and solves both models. One that fails gets a [note](Self::notes).
    pub fn new(trace: &Trace, question: Question) -> Self {
        let solve = |kind: &Kind| {
            let model = (kind.fit)(trace, question);
            let answer = model.as_ref().map_err(Clone::clone).and_then(Model::answer);
            (model.ok(), answer)
        };
        Self {
            given: question.given,
            solved: join(|| solve(&KINDS[0]), || solve(&KINDS[1])).into(),
        }
    }

    /// The [losses](Model::losses) at these capacities of each model that has them, by name.
    pub fn losses(&self, link: Link, capacities: &[usize]) -> Vec<(&'static str, Vec<f64>)> {
        let losses = |(kind, (model, _)): (&Kind, &(Option<Model>, _))| {
            Some((kind.name, model.as_ref()?.losses(link, capacities).ok()?))
        };
        KINDS.iter().zip(&self.solved).filter_map(losses).collect()
    }

    /// Each model's name, and its answer if it has one.
    pub fn answers(&self) -> impl Iterator<Item = (&'static str, Option<Point>)> {
        let solved = KINDS.iter().zip(&self.solved);
        solved.map(|(kind, (_, answer))| (kind.name, answer.as_ref().ok().copied()))
    }

    /// A sentence for each model that has no answer or is more than a factor of two from
    /// `expected`, and for each [shortfall](Model::shortfalls) of the models that answered.
    pub fn notes(&self, expected: &Point) -> Vec<String> {
        let expected = self.given.sought(expected);
        let (mut notes, mut shortfalls) = (Vec::new(), Vec::new());
        for (kind, (model, answer)) in KINDS.iter().zip(&self.solved) {
            let verdict = match answer.as_ref().map(|point| self.given.sought(point)) {
                Err(Error::NotForModels) => None,
                Err(error) => Some(format!("has no answer: {error}")),
                Ok(need) if need < expected / DISAGREEMENT => {
                    Some(format!("is far too hopeful: {}", kind.too_hopeful))
                }
                Ok(need) if expected > 0.0 && need > expected * DISAGREEMENT => {
                    Some(format!("is far too cautious: {}", kind.too_cautious))
                }
                Ok(_) => None,
            };
            notes.extend(verdict.map(|verdict| format!("The {} model {verdict}.", kind.name)));
            if let (Some(model), Ok(_)) = (model, answer) {
                shortfalls.extend(model.shortfalls().iter().map(ToString::to_string));
            }
        }
        for shortfall in shortfalls {
            if !notes.contains(&shortfall) {
                notes.push(shortfall);
            }
        }
        notes
    }
}
