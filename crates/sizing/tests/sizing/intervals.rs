//! A trace's traffic over time.

use sizing::traces::Trace;
use sizing::{Error, intervals};

#[test]
fn a_packet_on_a_boundary_opens_the_next_interval() {
    let trace = Trace::from_times(&[0.0, 0.3, 0.3, 0.45]).unwrap();
    let found = intervals(&trace, 0.1).unwrap();
    let found = Vec::from_iter(found.map(|it| (it.start, it.packets, it.bytes, it.rate)));
    assert_eq!(found[2..], [(0.2, 0, None, 0.0), (0.3, 2, None, 20.0)]);
}

#[test]
fn lengths_out_of_range_are_refused() {
    let trace = Trace::from_times(&[0.0, 1.0]).unwrap();
    let refusal = |seconds| intervals(&trace, seconds).err();
    for seconds in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            refusal(seconds),
            Some(Error::InvalidInterval { .. })
        ));
    }
    for seconds in [1e-8, 5e-324] {
        assert_eq!(refusal(seconds), Some(Error::TooManyIntervals { seconds }));
    }
}
