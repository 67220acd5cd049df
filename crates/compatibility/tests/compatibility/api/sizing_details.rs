//! The units of `sizing`, its progress and its curves.

use std::ops::ControlFlow;

use sizing::{Buffer, Error, Link, LossCurve, Model, Overhead, Question, Shortfall};
use traces::{Trace, Traffic};

use crate::{Outcome, assert_close};

#[test]
fn units_are_parsed() -> Outcome {
    let (bits, packets): (Link, Link) = ("8Mbps".parse()?, "1kpps".parse()?);
    assert_eq!(bits, "1MB/s".parse()?);
    assert_eq!(packets, Link::from_packets_per_second(1000.0)?);
    assert_eq!(packets.packets_per_second(), Some(1000.0));
    assert_eq!(bits.seconds_to_send(2, Some(3000)), Some(0.003));
    assert_eq!(packets.seconds_to_send(2, None), Some(0.002));

    assert_eq!("64".parse(), Ok(Buffer::Packets(64)));
    assert_eq!("32KiB".parse(), Ok(Buffer::Bytes(32_768)));
    assert_eq!("4ms".parse(), Ok(Buffer::Seconds(0.004)));
    assert_eq!("ethernet".parse(), Ok(Overhead::ETHERNET));
    assert_eq!("24".parse(), Ok(Overhead::bytes(24)));
    Ok(())
}

#[test]
fn a_steady_trace_at_another_load() -> Outcome {
    let times = Vec::from_iter((0..100).map(f64::from));
    let trace = Trace::from_times(&times)?;
    let link = Link::from_packets_per_second(4.0)?;
    let question = Question::buffer(link, 0.2)?.with_load(0.5)?;

    let curve = LossCurve::new(&trace, link, question)?;
    assert!(curve.loss(Buffer::Packets(2))? < 0.01);
    let model = Model::renewal(&trace, question)?;
    assert!(matches!(model.shortfalls()[0], Shortfall::Constant { .. }));
    assert!(model.losses(link, &[2])?[0] < 0.01);

    let traffic = Traffic::from(trace);
    let answer = &sizing::size(&traffic, question)?.streams[0];
    assert_close(answer.load, 0.5);
    assert!(answer.is_extrapolated());
    let stopped = sizing::size_with_progress(&traffic, question, |progress| {
        assert!(progress.completed() <= progress.total());
        ControlFlow::Break(())
    });
    assert_eq!(stopped.unwrap_err(), Error::Cancelled);
    Ok(())
}
