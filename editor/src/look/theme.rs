//! Dark slate, so that the viewport is the brightest thing on screen, with sandstone for what is chosen or urgent.

use egui::{Color32, CornerRadius, FontId, Margin, Shadow, Stroke, TextStyle, vec2};

/// Behind the panels: the bars and the gaps.
pub const BACKDROP: Color32 = Color32::from_rgb(21, 23, 27);
pub const PANEL: Color32 = Color32::from_rgb(34, 37, 43);
/// Fields and lists that lie below a panel.
pub const SUNKEN: Color32 = Color32::from_rgb(24, 26, 31);
/// Buttons and headers that stand above a panel.
pub const RAISED: Color32 = Color32::from_rgb(48, 52, 60);
pub const HOVERED: Color32 = Color32::from_rgb(62, 67, 77);
pub const SELECTED: Color32 = Color32::from_rgb(92, 71, 42);
pub const TEXT: Color32 = Color32::from_rgb(228, 231, 236);
pub const MUTED: Color32 = Color32::from_rgb(156, 163, 175);
pub const ACCENT: Color32 = Color32::from_rgb(240, 178, 92);
pub const WARNING: Color32 = Color32::from_rgb(238, 208, 104);
pub const ERROR: Color32 = Color32::from_rgb(248, 126, 118);
pub const PLAYING: Color32 = Color32::from_rgb(118, 208, 140);
/// X, Y and Z.
pub const AXES: [Color32; 3] =
    [Color32::from_rgb(240, 92, 96), Color32::from_rgb(134, 208, 84), Color32::from_rgb(84, 152, 250)];

pub const RADIUS: u8 = 4;
/// The height of a line of a list.
pub const ROW: f32 = 22.0;

pub fn apply(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, FontId::proportional(12.0)),
            (TextStyle::Body, FontId::proportional(14.0)),
            (TextStyle::Button, FontId::proportional(14.0)),
            (TextStyle::Heading, FontId::proportional(19.0)),
            (TextStyle::Monospace, FontId::monospace(12.5)),
        ]
        .into();
        style.interaction.selectable_labels = false;

        let spacing = &mut style.spacing;
        spacing.item_spacing = vec2(6.0, 4.0);
        spacing.button_padding = vec2(8.0, 3.0);
        spacing.interact_size = vec2(28.0, ROW);
        spacing.window_margin = Margin::same(16);
        spacing.menu_margin = Margin::same(6);

        let visuals = &mut style.visuals;
        visuals.panel_fill = BACKDROP;
        visuals.window_fill = PANEL;
        visuals.extreme_bg_color = SUNKEN;
        visuals.faint_bg_color = Color32::from_rgb(39, 42, 49);
        visuals.weak_text_color = Some(MUTED);
        visuals.hyperlink_color = ACCENT;
        visuals.warn_fg_color = WARNING;
        visuals.error_fg_color = ERROR;
        visuals.selection.bg_fill = SELECTED;
        visuals.selection.stroke = Stroke::new(1.0, ACCENT);
        visuals.window_stroke = Stroke::new(1.0, HOVERED);
        visuals.window_corner_radius = CornerRadius::same(2 * RADIUS);
        visuals.window_shadow = Shadow { offset: [0, 6], blur: 18, spread: 0, color: Color32::from_black_alpha(110) };
        visuals.popup_shadow = visuals.window_shadow;
        // A blinking cursor would redraw the window for as long as a field has the focus.
        visuals.text_cursor.blink = false;
        visuals.text_cursor.stroke = Stroke::new(1.5, ACCENT);

        let widgets = &mut visuals.widgets;
        for (state, fill) in [
            (&mut widgets.noninteractive, PANEL),
            (&mut widgets.inactive, RAISED),
            (&mut widgets.hovered, HOVERED),
            (&mut widgets.active, HOVERED),
            (&mut widgets.open, HOVERED),
        ] {
            (state.bg_fill, state.weak_bg_fill) = (fill, fill);
            state.bg_stroke = Stroke::NONE;
            state.fg_stroke = Stroke::new(1.4, TEXT);
            state.corner_radius = CornerRadius::same(RADIUS);
            state.expansion = 0.0;
        }
        // Check boxes and slider rails, which would be lost against a panel.
        widgets.inactive.bg_fill = HOVERED;
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, RAISED);
        widgets.active.fg_stroke.color = Color32::WHITE;
    });
}

pub fn dock(style: &egui::Style) -> egui_dock::Style {
    let mut dock = egui_dock::Style::from_egui(style);
    dock.dock_area_padding = Some(Margin::symmetric(4, 0));
    dock.main_surface_border_stroke = Stroke::NONE;
    dock.separator.width = 4.0;
    dock.separator.extra = 90.0;
    dock.separator.color_idle = BACKDROP;
    dock.separator.color_hovered = HOVERED;
    dock.separator.color_dragged = ACCENT;
    dock.tab_bar.bg_fill = BACKDROP;
    dock.tab_bar.hline_color = PANEL;
    dock.tab_bar.height = 26.0;
    dock.tab.minimum_width = Some(88.0);
    dock.tab.tab_body.bg_fill = PANEL;
    dock.tab.tab_body.stroke = Stroke::NONE;
    dock.tab.tab_body.inner_margin = Margin::same(6);
    dock.overlay.selection_color = ACCENT.gamma_multiply(0.3);
    let tab = &mut dock.tab;
    for (state, fill, text) in [
        (&mut tab.active, PANEL, TEXT),
        (&mut tab.focused, PANEL, TEXT),
        (&mut tab.active_with_kb_focus, PANEL, ACCENT),
        (&mut tab.focused_with_kb_focus, PANEL, ACCENT),
        (&mut tab.hovered, RAISED, TEXT),
        (&mut tab.inactive, BACKDROP, MUTED),
        (&mut tab.inactive_with_kb_focus, BACKDROP, ACCENT),
    ] {
        (state.bg_fill, state.outline_color, state.text_color) = (fill, fill, text);
        state.corner_radius = CornerRadius { nw: RADIUS, ne: RADIUS, sw: 0, se: 0 };
    }
    dock
}
