//! Consecutive stretches of public traces: each is sized, and the next shows what was needed.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sizing::traces::{Reader, Trace};
use sizing::{Link, Question};

/// The recommendation and the safe capacity, each over the next stretch's need.
pub type Ratios = [f64; 2];

/// Each public trace with its name and the lengths of its stretches.
pub fn public_traces() -> Vec<(&'static str, Trace, &'static [usize])> {
    let folder = std::env::var_os("TELETRAFFIC_DATA").expect("TELETRAFFIC_DATA is set");
    let open = |name: &str| File::open(Path::new(&folder).join("traces").join(name)).unwrap();
    let read = |reader: Reader, input: &mut dyn Read| {
        reader
            .read(input)
            .unwrap()
            .finish()
            .unwrap()
            .trace()
            .clone()
    };
    let plain = |name| read(Reader::new(), &mut open(name));
    // The archive's one member is deflated, and follows a header of 30 bytes and its name, S.txt.
    let mut archive = open("BC-pAug89-interarrivals.zip");
    archive.read_exact(&mut [0; 35]).unwrap();
    let gaps = read(
        Reader::new().with_gaps(),
        &mut flate2::read::DeflateDecoder::new(archive),
    );
    vec![
        (
            "Bellcore, with sizes",
            plain("BC-pAug89-first100k.TL"),
            &[10_000, 20_000],
        ),
        (
            "Bellcore, a million times",
            gaps,
            &[25_000, 50_000, 100_000],
        ),
        (
            "DEC",
            plain("DEC-PKT-1-UDP-first200k-times.txt.gz"),
            &[10_000, 20_000, 50_000],
        ),
        (
            "Azure requests",
            plain("AzureLLMInferenceTrace_code.csv"),
            &[1000, 2000],
        ),
    ]
}

/// At this load of the earlier stretch, for losses of 1e-2 and 1e-3 where a stretch shows them.
pub fn ratios(trace: &Trace, length: usize, load: f64) -> Vec<Ratios> {
    let times: Vec<f64> = trace.times().collect();
    let stretch = |index: usize| {
        let packets = index * length..(index + 1) * length;
        match trace.sizes() {
            Some(sizes) => Trace::new(&times[packets.clone()], &sizes[packets]).unwrap(),
            None => Trace::from_times(&times[packets]).unwrap(),
        }
    };
    let mut ratios = Vec::new();
    for index in 1..times.len() / length {
        let (earlier, next) = (stretch(index - 1), stretch(index));
        let per_second = |amount: u64| amount as f64 / earlier.duration() / load;
        let link = match earlier.bytes() {
            Some(bytes) => Link::from_bits_per_second(per_second(8 * bytes)),
            None => Link::from_packets_per_second(per_second(length as u64)),
        };
        let link = link.unwrap();
        for loss in [1e-2, 1e-3]
            .into_iter()
            .filter(|loss| loss * length as f64 >= 10.0)
        {
            let size = |trace: &Trace| {
                sizing::size(&trace.clone().into(), Question::buffer(link, loss).unwrap())
            };
            let sized = size(&earlier).unwrap();
            // No buffer is enough for a stretch that overloads the link.
            let need = size(&next).map_or(f64::INFINITY, |next| next.capacity as f64);
            ratios.push(
                [sized.capacity, sized.safe_capacity.unwrap()]
                    .map(|capacity| capacity as f64 / need),
            );
        }
    }
    ratios
}

/// The share of ratios that are 1 or more, and their median.
pub fn coverage(ratios: &[Ratios], column: usize) -> (f64, f64) {
    let mut sorted: Vec<f64> = ratios.iter().map(|ratios| ratios[column]).collect();
    sorted.sort_by(f64::total_cmp);
    let enough = sorted.iter().filter(|&&ratio| ratio >= 1.0).count();
    (
        enough as f64 / sorted.len() as f64,
        sorted[sorted.len() / 2],
    )
}
