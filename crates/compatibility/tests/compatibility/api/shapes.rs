//! Variants, fields, limits and traits that the other tests do not reach. Losing one fails to
//! compile.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::ControlFlow;

use phasetype::fit::MissedMoment;
use sizing::{Link, Point};
use traces::{Finding, Setting, TableKind, TimeUnit};
use tss::topology;

macro_rules! variants {
    ($($kind:ty { $($variant:ident $({ $($field:tt: $type:ty),* })?,)* })*) => {$(
        const _: fn(&$kind) = |value| {
            type Kind = $kind;
            $(
                let _ = matches!(value, Kind::$variant { .. });
                $($(if let Kind::$variant { $field: part, .. } = value {
                    let _: &$type = part;
                })*)?
            )*
        };
    )*};
}

macro_rules! fields {
    ($($kind:ty { $($field:tt: $type:ty,)* })*) => {$(
        const _: fn(&$kind) = |value| {
            $(let _: &$type = &value.$field;)*
        };
    )*};
}

macro_rules! implements {
    ($($bound:ident),*: $($type:ty),* $(,)?) => {
        const _: () = {
            const fn check<T: Debug + Send + Sync $(+ $bound)*>() {}
            $(check::<$type>();)*
        };
    };
}

type Text = &'static str;

variants! {
    phasetype::Error {
        Unresolved { value: f64, error: f64 },
    }
    phasetype::fit::Warning {
        Constant { phases: usize }, Zeros { share: f64 }, MissesSamples { 0: Vec<MissedMoment> },
        NoFiniteMean, PoorFit { relative_error: f64 }, MissesLaw { 0: Vec<MissedMoment> },
    }
    phph1n::Error {
        CapacityBelowServers { capacity: usize, servers: usize },
        TimeOutOfRange { what: Text, value: f64 }, NotAvailable { what: Text, with: Text },
        TooLong, ServersAboveCapacity { capacity: usize },
        SojournBelowService { target: f64, service: f64 },
    }
    fbm::Warning {
        ShortWarmup { warmup: usize, needed: f64 }, ShortHorizon { steps: usize, needed: f64 },
        NoOverflow, FewOverflows { paths: u64 }, FewLosses { paths: u64 }, BiasedGenerator,
    }
    tss::Error {
        InvalidTable { problem: Text },
    }
    tss::Warning {
        BufferBelowBursts { link: String, group: String, burst_packets: u64 },
        SmallFairShares { link: String }, UpdatesTooFrequent { link: String, update_s: f64 },
    }
    topology::Error {
        OddPorts { ports: usize },
    }
    traces::Error {
        Io { 0: std::io::Error }, CompressionCutShort { format: Text },
        CompressionDamaged { format: Text }, OtherFormat { format: Text, remedy: Text },
        CaptureForText, Empty, Version { format: Text, major: u16 }, Damaged { after: u64 },
        CutShort, NoStamps, NoPackets, NoMatch { packets: u64, unreadable: u64 }, NoInterfaces,
        NoSuchInterface { wanted: u32, found: Vec<(u32, u64)> },
        InvalidRow { line: u64, problem: String, settings: &[Setting] },
        Ambiguous { line: u64, problem: String, settings: &[Setting] },
        NoSuchColumn { setting: Setting, name: String, hint: String },
        NotATrace { kind: TableKind, column: String }, RepeatedPiece, MixedPieces,
        TooMany { what: Text, limit: usize }, TimeOutOfRange { packet: u64 },
        ZeroSize { packet: u64 }, Lengths { times: usize, sizes: usize },
        OutOfRange { what: Text, expected: Text, value: f64 }, InvalidAddress { text: String },
        InvalidProtocol { text: String },
    }
    traces::Warning {
        NotUtf8 { line: u64 }, NumberInHeader { name: String },
        GuessedColumns { time: String, size: String }, NoSizeColumn { columns: String },
        GuessedTimeUnit { unit: TimeUnit }, BothDirections { ends: [String; 2] },
        TableSettingsUnused, CutShort { after: u64 }, EmptyPackets { empty: u64, packets: u64 },
        OutOfOrder { late: u64, packets: u64, may_be_gaps: bool },
        Unfiltered { unreadable: u64, packets: u64 }, PiecesOverlap, MayBeSerialDates,
    }
    traces::Flaw {
        SeveralStreams { streams: Vec<(String, usize)> },
        Offloaded { frames: usize, largest: u32, segments: u64, mtu: u32, ingress: Option<f64> },
        IdleHole { holes: usize, seconds: f64 }, StrayStamps { packets: usize, seconds: f64 },
        CoarseStamps { tick: f64, share: f64 }, BehindAQueue { bits_per_second: f64, share: f64 },
        CaptureDrops { dropped: u64, captured: u64 },
    }
    Setting {
        Separator, DecimalMark, Column, WeightColumn, TimeColumn, SizeColumn, TimeUnit, DateOrder,
        Gaps, Filter,
    }
    TableKind { Intervals, Counter, Rates, Flows, Series, TcpdumpText, }
    TimeUnit { Seconds, Milliseconds, Microseconds, Nanoseconds, }
    traces::DateOrder { DayFirst, MonthFirst, }
    traces::DecimalMark { Point, Comma, }
    traces::Separator { Comma, Semicolon, Tab, Bar, Space, }
    sizing::Error {
        InvalidRate { rate: f64 }, InvalidLoss { loss: f64 }, InvalidCapacity { capacity: usize },
        InvalidBuffer { amount: f64, unit: Text }, InvalidScale { scale: f64 }, LoadWithoutLink,
        NoSizes { needed_for: Text }, OverheadWithoutBits, NoDuration,
        Overload { stream: Option<String>, target: f64, floor: f64, offered: Link },
        BufferTooSmall { stream: Option<String>, target: f64, floor: f64 }, NotForModels,
        OtherUnit, Model { 0: phph1n::Error }, Cancelled,
    }
    sizing::Caution {
        Extrapolated { packets: usize }, TooFewBursts { packets: usize }, SelfSimilar, Scaled,
        Burst { load: f64 }, Overload { floor: f64 }, NearlyFull { load: f64 }, HoldsAll,
        LargePackets { largest: u32 },
    }
    sizing::Shortfall {
        Constant { what: Text, is_exactly: bool }, ThirdMoment { what: Text },
        Sampled { packets: usize },
    }
    maps::Error {
        Text { 0: traces::Error }, UnknownFormat, UnknownXml, Entities, CutShort { format: Text },
        Malformed { line: u64, problem: String }, TooMany { what: Text, limit: usize },
        TooLong { line: u64, start: String }, Entry { line: u64, cause: topology::Error },
        Network { 0: topology::Error }, OnlyDemands, OnlyPlanned, UnknownShape { name: String },
        ShapeSizes { what: Text, example: Text },
        UnknownNode { line: u64, node: String, nearest: Option<String> }, NoAmounts, NotAMatrix,
        NoTraffic, Flows { 0: topology::Error }, Demands { 0: topology::Error },
        Counts { 0: topology::Error }, Scenario { 0: tss::Error }, Unit { what: Text, value: f64 },
    }
}

fields! {
    traces::Column { warnings: Vec<traces::Warning>, }
    sizing::Recommendation {
        safe_capacity_bytes: Option<u64>, scale: f64, findings: Vec<Finding>,
    }
    sizing::Answer {
        stream: Option<String>, packets: usize, recommended: Point, replay: Point,
        at_once: Option<Point>, safe_capacity: Option<usize>, safe_capacity_bytes: Option<u64>,
        buffer_bytes: Option<u64>, full_buffer_seconds: f64, load: f64, delay: sizing::Delay,
    }
    Point { link: Link, capacity: usize, capacity_bytes: Option<u64>, loss_probability: f64, }
    sizing::Delay { mean_wait: f64, p99_wait: f64, longest_wait: f64, }
    sizing::Burst {
        start: f64, duration: f64, packets: usize, bytes: Option<u64>, peak_bytes: Option<u64>,
        peak_seconds: f64, flows: Vec<(traces::Flow, f64)>,
    }
}

implements! { Error: traces::Error, maps::Error }

implements! { Error, Clone, PartialEq: sizing::Error, sizing::ParseError }

implements! { Clone, PartialEq, Display:
    phasetype::fit::Warning, fbm::Warning, diffusion::Warning, traces::Warning, Finding, TableKind,
    sizing::Caution, sizing::Shortfall, maps::Finding,
}

implements! { Clone:
    traces::Trace, traces::Traffic, traces::Stream, traces::Table, sizing::Recommendation,
    sizing::Answer, sizing::Burst, sizing::Model, maps::Map, maps::Conversion, tss::Sweep,
    tss::SweepCurve, phasetype::GeneralPhaseType, phasetype::fit::CoxianFit,
}

implements! { Default:
    traces::Reader, traces::Filter, traces::ColumnReader, traces::TableFormat, sizing::Overhead,
    maps::Reader, maps::Converter,
}

implements! { Copy, PartialEq:
    Link, Point, sizing::Buffer, sizing::Overhead, sizing::Delay, sizing::Progress, Setting,
    TimeUnit, traces::DateOrder, traces::DecimalMark, traces::Separator, maps::Tcp, tss::Stack,
}

implements! { Copy, Eq, Hash, Display: traces::Flow, traces::Protocol }

const _: fn(&tss::Acknowledgment) -> (f64, f64, bool, u64) = |it| {
    let times = (it.first_time_s(), it.shortest_round_trip_s());
    (times.0, times.1, it.starts_round(), it.lost())
};

const _: fn(&tss::Offer) -> f64 = tss::Offer::rate_pps;

const _: fn(&tss::Sweep) -> Result<tss::SweepCurve, tss::Error> =
    |sweep| sweep.run_with_progress(|_: tss::Progress| ControlFlow::Continue(()));

const _: fn(&sizing::traces::Trace) -> Option<sizing::fbm::Fit> = sizing::hurst;

#[test]
fn the_limits_only_grow() {
    const {
        assert!(tss::MAX_EQUAL_COST_HOPS >= 50_000_000 && tss::MAX_SIZE_CLASSES >= 1000);
        assert!(traces::MAX_PACKETS >= 100_000_000 && traces::MAX_FLOWS >= 1_000_000);
        assert!(traces::MAX_CELLS >= 20_000_000 && traces::MAX_TEXT_BYTES >= 256 << 20);
        assert!(sizing::MAX_CAPACITY >= 10_000_000 && sizing::MAX_SCALE >= 1e12);
        assert!(*sizing::LINK_RATES.start() <= 1e-30 && *sizing::LINK_RATES.end() >= 1e30);
        assert!(sizing::FEWEST_LOSSES > 0);
    }
}
