//! Each file of `samples/` loads to the value that it was stored from. The number in its name is
//! the version of its format.

use std::fmt::Debug;
use std::fs;
use std::path::Path;

use phasetype::{ArrivalProcess, PhaseType};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_str, to_value};
use tss::{Probe, Scenario, Shard, Summary};

use crate::api::tss::every_option;
use crate::{Outcome, assert_close};

pub fn sample(name: &str) -> String {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("samples");
    fs::read_to_string(samples.join(name)).unwrap()
}

/// Loads a sample that is also what the current release writes.
#[track_caller]
fn load<T: Serialize + DeserializeOwned + Debug>(name: &str) -> T {
    let text = sample(name);
    let value: T = from_str(&text).unwrap();
    assert_eq!(to_value(&value).unwrap(), from_str::<Value>(&text).unwrap());
    value
}

#[test]
fn a_distribution_and_an_arrival_process() {
    assert_close(load::<PhaseType>("distribution-1.json").mean(), 1.625);
    assert_close(load::<ArrivalProcess>("arrival-process-1.json").rate(), 2.0);
}

#[test]
fn the_exact_queues() -> Outcome {
    let renewal: phph1n::Queue = load("renewal-queue-1.json");
    assert_close(renewal.solve()?.blocking_probability(), 1.0 / 7.0);
    let modulated: phph1n::Queue = load("modulated-queue-1.json");
    assert_close(modulated.solve()?.loss_probability(), 1.0 / 7.0);
    Ok(())
}

#[test]
fn the_slotted_and_continuous_queues() -> Outcome {
    let arrivals = discrete::Arrivals::mix(0.5, &[(2, 3.0), (10, 1.0)])?;
    assert_eq!(
        load::<discrete::Queue>("slotted-queue-1.json"),
        discrete::Queue::new(arrivals, 30)?
    );
    let continuous: discrete::continuous::Queue = load("continuous-queue-1.json");
    assert_close(continuous.solve()?.loss_probability(), 0.2);
    Ok(())
}

#[test]
fn the_fluid_and_diffusion_queues() -> Outcome {
    let fluid = fbm::Queue::new(fbm::Traffic::new(0.7, 0.8, 0.3)?, 1.0)?;
    assert_eq!(load::<fbm::Queue>("fluid-queue-1.json"), fluid);
    let law = load::<diffusion::Queue>("diffusion-queue-1.json").stationary();
    assert_close(law.empty_probability(), 2.0 / 14.0);
    assert_close(law.full_probability(), 4.0 / 14.0);
    Ok(())
}

#[test]
fn an_estimate_has_one_form_in_both_crates() {
    let (fluid, network): (fbm::Estimate, tss::Estimate) =
        (load("estimate-1.json"), load("estimate-1.json"));
    assert_eq!((fluid.mean(), fluid.ci95()), (0.25, 0.01));
    assert_eq!((network.mean(), network.ci95()), (0.25, 0.01));
}

#[test]
fn a_scenario_as_toml_and_as_json() -> Outcome {
    let expected = every_option()?;
    for text in [sample("scenario-1.toml"), toml::to_string(&expected)?] {
        assert_eq!(toml::from_str::<Scenario>(&text)?, expected);
    }
    for text in [sample("scenario-1.json"), serde_json::to_string(&expected)?] {
        assert_eq!(from_str::<Scenario>(&text)?, expected);
    }
    Ok(())
}

/// The values are those of the same run made in one piece by the release that stored the shards.
#[test]
fn two_shards_of_one_run() -> Outcome {
    let shards: [Shard; 2] = [load("shard-1-first.json"), load("shard-1-second.json")];
    let summary = Summary::merge(shards)?;
    assert_eq!((summary.replications(), summary.seed()), (4, 7));
    let queue = summary.link("a->b")?.mean_queue();
    assert_close(queue.mean(), 0.3975);
    assert_close(queue.ci95(), 0.9412164880692079);
    let group = summary.group("fixed")?;
    assert_close(group.goodput_pps().mean(), 9.86111111111111);
    assert_eq!(group.transfers().unwrap().completed(), 71);
    let series = summary.series_of(&Probe::Queue("a->b".into())).unwrap();
    assert_close(series.mean()[1], 0.25);
    assert_eq!(series.sample_paths().len(), 1);
    Ok(())
}

/// Another release has another model, so its replications are not samples of the same thing.
#[test]
fn a_stored_shard_does_not_merge_with_a_new_one() -> Outcome {
    let stored: Shard = load("shard-1-first.json");
    let ensemble = tss::Ensemble::new(&every_option()?).with_replications(4);
    let error = Summary::merge([stored, ensemble.with_seed(7).run_shard(1, 2)?]).unwrap_err();
    assert!(error.to_string().contains("release"), "{error}");
    Ok(())
}

#[test]
fn a_shard_with_stacks_size_classes_and_their_warnings() -> Outcome {
    let summary = Summary::merge([load::<Shard>("shard-1-stacks.json")])?;
    let group = summary.group("pages")?;
    assert_eq!(group.stack(), Some("linux"));
    let class = group.transfers().unwrap().size_classes()[0];
    assert_eq!((class.most_packets(), class.completed()), (Some(5), 4));
    assert_close(class.mean_slowdown(), 4.093222967232234 / 4.0);
    assert_eq!(summary.warnings().len(), 3);
    Ok(())
}

#[test]
fn a_scenario_that_approximates_crowds() -> Outcome {
    let scenario: Scenario = from_str(&sample("scenario-1-crowds.json"))?;
    let stored = to_value(&scenario)?;
    assert_eq!(stored["approximate_crowds"], true);
    assert_eq!(stored["flows"][1]["transfers"]["at_s"][0], 0.1);
    assert_eq!(serde_json::from_value::<Scenario>(stored)?, scenario);
    Ok(())
}

#[test]
fn what_the_command_prints_for_a_fit_is_a_distribution() -> Outcome {
    let fit: PhaseType = from_str(&sample("distribution-1-fit.json"))?;
    assert_close(fit.mean(), 0.050175827490000234);
    assert_close(fit.scv(), 1.6542552253458154);
    Ok(())
}

#[test]
fn the_warning_of_a_shard_about_pie() {
    let (link, update_s) = ("a->b".into(), 1e-5);
    let expected = tss::Warning::UpdatesTooFrequent { link, update_s };
    assert_eq!(load::<tss::Warning>("warning-1-pie.json"), expected);
}

#[test]
fn every_shipped_scenario_survives_both_formats() -> Outcome {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tss/scenarios");
    let files = Vec::from_iter(fs::read_dir(folder)?);
    assert!(files.len() >= 12);
    for file in files {
        let scenario: Scenario = toml::from_str(&fs::read_to_string(file?.path())?)?;
        assert_eq!(scenario, toml::from_str(&toml::to_string(&scenario)?)?);
        assert_eq!(scenario, from_str(&serde_json::to_string(&scenario)?)?);
    }
    Ok(())
}

#[test]
fn shards_merge_to_the_same_bits_after_storing() -> Outcome {
    let ensemble = tss::Ensemble::new(&every_option()?).with_replications(5);
    let shards = [ensemble.run_shard(1, 2)?, ensemble.run_shard(2, 2)?];
    let read: [Shard; 2] = from_str(&serde_json::to_string(&shards)?)?;
    assert_eq!(Summary::merge(read)?, Summary::merge(shards)?);
    Ok(())
}
