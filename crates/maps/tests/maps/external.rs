//! Routes around the nodes of other networks.

use maps::{Conversion, Converter, Reader};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tss::{Ensemble, Route};

use crate::support::{kinds, read};

/// From `a` to `b` it is shortest through the peer, and only the peer reaches its customer.
const PEERED: &str = r#"graph [
    node [ id "a" Internal 1 ] node [ id "b" ] node [ id "c" ]
    node [ id "peer" Internal 0 ] node [ id "customer" Internal 0 ]
    edge [ source "a" target "peer" delay_ms 1 ] edge [ source "peer" target "b" delay_ms 1 ]
    edge [ source "a" target "c" delay_ms 5 ] edge [ source "c" target "b" delay_ms 5 ]
    edge [ source "peer" target "customer" delay_ms 1 ]
]"#;

fn convert(reader: Reader, pairs: &str) -> Conversion {
    let matrix = format!("from,to,Mbps\n{pairs}");
    let map = reader.read(PEERED.as_bytes()).unwrap();
    let map = map
        .with_matrix(matrix.as_bytes(), Default::default())
        .unwrap();
    let mut conversion = Converter::new().with_duration(2.0).convert(&map).unwrap();
    conversion
        .findings
        .retain(|finding| finding.kind() != "rate_bps");
    conversion
}

#[test]
fn an_external_node_sends_and_receives_but_carries_no_transit() {
    let conversion = convert(Reader::new(), "a,b,100\nc,peer,100\n");
    let routes = Vec::from_iter(
        conversion
            .scenario
            .groups()
            .iter()
            .map(|group| group.route()),
    );
    assert_eq!(
        routes,
        [&Route::path(["a", "c", "b"]), &Route::shortest("c", "peer")]
    );
    assert_eq!(kinds(&conversion.findings), "detour");

    let load = |reader| {
        let scenario = convert(reader, "a,b,100\n").scenario;
        let summary = Ensemble::new(&scenario).with_replications(1).run().unwrap();
        summary.link("peer->b").unwrap().utilization().mean()
    };
    assert_eq!(load(Reader::new()), 0.0);
    assert!(load(Reader::new().with_external_transit(true)) > 0.004);
}

#[test]
fn transit_with_no_way_around_is_named() {
    let findings = convert(Reader::new(), "a,customer,1\n").findings;
    assert_eq!(kinds(&findings), "detour transit");
    assert_eq!(findings[1].nodes(), ["peer"]);
}

/// Floyd and Warshall's method is the oracle, with a crossing as costly as no detour can be.
#[test]
fn every_path_has_the_fewest_crossings_and_then_the_least_delay() {
    const NODES: usize = 12;
    const CROSSING: u32 = 1000;
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..20 {
        let is_external: [bool; NODES] = std::array::from_fn(|_| rng.random_bool(0.3));
        let toll = |node: usize| CROSSING * u32::from(is_external[node]);
        let mut text = String::from("graph [ directed 1");
        let mut delays = [[u32::MAX / 4; NODES]; NODES];
        for from in 0..NODES {
            text += &format!(
                " node [ id {from} External {} ]",
                u8::from(is_external[from])
            );
            for step in [1, rng.random_range(2..6), rng.random_range(6..NODES)] {
                let (to, delay) = ((from + step) % NODES, rng.random_range(1..4));
                text += &format!(" edge [ source {from} target {to} delay_s {delay} ]");
                delays[from][to] = delay;
            }
        }
        let least = |toll: &dyn Fn(usize) -> u32| {
            let mut least = delays;
            for index in 0..NODES.pow(3) {
                let (via, from, to) = (index / NODES / NODES, index / NODES % NODES, index % NODES);
                least[from][to] =
                    least[from][to].min(least[from][via] + toll(via) + least[via][to]);
            }
            least
        };
        let (best, shortest) = (least(&toll), least(&|_| 0));

        let converter = Converter::new().with_flows(1000);
        let scenario = converter.convert(&read(&(text + "]"))).unwrap().scenario;
        for group in scenario.groups() {
            let index = |name: &str| name.parse::<usize>().unwrap();
            let (from, to) = group.name().split_once("->").unwrap();
            let cost = match group.route() {
                Route::Path(path) => {
                    let hops = path.windows(2).map(|hop| (index(&hop[0]), index(&hop[1])));
                    hops.map(|(from, to)| delays[from][to] + toll(to))
                        .sum::<u32>()
                        - toll(index(to))
                }
                _ => shortest[index(from)][index(to)],
            };
            assert_eq!(cost, best[index(from)][index(to)], "{}", group.name());
        }
    }
}
