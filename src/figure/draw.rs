//! Drawing a figure. plotters' own chart clamps lines to its edge and rounds to whole pixels,
//! so this draws on its back ends directly.

use plotters::backend::DrawingBackend;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBAColor, RGBColor, TextStyle};

use super::ticks::ticks;
use super::{Axis, Figure, Frame, Ink, Mark, Series, path};

/// Back ends take whole coordinates, so they are given this many to a CSS pixel.
pub const OVERSAMPLING: f64 = 8.0;
pub(super) const LEGEND_ROW: f64 = 17.0;
/// From the start of a legend's item to its label.
pub(super) const LEGEND_SWATCH: f64 = 26.0;
const DASHED: [f64; 2] = [5.0, 3.5];
const SCREEN_FONT: &str = "system-ui, 'Segoe UI', sans-serif";
/// Journals ask for these, and drawing programs have them.
const PRINT_FONT: &str = "Arial, Helvetica, 'Liberation Sans', sans-serif";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theme {
    Light,
    Dark,
}

impl Theme {
    pub fn colour(self, ink: Ink) -> [u8; 3] {
        match (self, ink) {
            (Self::Light, Ink::Own(colour)) => colour,
            (Self::Light, Ink::Corrected) => [213, 94, 0],
            (Self::Light, Ink::Strong) => [38, 45, 54],
            (Self::Light, Ink::Muted) => [104, 114, 126],
            (Self::Dark, Ink::Own(colour)) => {
                // The darkest colours would vanish on a dark ground.
                let lift = if colour.iter().map(|part| u32::from(*part)).sum::<u32>() < 260 { 3 } else { 4 };
                colour.map(|part| part + (255 - part) / lift)
            }
            (Self::Dark, Ink::Corrected) => [255, 140, 66],
            (Self::Dark, Ink::Strong) => [222, 227, 233],
            (Self::Dark, Ink::Muted) => [150, 160, 172],
        }
    }
}

/// A screen keeps the picture of the back layer while only the front one changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// With the axes.
    Back,
    Front,
}

/// Fails only if the back end does.
pub fn draw<B: DrawingBackend>(
    figure: &Figure,
    frame: &Frame,
    layer: Layer,
    theme: Theme,
    backend: &mut B,
) -> Result<(), String> {
    let mut pen = Pen { backend, theme, family: SCREEN_FONT, font_scale: 1.0, failure: None };
    paint(figure, frame, layer, &mut pen);
    pen.failure.map_or(Ok(()), Err)
}

/// A line of a legend, with its place. One that continues a label has no series.
pub(super) type LegendLine<'a> = (Option<&'a Series>, String, (f64, f64));

/// In the light theme.
pub(super) fn draw_with_legend<B: DrawingBackend>(
    figure: &Figure,
    frame: &Frame,
    legend: &[LegendLine],
    font_scale: f64,
    backend: &mut B,
) -> Result<(), String> {
    let mut pen = Pen { backend, theme: Theme::Light, family: PRINT_FONT, font_scale, failure: None };
    let [right, bottom] = frame.size;
    let pixels = Frame { left: 0.0, right, top: 0.0, bottom, x: [0.0, right], y: [bottom, 0.0], ..*frame };
    for &(series, ref label, (across, down)) in legend {
        pen.text(label, (across + LEGEND_SWATCH, down), &pen.font(Ink::Strong, 11.5, HPos::Left, VPos::Center));
        let Some(series) = series else { continue };
        let outline: &[(f64, f64)] = match series.mark {
            Mark::Dots | Mark::Rings => &[(10.0, 0.0)],
            Mark::Area | Mark::Band => &[(0.0, -4.0), (15.0, -4.0), (15.0, 4.0), (0.0, 4.0)],
            _ => &[(0.0, 0.0), (22.0, 0.0)],
        };
        let points = outline.iter().map(|(x, y)| (across + x, down + y));
        pen.series(&Series { pattern: series.pattern, ..Series::new("", series.ink, series.mark, points) }, &pixels);
    }
    for layer in [Layer::Back, Layer::Front] {
        paint(figure, frame, layer, &mut pen);
    }
    pen.failure.map_or(Ok(()), Err)
}

fn paint<B: DrawingBackend>(figure: &Figure, frame: &Frame, layer: Layer, pen: &mut Pen<B>) {
    if layer == Layer::Back {
        pen.axes(figure, frame);
    }
    for series in figure.series.iter().filter(|series| series.layer == layer) {
        pen.series(series, &frame.of_right_axis(figure).filter(|_| series.on_right_axis).unwrap_or(*frame));
    }
    if layer == Layer::Back {
        return;
    }
    for across in
        figure.rules.iter().map(|&x| frame.position((x, 0.0)).0).filter(|&across| frame.contains((across, frame.top)))
    {
        pen.line(&[(across, frame.top), (across, frame.bottom)], pen.colour(Ink::Strong, 0.55), 1.0);
    }
    for (point, text) in &figure.labels {
        let (across, down) = frame.position(*point);
        if frame.contains((across, down)) {
            pen.text(text, (across, down - 7.0), &pen.font(Ink::Strong, 11.5, HPos::Center, VPos::Bottom));
        }
    }
}

struct Pen<'a, B> {
    backend: &'a mut B,
    theme: Theme,
    family: &'static str,
    font_scale: f64,
    failure: Option<String>,
}

fn whole((across, down): (f64, f64)) -> (i32, i32) {
    ((across * OVERSAMPLING).round() as i32, (down * OVERSAMPLING).round() as i32)
}

impl<B: DrawingBackend> Pen<'_, B> {
    fn note(&mut self, result: Result<(), impl ToString>) {
        self.failure = self.failure.take().or(result.err().map(|error| error.to_string()));
    }

    fn colour(&self, ink: Ink, opacity: f64) -> RGBAColor {
        let [red, green, blue] = self.theme.colour(ink);
        RGBColor(red, green, blue).mix(opacity)
    }

    fn font(&self, ink: Ink, size: f64, across: HPos, down: VPos) -> TextStyle<'static> {
        let font =
            FontDesc::new(FontFamily::Name(self.family), size * self.font_scale * OVERSAMPLING, FontStyle::Normal);
        font.color(&self.colour(ink, 1.0)).pos(Pos::new(across, down))
    }

    fn text(&mut self, text: &str, at: (f64, f64), style: &TextStyle) {
        if text.is_empty() {
            return;
        }
        let result = self.backend.draw_text(text, style, whole(at));
        self.note(result);
    }

    fn line(&mut self, points: &[(f64, f64)], colour: RGBAColor, width: f64) {
        let result = self
            .backend
            .draw_path(points.iter().copied().map(whole), &colour.stroke_width((width * OVERSAMPLING) as u32));
        self.note(result);
    }

    fn series(&mut self, series: &Series, frame: &Frame) {
        let points: Vec<(f64, f64)> = series.points.iter().map(|&point| frame.position(point)).collect();
        let colour = self.colour(series.ink, 1.0);
        match series.mark {
            Mark::Line | Mark::Thin | Mark::Dashed => {
                let (width, pattern) = match series.mark {
                    Mark::Line => (1.75, series.pattern),
                    Mark::Thin => (1.0, series.pattern),
                    _ => (1.25, &DASHED[..]),
                };
                for dash in path::clip(&path::thin(&points), frame).iter().flat_map(|part| path::dashes(part, pattern))
                {
                    self.line(&dash, colour, width);
                }
            }
            Mark::Area | Mark::Band => {
                // Thinned first, a straight edge would keep only its ends, and tilt when one of them is moved inside.
                let inside: Vec<(f64, f64)> = points.iter().map(|&point| frame.nearest_inside(point)).collect();
                let outline = path::thin(&inside).into_iter().map(whole);
                let result = self.backend.fill_polygon(
                    outline,
                    &self.colour(series.ink, if series.mark == Mark::Band { 0.28 } else { 0.14 }),
                );
                self.note(result);
            }
            Mark::Dots | Mark::Rings => {
                let (style, radius) =
                    (colour.stroke_width(10), (if points.len() > 60 { 1.8 } else { 3.8 } * OVERSAMPLING) as u32);
                // A ring on the second axis is wider, so that a dot cannot hide it.
                let radius = if series.on_right_axis { radius * 3 / 2 } else { radius };
                for point in points.into_iter().filter(|&point| frame.contains(point)) {
                    let result = self.backend.draw_circle(whole(point), radius, &style, series.mark == Mark::Dots);
                    self.note(result);
                }
            }
        }
    }

    fn axes(&mut self, figure: &Figure, frame: &Frame) {
        let Frame { left, right, bottom, .. } = *frame;
        let edge = self.colour(Ink::Muted, 0.7);
        for (x, label) in ticks(&figure.x, frame.x, (right - left) / 85.0) {
            let across = crisp(frame.position((x, 0.0)).0);
            self.line(&[(across, bottom), (across, bottom + if label.is_empty() { 3.0 } else { 5.5 })], edge, 1.0);
            self.text(&label, (across, bottom + 9.0), &self.font(Ink::Muted, 11.5, HPos::Center, VPos::Top));
        }
        self.line(&[(left, crisp(bottom)), (right, crisp(bottom))], edge, 1.0);
        self.text(
            &figure.x.title,
            (left.midpoint(right), bottom + 25.0),
            &self.font(
                Ink::Strong,
                title_size(&figure.x, left.midpoint(right), frame.size[0]),
                HPos::Center,
                VPos::Top,
            ),
        );
        self.upright_axis(&figure.y, frame, false);
        if let Some((axis, frame)) = figure.right.as_ref().zip(frame.of_right_axis(figure)) {
            self.upright_axis(axis, &frame, true);
        }
    }

    fn upright_axis(&mut self, axis: &Axis, frame: &Frame, is_right: bool) {
        let (across, outwards, align) =
            if is_right { (frame.right, 1.0, HPos::Left) } else { (frame.left, -1.0, HPos::Right) };
        let (edge, grid) = (self.colour(Ink::Muted, 0.7), self.colour(Ink::Muted, 0.13));
        for (y, label) in ticks(axis, frame.y, (frame.bottom - frame.top) / 45.0) {
            let down = crisp(frame.position((0.0, y)).1);
            self.line(
                &[(across, down), (across + outwards * if label.is_empty() { 2.5 } else { 5.0 }, down)],
                edge,
                1.0,
            );
            self.text(&label, (across + outwards * 7.0, down), &self.font(Ink::Muted, 11.5, align, VPos::Center));
            if !is_right && !label.is_empty() {
                self.line(&[(frame.left, down), (frame.right, down)], grid, 1.0);
            }
        }
        self.line(&[(crisp(across), frame.top), (crisp(across), frame.bottom)], edge, 1.0);
        let size = title_size(axis, frame.top.midpoint(frame.bottom), frame.size[1]);
        let style = self.font(Ink::Strong, size, HPos::Center, VPos::Center).transform(FontTransform::Rotate270);
        self.text(&axis.title, (across + outwards * 53.0, frame.top.midpoint(frame.bottom)), &style);
    }
}

/// Smaller where a title centred at `middle` would not fit a figure of that `length`.
fn title_size(axis: &Axis, middle: f64, length: f64) -> f64 {
    (2.0 * middle.min(length - middle) / (0.56 * axis.title.chars().count() as f64)).clamp(5.0, 12.0)
}

/// The middle of a pixel, where a line one pixel wide is sharp.
fn crisp(position: f64) -> f64 {
    position.floor() + 0.5
}
