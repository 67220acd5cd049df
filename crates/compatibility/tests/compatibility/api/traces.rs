//! Traces from arrays, filters, flows and the reader's remaining settings.

use std::net::IpAddr;

use traces::{
    Address, ColumnReader, DateOrder, Filter, Protocol, Reader, Recording, Setting, Table,
    TableFormat, Trace, Traffic,
};

use crate::Outcome;
use crate::stored::sample;

#[test]
fn a_trace_of_arrays() -> Outcome {
    let trace = Trace::new(&[0.0, 0.5, 2.0], &[40, 1500, 40])?;
    assert_eq!(trace.sizes(), Some(&[40, 1500, 40][..]));
    assert!(trace.times().eq([0.0, 0.5, 2.0]) && trace.gaps().eq([0.5, 1.5]));
    assert!(Recording::from(trace).warnings().is_empty());

    let traffic = Traffic::from(Trace::from_times(&[0.0, 1.0])?);
    let stream = &traffic.streams()[0];
    assert_eq!((stream.name(), stream.trace().bytes()), (None, None));
    assert!(stream.at_once().is_none() && traffic.only(0).is_some());
    Ok(())
}

#[test]
fn a_filter_keeps_a_flow() -> Outcome {
    let (text, destination) = (sample("packets.csv"), IpAddr::from([198, 51, 100, 7]));
    let filter = Filter::new()
        .with_destination(Address::from(destination))
        .with_port(443)
        .with_protocol("tcp".parse()?);
    let reader = Reader::new().with_filter(filter).with_flows();
    let reader = reader.without_repairs().read(text.as_bytes())?;
    assert!(reader.warnings().is_empty());
    let flow = reader.finish()?.trace().flow(23).unwrap();
    assert_eq!(flow.source, IpAddr::from([192, 0, 2, 1]));
    assert_eq!(flow.protocol, Some(Protocol::TCP));
    assert_eq!(flow.ports, Some([443, 50112]));

    let others = Filter::new().with_protocol(Protocol::UDP).with_vlan(5);
    let reader = Reader::new().with_interface(0).with_filter(others);
    assert!(
        reader
            .read(text.as_bytes())
            .and_then(Reader::finish)
            .is_err()
    );
    assert_eq!(Protocol::UDP, Protocol(17));
    Ok(())
}

#[test]
fn a_doubt_names_its_line_and_its_setting() -> Outcome {
    let dates = b"time,bytes\n01/02/2024 10:00:00,40\n02/02/2024 10:00:00,40\n";
    let reader = Reader::new().with_date_order(DateOrder::DayFirst);
    let recording = reader.read(&dates[..])?.finish()?;
    assert_eq!(recording.trace().duration(), 86_400.0);

    let recording = traces::read(&b"time,bytes\n2,40\n1,40\n3,40\n"[..])?;
    let warning = &recording.warnings()[0];
    let _: (Option<u64>, &[Setting]) = (warning.line(), warning.settings());

    let reader = ColumnReader::new().with_format(TableFormat::default());
    assert_eq!(reader.read(&b"1\n2\nx\n"[..]).unwrap_err().line(), Some(3));
    Ok(())
}

#[test]
fn a_table_knows_its_columns() -> Outcome {
    let table = Table::read(&b"name,value\na,1\n"[..], TableFormat::default())?;
    assert_eq!(table.header().unwrap(), ["name", "value"]);
    assert_eq!((table.width(), table.column(&["value"])), (2, Some(1)));
    assert!(table.warnings().is_empty());
    Ok(())
}

#[test]
fn a_misspelled_name_is_quoted_and_gets_a_hint() {
    assert_eq!(traces::quoted("lenght"), "'lenght'");
    assert_eq!(
        traces::nearest("lenght", ["time", "length"]),
        Some("length")
    );
}
