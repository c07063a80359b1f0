//! Colours and line patterns that tell runs apart, also for colour-blind readers and in grey.

use crate::numeric::interpolate;

/// From the colour-blind-safe sets of Okabe and Ito and of Paul Tol. The first four also differ in lightness. Vermilion
/// is left out and orange comes late, because they mark what is corrected.
const RUN_COLOURS: [[u8; 3]; 12] = [
    [0, 114, 178],
    [0, 158, 115],
    [136, 34, 85],
    [136, 204, 238],
    [51, 34, 136],
    [204, 121, 167],
    [153, 153, 51],
    [170, 68, 153],
    [17, 119, 51],
    [128, 128, 128],
    [230, 159, 0],
    [102, 51, 0],
];
/// Solid, dashed, dotted, dash-dot, long dashes and dash-dot-dot.
const PATTERNS: [&[f64]; 6] =
    [&[], &[7.0, 3.5], &[1.8, 2.6], &[8.0, 3.0, 1.8, 3.0], &[14.0, 3.5], &[7.0, 2.5, 1.8, 2.5, 1.8, 2.5]];
/// In CIE L*. Two thin lines that are closer in lightness look the same in grey.
const DISTINCT_LIGHTNESS: f64 = 11.0;

/// No two ranks have the same. Beyond the listed colours, they are spread over the ramp by the golden ratio.
pub fn run_colour(rank: usize) -> [u8; 3] {
    RUN_COLOURS.get(rank).copied().unwrap_or_else(|| {
        let [red, green, blue] = graded((rank as f64 * 0.618_034).fract());
        [red + (rank % 64) as u8, green, blue + (rank / 64 % 32) as u8]
    })
}

/// A colour of a series, from dark violet at 0 to light green at 1, which also reads in grey.
pub fn graded(share: f64) -> [u8; 3] {
    let stops =
        [[68.0, 58.0, 35.0, 60.0, 170.0], [20.0, 82.0, 138.0, 180.0, 205.0], [100.0, 140.0, 142.0, 115.0, 50.0]];
    stops.map(|levels| interpolate(&[0.0, 0.25, 0.5, 0.75, 1.0], &levels, share) as u8)
}

/// CIE L*, from 0 to 100.
fn lightness(colour: [u8; 3]) -> f64 {
    let [red, green, blue] = colour.map(|part| (f64::from(part) / 255.0).powf(2.2));
    116.0 * (0.2126 * red + 0.7152 * green + 0.0722 * blue).cbrt() - 16.0
}

/// For each colour, the first pattern that no earlier colour of like lightness has.
pub(super) fn patterns(colours: &[[u8; 3]]) -> Vec<&'static [f64]> {
    let mut chosen: Vec<&'static [f64]> = Vec::new();
    for (rank, colour) in colours.iter().enumerate() {
        let is_alike = |other: &[u8; 3]| (lightness(*other) - lightness(*colour)).abs() < DISTINCT_LIGHTNESS;
        let is_free =
            |pattern: &&[f64]| !colours.iter().zip(&chosen).any(|(other, taken)| is_alike(other) && taken == pattern);
        chosen.push(PATTERNS.into_iter().find(is_free).unwrap_or(PATTERNS[rank % PATTERNS.len()]));
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_run_has_its_own_colour_and_twelve_differ_in_grey() {
        let colours: Vec<[u8; 3]> = (0..1000).map(run_colour).collect();
        assert_eq!(colours.iter().collect::<std::collections::BTreeSet<_>>().len(), 1000);
        let chosen = patterns(&colours[..12]);
        assert!(chosen[..4].iter().all(|pattern| pattern.is_empty()));
        for (a, b) in (0..12).flat_map(|a| (0..a).map(move |b| (a, b))) {
            assert!(
                chosen[a] != chosen[b] || (lightness(colours[a]) - lightness(colours[b])).abs() >= DISTINCT_LIGHTNESS
            );
        }
    }

    #[test]
    fn the_ramp_grows_lighter_throughout() {
        assert!((0..=20).map(|k| lightness(graded(f64::from(k) / 20.0))).is_sorted());
    }
}
