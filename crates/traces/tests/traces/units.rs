//! What the name of a column says about its times and sizes.

use traces::{Error, Reader, Warning};

fn gaps(reader: Reader, table: &str) -> Result<Vec<f64>, Error> {
    let recording = reader.read(table.as_bytes())?.finish()?;
    Ok(recording.trace().gaps().collect())
}

#[test]
fn a_unit_is_converted_or_refused_however_it_is_spelled() {
    let under = |header| gaps(Reader::new(), &format!("{header}\n1,64\n3,64\n"));
    for (header, gap) in [
        ("time (secs),size", 2.0),
        ("time (msecs),size", 2e-3),
        ("TimeInMillisec,size", 2e-3),
        ("time_usecs,size", 2e-6),
        ("time [nsecs],size", 2e-9),
    ] {
        assert_eq!(under(header).unwrap(), [gap], "{header}");
    }
    for header in ["time (mins),size", "time,size (kbits)"] {
        let message = under(header).unwrap_err().to_string();
        assert!(message.contains("convert"), "{message}");
    }
}

#[test]
fn gaps_may_be_written_as_clock_times() {
    let rows = "00:00:00.000,64\n00:00:01.250,64\n00:00:00.500,64\n";
    let named = format!("delta,size\n{rows}");
    assert_eq!(gaps(Reader::new(), &named).unwrap(), [1.25, 0.5]);
    assert_eq!(gaps(Reader::new().with_gaps(), rows).unwrap(), [1.25, 0.5]);
}

#[test]
fn clock_times_under_the_name_dt_are_no_gaps() {
    for date in ["", "2024-03-01 "] {
        let table = format!("dt,size\n{date}12:00:00,64\n{date}12:00:02,64\n");
        assert_eq!(gaps(Reader::new(), &table).unwrap(), [2.0]);
    }
}

#[test]
fn a_spreadsheets_serial_dates_get_a_warning_unless_a_unit_is_named() {
    let warnings = |name| {
        let table = format!("{name},size\n45351.99312,64\n45351.99345,64\n");
        traces::read(table.as_bytes()).unwrap().warnings().to_vec()
    };
    assert_eq!(warnings("time"), [Warning::MayBeSerialDates]);
    assert_eq!(warnings("time (s)"), []);
}
