//! The resolution that a PNG file states.

/// The signature and the header chunk, after which the resolution must come.
const HEADER: usize = 33;

/// `png`, which states none, with a pHYs chunk, so that a word processor places it at its true size.
pub fn with_resolution(png: &[u8], dpi: f64) -> Vec<u8> {
    let Some((header, rest)) = png.split_at_checked(HEADER) else { return png.to_vec() };
    let per_metre = ((dpi / 0.0254).round() as u32).to_be_bytes();
    let chunk = [&b"pHYs"[..], &per_metre, &per_metre, &[1]].concat();
    let mut crc = flate2::Crc::new();
    crc.update(&chunk);
    [header, &9_u32.to_be_bytes(), &chunk, &crc.sum().to_be_bytes(), rest].concat()
}
