//! Draws the widgets of a layout.

use glam::{Vec2, Vec3, Vec4, Vec4Swizzles, vec2, vec4};

use super::content::{Readout, SpriteImage};
use super::control::{self, Control, Highlight, INSET};
use super::layout::{Layout, Node};
use crate::ecs::{Entity, World};
use crate::scene::{Align, Bar, Button, KeyBinding, Menu, Panel, Slider, Sprite, Text, Theme, Toggle};
use crate::text::{Area, Ink, Lettering, Sketch, Typeset};

const DISABLED: f32 = 0.4;
const ROUND: f32 = 1e4;

/// Replaces `sketch` with the picture of `layout`, in pixels.
pub(crate) fn paint(world: &World, layout: &Layout, sketch: &mut Sketch) {
    sketch.clear();
    let (usual, screen) = (Theme::default(), layout.nodes[0]);
    let theme = Theme::of(world).unwrap_or(&usual);
    for node in layout.nodes.iter().filter(|_| screen.widget.visible) {
        let Some(entity) = node.entity else { continue };
        let opacity = node.widget.opacity * if node.control.is_some() && !node.widget.enabled { DISABLED } else { 1.0 };
        Painter { world, theme, sketch, scale: layout.scale, entity, node, opacity }.widget(&screen);
    }
}

struct Painter<'a> {
    world: &'a World,
    theme: &'a Theme,
    sketch: &'a mut Sketch,
    scale: f32,
    entity: Entity,
    node: &'a Node,
    opacity: f32,
}

impl<'a> Painter<'a> {
    fn get<T: crate::ecs::Component>(&self) -> Option<&'a T> {
        self.world.get(self.entity)
    }

    fn add(&mut self, area: Area, color: Vec4, ink: Ink) {
        self.sketch.add(area.in_pixels(self.scale), color * Vec3::ONE.extend(self.opacity), ink);
    }

    fn fill(&mut self, area: Area, radius: f32, color: Vec4) {
        self.add(area, color, Ink::Box { radius: radius * self.scale, line: 0.0 });
    }

    fn frame(&mut self, area: Area, radius: f32, line: f32, color: Vec4) {
        let line = (line * self.scale).round().max(1.0);
        self.add(area, color, Ink::Box { radius: radius * self.scale, line });
    }

    fn widget(mut self, screen: &Node) {
        let area = self.node.area;
        if let Some(menu) = self.get::<Menu>() {
            self.fill(screen.area.shrunk(Vec2::splat(-4.0 / self.scale)), 0.0, Vec4::W * menu.dim);
        }
        if let Some(panel) = self.get::<Panel>() {
            let radius = panel.radius.unwrap_or(1.5 * self.theme.radius);
            self.fill(area, radius, panel.color.unwrap_or(self.theme.panel).extend(panel.opacity));
            if panel.border > 0.0 {
                self.frame(area, radius, panel.border, panel.border_color.unwrap_or(self.theme.accent).extend(1.0));
            }
        }
        // The texture of a canvas may not have been drawn yet when another canvas is.
        let can_show = |image: &&SpriteImage| !image.is_canvas || screen.entity.is_none();
        if let Some((sprite, image)) = self.get::<Sprite>().zip(self.get::<SpriteImage>().filter(can_show)) {
            self.sprite(sprite, image);
        }
        if let Some(bar) = self.get::<Bar>() {
            self.bar(bar);
        }
        let (room, align) = match self.node.control {
            Some(control) => {
                self.control(control);
                (self.node.inner().shrunk(INSET), if control == Control::Button { 0.5 } else { 0.0 })
            }
            None if self.get::<Bar>().is_some() => (self.node.inner(), 0.5),
            None => (self.node.inner(), self.node.anchor.x),
        };
        if let Some((style, Typeset { block, size, .. })) = self.get::<Text>().zip(self.get::<Typeset>()) {
            let (size, align) = (size * self.scale, style.align.map_or(align, Align::share));
            Lettering { block, style, size, align, opacity: self.opacity, snaps: true }
                .draw(self.sketch, room.in_pixels(self.scale));
        }
    }

    fn sprite(&mut self, sprite: &Sprite, image: &SpriteImage) {
        let area = self.node.area.in_pixels(self.scale);
        let source = sprite.region.map_or(Area::new(Vec2::ZERO, image.size), |it| Area::new(it.xy(), it.zw()));
        let (near, far) = (sprite.slice.xy(), sprite.slice.zw());
        // Borders give way where the widget is smaller than they are.
        let scale = (area.size() / (near + far).max(Vec2::ONE)).min_element().min(self.scale);
        let cuts = [area.min, (area.min + near * scale).round(), (area.max - far * scale).round(), area.max];
        let uvs = [source.min, source.min + near, source.max - far, source.max].map(|texel| texel / image.size);
        for (column, row) in (0..9).map(|slice| (slice % 3, slice / 3)) {
            let area = Area { min: vec2(cuts[column].x, cuts[row].y), max: vec2(cuts[column + 1].x, cuts[row + 1].y) };
            let uv = vec4(uvs[column].x, uvs[row].y, uvs[column + 1].x, uvs[row + 1].y);
            let ink = Ink::Image { texture: &image.texture, uv, pixelated: sprite.pixelated };
            self.sketch.add(area, sprite.color.extend(self.opacity), ink);
        }
    }

    fn bar(&mut self, bar: &Bar) {
        let (area, radius) = (self.node.area, self.theme.radius.min(self.node.area.size().y / 3.0));
        if self.get::<Panel>().is_none() && self.get::<Sprite>().is_none() {
            self.fill(area, radius, self.theme.panel.extend(0.8));
        }
        let border = self.node.widget.padding.max((area.size().y / 6.0).min(3.0));
        // The border is cut from whole pixels, so that it is as wide on every side.
        let inner = area.in_pixels(self.scale).shrunk(Vec2::splat((border * self.scale).round()));
        let share = if bar.value > 0.0 { (bar.value / bar.max).min(1.0) } else { 0.0 };
        let ink = Ink::Box { radius: (radius - border).max(0.0) * self.scale, line: 0.0 };
        let color = bar.color.unwrap_or(self.theme.accent).extend(self.opacity);
        self.sketch.add(inner, Vec3::ONE.extend(0.1 * self.opacity), ink);
        self.sketch.add(Area::new(inner.min, inner.size() * vec2(share, 1.0)), color, ink);
    }

    fn control(&mut self, control: Control) {
        let (area, accent, radius) = (self.node.area, self.theme.accent, self.theme.radius);
        if self.get::<Panel>().is_none() && self.get::<Sprite>().is_none() {
            let color = self.get::<Button>().and_then(|button| button.color).unwrap_or(self.theme.control);
            self.fill(area, radius, color.extend(0.94));
        }
        if let Some(highlight) = self.get::<Highlight>() {
            let radius = self.get::<Panel>().map_or(radius, |panel| panel.radius.unwrap_or(1.5 * radius));
            self.fill(area, radius, accent.extend(if highlight.pressed { 0.36 } else { 0.14 }));
            self.frame(area, radius, 2.0, accent.extend(1.0));
        }
        let (part, ink) = (control.part(area), self.get::<Text>().map_or(Vec3::ONE, |text| text.color));
        let (accent, groove) = (accent.extend(1.0), ink.extend(0.2));
        match control {
            Control::Button => {}
            Control::Toggle => {
                let on = self.get::<Toggle>().is_some_and(|toggle| toggle.value);
                self.fill(Area::around(part.center(), vec2(44.0, 24.0)), ROUND, if on { accent } else { groove });
                self.knob(part.center() + Vec2::X * if on { 10.0 } else { -10.0 }, ink);
            }
            Control::Slider => {
                let (track, share) = (control::track(area), self.get::<Slider>().map_or(0.0, Slider::share));
                let filled = Area::new(track.min, track.size() * vec2(share, 1.0));
                self.fill(track, ROUND, groove);
                self.fill(filled, ROUND, accent);
                self.knob(vec2(filled.max.x, track.center().y), ink);
                self.readout(part, 1.0);
            }
            Control::Choice => {
                for direction in [-1.0, 1.0] {
                    let center = part.center() + Vec2::X * direction * (part.size().x / 2.0 - 8.0);
                    let chevron = Ink::Chevron { direction, line: 2.5 * self.scale };
                    self.add(Area::around(center, vec2(10.0, 16.0)), accent, chevron);
                }
                self.readout(part, 0.5);
            }
            Control::KeyBinding => {
                let listening = self.get::<KeyBinding>().is_some_and(|binding| binding.listening);
                let key = part.shrunk(vec2(0.0, -2.0));
                self.fill(key, 0.6 * radius, if listening { accent.with_w(0.5) } else { ink.extend(0.1) });
                self.readout(part, 0.5);
            }
        }
    }

    /// It is not moved to whole pixels, which would put it off the middle of its groove.
    fn knob(&mut self, center: Vec2, color: Vec3) {
        let area = Area::around(center * self.scale, Vec2::splat(18.0 * self.scale));
        self.sketch.add(area, color.extend(self.opacity), Ink::Box { radius: ROUND, line: 0.0 });
    }

    fn readout(&mut self, area: Area, align: f32) {
        let (Some(Readout { block, .. }), usual) = (self.get::<Readout>(), Text::default()) else { return };
        let size = self.get::<Typeset>().map_or(20.0, |label| 0.9 * label.size);
        let size = size.min((area.size().x - 40.0).max(1.0) / block.size.x.max(1.0)) * self.scale;
        Lettering { block, style: self.get().unwrap_or(&usual), size, align, opacity: self.opacity, snaps: true }
            .draw(self.sketch, area.in_pixels(self.scale));
    }
}
