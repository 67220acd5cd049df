//! Linux on the FABRIC testbed, from the public data that the manual lists.

use tss::{Bbr, Cubic, FlowGroup, Link, Route, Scenario, Stack, Summary, Traffic, Warning};

use crate::networks::{link, run};

const FRAME_BITS: f64 = 1514.0 * 8.0;
const PAYLOAD_BITS: f64 = 1448.0 * 8.0;

fn rows(name: &str) -> Vec<Vec<String>> {
    let folder = std::env::var("TELETRAFFIC_DATA").expect("TELETRAFFIC_DATA is set");
    let text = std::fs::read_to_string(format!("{folder}/testbeds/{name}")).unwrap();
    let cells = |line: &str| line.split(',').map(String::from).collect();
    text.lines().skip(1).map(cells).collect()
}

fn flows(control: &str, count: f64, round_trip_ms: f64) -> FlowGroup {
    let source: Traffic = match control {
        "bbr" => Bbr::new().into(),
        _ => Cubic::new().with_stack(Stack::linux()).into(),
    };
    let flows = FlowGroup::new(control, source, Route::path(["a", "b"]));
    flows
        .with_count(count as usize)
        .with_access_delay(round_trip_ms / 1e3)
}

fn simulate(duration_s: f64, link: Link, groups: impl IntoIterator<Item = FlowGroup>) -> Summary {
    let scenario = Scenario::builder(duration_s)
        .with_link(link)
        .with_groups(groups);
    run(&scenario.build().unwrap(), 0.0, 2)
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn one_flow_gets_its_goodput_or_a_warning() {
    let (rows, mut close) = (rows("single-flow.csv"), 0);
    for row in &rows {
        let [kib, mbps, round_trip_ms, measured] =
            [1, 2, 3, 4].map(|cell| row[cell].parse::<f64>().unwrap());
        let link = link(
            "a",
            "b",
            mbps * 1e6 / FRAME_BITS,
            (kib * 8192.0 / FRAME_BITS) as usize,
        );
        let summary = simulate(60.0, link, [flows(&row[0], 1.0, round_trip_ms)]);
        let ours = summary.groups()[0].goodput_pps().mean() * PAYLOAD_BITS / 1e6;
        if (ours / measured - 1.0).abs() <= 0.25 {
            close += 1;
        } else {
            println!("{row:?}: {ours:.0}");
            assert!(matches!(
                summary.warnings(),
                [Warning::BufferBelowBursts { .. }]
            ));
        }
    }
    println!("{close} of {} rows are within 25%", rows.len());
    assert!(f64::from(close) >= 0.85 * rows.len() as f64);
}

/// On every eleventh row, as all would take minutes.
#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn bbr_takes_its_share_from_cubic() {
    let error = |row: &Vec<String>| {
        let [mbps, round_trip_ms, products, bbr, cubic, share] =
            std::array::from_fn(|cell| row[cell].parse::<f64>().unwrap());
        let rate_pps = mbps * 1e6 / FRAME_BITS;
        let link = link(
            "a",
            "b",
            rate_pps,
            (products * rate_pps * round_trip_ms / 1e3) as usize,
        );
        let summary = simulate(
            120.0,
            link,
            [
                flows("bbr", bbr, round_trip_ms),
                flows("cubic", cubic, round_trip_ms),
            ],
        );
        let [bbr, cubic] = [0, 1].map(|group| summary.groups()[group].goodput_pps().mean());
        (bbr / (bbr + cubic) - share).abs()
    };
    let mut errors: Vec<f64> = rows("bbr-against-cubic.csv")
        .iter()
        .step_by(11)
        .map(error)
        .collect();
    errors.sort_by(f64::total_cmp);
    let [median, ninetieth] = [5, 9].map(|tenths| errors[errors.len() * tenths / 10]);
    println!(
        "{} rows: median {median:.3}, nine in ten within {ninetieth:.3}",
        errors.len()
    );
    assert!(median <= 0.05);
}
