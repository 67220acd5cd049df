use foldhash::HashMap;

use crate::MAX_FLOWS;
use crate::flow::{Flow, NO_FLOW};
use crate::headers::{FlowKey, Headers};

/// Numbers the flows as they appear.
#[derive(Debug, Default)]
pub(crate) struct FlowTable {
    pub flows: Vec<Flow>,
    indices: HashMap<FlowKey, u32>,
}

impl FlowTable {
    #[inline(always)]
    pub fn index(&mut self, headers: &Headers) -> u32 {
        let Some(key) = headers.flow_key() else {
            return NO_FLOW;
        };
        match self.indices.get(&key) {
            Some(&index) => index,
            None if self.flows.len() == MAX_FLOWS => NO_FLOW,
            None => {
                let index = self.flows.len() as u32;
                self.flows.extend(headers.flow());
                self.indices.insert(key, index);
                index
            }
        }
    }
}
