//! The three questions, their units, and what is refused.

use std::ops::ControlFlow;

use sizing::traces::Trace;
use sizing::{Buffer, Caution, Error, Link, Model, Overhead, Question};

use crate::{bits, packets, size, sources};

fn paced(count: u32, gap: f64, bytes: u32) -> Trace {
    let times = Vec::from_iter((0..count).map(|packet| 1000.0 + gap * f64::from(packet)));
    Trace::new(&times, &vec![bytes; times.len()]).unwrap()
}

fn refusal(trace: &Trace, question: Result<Question, Error>) -> Error {
    question
        .and_then(|question| sizing::size(&trace.clone().into(), question))
        .unwrap_err()
}

#[test]
fn a_link_that_is_exactly_full_loses_nothing() {
    for (gap, bytes, rate) in [
        (0.01, 1250, 1e6),
        (1.2e-6, 1500, 1e10),
        (0.003, 579, 1.544e6),
    ] {
        let trace = paced(100_000, gap, bytes);
        let sized = size(&trace, Question::buffer(bits(rate), 1e-9));
        assert_eq!(
            (
                sized.capacity,
                sized.loss_probability,
                sized.streams[0].delay.longest_wait
            ),
            (1, 0.0, 0.0)
        );
        assert!((sized.streams[0].load - 1.0).abs() < 1e-12);
        let slower = size(
            &trace,
            Question::loss(bits(rate * (1.0 - 1e-12)), Buffer::Packets(1)),
        );
        assert_eq!(slower.loss_probability, 0.5);
    }
}

#[test]
fn a_burst_has_an_answer_and_a_lasting_overload_has_none() {
    // While 3,000 packets come in 60 ms, 59 leave.
    let burst = size(
        &paced(3000, 2e-5, 60),
        Question::buffer(packets(1000.0), 0.0),
    );
    assert_eq!(burst.capacity, 2941);
    assert!(matches!(
        burst.streams[0].cautions[..],
        [Caution::Burst { .. }]
    ));
    let light = paced(100, 0.05, 60)
        .times()
        .chain(paced(9000, 1e-6, 60).times())
        .collect::<Vec<_>>();
    assert!(
        size(
            &Trace::from_times(&light).unwrap(),
            Question::buffer(packets(1000.0), 0.0)
        )
        .capacity
            > 8990
    );

    let lasting = paced(3000, 8e-4, 60);
    for loss in [0.0, 1e-3, 0.19] {
        let error = refusal(&lasting, Question::buffer(packets(1000.0), loss));
        assert!(
            matches!(error, Error::Overload { floor, .. } if (floor - 0.2).abs() < 1e-9),
            "{error}"
        );
    }
    assert_eq!(
        size(&lasting, Question::buffer(packets(1000.0), 0.21)).capacity,
        2
    );
    let large = size(
        &lasting,
        Question::loss(packets(1000.0), Buffer::Packets(5000)),
    );
    assert!(
        (large.loss_probability - 0.2).abs() < 1e-9
            && large.streams[0].replay.loss_probability == 0.0
    );
}

#[test]
fn the_link_found_meets_the_target_and_a_slower_one_does_not() {
    let trace = sources::all()[4].trace(20_000, 1);
    for buffer in [
        Buffer::Packets(250),
        Buffer::Bytes(400_000),
        Buffer::Seconds(0.05),
        Buffer::Packets(1_000_000),
    ] {
        for target in [1e-2, 1e-6] {
            let rate = size(&trace, Question::link(buffer, target))
                .link
                .bits_per_second()
                .unwrap();
            let loss = |factor: f64| {
                size(&trace, Question::loss(bits(factor * rate), buffer)).loss_probability
            };
            assert!(
                loss(1.0) <= target && loss(0.98) > target,
                "{buffer:?}, {target}"
            );
        }
    }
    assert_eq!(
        size(&trace, Question::link(Buffer::Packets(250), 0.0)).loss_probability,
        0.0
    );
    let error = refusal(&trace, Question::link(Buffer::Packets(2), 1e-3));
    assert!(
        matches!(error, Error::BufferTooSmall { floor, .. } if (floor - 0.81).abs() < 0.02),
        "{error}"
    );
}

#[test]
fn overheads_take_time_and_no_room() {
    let trace = paced(1000, 1e-3, 42);
    let on = |overhead| {
        size(
            &trace,
            Question::buffer(bits(1e6), 0.0).map(|question| question.with_overhead(overhead)),
        )
    };
    for (overhead, bytes) in [
        (Overhead::default(), 42.0),
        (Overhead::bytes(8), 50.0),
        (Overhead::ETHERNET, 84.0),
    ] {
        assert!((on(overhead).streams[0].load - 8e-3 * bytes).abs() < 1e-12);
        assert_eq!(on(overhead).capacity_bytes, Some(42));
    }
}

#[test]
fn the_renewal_model_of_a_poisson_trace_is_near_its_replay() {
    let source = &sources::all()[1];
    let trace = source.trace(400_000, 1);
    let link = source.link(&trace);
    for question in [
        Question::buffer(link, 1e-3),
        Question::link(Buffer::Packets(100), 1e-2),
    ] {
        let (model, replay) = (
            Model::renewal(&trace, question.clone().unwrap()).unwrap(),
            size(&trace, question),
        );
        let point = model.answer().unwrap();
        assert!(point.capacity.abs_diff(replay.capacity) <= 1);
        assert!(
            (point.link.bits_per_second().unwrap() / replay.link.bits_per_second().unwrap() - 1.0)
                .abs()
                < 0.02
        );
        assert_eq!(
            model.losses(link, &[5, 0]),
            Err(Error::InvalidCapacity { capacity: 0 })
        );
    }
}

#[test]
fn bad_questions_are_refused_and_extreme_ones_answered() {
    let (trace, link) = (paced(50, 1.0, 100), bits(1e6));
    let times = Trace::from_times(&[0.0, 1.0]).unwrap();
    for bad in [f64::NAN, -1.0, f64::INFINITY] {
        assert!(Link::from_bits_per_second(bad).is_err() && Question::buffer(link, bad).is_err());
        assert!(Question::loss(link, Buffer::Seconds(bad)).is_err());
        let question = Question::buffer(link, 0.1).unwrap();
        assert!(matches!(
            refusal(&trace, question.with_load(bad)),
            Error::InvalidScale { .. }
        ));
    }
    assert!(matches!(
        refusal(&times, Question::buffer(link, 0.1)),
        Error::NoSizes { .. }
    ));
    assert!(matches!(
        refusal(&times, Question::link(Buffer::Bytes(9), 0.1)),
        Error::NoSizes { .. }
    ));
    assert_eq!(
        refusal(&paced(2, 0.0, 1), Question::buffer(link, 0.1)),
        Error::NoDuration
    );
    let stopped = sizing::size_with_progress(
        &trace.clone().into(),
        Question::buffer(link, 0.1).unwrap(),
        |_| ControlFlow::Break(()),
    );
    assert_eq!(stopped, Err(Error::Cancelled));

    for (rate, buffer, loss) in [
        (1e30, Buffer::Packets(1), 0.0),
        (1e-30, Buffer::Packets(1), 0.98),
        (1e6, Buffer::Bytes(99), 1.0),
        (1e30, Buffer::Seconds(1e300), 0.0),
    ] {
        let sized = size(&trace, Question::loss(bits(rate), buffer));
        assert!(
            sized.loss_probability == loss && sized.streams[0].delay.mean_wait.is_finite(),
            "{sized:?}"
        );
    }
}
