//! Real artists' files. These tests run where a corpus of public models lies beside the checkout.

use std::collections::BTreeMap;

use ashlar_engine::{
    asset::{self, ColorSpace, Model, Texture, Vfs},
    fill,
    scene::{Attachment, BlendPoint},
};
use glam::Vec3;

use crate::{geometry::triangles, stage::Stage};

#[path = "../../../tests/src/corpus.rs"]
mod place;

pub fn corpus() -> Option<Vfs> {
    place::corpus("").map(|folder| Vfs::folder(folder).unwrap())
}

#[test]
fn every_model_loads_and_its_encodings_agree() {
    let Some(files) = corpus() else { return };
    let mut seen = BTreeMap::new();
    for path in
        files.list("").into_iter().filter(|path| ["glb", "gltf", "obj"].contains(&&*asset::path::extension(path)))
    {
        let model = Model::load(&files, &path).unwrap();
        assert!(
            model.warnings.iter().all(|warning| warning.starts_with("the extension")),
            "{path}: {:?}",
            model.warnings
        );
        let bounds = model.bounds();
        assert!(bounds.half_size().length().is_normal(), "{path}");
        if let ["khronos", name, ..] = path.split('/').collect::<Vec<_>>()[..] {
            let parts = || model.shapes.iter().flat_map(|shape| &*shape.parts);
            let count: usize = parts().map(|part| triangles(&part.mesh, &part.mesh.indices).count()).sum();
            let (first, first_count) = *seen.entry(name.to_owned()).or_insert((bounds, count));
            let slack = 0.01 * bounds.half_size().length();
            assert!(
                first.min.abs_diff_eq(bounds.min, slack) && first.max.abs_diff_eq(bounds.max, slack),
                "{path}: {first:?} {bounds:?}"
            );
            assert_eq!(count, first_count, "{path}");
        }
    }
}

#[test]
fn every_sky_loads() {
    let Some(files) = corpus() else { return };
    for path in files.list("environments").into_iter().filter(|path| path.ends_with(".hdr")) {
        let texture = Texture::decode(&path, &files.read(&path).unwrap(), ColorSpace::Srgb).unwrap();
        assert_eq!((texture.width, texture.format), (2 * texture.height, asset::Format::Rgba16F));
    }
}

#[test]
fn generated_tangents_match_those_that_blender_wrote() {
    let Some(files) = corpus() else { return };
    let path = files.list("khronos/NormalTangentMirrorTest").into_iter().find(|path| path.ends_with(".glb")).unwrap();
    let mut stripped = files.read(&path).unwrap();
    let at = stripped.windows(9).position(|word| word == b"\"TANGENT\"").unwrap();
    stripped[at + 1] = b'_';
    let meshes = [Model::load(&files, &path), crate::gltf::load("a.glb", stripped)]
        .map(|model| model.unwrap().shapes[0].parts[0].mesh.clone());
    let [written, generated] = meshes.map(|mesh| {
        let corners = mesh.positions.iter().zip(&mesh.attributes);
        corners
            .map(|(position, vertex)| {
                ((position.map(f32::to_bits), vertex.normal, vertex.uv[0].map(f32::to_bits)), vertex.tangent)
            })
            .collect::<BTreeMap<_, _>>()
    });
    let agrees = |(key, ours): (_, &[i16; 4])| written[key].iter().zip(ours).all(|(a, b)| a.abs_diff(*b) < 3000);
    let agreeing = generated.iter().filter(|&entry| agrees(entry)).count();
    assert!(agreeing * 100 >= generated.len() * 99, "{agreeing} of {}", generated.len());
}

#[test]
fn the_knight_runs_and_attacks_with_a_sword() {
    let Some(files) = corpus() else { return };
    let mut stage = Stage::new(files);
    let knights = [(); 3].map(|()| stage.spawn("game-art/KayKitKnight/Knight.glb"));
    let [idler, runner, fighter] = knights;
    for knight in knights {
        stage.animator(knight).blend = [("Idle", 0.0), ("Walking_A", 1.5), ("Running_A", 4.0)]
            .map(|(clip, at)| fill!(BlendPoint { clip: clip.into(), at }))
            .into();
        stage.animator(knight).parameter = if knight == idler { 0.0 } else { 4.0 };
    }
    stage.animator(fighter).layer_joint = "spine".into();
    stage.animator(fighter).play_layer("1H_Melee_Attack_Chop");
    let sword = stage.spawn("game-art/KayKitWeapons/sword_1handed.gltf");
    stage.world.set_parent(sword, Some(fighter)).unwrap();
    stage.world.insert(sword, fill!(Attachment { joint: "handslot.r".into() }));
    (0..25).for_each(|_| stage.step(1.0 / 60.0));
    let at = |knight, joint| -> Vec3 { stage.position(stage.part(knight, joint)) };
    assert!(at(idler, "foot.l").distance(at(runner, "foot.l")) > 0.05);
    assert_eq!(at(fighter, "foot.l"), at(runner, "foot.l"));
    assert!(at(fighter, "hand.r").distance(at(runner, "hand.r")) > 0.1);
    assert!(stage.position(sword).distance(at(fighter, "handslot.r")) < 1e-4);
}

#[test]
fn damaged_compressed_geometry_is_refused_or_stays_in_range() {
    let Some(files) = corpus() else { return };
    let draco = "khronos/RiggedSimple/glTF-Draco/RiggedSimple.gltf";
    let meshopt = "khronos/AnimatedMorphCube/derived-Meshopt/AnimatedMorphCube.glb";
    for (path, target) in [(draco, Model::side_files(&files, draco).unwrap().remove(0)), (meshopt, meshopt.into())] {
        let (main, whole) = (files.read(path).unwrap(), files.read(&target).unwrap());
        for at in 0..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 0xC3;
            match Model::load(&Vfs::memory([(path, main.clone()), (&target, damaged)]), path) {
                Ok(model) => {
                    let mut meshes = model.shapes.iter().flat_map(|shape| &*shape.parts).map(|part| &part.mesh);
                    assert!(meshes.all(|mesh| triangles(mesh, &mesh.indices).flatten().all(Vec3::is_finite)));
                }
                Err(error) => assert!(!error.to_string().contains("gave up"), "{target}, byte {at}"),
            }
        }
    }
}
