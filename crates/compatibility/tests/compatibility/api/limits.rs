//! A limit may be relaxed, but never tightened or given another type.

#[track_caller]
fn assert_ordered<T: PartialOrd + std::fmt::Debug>(lower: T, upper: T) {
    assert!(lower <= upper, "{lower:?} is above {upper:?}");
}

#[test]
fn no_limit_is_tighter_than_in_the_first_release() {
    assert_ordered::<usize>(256, phasetype::fit::MAX_PHASES);
    assert_ordered::<usize>(32, phasetype::fit::MAX_BRANCHES);
    assert_ordered::<usize>(2048, phasetype::MAX_PHASES);
    assert_ordered::<usize>(512, phasetype::MAX_PROCESS_PHASES);
    assert_ordered::<f64>(1e50, phasetype::MAX_RATE);
    assert_ordered::<f64>(phasetype::MIN_RATE, 1e-50);
    assert_ordered::<f64>(1e-4, phasetype::ROUNDING_TOLERANCE);
    assert_ordered::<f64>(1e10, phasetype::MAX_OPERATIONS);
    assert_ordered::<usize>(10_000_000, phph1n::MAX_CAPACITY);
    assert_ordered::<usize>(1 << 18, phph1n::MAX_LEVEL_STATES);
    assert_ordered::<usize>(1 << 12, phph1n::MAX_MODULATED_STATES);
    assert_ordered::<usize>(1 << 27, phph1n::MAX_ITERATION_VALUES);
    assert_ordered::<usize>(1 << 22, phph1n::MAX_WAITING_STATES);
    assert_ordered::<usize>(1_000_000, discrete::continuous::MAX_CAPACITY);
    assert_ordered::<f64>(200.0, discrete::continuous::MAX_LOAD);
    assert_ordered::<usize>(100_000_000, discrete::MAX_BUFFER);
    assert_ordered::<usize>(10_000, discrete::MAX_SIZES);
    assert_ordered::<usize>(100_000_000, discrete::MAX_PACKET_BYTES);
    assert_ordered::<f64>(1e10, discrete::MAX_OPERATIONS);
    assert_ordered::<usize>(1 << 24, fbm::MAX_STEPS);
    assert_ordered::<u64>(1_000_000_000, fbm::MAX_PATHS);
    assert_ordered::<usize>(10_000, fbm::MAX_BUFFERS);
    assert_ordered::<usize>(1024, fbm::MAX_THREADS);
    assert_ordered::<usize>(fbm::MIN_SERIES, 32);
    assert_ordered::<usize>(10_000_000, fbm::MAX_SERIES);
    assert_ordered::<usize>(20, diffusion::laplace::MAX_STEHFEST_TERMS);
    assert_ordered::<usize>(1_000_000_000, diffusion::MAX_CAPACITY);
    assert_ordered::<usize>(10_000_000, diffusion::MAX_LISTED_CAPACITY);
    assert_ordered::<f64>(1e6, diffusion::MAX_SCV);
    assert_ordered::<f64>(diffusion::MIN_MEAN_SCV, 1e-6);
    assert_ordered::<usize>(200_000, diffusion::MAX_TERMS);
    assert_ordered::<u64>(10_000_000, tss::MAX_FLOWS);
    assert_ordered::<usize>(1_000_000, tss::MAX_LINKS);
    assert_ordered::<u64>(1_000_000_000, tss::MAX_STEPS);
    assert_ordered::<u64>(1_000_000_000, tss::MAX_PACKETS);
    assert_ordered::<usize>(1024, tss::MAX_ROUTES);
    assert_ordered::<u64>(3_000_000_000, tss::MAX_STATE_BYTES);
    assert_ordered::<u64>(1_000_000_000, tss::MAX_REPLICATIONS);
    assert_ordered::<usize>(1024, tss::MAX_THREADS);
    assert_ordered::<u64>(5_000_000, tss::MAX_SERIES_VALUES);
    assert_ordered::<f64>(1e6, tss::MAX_SCV);
    assert_ordered::<f64>(1e18, tss::MAX_SECONDS);
    assert_ordered::<usize>(10_000, tss::topology::MAX_NODES);
    assert_ordered::<usize>(100_000, tss::topology::MAX_EDGES);
    assert_ordered::<usize>(1_000_000, tss::topology::MAX_PAIRS);
    assert_ordered::<usize>(100_000_000, tss::topology::MAX_ROUTE_HOPS);
}
