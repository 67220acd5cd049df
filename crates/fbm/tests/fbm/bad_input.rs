use fbm::{
    Bridge, CirculantEmbedding, Ensemble, Error, Generator, MidpointDisplacement, Queue, Replay,
    Scratch, Traffic,
};

use crate::{queue, rng};

#[test]
fn numbers_outside_their_range_are_refused_everywhere() {
    let (queue, replay) = (queue(0.8, 1.0), Replay::new(1.0).unwrap());
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0] {
        assert!(matches!(
            Traffic::new(bad, 1.0, 1.0),
            Err(Error::InvalidHurst { .. })
        ));
        assert!(matches!(
            Traffic::new(0.5, bad, 1.0),
            Err(Error::InvalidMean { .. })
        ));
        assert!(matches!(
            Traffic::new(0.5, 1.0, bad),
            Err(Error::InvalidSigma { .. })
        ));
        assert!(matches!(
            Queue::new(*queue.traffic(), bad),
            Err(Error::InvalidRate { .. })
        ));
        assert!(matches!(
            CirculantEmbedding::new(bad, 8),
            Err(Error::InvalidHurst { .. })
        ));
        assert!(matches!(
            MidpointDisplacement::new(bad, 8),
            Err(Error::InvalidHurst { .. })
        ));
        assert!(matches!(
            queue.asymptote(bad),
            Err(Error::InvalidBuffer { .. })
        ));
        assert!(matches!(
            queue.smallest_buffer(bad),
            Err(Error::InvalidTarget { .. })
        ));
        assert!(matches!(
            queue.traffic().smallest_rate(1.0, bad),
            Err(Error::InvalidTarget { .. })
        ));
        assert!(matches!(
            Bridge::new(queue, bad),
            Err(Error::InvalidBuffer { .. })
        ));
        assert!(matches!(
            Ensemble::new(queue, &[1.0, bad]),
            Err(Error::InvalidBuffer { .. })
        ));
        assert!(matches!(Replay::new(bad), Err(Error::InvalidRate { .. })));
        assert!(matches!(
            replay.with_buffer(bad),
            Err(Error::InvalidBuffer { .. })
        ));
        assert!(matches!(
            replay.with_initial_workload(bad),
            Err(Error::InvalidWorkload { .. })
        ));
    }
    assert!(matches!(
        replay.run(&[1.0, f64::NAN]),
        Err(Error::InvalidSample { index: 1, .. })
    ));
    assert_eq!(replay.run(&[]), Err(Error::EmptySeries));
    assert_eq!(
        Queue::new(*queue.traffic(), 0.8),
        Err(Error::Unstable {
            mean: 0.8,
            rate: 0.8
        })
    );
    assert!(matches!(
        Traffic::new(0.5, 1e300, 1e-300),
        Err(Error::OutOfScale { .. })
    ));
}

#[test]
fn absurd_sizes_are_refused_before_any_work() {
    let simulation = || Ensemble::new(queue(0.8, 1.0), &[1.0]).unwrap();
    let bridge = || Bridge::new(queue(0.8, 1.0), 1.0).unwrap();
    for size in [0, usize::MAX] {
        assert_eq!(
            CirculantEmbedding::new(0.5, size).unwrap_err(),
            Error::InvalidSteps { steps: size }
        );
        assert_eq!(
            MidpointDisplacement::new(0.5, size),
            Err(Error::InvalidSteps { steps: size })
        );
        assert_eq!(
            simulation().with_steps(size).run(),
            Err(Error::InvalidSteps { steps: size })
        );
        assert_eq!(
            simulation().with_paths(size as u64).run(),
            Err(Error::InvalidPaths { paths: size as u64 })
        );
        assert_eq!(
            simulation().with_threads(size).run(),
            Err(Error::InvalidThreads { threads: size })
        );
        assert_eq!(
            bridge().with_steps(size).run(),
            Err(Error::InvalidSteps { steps: size })
        );
        assert_eq!(
            bridge().with_paths(size as u64).run(),
            Err(Error::InvalidPaths { paths: size as u64 })
        );
    }
    assert_eq!(
        Ensemble::new(queue(0.8, 1.0), &[]),
        Err(Error::BufferCount { buffers: 0 })
    );
    let all_warmup = simulation().with_steps(8).with_warmup(8);
    assert_eq!(
        all_warmup.run(),
        Err(Error::WarmupTooLong {
            warmup: 8,
            steps: 8
        })
    );
    for endless in [queue(0.9999, 1.0), queue(0.3, 1e7)] {
        assert!(matches!(
            Bridge::new(endless, 1.0).unwrap().run(),
            Err(Error::HorizonTooLong { .. })
        ));
    }
    let generator = CirculantEmbedding::new(0.5, 8).unwrap();
    let ragged = generator.fill_noise(&mut rng(1), &mut [0.0; 9], &mut Scratch::new());
    assert_eq!(
        ragged,
        Err(Error::OutputLength {
            length: 9,
            steps: 8
        })
    );
}

#[test]
fn extreme_models_give_a_number_or_an_error() {
    for hurst in [1e-300, 0.5, 0.99, 1.0] {
        for (sigma, buffer) in [
            (1e-90, 0.0),
            (1e90, 0.0),
            (1e90, 1e180),
            (1.0, 1e90),
            (0.2, 1e-300),
        ] {
            let queue = queue(hurst, sigma);
            assert!((0.0..=1.0).contains(&queue.asymptote(buffer).unwrap()));
            assert!(queue.smallest_buffer(1e-300).unwrap_or(0.0).is_finite());
            assert!(queue.traffic().smallest_rate(buffer, 0.5).unwrap_or(1.0) > 0.8);
            let plan = Ensemble::new(queue, &[buffer])
                .unwrap()
                .with_paths(2)
                .with_steps(3);
            let outcome = plan.run().unwrap()[0];
            let bridged = Bridge::new(queue, buffer).unwrap().with_paths(2).run().ok();
            for estimate in [outcome.overflow_probability(), outcome.loss_probability()]
                .into_iter()
                .chain(bridged)
            {
                assert!(
                    (estimate.mean() + estimate.ci95()).is_finite(),
                    "{queue:?}, {buffer}"
                );
            }
        }
    }
}
