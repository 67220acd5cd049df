//! Findings for the attributes that look like a speed or a delay and are not used.

use traces::quoted;

use super::names::Meaning;
use super::values::{Attribute, Attributes};
use crate::Finding;
use crate::finding::{Kind, UNUSED_DELAY, UNUSED_SPEED};

/// The most attributes that one finding names.
const LISTED: usize = 3;

/// Speeds and delays belong to edges, so a node's are never used.
pub fn unused_of_node(data: &Attributes<'_>) -> impl Iterator<Item = Finding> {
    let all = data.ranked();
    let those = |is_like: fn(Meaning) -> bool| -> Vec<_> {
        all.iter()
            .copied()
            .filter(|one| is_like(one.meaning))
            .collect()
    };
    let speeds = unused(UNUSED_SPEED, &those(Meaning::is_like_speed));
    speeds
        .into_iter()
        .chain(unused(UNUSED_DELAY, &those(Meaning::is_like_delay)))
}

pub(super) fn unused(kind: Kind, attributes: &[&Attribute<'_>]) -> Option<Finding> {
    let item =
        |attribute: &&Attribute<'_>| format!("{} {}", attribute.name, quoted(&attribute.value));
    let mut items: Vec<_> = attributes.iter().take(LISTED).map(item).collect();
    if attributes.len() > LISTED {
        items.push(format!("{} more", attributes.len() - LISTED));
    }
    (!items.is_empty()).then(|| Finding::new(kind, items.join(", ")))
}
