//! The models that are shown beside a replay.

use sizing::{Model, Point, Question};
use traces::Trace;

/// Answers that differ by more than this factor disagree.
const DISAGREEMENT: f64 = 2.0;

/// Each model's name, and what it means when it asks for much less, or much more, than the replay.
const MODELS: [[&str; 3]; 2] = [
    [
        "renewal",
        "The renewal model is far too hopeful: it takes gaps as independent, and this traffic comes in bursts.",
        "The renewal model is far too cautious: this traffic is more regular than independent gaps.",
    ],
    [
        "modulated",
        "The modulated model is far too hopeful: the trace has bursts that its regimes do not capture.",
        "The modulated model is far too cautious: it allows for longer bursts than this trace holds.",
    ],
];

pub(super) struct Comparison {
    models: [Option<Model>; 2],
    answers: [Result<Point, sizing::Error>; 2],
    pub hurst: Option<fbm::Fit>,
}

impl Comparison {
    pub fn new(trace: &Trace, question: Question) -> Self {
        let solve = |fit: fn(&Trace, Question) -> _| match fit(trace, question) {
            Ok(model) => (Model::answer(&model), Some(model)),
            Err(error) => (Err(error), None),
        };
        let ((renewal, hurst), modulated) = rayon::join(
            || (solve(Model::renewal), sizing::hurst(trace)),
            || solve(Model::modulated),
        );
        Self {
            models: [renewal.1, modulated.1],
            answers: [renewal.0, modulated.0],
            hurst,
        }
    }

    pub fn models(&self) -> impl Iterator<Item = (&'static str, &Model)> {
        MODELS
            .iter()
            .zip(&self.models)
            .filter_map(|(words, model)| Some((words[0], model.as_ref()?)))
    }

    pub fn answers(&self) -> impl Iterator<Item = (&'static str, Option<Point>)> {
        MODELS
            .iter()
            .zip(&self.answers)
            .map(|(words, answer)| (words[0], answer.clone().ok()))
    }

    /// A line for each model that has no answer or whose `need` is far from the expected one, and
    /// for what the models leave out.
    pub fn notes(&self, expected: f64, need: impl Fn(&Point) -> f64) -> Vec<String> {
        let note = |([name, below, above], answer): (&[&str; 3], &Result<Point, _>)| match answer {
            Err(sizing::Error::NotForModels) => None,
            Err(error) => Some(format!("The {name} model has no answer: {error}.")),
            Ok(_) if expected == 0.0 => None,
            Ok(point) if need(point) < expected / DISAGREEMENT => Some((*below).to_owned()),
            Ok(point) => (need(point) > expected * DISAGREEMENT).then(|| (*above).to_owned()),
        };
        let mut notes: Vec<String> = MODELS.iter().zip(&self.answers).filter_map(note).collect();
        let answered = self
            .models
            .iter()
            .zip(&self.answers)
            .filter(|(_, answer)| answer.is_ok());
        for shortfall in answered.flat_map(|(model, _)| model.iter().flat_map(Model::shortfalls)) {
            if !notes.contains(&shortfall.to_string()) {
                notes.push(shortfall.to_string());
            }
        }
        notes
    }
}
