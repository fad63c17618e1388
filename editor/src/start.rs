//! The page that is shown while no project is open.

use std::path::PathBuf;

use ashlar_engine::scene::Project;
use egui::accesskit::Role;
use egui::{Align2, FontId, Rect, Sense, Stroke, StrokeKind, Ui, UiBuilder, WidgetInfo, vec2};

use crate::action::Action;
use crate::commands;
use crate::dialogs::Browse;
use crate::look::{Icon, Row, theme};

const WIDTH: f32 = 720.0;

pub fn show(ui: &mut Ui, recent: &[PathBuf], actions: &mut Vec<Action>) {
    let window = ui.max_rect();
    let page = Rect::from_center_size(window.center(), vec2(WIDTH, 480.0)).intersect(window.shrink(16.0));
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(page));
    let (_, head) = ui.allocate_space(vec2(page.width(), 104.0));
    Icon::Logo.paint(ui.painter(), head.left_top() + vec2(35.0, 40.0), 80.0, theme::ACCENT);
    let words = head.left_top() + vec2(92.0, 0.0);
    ui.painter().text(words + vec2(0.0, 2.0), Align2::LEFT_TOP, "Ashlar", FontId::proportional(38.0), theme::TEXT);
    let motto = concat!("Author a level, play it, profile it, ship it.   Version ", env!("CARGO_PKG_VERSION"));
    ui.painter().text(words + vec2(2.0, 50.0), Align2::LEFT_TOP, motto, FontId::proportional(14.0), theme::MUTED);

    ui.spacing_mut().item_spacing.x = 12.0;
    let mut cards = vec![
        (Icon::Add, "New project", "From a small level that plays.", Action::Browse(Browse::NewProject)),
        (Icon::Folder, "Open project", "A folder with an ashlar.toml.", Action::Browse(Browse::OpenProject)),
    ];
    if commands::templates().contains(&"demo") {
        cards.push((Icon::Play, "Try the demo", "Finished games to take apart.", Action::BrowseForTemplate("demo")));
    }
    ui.columns(cards.len(), |columns| {
        for (ui, (icon, title, text, action)) in columns.iter_mut().zip(cards) {
            actions.extend(card(ui, icon, title, text).then_some(action));
        }
    });

    ui.add_space(24.0);
    ui.label("Recent projects");
    ui.separator();
    let mut projects = recent.iter().filter(|root| root.join(Project::FILE).is_file()).peekable();
    if projects.peek().is_none() {
        ui.weak("Projects that you open will be listed here.");
    }
    for root in projects {
        let (name, folder) = (root.file_name().unwrap_or_default().to_string_lossy(), root.to_string_lossy());
        if (Row { detail: &folder, ..Row::new(Icon::Logo, &name) }).show(ui, Sense::click()).clicked() {
            actions.push(Action::OpenProject(root.clone()));
        }
    }
}

fn card(ui: &mut Ui, icon: Icon, title: &str, text: &str) -> bool {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 92.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, title));
    let lit = response.hovered() || response.has_focus();
    let rim = Stroke::new(1.0, if lit { theme::ACCENT } else { theme::RAISED });
    let painter = ui.painter_at(rect);
    painter.rect(rect, 2 * theme::RADIUS, theme::PANEL, rim, StrokeKind::Inside);
    icon.paint(&painter, rect.min + vec2(28.0, 30.0), 22.0, theme::ACCENT);
    painter.text(rect.min + vec2(50.0, 30.0), Align2::LEFT_CENTER, title, FontId::proportional(18.0), theme::TEXT);
    painter.text(rect.min + vec2(18.0, 64.0), Align2::LEFT_CENTER, text, FontId::proportional(14.0), theme::MUTED);
    response.clicked()
}
