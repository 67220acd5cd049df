//! `traces` and `sizing`.

use sizing::{Buffer, Caution, Link, LossCurve, Model, Overhead, Question};
use traces::{
    ColumnReader, DecimalMark, Filter, Flaw, Reader, Separator, Table, TableFormat, TimeUnit,
    Trace, Traffic,
};

use crate::{Outcome, assert_close};

/// Three packets of 1,000 bytes at once, each second for 100 s.
fn traffic() -> Result<Traffic, traces::Error> {
    let rows = (0..300).map(|packet| format!("{};10.0.0.1;10.0.0.2;1000\n", packet / 3 * 1000));
    let table = String::from_iter(["when;src;dst;octets\n".to_owned()].into_iter().chain(rows));
    Reader::new()
        .with_format(
            TableFormat::default()
                .with_separator(Separator::Semicolon)
                .with_decimal_mark(DecimalMark::Comma),
        )
        .with_time_column("when")
        .with_size_column("4")
        .with_time_unit(TimeUnit::Milliseconds)
        .with_filter(Filter::new().with_source("10.0.0.0/8".parse()?))
        .with_flows()
        .read(table.as_bytes())?
        .finish()?
        .repair()
}

#[test]
fn a_reader_gives_streams_and_findings() -> Outcome {
    let traffic = traffic()?;
    let trace: &Trace = traffic.streams()[0].trace();
    assert_eq!(
        (trace.packets(), trace.bytes(), trace.duration()),
        (300, Some(300_000), 99.0)
    );
    assert_eq!(
        (trace.ticks()[3], trace.ticks_per_second()),
        (1_000_000_000, 1_000_000_000)
    );
    assert_eq!(trace.flow(0).unwrap().destination.to_string(), "10.0.0.2");
    assert!(traffic.findings().is_empty() && traffic.findings_on(1e6).is_empty());

    let reader = Reader::new()
        .with_gaps()
        .with_mtu(1500)?
        .with_ingress(1e9)?;
    let finding = reader
        .read(&b"0.5 2962\n"[..])?
        .finish()?
        .repair()?
        .findings()
        .remove(0);
    assert!(matches!(
        finding.flaw(),
        Flaw::Offloaded {
            frames: 1,
            segments: 2,
            ..
        }
    ));
    assert_eq!(
        (finding.kind(), finding.stream(), finding.is_repaired()),
        ("offloaded", None, true)
    );
    Ok(())
}

#[test]
fn other_tables_are_read() -> Outcome {
    let text = "name,weight,value\na,2,0.5\n";
    let reader = ColumnReader::new()
        .with_column("value")
        .with_weight_column("weight");
    let column = reader.refusing_negatives().read(text.as_bytes())?;
    assert_eq!(
        (column.values, column.weights),
        (vec![0.5], Some(vec![2.0]))
    );
    let table = Table::read(text.as_bytes(), TableFormat::default())?;
    let row = table.rows().next().unwrap();
    assert_eq!((row.line(), row.text(0), row.number(2)?), (2, "a", 0.5));
    assert_eq!(traces::read_text(text.as_bytes())?, (text.to_owned(), None));
    Ok(())
}

#[test]
fn each_question_has_the_answer_counted_by_hand() -> Outcome {
    let (traffic, link) = (traffic()?, Link::from_bits_per_second(80_000.0)?);
    let sized = sizing::size(&traffic, Question::buffer(link, 1e-6)?)?;
    assert_eq!(
        (sized.capacity, sized.capacity_bytes, sized.safe_capacity),
        (3, Some(3000), Some(4))
    );
    let answer = &sized.streams[sized.neediest];
    assert!(matches!(
        answer.cautions[..],
        [Caution::Extrapolated { packets: 300, .. }]
    ));
    assert_close(answer.delay.longest_wait, 0.2);

    let question = Question::loss(link, Buffer::Seconds(0.2))?.with_overhead(Overhead::ETHERNET);
    assert_close(
        sizing::size(&traffic, question.with_scale(2.0)?)?.loss_probability,
        1.0 / 3.0,
    );
    let linked = sizing::size(&traffic, Question::link(Buffer::Bytes(3000), 0.0)?)?;
    assert_eq!(
        linked
            .link
            .bits_per_second()
            .map(|rate| (rate / 1e3).round()),
        Some(24.0)
    );

    let (trace, question) = (traffic.streams()[0].trace(), Question::buffer(link, 0.01)?);
    assert_close(
        LossCurve::new(trace, link, question)?.replayed_loss(Buffer::Packets(1))?,
        2.0 / 3.0,
    );
    assert_eq!(sizing::bursts(trace, link, 1)?[0].peak_packets, 3);
    assert!(Model::modulated(trace, question)?.answer()?.capacity >= 3);
    Ok(())
}
