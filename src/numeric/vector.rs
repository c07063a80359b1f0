//! The innermost loops. They are vectorised by hand, because the page is compiled for size, which
//! turns the compiler's vectoriser off. Their order of operations is the same on every machine.

use wide::f64x4;

/// Four numbers that are worked on at once.
pub(super) type Lanes = [f64; 4];

pub(super) const ZERO_TILE: [f64x4; 4] = [f64x4::ZERO; 4];

/// `f64x4::splat`, and with it a product with a plain number, is a loop when compiled for size.
pub(super) fn all(value: f64) -> f64x4 {
    f64x4::from_array([value, value, value, value])
}

/// Over the length that both have.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = f64x4::ZERO;
    for (a, b) in a.iter().zip(b) {
        sums += f64x4::from_array(*a) * f64x4::from_array(*b);
    }
    total(sums) + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// y ← y + factor·x, over the length that both have.
pub fn add_scaled(y: &mut [f64], factor: f64, x: &[f64]) {
    let length = y.len().min(x.len());
    let ((y, y_rest), (x, x_rest)) = (y[..length].as_chunks_mut::<4>(), x[..length].as_chunks::<4>());
    for (y, x) in y.iter_mut().zip(x) {
        *y = (f64x4::from_array(*y) + f64x4::from_array(*x) * all(factor)).to_array();
    }
    for (y, x) in y_rest.iter_mut().zip(x_rest) {
        *y += x * factor;
    }
}

/// Σₖ aₖ·xₖ
pub(super) fn weighted_sum(a: &[Lanes], x: &[f64]) -> f64x4 {
    let length = a.len().min(x.len());
    let ((a, a_rest), (x, x_rest)) = (a[..length].as_chunks::<2>(), x[..length].as_chunks::<2>());
    // Two sums, so that an addition need not wait for the one before it.
    let [mut even, mut odd] = [f64x4::ZERO; 2];
    for (a, x) in a.iter().zip(x) {
        even += f64x4::from_array(a[0]) * all(x[0]);
        odd += f64x4::from_array(a[1]) * all(x[1]);
    }
    if let ([a], [x]) = (a_rest, x_rest) {
        even += f64x4::from_array(*a) * all(*x);
    }
    even + odd
}

/// yₖ ← yₖ + aₖ·x
pub(super) fn add_dots(y: &mut [f64], a: &[Lanes], x: f64x4) {
    for (y, a) in y.iter_mut().zip(a) {
        *y += total(f64x4::from_array(*a) * x);
    }
}

/// The columns of Σ a·bᵀ: sixteen dot products for the loads of four.
pub(super) fn outer_sum<'a>(pairs: impl Iterator<Item = (&'a Lanes, &'a Lanes)>) -> [f64x4; 4] {
    let [mut first, mut second, mut third, mut fourth] = ZERO_TILE;
    for (a, b) in pairs {
        let a = f64x4::from_array(*a);
        first += a * all(b[0]);
        second += a * all(b[1]);
        third += a * all(b[2]);
        fourth += a * all(b[3]);
    }
    [first, second, third, fourth]
}

/// `reduce_add` would add in an order that depends on the processor.
fn total(lanes: f64x4) -> f64 {
    let [a, b, c, d] = lanes.to_array();
    (a + c) + (b + d)
}
