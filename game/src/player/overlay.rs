//! The timeline over the running game.

use ashlar_engine::overlay::Timeline;
use ashlar_engine::platform::{Button, InputEvent, Platform};
use ashlar_engine::profile::{self, Recorder};
use ashlar_engine::render::Ui;

#[derive(Default)]
pub(super) struct Overlay {
    pub open: bool,
    /// Made when it is first shown, since loading its fonts takes a while.
    shown: Option<(egui::Context, Timeline)>,
}

impl Overlay {
    /// Whether the event is meant for the overlay, and so not for the game.
    pub fn takes(&mut self, event: InputEvent) -> bool {
        let context = self.shown.as_ref().filter(|_| self.open).map(|(context, _)| context);
        match event {
            InputEvent::Press(Button::F3) => {
                self.open = !self.open;
                true
            }
            InputEvent::Press(Button::MouseLeft | Button::MouseRight | Button::MouseMiddle)
            | InputEvent::Wheel(_)
            | InputEvent::Motion(_) => {
                context.is_some_and(|context| context.egui_wants_pointer_input() || context.is_pointer_over_egui())
            }
            InputEvent::Press(_) => context.is_some_and(egui::Context::egui_wants_keyboard_input),
            _ => false,
        }
    }

    pub fn draw(&mut self, platform: &mut dyn Platform, recorder: &Recorder) -> Option<Ui> {
        if !self.open {
            return None;
        }
        let _scope = profile::scope(profile::name!("timeline"));
        let (context, timeline) = self.shown.get_or_insert_with(|| {
            let context = egui::Context::default();
            context.set_theme(egui::Theme::Dark);
            context.options_mut(|options| options.zoom_with_keyboard = false);
            (context, Timeline::default())
        });
        let output = context.run_ui(platform.overlay_input(), |ui| {
            let panel = egui::Panel::bottom("timeline").resizable(true).default_size(300.0).min_size(220.0);
            panel.show(ui, |ui| timeline.show(ui, recorder));
        });
        platform.overlay_output(output.platform_output);
        Some(Ui::new(
            context.tessellate(output.shapes, output.pixels_per_point),
            output.textures_delta,
            output.pixels_per_point,
        ))
    }
}
