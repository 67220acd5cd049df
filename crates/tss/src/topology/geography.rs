//! Places on the globe, and guesses for the nodes that have none.

use super::Error;

const EARTH_RADIUS_KM: f64 = 6371.0;
/// The most rounds of averaging. It is enough for some tens of unplaced nodes in a row.
const SWEEPS: usize = 1000;
/// Guesses have settled when none moves by more than this many Earth radii: under a meter.
const SETTLED: f64 = 1e-7;

type Vector = [f64; 3];

/// A place on the globe.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Location {
    latitude: f64,
    longitude: f64,
}

impl Location {
    /// From degrees north and degrees east.
    ///
    /// # Errors
    ///
    /// Unless the latitude is within ±90 and the longitude within ±180.
    pub fn new(latitude: f64, longitude: f64) -> Result<Self, Error> {
        if !(latitude.abs() <= 90.0 && longitude.abs() <= 180.0) {
            return Err(Error::OffTheGlobe {
                latitude,
                longitude,
            });
        }
        Ok(Self {
            latitude,
            longitude,
        })
    }

    /// Degrees north.
    pub fn latitude(&self) -> f64 {
        self.latitude
    }

    /// Degrees east.
    pub fn longitude(&self) -> f64 {
        self.longitude
    }

    /// The distance along the great circle, on a sphere of the Earth's mean radius.
    pub fn distance_km(&self, other: Self) -> f64 {
        let (a, b) = (self.vector(), other.vector());
        // Unlike an arc cosine, this is accurate for neighbors and for antipodes.
        2.0 * EARTH_RADIUS_KM * libm::atan2(length(add(a, -1.0, b)), length(add(a, 1.0, b)))
    }

    // libm gives every platform the same bits, and so the same scenario.
    fn vector(self) -> Vector {
        let (north, across) = libm::sincos(self.latitude.to_radians());
        let (east, front) = libm::sincos(self.longitude.to_radians());
        [across * front, across * east, north]
    }

    fn toward([front, east, north]: Vector) -> Self {
        Self {
            latitude: libm::atan2(north, libm::hypot(front, east)).to_degrees(),
            longitude: libm::atan2(east, front).to_degrees(),
        }
    }
}

fn add(a: Vector, factor: f64, b: Vector) -> Vector {
    std::array::from_fn(|axis| a[axis] + factor * b[axis])
}

fn length(vector: Vector) -> f64 {
    vector.iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// Puts each node without a location at the mean of its neighbors.
///
/// It stays without one unless it lies between two known places: at the end of a branch, the mean
/// would be its neighbor's own place, which says nothing about the length of the link.
pub(super) fn interpolate(
    known: &[Option<Location>],
    neighbors: &[Vec<usize>],
) -> Vec<Option<Location>> {
    let open = between_known_places(known, neighbors);
    let mut vectors: Vec<_> = known
        .iter()
        .map(|place| place.map(Location::vector))
        .collect();
    for _ in 0..SWEEPS {
        let mut is_settled = true;
        for &node in &open {
            let placed = neighbors[node].iter().filter_map(|&next| vectors[next]);
            let (sum, count) = placed.fold(([0.0; 3], 0.0), |(sum, count), v| {
                (add(sum, 1.0, v), count + 1.0)
            });
            if count > 0.0 {
                let mean = sum.map(|x| x / count);
                let before = vectors[node].replace(mean);
                is_settled &=
                    before.is_some_and(|before| length(add(mean, -1.0, before)) < SETTLED);
            }
        }
        if is_settled {
            break;
        }
    }
    let guesses = vectors
        .into_iter()
        .map(|vector| vector.map(Location::toward));
    known
        .iter()
        .zip(guesses)
        .map(|(known, guess)| known.or(guess))
        .collect()
}

/// The nodes without a location that are not on a dead end, and whose cluster touches two with one.
fn between_known_places(known: &[Option<Location>], neighbors: &[Vec<usize>]) -> Vec<usize> {
    let mut is_open: Vec<_> = known.iter().map(Option::is_none).collect();
    let mut degrees: Vec<_> = neighbors.iter().map(Vec::len).collect();
    let mut pending: Vec<_> = (0..known.len()).collect();
    while let Some(node) = pending.pop() {
        if is_open[node] && degrees[node] < 2 {
            is_open[node] = false;
            neighbors[node].iter().for_each(|&next| degrees[next] -= 1);
            pending.extend(&neighbors[node]);
        }
    }

    let mut between = Vec::new();
    for start in 0..known.len() {
        let (first, mut anchors) = (between.len(), Vec::new());
        pending.push(start);
        while let Some(node) = pending.pop() {
            if std::mem::take(&mut is_open[node]) {
                between.push(node);
                pending.extend(&neighbors[node]);
            } else if known[node].is_some() {
                anchors.push(node);
            }
        }
        if anchors.iter().all(|&anchor| anchor == anchors[0]) {
            between.truncate(first);
        }
    }
    between
}
