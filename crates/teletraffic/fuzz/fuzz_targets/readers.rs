//! Gives any bytes to the reader that `READER` names: trace, column, table or document.
//!
//! A reader may refuse them, but must not panic or hang, and what it returns must keep its promises.

#![no_main]
#![allow(
    dead_code,
    unused_imports,
    reason = "the command uses more of these modules"
)]

#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/input/mod.rs"]
mod input;

use std::path::Path;

use error::Error;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let read = match std::env::var("READER").as_deref() {
        Ok("column") => column,
        Ok("table") => table,
        Ok("document") => document,
        Ok("trace") | Err(_) => trace,
        Ok(other) => panic!("there is no reader {other}"),
    };
    if let Err(error) = read(file.path()) {
        assert!(
            error.to_string().contains(file.path().to_str().unwrap()),
            "{error}"
        );
    }
});

fn trace(path: &Path) -> Result<(), Error> {
    let trace = input::read_trace(path, &Default::default())?;
    assert!(trace.times[0] == 0.0 && trace.times.is_sorted() && trace.duration().is_finite());
    assert!(trace.gaps().all(|gap| gap >= 0.0));
    assert_eq!(trace.times.len(), trace.sizes.len());
    assert!(
        trace
            .sizes
            .iter()
            .all(|size| *size >= 1.0 && size.fract() == 0.0)
    );
    Ok(())
}

fn column(path: &Path) -> Result<(), Error> {
    let values = input::read_column(path, &Default::default())?;
    assert!(!values.is_empty() && values.iter().all(|value| value.is_finite()));
    Ok(())
}

fn table(path: &Path) -> Result<(), Error> {
    let table = input::read_table(path, &Default::default())?;
    assert!(
        table.rows().count() > 0
            && table
                .header()
                .is_none_or(|header| header.len() == table.width())
    );
    for row in table.rows() {
        assert!(
            (0..table.width())
                .filter_map(|column| row.number(column).ok())
                .all(f64::is_finite)
        );
    }
    Ok(())
}

fn document(path: &Path) -> Result<(), Error> {
    let distribution: phasetype::PhaseType = input::read_document(path)?;
    assert!(distribution.mean() > 0.0 && distribution.scv().is_finite());
    Ok(())
}
