//! Every ns-2 reference, held to the table in docs/tss-agreement.md.

use std::path::Path;

use tss::Kernel;

use crate::band::Reference;

/// The measures that are known to miss, as docs/tss-agreement.md explains: the scenario, and
/// how the description of the check begins.
const KNOWN_MISSES: &[(&str, &str)] = &[
    ("fourteen-node", "150 to 200 | n3->n9 | std_queue"),
    ("fourteen-node", "150 to 200 | n9->n12 | loss_ratio"),
    ("merge", "40 to 160 | s->a | utilisation"),
    ("red-heavy", "40 to 160 | a->b | std_queue"),
];

fn misses(name: &str, kernel: Kernel, replications: u64) -> Vec<String> {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/ns2/{name}.json"));
    let checks = Reference::read(&file)
        .unwrap()
        .compare(kernel, replications)
        .unwrap();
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
fn the_bridge_kernel_agrees_with_ns2() {
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ns2")).unwrap();
    let names: Vec<_> = files
        .map(|file| file.unwrap().path().file_stem().unwrap().to_owned())
        .collect();
    assert!(names.len() >= 9);
    let missed: Vec<_> = names
        .iter()
        .flat_map(|name| misses(name.to_str().unwrap(), Kernel::Bridge, 40))
        .collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn the_laplace_kernel_agrees_with_ns2() {
    let missed = [
        "red",
        "rtt-unfairness",
        "single-100flows",
        "small-buffer",
        "tandem",
    ]
    .map(|name| misses(name, Kernel::Laplace, 8));
    assert!(missed.iter().all(Vec::is_empty), "{missed:#?}");
}
