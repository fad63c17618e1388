//! The frame graph: each pass in order, with the images that it reads and writes and what it cost.

use egui::{Align2, Rect, ScrollArea, Sense, Ui, pos2, vec2};

use super::Request;
use super::line::Line;
use super::look;
use super::sheet::Sheet;
use crate::profile::units::duration;
use crate::profile::{Kind, PassImage};

/// The shares of a line that its reads and its writes take.
const READS: f32 = 0.34;
const WRITES: f32 = 0.26;

/// `pointed` is the image under the pointer, which is lit wherever it is used.
pub(super) fn show(
    ui: &mut Ui,
    scroll: ScrollArea,
    sheet: &Sheet,
    search: &str,
    pointed: &mut Option<u32>,
) -> Option<Request> {
    let muted = look::muted(ui.visuals());
    if sheet.passes.is_empty() {
        ui.colored_label(muted, "The frame graph is recorded while the timeline is open. This frame is from before.");
        return None;
    }
    let (width, lit, mut request) = (ui.available_width(), pointed.take(), None);
    let mut head = Line::new(ui, false);
    head.underline();
    for (title, share) in [("writes", WRITES), ("reads", READS)] {
        let at = head.take(width * share).left_center() + vec2(12.0, 0.0);
        ui.painter().text(at, Align2::LEFT_CENTER, title, look::FONT, muted);
    }
    ["record", "GPU"].into_iter().for_each(|title| _ = head.figure(title.to_owned(), muted));
    head.name("Pass", muted);

    let most = sheet.passes.iter().filter_map(|cost| cost.gpu).max().unwrap_or(0);
    scroll.show(ui, |ui| {
        for cost in &sheet.passes {
            let names = cost.pass.reads.iter().chain(&cost.pass.writes).map(|image| image.name);
            if !names.chain([cost.pass.name]).any(|name| look::matches(name.as_str(), search)) {
                continue;
            }
            let lists = [(&cost.pass.writes, WRITES), (&cost.pass.reads, READS)];
            let places = lists.map(|(images, share)| flow(ui, images, width * share - 12.0));
            let bottom = places.iter().flatten().map(|chip| chip.bottom() + 1.0).fold(look::LINE, f32::max);
            let mut line = Line::tall(ui, true, bottom);
            for ((images, share), places) in lists.into_iter().zip(places) {
                let corner = line.take(width * share).min.to_vec2() + vec2(12.0, 0.0);
                for (group, place) in groups(images).zip(places) {
                    let id = line.response.id.with((group[0].number, share == READS));
                    let is_pointed =
                        chip(ui, id, place.translate(corner), group, group.iter().any(|it| lit == Some(it.number)));
                    *pointed = pointed.or(is_pointed.then_some(group[0].number));
                }
            }
            line.share(cost.gpu.unwrap_or(0), most, look::color(cost.pass.name, Kind::Gpu));
            line.figure(duration(cost.recording), muted);
            line.figure(cost.gpu.map_or_else(String::new, duration), look::LABEL);
            line.name(cost.pass.name.as_str(), look::LABEL);
            if line.response.clicked() {
                request = Some(Request::Find(cost.pass.name, Kind::Gpu));
            }
        }
    });
    if *pointed != lit {
        ui.ctx().request_repaint();
    }
    request
}

/// Images of one name that are used side by side share a chip.
fn groups(images: &[PassImage]) -> impl Iterator<Item = &[PassImage]> {
    images.chunk_by(|a, b| a.name == b.name)
}

fn label(group: &[PassImage]) -> String {
    if group.len() == 1 { group[0].name.to_string() } else { format!("{} ×{}", group[0].name, group.len()) }
}

/// Places a chip for each group, in as many lines of `width` as it takes.
fn flow(ui: &Ui, images: &[PassImage], width: f32) -> Vec<Rect> {
    let mut next = pos2(0.0, 1.0);
    let place = |group: &[PassImage]| {
        let text = ui.painter().layout_no_wrap(label(group), look::SMALL_FONT, look::LABEL);
        let size = vec2((text.size().x + 10.0).min(width), look::LINE - 2.0);
        if next.x > 0.0 && next.x + size.x > width {
            next = pos2(0.0, next.y + look::LINE);
        }
        let chip = Rect::from_min_size(next, size);
        next.x += size.x + 3.0;
        chip
    };
    groups(images).map(place).collect()
}

fn chip(ui: &Ui, id: egui::Id, rect: Rect, group: &[PassImage], is_lit: bool) -> bool {
    let (fill, text) = if is_lit { (look::ACCENT, egui::Color32::BLACK) } else { (look::WAIT, look::LABEL) };
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 4.0, fill);
    painter.text(rect.left_center() + vec2(5.0, 0.0), Align2::LEFT_CENTER, label(group), look::SMALL_FONT, text);
    let about = group.iter().map(|image| format!("{} × {}, {}", image.size[0], image.size[1], image.format));
    ui.interact(rect, id, Sense::hover()).on_hover_text(Vec::from_iter(about).join("\n")).contains_pointer()
}
