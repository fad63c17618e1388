//! Animations.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{File, each, item, nodes::Places, schema, tell_apart};
use crate::asset::{Channel, Checked, Clip, Curve, Interpolation, Model, Property};

pub(super) fn read(file: &File, model: &Model, places: &Places) -> Checked<Vec<Clip>> {
    let mut clips = each("animation", &file.document.animations, |animation| clip(file, animation, model, places))?;
    tell_apart(clips.iter_mut().map(|clip| &mut clip.name));
    Ok(clips)
}

fn clip(file: &File, animation: &schema::Animation, model: &Model, places: &Places) -> Checked<Clip> {
    let mut clip = Clip { name: animation.name.clone().unwrap_or_default(), ..Clip::default() };
    let mut curves = FxHashMap::default();
    for channel in &animation.channels {
        let Some(node) = channel.target.node.map(|node| places.of(node)).transpose()? else { continue };
        let targets = model.nodes[node as usize].shape.map_or(0, |shape| model.shapes[shape as usize].weights.len());
        let (property, width) = match channel.target.path {
            schema::Path::Translation => (Property::Position, 3),
            schema::Path::Rotation => (Property::Rotation, 4),
            schema::Path::Scale => (Property::Scale, 3),
            schema::Path::Weights if targets > 0 => (Property::Weights, targets),
            schema::Path::Weights | schema::Path::Other => continue,
        };
        let curve = match curves.entry((channel.sampler, property, width)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let keys = item("sampler", &animation.samplers, channel.sampler)?;
                let curve = curve(file, keys, property, width)
                    .map_err(|cause| format!("sampler {}: {cause}", channel.sampler))?;
                clip.duration = clip.duration.max(curve.times[curve.times.len() - 1]);
                clip.curves.push(curve);
                *new.insert(clip.curves.len() as u32 - 1)
            }
        };
        clip.channels.push(Channel { node, curve });
    }
    clip.channels.sort_by_key(|channel| channel.node);
    Ok(clip)
}

fn curve(file: &File, keys: &schema::Keys, property: Property, width: usize) -> Checked<Curve> {
    let times = file.floats(keys.input, 1)?;
    let values = file.floats(keys.output, if property == Property::Weights { 1 } else { width })?;
    let (interpolation, per_key) = match keys.interpolation {
        Some(schema::Interpolation::Step) => (Interpolation::Step, width),
        Some(schema::Interpolation::Linear) | None => (Interpolation::Linear, width),
        Some(schema::Interpolation::CubicSpline) => (Interpolation::Cubic, 3 * width),
    };
    if times.is_empty() || values.len() != times.len() * per_key {
        return Err(format!("{} keys of {per_key} numbers each have {} numbers in all", times.len(), values.len()));
    }
    if !times.is_sorted() {
        return Err("its key times go backwards".into());
    }
    Ok(Curve { property, times, values, interpolation })
}
