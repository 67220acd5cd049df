//! Any bytes as a capture or a table of packets. They may be refused, but what is read must keep
//! a trace's promises, before and after its repair.

#![no_main]

use traces::{Error, Filter, Reader, Trace};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let filter = Filter::new()
        .with_port(443)
        .with_source("10.0.0.0/8".parse().unwrap());
    for reader in [
        Reader::new().with_flows(),
        Reader::new().with_filter(filter).without_repairs(),
    ] {
        if let Err(error) = read(reader, bytes) {
            assert!(!error.to_string().is_empty());
        }
    }
});

fn read(reader: Reader, bytes: &[u8]) -> Result<(), Error> {
    let recording = reader.read(bytes)?.finish()?;
    check(recording.trace());
    // Cutting gigabytes into packets is slow, and finds nothing that megabytes do not.
    if recording.trace().bytes() > Some(10_000_000) {
        return Ok(());
    }
    let traffic = recording.repair()?;
    traffic
        .streams()
        .iter()
        .for_each(|stream| check(stream.trace()));
    assert!(
        traffic
            .findings()
            .iter()
            .all(|finding| !finding.to_string().is_empty())
    );
    Ok(())
}

fn check(trace: &Trace) {
    assert!(trace.ticks()[0] >= 0 && trace.ticks().is_sorted() && trace.duration().is_finite());
    let is_sound = |sizes: &[u32]| sizes.len() == trace.packets() && !sizes.contains(&0);
    assert!(trace.sizes().is_none_or(is_sound));
    trace.flow(trace.packets() - 1);
}
