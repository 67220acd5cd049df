//! `reference.json` holds Euler inversions with 401 terms at 220 digits, rounded to 1e-13.

use diffusion::laplace::{Euler, Stehfest};
use diffusion::{Queue, Solution};
use serde_json::Value;

struct Reference(Value);

impl Reference {
    fn all() -> Vec<Self> {
        let cases: Vec<Value> = serde_json::from_str(include_str!("reference.json")).unwrap();
        cases.into_iter().map(Self).collect()
    }

    fn number(&self, key: &str) -> f64 {
        self.0[key].as_f64().unwrap()
    }

    fn queue(&self) -> Queue {
        let [arrivals, arrival_scv, services, service_scv, capacity] = [
            "arrival_rate",
            "arrival_scv",
            "service_rate",
            "service_scv",
            "capacity",
        ]
        .map(|key| self.number(key));
        Queue::new(
            arrivals,
            arrival_scv,
            services,
            service_scv,
            capacity as usize,
        )
        .unwrap()
    }

    fn peclet(&self) -> f64 {
        let queue = self.queue();
        let variance =
            queue.arrival_rate() * queue.arrival_scv() + queue.service_rate() * queue.service_scv();
        (queue.arrival_rate() - queue.service_rate()).abs()
            * (self.number("time") / variance).sqrt()
    }

    fn solve(&self, queue: &Queue) -> Solution {
        queue
            .solve(self.number("initial"), self.number("time"))
            .unwrap()
    }

    fn largest_error(&self, solution: &Solution) -> f64 {
        let expected = &self.0["expected"];
        let mut pairs = vec![
            (solution.empty_probability(), &expected["empty_probability"]),
            (solution.full_probability(), &expected["full_probability"]),
        ];
        for (i, x) in self.0["at"].as_array().unwrap().iter().enumerate() {
            pairs.push((
                solution.cdf(x.as_f64().unwrap()).unwrap(),
                &expected["cdf"][i],
            ));
        }
        let errors = pairs
            .iter()
            .map(|(ours, theirs)| (ours - theirs.as_f64().unwrap()).abs());
        errors.max_by(f64::total_cmp).unwrap()
    }
}

#[test]
fn the_default_matches_every_case() {
    for case in Reference::all() {
        let solution = case.solve(&case.queue());
        let error = case.largest_error(&solution);
        assert!(error < 1e-9, "{error:e} in {}", case.0);
        assert!(solution.error_estimate().unwrap() < 1e-8);
    }
}

#[test]
fn stehfest_matches_the_smooth_cases() {
    let mut smooth = Reference::all();
    smooth.retain(|case| case.peclet() < 1.0);
    assert_eq!(smooth.len(), 4);
    for case in smooth {
        let queue = case.queue().with_inverter(Stehfest::default()).unwrap();
        let error = case.largest_error(&case.solve(&queue));
        assert!(error < 1e-5, "{error:e} in {}", case.0);
    }
}

#[test]
fn a_named_euler_rule_with_enough_terms_matches_every_case() {
    for case in Reference::all() {
        let euler = Euler::new(33 + 2 * case.peclet() as usize).unwrap();
        let error = case.largest_error(&case.solve(&case.queue().with_inverter(euler).unwrap()));
        assert!(error < 1e-8, "{error:e} in {}", case.0);
    }
}

#[test]
fn the_error_estimate_exposes_stehfest_on_a_sharp_front() {
    let case = &Reference::all()[6];
    let solution = case.solve(&case.queue().with_inverter(Stehfest::default()).unwrap());
    let error = case.largest_error(&solution);
    assert!(error > 1e-3);
    assert!(solution.error_estimate().unwrap() > 0.9 * error);
}
