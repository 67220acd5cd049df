//! A source whose type is chosen at run time.

use std::any::Any;
use std::fmt::{self, Debug};
use std::sync::Arc;

use super::{Cubic, NewReno, Source};
use crate::engine::{Endless, Pool};

/// Any [`Source`], made with `into()`.
#[derive(Clone)]
pub struct Traffic(Arc<dyn Prototype>);

trait Prototype: Any + Debug + Send + Sync {
    fn reactive(&self) -> bool;
    fn initial_scv(&self) -> f64;
    fn flow_bytes(&self) -> usize;
    fn pool(&self) -> Box<dyn Pool>;
}

impl<S: Source> Prototype for S {
    fn reactive(&self) -> bool {
        S::REACTIVE
    }

    fn initial_scv(&self) -> f64 {
        self.scv()
    }

    fn flow_bytes(&self) -> usize {
        Endless::<S>::FLOW_BYTES
    }

    fn pool(&self) -> Box<dyn Pool> {
        Box::new(Endless::new(self.clone()))
    }
}

impl Traffic {
    pub(crate) fn downcast<S: Source>(&self) -> Option<&S> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    /// The built-in TCP that this is, if it is one in its initial state.
    pub(crate) fn tcp_kind(&self) -> Option<&'static str> {
        if self.downcast() == Some(&NewReno::new()) {
            Some("tcp_newreno")
        } else if self.downcast() == Some(&Cubic::new()) {
            Some("tcp_cubic")
        } else {
            None
        }
    }

    pub(crate) fn reactive(&self) -> bool {
        self.0.reactive()
    }

    pub(crate) fn scv(&self) -> f64 {
        self.0.initial_scv()
    }

    pub(crate) fn flow_bytes(&self) -> usize {
        self.0.flow_bytes()
    }

    pub(crate) fn pool(&self) -> Box<dyn Pool> {
        self.0.pool()
    }
}

impl<S: Source> From<S> for Traffic {
    fn from(source: S) -> Self {
        Self(Arc::new(source))
    }
}

impl Debug for Traffic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.tcp_kind() {
            Some(kind) => formatter.write_str(kind),
            None => self.0.fmt(formatter),
        }
    }
}

impl PartialEq for Traffic {
    fn eq(&self, other: &Self) -> bool {
        format!("{self:?}") == format!("{other:?}")
    }
}
