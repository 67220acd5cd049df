//! Phase-type distributions and arrival processes.

use std::sync::Arc;

use fbm::ChaCha8Rng;
use numpy::{IntoPyArray, ToPyArray};
use phasetype::rand::{RngExt, SeedableRng};
use phasetype::{ArrivalProcess, GeneralPhaseType, PhaseType};
use pyo3::prelude::*;

use crate::error::{Failure, Outcome, choice};
use crate::values::{Array, Floats, owned, room_for};
use crate::work;

type Matrix = Vec<Vec<f64>>;
type Function = fn(&GeneralPhaseType, f64) -> Result<f64, phasetype::Error>;

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Distribution(pub Arc<GeneralPhaseType>);

impl Distribution {
    fn of(built: Result<impl Into<GeneralPhaseType>, phasetype::Error>) -> Outcome<Self> {
        Ok(Self(Arc::new(built?.into())))
    }
}

#[pymethods]
impl Distribution {
    #[staticmethod]
    fn from_matrix(py: Python<'_>, initial: Vec<f64>, generator: Matrix) -> Outcome<Self> {
        work::run(py, None, move |_| {
            Self::of(GeneralPhaseType::new(&initial, &generator))
        })
    }

    #[staticmethod]
    fn erlang(phases: usize, mean: f64) -> Outcome<Self> {
        Self::of(PhaseType::erlang(phases, mean))
    }

    #[staticmethod]
    fn hyperexponential(probabilities: Vec<f64>, rates: Vec<f64>) -> Outcome<Self> {
        Self::of(PhaseType::hyperexponential(&probabilities, &rates))
    }

    #[staticmethod]
    fn from_mean_scv(mean: f64, scv: f64) -> Outcome<Self> {
        Self::of(PhaseType::from_mean_scv(mean, scv))
    }

    #[staticmethod]
    fn from_moments(moments: Vec<f64>) -> Outcome<Self> {
        Self::of(match moments[..] {
            [first, second] => PhaseType::from_two_moments([first, second]),
            [first, second, third] => PhaseType::from_moments([first, second, third]),
            _ => return Err(Failure::new("moments: give two or three raw moments")),
        })
    }

    fn initial<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.0.initial().to_pyarray(py)
    }

    fn generator(&self) -> Matrix {
        self.0.generator()
    }

    fn phases(&self) -> usize {
        self.0.phases()
    }

    fn mean(&self) -> f64 {
        self.0.mean()
    }

    fn scv(&self) -> f64 {
        self.0.scv()
    }

    fn skewness(&self) -> f64 {
        self.0.skewness()
    }

    fn moment(&self, order: u32) -> Outcome<f64> {
        Ok(self.0.moment(order)?)
    }

    fn evaluate<'py>(&self, function: &str, at: Floats<'py>) -> Outcome<Array<'py>> {
        let functions: [(_, Function); 4] = [
            ("pdf", GeneralPhaseType::pdf),
            ("cdf", GeneralPhaseType::cdf),
            ("survival", GeneralPhaseType::survival),
            ("quantile", GeneralPhaseType::quantile),
        ];
        let (function, law) = (choice("function", function, &functions)?, self.0.clone());
        let values = work::map(at.py(), None, owned(&at), move |x| Ok(function(&law, x)?))?;
        Ok(values.into_pyarray(at.py()))
    }

    fn sample<'py>(&self, py: Python<'py>, count: usize, seed: u64) -> Outcome<Array<'py>> {
        let (law, mut values) = (self.0.clone(), room_for(Some(count))?);
        let values = work::run(py, None, move |watch| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let going = (0..count).take_while(|_| watch.report(0, 0).is_continue());
            values.extend(going.map(|_| rng.sample(&*law)));
            Ok(values)
        })?;
        Ok(values.into_pyarray(py))
    }
}

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Process(pub ArrivalProcess);

#[pymethods]
impl Process {
    #[staticmethod]
    fn from_matrices(py: Python<'_>, hidden: Matrix, arrivals: Matrix) -> Outcome<Self> {
        work::run(py, None, move |_| {
            Ok(Self(ArrivalProcess::new(&hidden, &arrivals)?))
        })
    }

    #[staticmethod]
    fn mmpp(py: Python<'_>, generator: Matrix, rates: Vec<f64>) -> Outcome<Self> {
        work::run(py, None, move |_| {
            Ok(Self(ArrivalProcess::mmpp(&generator, &rates)?))
        })
    }

    fn matrices(&self) -> (Matrix, Matrix) {
        self.0.matrices()
    }

    fn phases(&self) -> usize {
        self.0.phases()
    }

    fn rate(&self) -> f64 {
        self.0.rate()
    }
}
