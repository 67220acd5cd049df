//! Damaged and oversized files.

use maps::{Converter, Error, MAX_ATTRIBUTES};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tss::topology::MAX_NODES;

use crate::support::{case, pair, rate_bps, read};

const CASES: [&str; 7] = [
    "delay-ignored.graphml",
    "nested-direction.graphml",
    "planned-link.graphml",
    "speed-words.graphml",
    "three-nodes.gml",
    "three-nodes.sndlib.txt",
    "three-nodes.sndlib.xml",
];
const PIECES: &str = "[|]|(|)|\"|#|&|&#0;|<|\n| |é|×|-|,|x|0|e308|e-320|NaN|inf|µs|+";

#[test]
fn a_damaged_file_is_refused_or_gives_sound_links() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (pieces, other): (Vec<_>, _) = (PIECES.split('|').collect(), read(&case(CASES[4])));
    let (mut converted, mut refused) = (0, 0);
    for text in CASES.map(case) {
        for _ in 0..300 {
            let mut bytes = text.clone().into_bytes();
            for _ in 0..rng.random_range(1..4) {
                let start = rng.random_range(0..bytes.len());
                let end = bytes.len().min(start + rng.random_range(0..4));
                bytes.splice(start..end, pieces.choose(&mut rng).unwrap().bytes());
            }
            let as_matrix = other.clone().with_matrix(&bytes[..], Default::default());
            for map in [maps::read(&bytes[..]), as_matrix] {
                match map.and_then(|map| Converter::new().with_flows(3).convert(&map)) {
                    Ok(conversion) => {
                        converted += 1;
                        for link in conversion.scenario.links() {
                            assert!(rate_bps(link).is_finite() && link.delay_s().is_finite());
                        }
                    }
                    Err(error) => {
                        refused += 1;
                        let lines = bytes.split(|&byte| byte == b'\n').count() as u64;
                        assert!((1..=lines).contains(&error.line().unwrap_or(1)), "{error}");
                    }
                }
            }
        }
    }
    assert!(
        converted > 100 && refused > 100,
        "{converted} and {refused}"
    );
}

#[test]
fn a_file_that_is_cut_short_is_never_taken_for_whole() {
    for name in [
        "three-nodes.gml",
        "three-nodes.sndlib.xml",
        "planned-link.graphml",
    ] {
        let text = case(name);
        let mut starts = (0..text.trim_end().len()).map(|end| &text.as_bytes()[..end]);
        assert!(starts.all(|start| maps::read(start).is_err()), "{name}");
    }
}

#[test]
fn limits_are_refused_by_name() {
    let many = |count, piece: fn(usize) -> String| (0..=count).map(piece).collect::<String>();
    let defaults = many(MAX_ATTRIBUTES, |n| {
        format!("<key id='{n}'><default>1</default></key>")
    });
    for (text, wanted) in [
        (
            format!(
                "graph [ {} ]",
                many(MAX_NODES, |n| format!("node [ id {n} ]"))
            ),
            "nodes",
        ),
        (
            format!("NODES ( {} )", many(MAX_NODES, |n| format!("n{n} "))),
            "nodes",
        ),
        (
            pair(&many(MAX_ATTRIBUTES, |n| format!("a{n} 1 "))),
            "attributes of one element",
        ),
        (
            format!("<graphml>{defaults}<graph/></graphml>"),
            "keys with a default",
        ),
        (
            format!(
                "<graphml><key id='a'><default>{}</default></key><graph>{}</graph></graphml>",
                "x".repeat(100_000),
                "<edge/>".repeat(3000)
            ),
            "MiB of defaults, written out",
        ),
    ] {
        let error = maps::read(text.as_bytes()).unwrap_err();
        assert!(
            matches!(error, Error::TooMany { what, .. } if what == wanted),
            "{error}"
        );
    }
    let long = format!("NODES (\n{} )", "n".repeat(257));
    assert!(matches!(
        maps::read(long.as_bytes()),
        Err(Error::TooLong { line: 2, .. })
    ));
}
