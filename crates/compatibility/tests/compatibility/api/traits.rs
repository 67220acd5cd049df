//! The traits that each public type has. Losing one fails to compile.

use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;

use serde::Serialize;
use serde::de::DeserializeOwned;

macro_rules! implements {
    ($($bound:ident),*: $($type:ty),* $(,)?) => {
        const _: () = {
            const fn check<T: Debug + Clone + Send + Sync $(+ $bound)*>() {}
            $(check::<$type>();)*
        };
    };
}

implements! {:
    phasetype::Countdown, phph1n::Losses, phph1n::IterativeSolution, phph1n::Solution,
    fbm::CirculantEmbedding, diffusion::OverflowTime, tss::Simulation, tss::Ensemble,
}

implements! { Copy:
    phph1n::Replay<'static>,
}

implements! { Copy, Default:
    phph1n::Iteration<'static>,
}

implements! { Copy, Default, PartialEq:
    tss::LinkState, tss::FlowState,
}

implements! { Copy, Default, PartialEq, Eq:
    tss::Verdict, tss::DropTail,
}

implements! { Copy, Default, PartialEq, Eq, Hash:
    fbm::GeneratorKind,
}

implements! { Copy, Default, PartialEq, Eq, Hash, Serialize, DeserializeOwned:
    phph1n::Overflow, tss::Kernel,
}

implements! { Copy, PartialEq:
    phasetype::fit::Branch, phasetype::fit::HeavyTail, phasetype::SampleMoments,
    phasetype::Transition, phph1n::ReplayOutcome, phph1n::Sizing, phph1n::Target,
    discrete::continuous::Sizing, discrete::Sizing, fbm::Replay, diffusion::laplace::Node,
    diffusion::laplace::Inversion, diffusion::Stationary, tss::algebra::Renewal, tss::Offer,
    tss::TransferSummary<'static>, tss::Rate, tss::Feedback, tss::topology::Location,
}

implements! { Copy, PartialEq, Eq:
    phasetype::Progress, phph1n::Progress, fbm::Progress, tss::Progress,
}

implements! { Copy, PartialEq, Eq, Hash, Serialize:
    fbm::Misfit,
}

implements! { Copy, PartialEq, Serialize:
    discrete::SizeClass, fbm::BufferOutcome,
}

implements! { Copy, PartialEq, Serialize, DeserializeOwned:
    discrete::continuous::Queue, fbm::Estimate, fbm::Queue, fbm::Traffic, tss::Estimate,
}

implements! { Default:
    fbm::Scratch, diffusion::Solution,
}

implements! { Default, PartialEq:
    diffusion::laplace::Euler, diffusion::laplace::Stehfest, tss::Cubic, tss::NewReno,
}

implements! { PartialEq:
    phasetype::fit::HyperErlangFit, phasetype::fit::Samples, phasetype::fit::TailFit,
    phasetype::MomentFit, phasetype::ModulatedFit, discrete::Delay, fbm::Bridge, fbm::Ensemble,
    fbm::MidpointDisplacement, tss::Red, tss::Series, tss::Summary, tss::LinkSummary,
    tss::GroupSummary, tss::FlowGroup, tss::Link, tss::ScenarioBuilder, tss::Transfers,
    tss::Traffic, tss::Udp, tss::AdaptiveUdp, tss::topology::Assumption, tss::topology::Demand,
    tss::topology::Flows, tss::topology::Node, tss::topology::Edge, tss::topology::Network,
    tss::topology::NetworkBuilder,
}

implements! { PartialEq, Eq, Hash:
    tss::Route,
}

implements! { PartialEq, Eq, Hash, Serialize, DeserializeOwned:
    tss::Probe,
}

implements! { PartialEq, Error:
    phasetype::Error, phasetype::fit::Error, phph1n::Error, discrete::Error, fbm::Error,
    diffusion::Error, tss::Error, tss::topology::Error,
}

implements! { PartialEq, Serialize:
    discrete::continuous::Solution, discrete::Solution, fbm::VarianceTime, fbm::Fit,
    fbm::ReplayOutcome,
}

implements! { PartialEq, Serialize, DeserializeOwned:
    phasetype::PhaseType, phasetype::ArrivalProcess, phph1n::Queue, discrete::Arrivals,
    discrete::Queue, diffusion::Queue, tss::Shard, tss::Scenario, tss::TransferSize, tss::Warning,
}
