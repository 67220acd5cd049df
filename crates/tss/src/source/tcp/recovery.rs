//! The choice between the two kinds of loss recovery.

use super::cumulative::Cumulative;
use super::effect::AckEffect;
use super::selective::Selective;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Recovery {
    Cumulative(Cumulative),
    Selective(Selective),
}

/// Defines methods that forward to whichever kind is in use.
macro_rules! either {
    ($(fn $name:ident(&$($mut:ident)? (self) $(, $argument:ident: $type:ty)?) $(-> $result:ty)?;)*) => {
        $(
            #[inline]
            pub(super) fn $name(&$($mut)? self $(, $argument: $type)?) $(-> $result)? {
                match self {
                    Self::Cumulative(recovery) => recovery.$name($($argument)?),
                    Self::Selective(recovery) => recovery.$name($($argument)?),
                }
            }
        )*
    };
}

impl Recovery {
    pub(super) fn new(sack: bool, in_flight: u32) -> Self {
        if sack {
            Self::Selective(Selective::new(in_flight))
        } else {
            Self::Cumulative(Cumulative::new(in_flight))
        }
    }

    either! {
        fn is_over(&(self)) -> bool;
        fn has_gaps(&(self)) -> bool;
        fn outstanding(&(self)) -> u32;
        fn pipe(&(self)) -> u32;
        fn to_resend(&(self)) -> u32;
        fn send(&mut (self), packets: u32);
        fn resend_first(&mut (self));
        fn lose(&mut (self), packets: u32) -> bool;
        fn deliver(&mut (self), most: u32) -> AckEffect;
        fn time_out(&mut (self));
    }
}
