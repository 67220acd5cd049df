//! A source whose type is chosen at run time.

use std::any::Any;
use std::fmt::{self, Debug};
use std::sync::Arc;

use super::definition::Source;
use super::flows::{Flows, FlowsOf};
use super::stepped::Stepped;
use super::tcp::Stack;
use crate::random::Stream;

/// Any [`Source`], made with `into()`.
#[derive(Clone)]
pub struct Traffic(Arc<dyn Prototype>);

trait Prototype: Any + Send + Sync {
    fn reactive(&self) -> bool;
    fn tcp_stack(&self) -> Option<Stack>;
    fn name(&self) -> String;
    fn flows(&self) -> Box<dyn Flows>;
}

impl<S: Source> Prototype for S {
    fn reactive(&self) -> bool {
        S::REACTIVE
    }

    fn tcp_stack(&self) -> Option<Stack> {
        self.stack()
    }

    fn name(&self) -> String {
        self.label()
    }

    fn flows(&self) -> Box<dyn Flows> {
        let stepped = || FlowsOf::none_yet(Stepped::new(self.clone(), 0.0, Stream::default()));
        self.connections()
            .map_or_else(stepped, |connections| connections.0)
    }
}

impl Traffic {
    #[cfg(feature = "serde")]
    pub(crate) fn downcast<S: Source>(&self) -> Option<&S> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    pub(crate) fn reactive(&self) -> bool {
        self.0.reactive()
    }

    /// Its stack, if it runs on [`Tcp`](crate::Tcp) and so can carry transfers.
    pub(crate) fn stack(&self) -> Option<Stack> {
        self.0.tcp_stack()
    }

    pub(crate) fn label(&self) -> String {
        self.0.name()
    }

    /// An empty set of flows with this source.
    pub(crate) fn flows(&self) -> Box<dyn Flows> {
        self.0.flows()
    }
}

impl<S: Source> From<S> for Traffic {
    fn from(source: S) -> Self {
        Self(Arc::new(source))
    }
}

impl Debug for Traffic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.label())
    }
}

impl PartialEq for Traffic {
    fn eq(&self, other: &Self) -> bool {
        let kind = |traffic: &Self| (&*traffic.0 as &dyn Any).type_id();
        kind(self) == kind(other) && self.label() == other.label()
    }
}
