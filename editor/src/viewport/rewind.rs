//! The bar under a game that is playing, which goes back to any step of the run.

use egui::{Align, Layout, Rect, RichText, Slider, Ui, UiBuilder, vec2};

use crate::look::{self, Icon, theme};
use crate::workspace::Play;

pub const HEIGHT: f32 = 32.0;

pub fn show(ui: &mut Ui, rect: Rect, play: &mut Play) {
    let layout = Layout::left_to_right(Align::Center);
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect.shrink2(vec2(6.0, 4.0))).layout(layout));
    let (shown, last) = play.steps();
    let mut step = shown;
    ui.spacing_mut().item_spacing.x = 2.0;
    step -= u64::from(look::icon_button(ui, Icon::StepBack, "One step back").clicked() && step > 0);
    let (icon, name) =
        if play.is_paused() { (Icon::Play, "Play on from here (F6)") } else { (Icon::Pause, "Hold this step (F6)") };
    if look::icon_button(ui, icon, name).clicked() {
        play.toggle_pause();
    }
    let forward = look::icon_button(ui, Icon::Step, "One step on (F7)").clicked();
    ui.spacing_mut().item_spacing.x = 10.0;
    ui.add_space(8.0);
    ui.spacing_mut().slider_width = (ui.available_width() - 160.0).max(40.0);
    ui.visuals_mut().widgets.inactive.bg_fill = theme::HOVERED;
    let slider =
        Slider::new(&mut step, 0..=last.max(shown).max(1)).show_value(false).trailing_fill(true).smart_aim(false);
    let slider =
        ui.add(slider).accessible_name("Rewind").on_hover_text("Drag back to any step, and play on from there");
    if forward || step != shown || slider.drag_started() {
        play.seek(step + u64::from(forward));
        ui.ctx().request_repaint();
    }
    let text = if play.is_seeking() { "replaying…".to_owned() } else { format!("step {shown} of {last}") };
    ui.label(RichText::new(text).monospace().weak());
}
