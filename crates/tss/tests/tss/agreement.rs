//! Every ns-2 reference, held to the table in docs/tss-agreement.md.

use std::path::Path;

use crate::band::Reference;

/// The measures that are known to miss, as docs/tss-agreement.md explains: the scenario, and
/// how the description of the check begins.
const KNOWN_MISSES: &[(&str, &str)] = &[
    ("crowded", "10 to 25 | a->b | std_queue"),
    ("crowded", "10 to 25 | b->c | std_queue"),
    ("fourteen-node", "150 to 200 | n3->n9 | mean_queue"),
    ("fourteen-node", "150 to 200 | n9->n12 | loss_ratio"),
    ("merge", "40 to 160 | s->a | utilisation"),
    ("parking-lot-cubic", "15 to 60 | abcd | goodput_pps"),
    ("ring", "40 to 160 | c->a | loss_ratio"),
];

fn reference(name: &str) -> Reference {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/ns2/{name}.json"));
    Reference::read(&file).unwrap()
}

fn misses(name: &str) -> Vec<String> {
    let checks = reference(name).compare(40).unwrap();
    assert!(checks.len() >= 5);
    let missed = checks
        .iter()
        .filter(|check| !check.agrees())
        .map(|check| check.to_string());
    let known = |check: &str| {
        KNOWN_MISSES
            .iter()
            .any(|known| known.0 == name && check.starts_with(known.1))
    };
    missed
        .filter(|check| !known(check))
        .map(|check| format!("{name}: {check}"))
        .collect()
}

#[test]
fn the_engine_agrees_with_ns2() {
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ns2")).unwrap();
    let names: Vec<_> = files
        .map(|file| file.unwrap().path().file_stem().unwrap().to_owned())
        .collect();
    assert!(names.len() >= 9);
    let missed: Vec<_> = names
        .iter()
        .flat_map(|name| misses(name.to_str().unwrap()))
        .collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn a_crowd_that_is_not_approximated_agrees_on_every_measure() {
    let mut crowd = reference("crowded");
    let exact = crowd.scenario.to_builder().with_approximate_crowds(false);
    crowd.scenario = exact.build().unwrap();
    for check in crowd.compare(40).unwrap() {
        assert!(check.agrees(), "{check}");
    }
}
