//! Geometry of lines on a surface: clipping, thinning and dashing.

use super::Frame;

type Point = (f64, f64);

fn between(a: Point, b: Point, share: f64) -> Point {
    (a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1))
}

/// Of the points that share half a pixel's column, keeps the ends and the extremes; and of those,
/// only the ones at which the line is seen to turn.
pub fn thin(points: &[Point]) -> Vec<Point> {
    let (mut kept, mut first) = (Vec::new(), 0);
    while first < points.len() {
        let column = (2.0 * points[first].0).floor();
        let [mut last, mut lowest, mut highest] = [first; 3];
        while let Some(&(_, y)) = points.get(last + 1).filter(|next| (2.0 * next.0).floor() == column) {
            last += 1;
            lowest = if y < points[lowest].1 { last } else { lowest };
            highest = if y > points[highest].1 { last } else { highest };
        }
        for i in [first, lowest.min(highest), lowest.max(highest), last] {
            if i >= first {
                kept.push(points[i]);
                first = i + 1;
            }
        }
    }
    straighten(&kept)
}

/// Leaves out the points that lie within `TOLERANCE`, up or down, of a line between those that stay.
///
/// Each point that is passed over narrows the range of slopes that such a line may have.
fn straighten(points: &[Point]) -> Vec<Point> {
    const TOLERANCE: f64 = 0.1;
    let Some(&(mut anchor)) = points.first() else { return Vec::new() };
    let (mut kept, mut slopes) = (Vec::new(), [0.0, -1.0]);
    for i in 1..points.len() {
        let (before, (x, y)) = (points[i - 1], points[i]);
        let (slope, goes_on) = ((y - anchor.1) / (x - anchor.0), (x - before.0) * (before.0 - anchor.0) > 0.0);
        if !(goes_on && slopes[0] <= slope && slope <= slopes[1]) {
            kept.push(before);
            (anchor, slopes) = (before, [f64::MIN, f64::MAX]);
        }
        let (slope, play) = ((y - anchor.1) / (x - anchor.0), TOLERANCE / (x - anchor.0).abs());
        slopes = if (slope + play).is_finite() {
            [slopes[0].max(slope - play), slopes[1].min(slope + play)]
        } else {
            [0.0, -1.0]
        };
    }
    kept.extend(points.last());
    kept
}

/// The parts of a line that lie in the plotting area (Liang and Barsky's clipping).
pub fn clip(points: &[Point], frame: &Frame) -> Vec<Vec<Point>> {
    let mut parts: Vec<Vec<Point>> = Vec::new();
    let mut continues = false;
    for pair in points.windows(2) {
        let (a, b) = (pair[0], pair[1]);
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for (start, change, low, high) in
            [(a.0, b.0 - a.0, frame.left, frame.right), (a.1, b.1 - a.1, frame.top, frame.bottom)]
        {
            if change != 0.0 {
                let (first, second) = ((low - start) / change, (high - start) / change);
                (enters, leaves) = (enters.max(first.min(second)), leaves.min(first.max(second)));
            } else if !(low..=high).contains(&start) {
                leaves = -1.0;
            }
        }
        let is_visible = enters <= leaves && (a.0 + a.1 + b.0 + b.1).is_finite();
        if is_visible {
            match parts.last_mut().filter(|_| continues) {
                Some(part) => part.push(between(a, b, leaves)),
                None => parts.push(vec![between(a, b, enters), between(a, b, leaves)]),
            }
        }
        continues = is_visible && leaves == 1.0;
    }
    parts
}

/// `pattern` holds the lengths of dashes and gaps in turn. An empty one leaves the line whole.
pub fn dashes(points: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let mut lengths = pattern.iter().copied().cycle();
    let mut dashes: Vec<Vec<Point>> = vec![points.first().into_iter().copied().collect()];
    let (mut is_drawn, mut left) = (true, lengths.next().unwrap_or(f64::MAX));
    for pair in points.windows(2) {
        let length = (pair[1].0 - pair[0].0).hypot(pair[1].1 - pair[0].1);
        let mut done = 0.0;
        while done + left < length {
            done += left;
            let point = between(pair[0], pair[1], done / length);
            match dashes.last_mut().filter(|_| is_drawn) {
                Some(dash) => dash.push(point),
                None => dashes.push(vec![point]),
            }
            is_drawn = !is_drawn;
            left = lengths.next().unwrap_or(f64::MAX);
        }
        left -= length - done;
        dashes.last_mut().filter(|_| is_drawn).into_iter().for_each(|dash| dash.push(pair[1]));
    }
    dashes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_taller_than_the_frame_leaves_it_and_comes_back() {
        let frame =
            Frame { size: [10.0; 2], left: 0.0, right: 10.0, top: 0.0, bottom: 10.0, x: [0.0, 1.0], y: [0.0, 1.0] };
        let parts = clip(&[(0.0, 10.0), (4.0, -10.0), (8.0, 10.0), (12.0, 10.0)], &frame);
        assert_eq!(parts, [vec![(0.0, 10.0), (2.0, 0.0)], vec![(6.0, 0.0), (8.0, 10.0), (10.0, 10.0)]]);
    }

    #[test]
    fn a_thinned_curve_is_short_and_stays_within_a_tenth_of_a_pixel() {
        let points: Vec<Point> = (0..1400).map(|i| f64::from(i) / 2.0).map(|x| (x, 200.0 * (x / 50.0).sin())).collect();
        let (across, down): (Vec<f64>, Vec<f64>) = thin(&points).into_iter().unzip();
        assert!(across.len() < 250, "{}", across.len());
        assert!(points.iter().all(|(x, y)| (crate::numeric::interpolate(&across, &down, *x) - y).abs() <= 0.1));
    }

    #[test]
    fn thinning_keeps_a_spike() {
        let points: Vec<Point> = (0..1000).map(|i| (f64::from(i) / 500.0, if i == 321 { 9.0 } else { 0.0 })).collect();
        let kept = thin(&points);
        assert!(kept.len() <= 16 && kept.contains(&points[321]));
    }
}
