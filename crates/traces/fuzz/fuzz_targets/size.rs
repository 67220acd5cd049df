//! Any gaps and sizes through the repairs and a question. Six bytes choose the question, and each
//! further three are a run of packets.

#![no_main]

use sizing::{Buffer, Link, Question};
use traces::{Recording, Trace};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[kind, unit, rate, loss, room, _], runs)) = bytes.split_first_chunk() else {
        return;
    };
    let (mut times, mut sizes, mut time) = (Vec::new(), Vec::new(), 0.0);
    for run in runs.chunks_exact(3) {
        for _ in 0..=run[0] % 32 {
            time += f64::from(run[1] % 16) * 10_f64.powi(i32::from(run[1] / 16) - 9);
            times.push(time);
            sizes.push(if run[2] < 128 {
                1 + 12 * u32::from(run[2])
            } else {
                66 + 1448 * u32::from(run[2] % 8)
            });
        }
    }
    let Ok(trace) = Trace::new(&times, &sizes) else {
        return;
    };
    let traffic = Recording::from(trace).repair().unwrap();

    let rate = 1.15_f64.powi(rate.into());
    let link =
        [Link::from_bits_per_second, Link::from_packets_per_second][usize::from(unit % 2)](rate)
            .unwrap();
    let loss = if loss == 0 {
        0.0
    } else {
        0.8_f64.powi(loss.into())
    };
    let room = 1.06_f64.powi(room.into());
    let buffer = [
        Buffer::Packets(room as usize),
        Buffer::Bytes(room as u64),
        Buffer::Seconds(1e-6 * room),
    ][usize::from(unit / 2 % 3)];
    let question = [
        Question::buffer(link, loss),
        Question::loss(link, buffer),
        Question::link(buffer, loss),
    ];
    let Ok(sized) = sizing::size(&traffic, question[usize::from(kind % 3)].clone().unwrap()) else {
        return;
    };
    assert!((0.0..=1.0).contains(&sized.loss_probability));
    assert!(
        kind % 3 == 1 || sized.loss_probability <= loss * (1.0 + 1e-6),
        "{sized:?}"
    );
    assert!(
        sized
            .safe_capacity
            .is_none_or(|safe| safe >= sized.capacity)
    );
    let answer = &sized.streams[0];
    assert!((answer.load + answer.delay.mean_wait + answer.full_buffer_seconds).is_finite());
});
