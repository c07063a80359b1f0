//! A figure as a standalone SVG image.

use plotters_svg::SVGBackend;

use super::draw::{LEGEND_ROW, LEGEND_SWATCH, LegendLine, draw_with_legend};
use super::{Figure, Frame, OVERSAMPLING};

/// plotters' SVG back end sets text this much smaller than it is asked to.
const FONT_SHRINKAGE: f64 = 1.24;
/// So many letters are kept of each end of a label.
const LABEL_END: usize = 100;

/// In the light theme, with the legend above the plot. `size` is in CSS pixels; a legend that
/// would take more than two fifths of the height makes the image taller.
pub fn svg(figure: &Figure, size: [f64; 2]) -> String {
    image(figure, size, |pixels| pixels.to_string())
}

/// Laid out at `size`, and scaled to a `width` in cm.
pub(super) fn svg_in_cm(figure: &Figure, size: [f64; 2], width: f64) -> String {
    image(figure, size, |pixels| format!("{:.2}cm", pixels * width / size[0]))
}

pub(super) fn needed_height(figure: &Figure, size @ [width, height]: [f64; 2]) -> f64 {
    height.max(room_for(&legend(figure, Frame::new(figure, size).left, width - 8.0)) + 0.6 * height)
}

fn room_for(legend: &[LegendLine]) -> f64 {
    legend.last().map_or(0.0, |(_, _, (_, down))| down + LEGEND_ROW / 2.0 - 4.0)
}

/// `stated` writes a length as the image's header has it.
fn image(figure: &Figure, [width, height]: [f64; 2], stated: impl Fn(f64) -> String) -> String {
    let frame = Frame::new(figure, [width, needed_height(figure, [width, height])]);
    let legend = legend(figure, frame.left, width - 8.0);
    let (frame, height) = (Frame { top: frame.top + room_for(&legend), ..frame }, frame.size[1]);
    let [across, down] = [width, height].map(|length| (length * OVERSAMPLING).round() as u32);

    let mut drawn = String::new();
    // Drawing into a string cannot fail.
    let _ = draw_with_legend(
        figure,
        &frame,
        &legend,
        FONT_SHRINKAGE,
        &mut SVGBackend::with_string(&mut drawn, (across, down)),
    );
    // XML has no way to write most control characters.
    let body = drawn.split_once('>').map_or("</svg>", |(_, body)| body).replace(|c| !is_writable(c), " ");
    let [width, height] = [width, height].map(stated);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {across} {down}\" \
         stroke-linejoin=\"round\">\n<rect width=\"{across}\" height=\"{down}\" fill=\"#fff\"/>{body}"
    )
}

/// Whether XML can hold a character.
pub fn is_writable(c: char) -> bool {
    matches!(c, '\n' | '\t') || !(c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'))
}

/// No font is at hand, so widths are estimated generously.
fn text_width(text: &str) -> f64 {
    let advance = |c: char| match c {
        'i' | 'l' | 'j' | 't' | 'f' | 'r' | ' ' | '\u{a0}' | '.' | ',' | '(' | ')' => 4.4,
        'm' | 'w' | 'M' | 'W' | '%' | '\u{2e80}'.. => 11.8,
        _ if c.is_uppercase() => 8.4,
        _ => 7.3,
    };
    text.chars().map(advance).sum()
}

/// Broken at spaces where possible. Of a label beyond all reason, the middle is left out.
fn wrapped(label: &str, width: f64) -> Vec<String> {
    let mut letters: Vec<char> = label.chars().collect();
    if letters.len() > 2 * LABEL_END {
        letters.splice(LABEL_END..letters.len() - LABEL_END, ['…']);
    }
    let (mut lines, mut line) = (Vec::new(), String::new());
    for letter in letters {
        line.push(letter);
        if text_width(&line) > width && line.len() > letter.len_utf8() {
            let rest = line.split_off(line.rfind(' ').map_or(line.len() - letter.len_utf8(), |space| space + 1));
            lines.push(std::mem::replace(&mut line, rest));
        }
    }
    lines.extend(Some(line).filter(|line| !line.is_empty()));
    lines
}

/// The labelled series, in rows between `left` and `right`.
fn legend(figure: &Figure, left: f64, right: f64) -> Vec<LegendLine<'_>> {
    let (mut across, mut down) = (left, LEGEND_ROW / 2.0 + 2.0);
    let mut items = Vec::new();
    for series in &figure.series {
        let lines = wrapped(&series.label, right - left - LEGEND_SWATCH);
        let is_wrapped = lines.len() > 1;
        for (k, line) in lines.into_iter().enumerate() {
            let length = if is_wrapped { right - left } else { LEGEND_SWATCH + text_width(&line) };
            if across > left && across + length > right {
                (across, down) = (left, down + LEGEND_ROW);
            }
            items.push(((k == 0).then_some(series), line, (across, down)));
            across += length + 14.0;
        }
    }
    items
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::{Ink, Mark, Series};

    #[test]
    fn labels_stay_text_and_many_wrap_within_the_image() {
        let line = |label: &str| Series::new(label, Ink::BLUE, Mark::Line, [(0.0, 0.0), (1.0, 1.0)]);
        let mut series = vec![line("<img src=x>"), line("Probe ü 試料\u{1}"), line(&("long ".repeat(80) + "Mn 1,230"))];
        series.extend((0..60).map(|i| line(&format!("Sample {i}"))));
        let figure = Figure::around("a & b", "y", series);
        let image = svg(&figure, [500.0, 300.0]);
        assert!(image.contains("&lt;img src=x&gt;") && image.contains("Probe ü 試料") && image.contains("a &amp; b"));
        assert!(!image.contains("<img") && !image.contains('\u{1}') && image.trim_end().ends_with("</svg>"));
        let places = legend(&figure, 62.0, 492.0);
        assert!(
            places.iter().filter(|(series, ..)| series.is_some()).count() == 63
                && places.iter().all(|(_, _, (across, _))| *across < 430.0)
        );
        assert!(
            places.iter().all(|(_, line, (across, _))| across + LEGEND_SWATCH + text_width(line.trim_end()) <= 492.0)
        );
        assert!(image.contains('…') && image.contains("Mn 1,230") && !image.contains("height=\"300\""));
    }
}
