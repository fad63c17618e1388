//! The colour picker.

use egui::ecolor::HsvaGamma;
use egui::{Color32, Mesh, Pos2, Rect, Response, Rgba, Sense, Stroke, Ui, Vec2, vec2};

use crate::look::theme;

const WIDTH: f32 = 220.0;

/// A swatch that opens the picker. The colour is linear, with three or four channels. Also returns whether it changed.
pub fn button(ui: &mut Ui, color: &mut [f32]) -> (Response, bool) {
    let swatch = egui::Button::new("").fill(Rgba::from_rgb(color[0], color[1], color[2]));
    let response = ui.add(swatch.min_size(vec2(ui.available_width(), theme::ROW)));
    let popup = egui::Popup::menu(&response).close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    let changed = popup.show(|ui| picker(ui, response.id, color)).is_some_and(|shown| shown.inner);
    (response, changed)
}

fn picker(ui: &mut Ui, id: egui::Id, color: &mut [f32]) -> bool {
    ui.set_width(WIDTH);
    // A colour that is brighter than white keeps its brightness. That is remembered, as is the hue, which grey lacks.
    let remembered = ui.data(|data| data.get_temp::<(HsvaGamma, f32)>(id));
    let is_same = |(old, gain): &(HsvaGamma, f32)| {
        (0..3).all(|channel| (Rgba::from(*old)[channel] - color[channel] / gain).abs() < 1e-3)
    };
    let (old, gain) = remembered.filter(is_same).unwrap_or_else(|| {
        let gain = color[..3].iter().copied().fold(1.0, f32::max);
        (Rgba::from_rgb(color[0] / gain, color[1] / gain, color[2] / gain).into(), gain)
    });
    let (mut new, old_alpha) = (old, color.get(3).copied());

    let shade = |at: Vec2| HsvaGamma { s: at.x, v: 1.0 - at.y, ..old };
    new = area(ui, "Shade", 140.0, vec2(old.s, 1.0 - old.v), |at| shade(at).into()).map_or(new, shade);
    let hue = area(ui, "Hue", 16.0, vec2(old.h, 0.5), |at| HsvaGamma { h: at.x, s: 1.0, v: 1.0, a: 1.0 }.into());
    new.h = hue.map_or(new.h, |at| at.x);
    if let Some(alpha) = color.get_mut(3) {
        let fade = |at: Vec2| theme::SUNKEN.lerp_to_gamma(old.into(), at.x);
        *alpha = area(ui, "Alpha", 16.0, vec2(*alpha, 0.5), fade).map_or(*alpha, |at| at.x);
    }

    let (field, [r, g, b, _]) = (id.with("hex"), Color32::from(new).to_array());
    let typed = ui.data(|data| data.get_temp::<String>(field)).filter(|_| ui.memory(|memory| memory.has_focus(field)));
    let mut text = typed.unwrap_or_else(|| format!("#{r:02x}{g:02x}{b:02x}"));
    let hex = egui::TextEdit::singleline(&mut text).id(field).font(egui::TextStyle::Monospace).desired_width(WIDTH);
    if ui.add(hex).accessible_name("Hex").changed() {
        let digits = Some(text.trim().trim_start_matches('#')).filter(|digits| digits.len() == 6);
        new = digits.and_then(|digits| Color32::from_hex(&format!("#{digits}")).ok()).map_or(new, HsvaGamma::from);
    }
    ui.data_mut(|data| {
        data.insert_temp(field, text);
        data.insert_temp(id, (new, gain));
    });
    if new != old {
        color[..3].copy_from_slice(&Rgba::from(new).to_array().map(|channel| channel * gain)[..3]);
    }
    new != old || old_alpha != color.get(3).copied()
}

/// A gradient with a ring at `chosen`. Returns where the pointer presses it. Places run from 0 to 1.
fn area(ui: &mut Ui, name: &str, height: f32, chosen: Vec2, color: impl Fn(Vec2) -> Color32) -> Option<Vec2> {
    const CELLS: u32 = 12;
    let (rect, response): (Rect, _) = ui.allocate_exact_size(vec2(WIDTH, height), Sense::click_and_drag());
    let (mut mesh, place) = (Mesh::default(), |at: Vec2| -> Pos2 { rect.lerp_inside(at) });
    for index in 0..(CELLS + 1) * (CELLS + 1) {
        let (x, y) = (index % (CELLS + 1), index / (CELLS + 1));
        let at = vec2(x as f32, y as f32) / CELLS as f32;
        mesh.colored_vertex(place(at), color(at));
        if x < CELLS && y < CELLS {
            mesh.indices.extend([0, 1, CELLS + 1, 1, CELLS + 2, CELLS + 1].map(|step| index + step));
        }
    }
    ui.painter().add(mesh);
    ui.painter().circle_stroke(place(chosen), 6.0, Stroke::new(3.5, Color32::from_black_alpha(160)));
    ui.painter().circle_stroke(place(chosen), 6.5, Stroke::new(1.5, Color32::WHITE));
    response.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Slider, true, name));
    let pointer = response.interact_pointer_pos()?;
    Some(((pointer - rect.min) / rect.size()).clamp(Vec2::ZERO, Vec2::splat(1.0)))
}
