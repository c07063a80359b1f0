//! A grip on a plot, which moves along x by pointer or arrow keys.

use elugram::figure::Frame;
use leptos::prelude::*;
use web_sys::{Element, KeyboardEvent, PointerEvent};

#[derive(Clone, Copy, PartialEq)]
pub enum HandleShape {
    /// As tall as the plot.
    Rule,
    /// A rule of the whole sequence, whose grip is at the foot of the plot.
    SharedRule,
    Point,
}

#[derive(Clone, Copy)]
pub struct Handle {
    pub label: &'static str,
    pub shape: HandleShape,
    pub at: Memo<Option<(f64, f64)>>,
    pub moved: Callback<f64>,
    /// Told when it is taken and let go.
    pub held: Callback<bool>,
}

impl Handle {
    /// `freeze` keeps the axes still while it moves.
    pub(super) fn view(self, frame: Memo<Option<Frame>>, freeze: impl Fn() + Copy + 'static) -> AnyView {
        let placed = Memo::new(move |_| {
            let (frame, at) = frame.get().zip(self.at.get())?;
            // One beyond the view waits at its edge, where it can still be taken. A line that is drawn there would mislead.
            let is_hidden =
                self.shape == HandleShape::SharedRule && at.0 > frame.x[1] + 1e-3 * (frame.x[1] - frame.x[0]);
            (!is_hidden).then(|| (frame, frame.nearest_inside(frame.position(at))))
        });
        let style = move || match (placed.get(), self.shape) {
            (None, _) => "display:none".to_owned(),
            (Some((_, (x, y))), HandleShape::Point) => format!("left:{x}px;top:{y}px"),
            (Some((frame, (x, _))), HandleShape::Rule | HandleShape::SharedRule) => {
                format!("left:{x}px;top:{}px;height:{}px", frame.top, frame.bottom - frame.top)
            }
        };
        // From the pointer's position in the window to the handle's in the plot.
        let offset = StoredValue::new(None::<f64>);
        let take = move |event: PointerEvent| {
            let _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
            offset.set_value(placed.get_untracked().map(|(_, (x, _))| x - f64::from(event.client_x())));
            freeze();
            self.held.run(true);
        };
        let move_to = move |across: f64| {
            frame.get_untracked().inspect(|frame| self.moved.run(frame.value(frame.nearest_inside((across, 0.0))).0));
        };
        let drag = move |event: PointerEvent| {
            offset.get_value().inspect(|offset| move_to(offset + f64::from(event.client_x())));
        };
        let release = move |_| {
            offset.set_value(None);
            self.held.run(false);
        };
        let nudge = move |event: KeyboardEvent| {
            let pixels = match event.key().as_str() {
                "ArrowLeft" | "ArrowDown" => -2.0,
                "ArrowRight" | "ArrowUp" => 2.0,
                _ => return,
            };
            event.prevent_default();
            freeze();
            placed.get_untracked().inspect(|(_, (x, _))| move_to(x + pixels));
        };
        let end = move |i: usize| move || frame.get().map(|frame| format!("{:.3}", frame.x[i]));
        view! {
            <div
                class="handle" class:rule=self.shape == HandleShape::Rule class:shared=self.shape == HandleShape::SharedRule role="slider" tabindex="0" aria-label=self.label title=self.label
                aria-valuenow=move || self.at.get().map(|(x, _)| format!("{x:.3}")) aria-valuemin=end(0) aria-valuemax=end(1)
                style=style on:pointerdown=take on:pointermove=drag on:lostpointercapture=release on:keydown=nudge
            ></div>
        }
        .into_any()
    }
}
