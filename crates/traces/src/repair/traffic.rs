use super::bottleneck::Bottleneck;
use crate::{Finding, Trace};

/// The traffic of a recording as it was on the wire.
#[derive(Debug, Clone)]
pub struct Traffic {
    pub(super) streams: Vec<Stream>,
    /// The findings about the recording as a whole.
    pub(super) findings: Vec<Finding>,
}

/// Takes the trace as it is, for one stream, and looks for no flaws.
impl From<Trace> for Traffic {
    fn from(trace: Trace) -> Self {
        let stream = Stream {
            name: None,
            trace,
            stamps: Vec::new(),
            findings: Vec::new(),
            bottleneck: None,
        };
        Self {
            streams: vec![stream],
            findings: Vec::new(),
        }
    }
}

impl Traffic {
    /// At least one stream, in the order of interfaces and directions.
    pub fn streams(&self) -> &[Stream] {
        &self.streams
    }

    /// The stream with this index alone; `None` if there is no such stream.
    pub fn only(mut self, stream: usize) -> Option<Self> {
        self.findings.retain(|finding| !finding.is_repaired);
        self.streams = vec![self.streams.into_iter().nth(stream)?];
        Some(self)
    }

    /// The flaws that were found; none in a sound recording.
    pub fn findings(&self) -> Vec<Finding> {
        self.collect_findings(None)
    }

    /// The flaws that matter on a link of this rate.
    ///
    /// Spacing by a faster link does no harm and is left out. Spacing at the link's own rate is
    /// named even where a paced sender might have caused it.
    pub fn findings_on(&self, bits_per_second: f64) -> Vec<Finding> {
        self.collect_findings(Some(bits_per_second))
    }

    fn collect_findings(&self, link: Option<f64>) -> Vec<Finding> {
        let mut findings = self.findings.clone();
        for stream in &self.streams {
            findings.extend_from_slice(&stream.findings);
            if let Some(flaw) = stream
                .bottleneck
                .and_then(|bottleneck| bottleneck.flaw(link))
            {
                findings.push(Finding {
                    flaw,
                    stream: stream.name.clone(),
                    is_repaired: false,
                });
            }
        }
        findings
    }
}

/// The packets that would meet in one queue.
#[derive(Debug, Clone)]
pub struct Stream {
    pub(super) name: Option<String>,
    pub(super) trace: Trace,
    /// The distinct stamps of a coarse clock, before its packets were spread.
    pub(super) stamps: Vec<i64>,
    pub(super) findings: Vec<Finding>,
    pub(super) bottleneck: Option<Bottleneck>,
}

impl Stream {
    /// Its interface or direction, where the recording has several.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Its packets.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// The trace with the packets of each tick of a coarse clock at one instant, as they were
    /// stamped; `None` if no such clock was repaired.
    pub fn at_once(&self) -> Option<Trace> {
        let (&first, later) = self.stamps.split_first()?;
        let (mut stamp, mut later) = (first, later.iter().peekable());
        let mut trace = self.trace.clone();
        for time in &mut trace.ticks {
            while let Some(&next) = later.next_if(|&&next| next <= *time) {
                stamp = next;
            }
            *time = stamp;
        }
        Some(trace)
    }
}
