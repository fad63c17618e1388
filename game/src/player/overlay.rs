//! The timeline and the loading bar over the running game.

use std::time::Instant;

use ashlar_engine::asset::Progress;
use ashlar_engine::overlay::Timeline;
use ashlar_engine::platform::{Button, InputEvent, Platform};
use ashlar_engine::profile::{self, Recorder};
use ashlar_engine::render::Ui;
use egui::{ClippedPrimitive, Color32, TexturesDelta};

use super::loading::LoadingBar;

#[derive(Default)]
pub(super) struct Overlay {
    pub open: bool,
    /// Made when it is first shown, since loading its fonts takes a while.
    shown: Option<(egui::Context, Timeline)>,
    loading: LoadingBar,
}

impl Overlay {
    /// Whether the event is meant for the overlay, and so not for the game.
    pub fn takes(&mut self, event: InputEvent) -> bool {
        let context = self.shown.as_ref().filter(|_| self.open).map(|(context, _)| context);
        match event {
            InputEvent::Press(Button::F3) if profile::is_enabled() => {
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

    pub fn draw(&mut self, platform: &mut dyn Platform, recorder: &Recorder, progress: Option<Progress>) -> Option<Ui> {
        let share = self.loading.share(progress, Instant::now());
        let (mut primitives, mut textures, scale) = match (self.open, share) {
            (true, _) => self.timeline(platform, recorder),
            (false, Some(_)) => (Vec::new(), TexturesDelta::default(), 1.0),
            (false, None) => return None,
        };
        let size = egui::Vec2::from(platform.size().map(|side| side as f32 / scale));
        primitives.extend(share.map(|share| self.loading.paint(share, size, &mut textures)));
        Some(Ui::new(primitives, textures, scale))
    }

    /// Its meshes, its new textures, and the pixels to a point.
    fn timeline(
        &mut self,
        platform: &mut dyn Platform,
        recorder: &Recorder,
    ) -> (Vec<ClippedPrimitive>, TexturesDelta, f32) {
        let _scope = profile::scope(profile::name!("timeline"));
        let (context, timeline) = self.shown.get_or_insert_with(|| {
            let context = egui::Context::default();
            context.set_theme(egui::Theme::Dark);
            context.global_style_mut(style);
            context.options_mut(|options| options.zoom_with_keyboard = false);
            (context, Timeline::default())
        });
        let output = context.run_ui(platform.overlay_input(), |ui| {
            let panel = egui::Panel::bottom("timeline").resizable(true).default_size(310.0).min_size(220.0);
            let panel = panel.frame(egui::Frame::new().fill(ui.visuals().panel_fill).inner_margin(8));
            panel.show(ui, |ui| timeline.show(ui, recorder));
        });
        platform.overlay_output(output.platform_output);
        (context.tessellate(output.shapes, output.pixels_per_point), output.textures_delta, output.pixels_per_point)
    }
}

/// The editor's slate and sandstone, so that the timeline looks the same in both.
fn style(style: &mut egui::Style) {
    style.interaction.selectable_labels = false;
    style.spacing.button_padding = egui::vec2(8.0, 3.0);
    style.spacing.item_spacing = egui::vec2(6.0, 4.0);
    style.spacing.interact_size.y = 22.0;
    let visuals = &mut style.visuals;
    (visuals.panel_fill, visuals.window_fill) = (Color32::from_rgb(34, 37, 43), Color32::from_rgb(34, 37, 43));
    visuals.extreme_bg_color = Color32::from_rgb(24, 26, 31);
    visuals.selection.bg_fill = Color32::from_rgb(92, 71, 42);
    visuals.selection.stroke.color = Color32::from_rgb(240, 178, 92);
    let widgets = &mut visuals.widgets;
    (widgets.inactive.weak_bg_fill, widgets.inactive.bg_fill) =
        (Color32::from_rgb(48, 52, 60), Color32::from_rgb(62, 67, 77));
    for state in [&mut widgets.noninteractive, &mut widgets.inactive] {
        state.fg_stroke.color = Color32::from_rgb(228, 231, 236);
    }
}
