//! Every variant of the errors and notices keeps its name and fields, and has its own message.

use std::collections::HashSet;

use tss::topology::Location;

/// A value to fill a field with.
trait Filler {
    fn filler() -> Self;
}

macro_rules! fillers {
    ($($type:ty = $value:expr;)*) => {$(
        impl Filler for $type {
            fn filler() -> Self {
                $value
            }
        }
    )*};
}

fillers! {
    u32 = 7;
    u64 = 7;
    usize = 7;
    f64 = 0.5;
    &'static str = "x";
    String = "x".into();
    Vec<usize> = vec![0, 1];
    (usize, usize) = (2, 3);
    diffusion::Complex64 = Self::I;
    Location = Self::new(1.0, 2.0).unwrap();
    tss::Error = Self::Cancelled;
    Box<tss::Error> = Self::new(tss::Error::Cancelled);
}

macro_rules! variants {
    ($($test:ident: $kind:ty { $($variant:ident $({ $($field:ident: $type:ty),* })?,)* })*) => {$(
        #[test]
        fn $test() {
            type Kind = $kind;
            assert_in_style(&[$(Kind::$variant $({ $($field: <$type>::filler()),* })?.to_string()),*]);
        }
    )*};
}

fn assert_in_style(messages: &[String]) {
    for message in messages {
        assert!(
            !message.is_empty() && !message.ends_with('.') && !message.contains('\n'),
            "{message}"
        );
    }
    assert_eq!(
        messages.iter().collect::<HashSet<_>>().len(),
        messages.len()
    );
}

#[test]
fn the_error_of_a_lower_layer_converts() {
    let cause = || phasetype::Error::NoPhases;
    assert_eq!(phph1n::Error::Distribution(cause()), cause().into());
    assert_eq!(phasetype::fit::Error::Distribution(cause()), cause().into());
    let cause = || tss::Error::Cancelled;
    assert_eq!(tss::topology::Error::Value(cause()), cause().into());
}

variants! {
    phasetype_errors: phasetype::Error {
        NoPhases,
        TooManyPhases { phases: usize, limit: usize },
        LengthMismatch { what: &'static str, expected: usize, found: usize },
        NotPositive { what: &'static str, value: f64 },
        Negative { what: &'static str, value: f64 },
        InvalidProbability { value: f64 },
        ProbabilitySum { what: &'static str, sum: f64 },
        InvalidRate { phase: usize, rate: f64 },
        InvalidTransitionRate { from: usize, to: usize, rate: f64 },
        UnknownPhase { phase: usize, phases: usize },
        RowSum { phase: usize, sum: f64 },
        Cycle { phases: Vec<usize> },
        NeverCounts { phase: usize },
        Disconnected { from: usize, to: usize },
        ImpossibleSecondMoment { second: f64, bound: f64 },
        ImpossibleThirdMoment { third: f64, bound: f64 },
        Constant { value: f64 },
        OrderAboveLimit { limit: usize },
        MomentMissed { order: u32, target: f64, reached: f64 },
        TooFewSamples { needed: usize, found: usize },
        InvalidSample { index: usize, value: f64 },
        NotANumber { what: &'static str },
        OutOfRange { what: &'static str },
        TooMuchWork { operations: f64 },
    }
    phasetype_fit_errors: phasetype::fit::Error {
        InvalidWeight { index: usize, value: f64 },
        NoPositiveSample,
        TooManyBranches { branches: usize },
        ZerosNeedExponential,
        NotConverged { steps: usize, gain: f64 },
        LightTail { shape: f64 },
        InvalidDepth { value: f64 },
        InvalidSurvival { x: f64, value: f64 },
        Cancelled,
    }
    phph1n_errors: phph1n::Error {
        InvalidCapacity { capacity: usize },
        NotPositive { what: &'static str, value: f64 },
        InvalidProbability { what: &'static str, value: f64 },
        TooManyStates { what: &'static str, states: usize, limit: usize },
        ServiceCount { services: usize, phases: usize },
        LossFloor { target: f64, floor: f64 },
        CapacityAboveLimit { target: f64, loss: f64 },
        TargetFloor { target: f64, floor: f64 },
        TargetCeiling { target: f64, ceiling: f64 },
        NothingIsLost,
        WaitDependsOnBlocking,
        NotRenewal,
        NotConverged { sweeps: usize, change: f64 },
        RateUnderflow { number: usize },
        WarmStartMismatch { expected: (usize, usize), found: (usize, usize) },
        TraceLength { times: usize, sizes: usize },
        InvalidTime { index: usize, time: f64 },
        InvalidSize { index: usize, size: f64 },
        Cancelled,
    }
    discrete_errors: discrete::Error {
        InvalidLoad { load: f64, most: f64 },
        InvalidProbability { value: f64 },
        InvalidPacketBytes { bytes: usize },
        InvalidWeight { value: f64 },
        SizeCount { sizes: usize },
        InvalidBuffer { buffer: usize },
        TooMuchWork { sizes: usize, buffer: usize },
        InvalidContinuousLoad { load: f64 },
        InvalidCapacity { capacity: usize },
        InvalidTarget { target: f64 },
        Unreachable { target: f64, load: f64, limit: usize },
        NothingAdmitted,
        UnknownSize { bytes: usize },
        NotANumber,
    }
    fbm_errors: fbm::Error {
        InvalidHurst { hurst: f64 },
        InvalidMean { mean: f64 },
        InvalidSigma { sigma: f64 },
        InvalidRate { rate: f64 },
        Unstable { mean: f64, rate: f64 },
        OutOfScale { value: f64, sigma: f64 },
        InvalidBuffer { buffer: f64 },
        BufferCount { buffers: usize },
        InvalidWorkload { workload: f64 },
        InvalidTarget { target: f64 },
        Unreachable { target: f64 },
        InvalidSteps { steps: usize },
        OutputLength { length: usize, steps: usize },
        NegativeEigenvalue { value: f64 },
        WarmupTooLong { warmup: usize, steps: usize },
        InvalidPaths { paths: u64 },
        InvalidThreads { threads: usize },
        HorizonTooLong { steps: f64 },
        Cancelled,
        EmptySeries,
        SeriesLength { length: usize },
        InvalidSample { index: usize, value: f64 },
        ConstantSeries,
    }
    diffusion_errors: diffusion::Error {
        InvalidArrivalRate { rate: f64 },
        InvalidServiceRate { rate: f64 },
        InvalidTotalRate { rate: f64 },
        InvalidArrivalScv { scv: f64 },
        InvalidServiceScv { scv: f64 },
        ZeroVariance { scv: f64 },
        InvalidCapacity { capacity: usize },
        TooManyToList { capacity: usize },
        InvalidHoldingMean { mean: f64 },
        InvalidInitial { initial: f64, capacity: usize },
        InvalidTime { time: f64 },
        NotANumber,
        InvalidProbability { value: f64 },
        InversionAtZero,
        TransformNotFinite { point: diffusion::Complex64 },
        InvalidStehfestTerms { terms: usize },
        InvalidEulerTerms { terms: usize },
        InvalidNodes,
        FrontTooSharp { terms: usize },
        TimeTooLong { time: f64 },
        OverflowTooRare,
    }
    tss_errors: tss::Error {
        NotPositive { what: &'static str, value: f64 },
        Negative { what: &'static str, value: f64 },
        InvalidProbability { what: &'static str, value: f64 },
        OutOfOrder { lower_name: &'static str, lower: f64, upper_name: &'static str, upper: f64 },
        TooLarge { what: &'static str, value: f64, limit: f64 },
        Empty { what: &'static str },
        MissingField { field: &'static str },
        ConflictingField { field: &'static str, other: &'static str },
        InLink { link: String, cause: Box<tss::Error> },
        InGroup { group: String, cause: Box<tss::Error> },
        Duplicate { kind: &'static str, name: String },
        UnknownNode { node: String },
        UnknownLink { link: String },
        UnknownGroup { group: String },
        UnknownFlow { group: String, index: usize },
        Loop { node: String },
        ShortPath { nodes: usize },
        NoRoute { from: String, to: String },
        SplitSum { node: String, sum: f64 },
        UnusedSplit { node: String },
        NoRate { group: String },
        UnsupportedVersion { version: u32, supported: u32 },
        NoSuchShard { index: u64, count: u64 },
        MissingShard { index: u64, count: u64 },
        RepeatedShard { index: u64, count: u64, position: usize },
        ForeignShard { index: u64, count: u64, position: usize, differs: &'static str },
        DamagedShard { index: u64, count: u64 },
        Kernel { message: String },
        Finished { duration_s: f64 },
        Cancelled,
    }
    tss_topology_assumptions: tss::topology::Assumption {
        Name { node: String, label: String },
        Location { node: String, location: Location },
        Rate { from: String, to: String, rate_bps: f64 },
        Delay { from: String, to: String, delay_s: f64 },
        ZeroLength { from: String, to: String, delay_s: f64 },
        Parallel { from: String, to: String, edges: usize, rate_bps: f64 },
        Loop { node: String },
        CutOff { node: String },
    }
    tss_topology_errors: tss::topology::Error {
        OffTheGlobe { latitude: f64, longitude: f64 },
        NodeId { id: String, position: usize },
        LooseEdge { id: String, position: usize },
        InEdge { from: String, to: String, position: usize, cause: tss::Error },
        NoEdges,
        TooFew { what: &'static str, value: usize, least: usize },
        UnknownNode { node: String },
        AmbiguousLabel { label: String, name: String },
        NoPairs,
        NoDemand,
        FractionalFlows { from: String, to: String, amount: f64 },
        TooManyPairs { limit: usize },
    }
    tss_warnings: tss::Warning {
        StepTooLong { group: String, step_s: f64, round_trip_s: f64 },
        RoundTripStretched { group: String, round_trip_s: f64, stretched_s: f64 },
        NoRoute { group: String, at_s: f64 },
        TransfersWaited { group: String },
        SingleReplication,
    }
}
