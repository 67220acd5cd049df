//! Files that are no traces, and traces of times alone.

use traces::{DecimalMark, Error, Reader, TableFormat, TableKind};

fn table(header: &str, row: impl Fn(u64) -> String) -> String {
    String::from_iter(
        [format!("{header}\n")]
            .into_iter()
            .chain((0..40).map(|index| row(index) + "\n")),
    )
}

#[test]
fn a_table_of_anything_but_packets_says_what_it_is() {
    use TableKind::*;
    let noise = |row: u64| row * 7919 % 1000;
    for (text, expected) in [
        (
            table("time;bytes", |row| {
                format!(
                    "{row};{}.{:03}",
                    ["9", "1.0", "9"][row as usize % 3].to_owned() + "75",
                    noise(row)
                )
            }),
            Intervals,
        ),
        (
            table("", |row| {
                format!("{} {}", 300 * row + row % 2, 5_000_000 + noise(row))
            }),
            Intervals,
        ),
        (
            table("time,bytes", |row| format!("{row},{}", row % 3 * 700)),
            Intervals,
        ),
        (
            table("time_s,packets,bytes,rate_bps", |row| {
                format!("{row},{},900,7200", 2 + row % 3)
            }),
            Intervals,
        ),
        (
            table("time,ifInOctets", |row| {
                format!("{row},{}", (4_000_000_000 + 20_000_000 * row) % (1 << 32))
            }),
            Counter,
        ),
        (
            table("Time,Throughput (Mbit/s)", |row| {
                format!("2024-03-01 12:{row:02}:00,{}.5", noise(row))
            }),
            Rates,
        ),
        (
            table("ts,td,sa,da,ipkt,ibyt", |row| {
                format!("{row},1.5,10.0.0.1,10.0.0.2,9,900")
            }),
            Flows,
        ),
        (table("", |row| noise(row).to_string()), Series),
        (
            table("", |row| {
                format!("12:00:{row:02}.1 eth0  Out IP a.1 > b.2: Flags [.], ack 1, length 9")
            }),
            TcpdumpText,
        ),
        (
            table("", |row| {
                format!(
                    "1.{row} a > b, ethertype IPv4 (0x0800), length 74: a.1 > b.2: UDP, length 32"
                )
            }),
            TcpdumpText,
        ),
        (
            table("", |row| {
                format!("1.{row} IP (tos 0x0, ttl 64, length 60)\n    a.1 > b.2: UDP, length 32")
            }),
            TcpdumpText,
        ),
    ] {
        let error = traces::read(text.as_bytes()).unwrap_err();
        assert!(
            matches!(error, Error::NotATrace { kind, .. } if kind == expected),
            "{error}: {text}"
        );
    }
}

#[test]
fn packets_that_are_regular_numbered_or_growing_are_still_packets() {
    for text in [
        table("time,bytes", |row| format!("{row},9000")),
        table("time,bytes", |row| format!("{row},{}", 64 + 30 * row)),
        table("packets,time,length", |row| {
            format!("{},{row}.5,64", row + 1)
        }),
        table("time,length,rate", |row| format!("{row},64,54")),
    ] {
        assert_eq!(
            traces::read(text.as_bytes()).unwrap().trace().packets(),
            40,
            "{text}"
        );
    }
}

#[test]
fn other_formats_are_named() {
    let erf = [
        &[1, 2, 3, 4, 0, 0xf1, 0x53, 0x65, 2, 4, 0, 88, 0, 0, 0, 64][..],
        &[0; 72],
    ]
    .concat();
    for (file, name) in [
        (&erf[..], "ERF"),
        (b"snoop\0\0\0\0\0\0\x02\0\0\0\x04", "snoop"),
        (b"[\n  {\n    \"_index\": \"packets\",", "JSON"),
        (b"{\"timestamp\":\"1700000000000\"}\n", "JSON"),
        (b"<?xml version=\"1.0\"?>\n<pdml>", "XML"),
    ] {
        let error = traces::read(file).unwrap_err();
        assert!(
            matches!(error, Error::OtherFormat { format, .. } if format.contains(name)),
            "{error}"
        );
    }
}

#[test]
fn times_alone_are_a_trace() {
    let comma = TableFormat::default().with_decimal_mark(DecimalMark::Comma);
    for (reader, text) in [
        (Reader::new(), "1.5\n2.25\n4\n"),
        (Reader::new(), "id,time\n1,1.5\n2,2.25\n3,4\n"),
        (Reader::new(), "12:00:01.5\n12:00:02.25\n12:00:04\n"),
        (Reader::new(), "gap\n9\n0.75\n1.75\n"),
        (Reader::new(), "1,50\n2,25\n4,00\n"),
        (Reader::new().with_format(comma), "1,5\n2,25\n4,0\n"),
    ] {
        let recording = reader.read(text.as_bytes()).unwrap().finish().unwrap();
        assert_eq!(
            Vec::from_iter(recording.trace().gaps()),
            [0.75, 1.75],
            "{text}"
        );
        assert_eq!(
            (recording.trace().sizes(), recording.warnings()),
            (None, &[][..])
        );
    }
}

#[test]
fn the_rounding_errors_of_printed_floats_decide_no_gap() {
    let text =
        String::from_iter((0..1000).map(|packet| format!("{} 64\n", 0.01 * f64::from(packet))));
    assert!(
        traces::read(text.as_bytes())
            .unwrap()
            .trace()
            .gaps()
            .all(|gap| gap == 0.01)
    );
}
