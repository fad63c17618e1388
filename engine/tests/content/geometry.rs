//! Vertices, indices and nodes out of glTF.

use std::sync::Arc;

use ashlar_engine::asset::{Mesh, Model, Topology, Vfs};
use base64::Engine;
use glam::{Mat4, Quat, Vec3};
use serde_json::json;

use crate::gltf::{Gltf, TRIANGLE, assert_near, load, png};

const SQUARE: [f32; 12] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0];

pub fn triangles<'a>(mesh: &'a Mesh, indices: &'a [u32]) -> impl Iterator<Item = [Vec3; 3]> + 'a {
    indices.as_chunks().0.iter().map(|corners: &[u32; 3]| corners.map(|index| mesh.positions[index as usize].into()))
}

#[test]
fn every_primitive_mode_becomes_a_list() {
    let lists: [(Topology, &[u32]); 7] = [
        (Topology::Points, &[0, 1, 2, 3]),
        (Topology::Lines, &[0, 1, 2, 3]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3, 3, 0]),
        (Topology::Lines, &[0, 1, 1, 2, 2, 3]),
        (Topology::Triangles, &[0, 1, 2]),
        (Topology::Triangles, &[0, 1, 2, 1, 3, 2]),
        (Topology::Triangles, &[1, 2, 0, 2, 3, 0]),
    ];
    let mut file = Gltf::with_positions(&SQUARE);
    file.attribute("NORMAL", "VEC3", &[0.0, 0.0, 1.0].repeat(4));
    for (mode, list) in lists.into_iter().enumerate() {
        file.primitive()["mode"] = mode.into();
        let mesh = file.mesh();
        assert_eq!((mesh.topology, &mesh.indices[..]), list, "mode {mode}");
    }
}

#[test]
fn a_mesh_without_normals_is_flat() {
    let mut file = Gltf::with_positions(&[&TRIANGLE[..], &[0.0, 0.0, 1.0]].concat());
    file.indices(&[0, 1, 2, 0, 2, 3]);
    let mesh = file.mesh();
    for (corners, normal) in mesh.indices.chunks(3).zip([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]) {
        corners.iter().for_each(|&index| assert_near(mesh.attributes[index as usize].normal(), normal));
    }
}

#[test]
fn tangents_follow_the_texture_and_are_made_only_for_a_normal_map() {
    for side in [1.0, -1.0] {
        let mut file = Gltf::triangle();
        file.attribute("TEXCOORD_0", "VEC2", &[0.0, 1.0, side, 1.0, 0.0, 0.0]);
        assert!(!file.mesh().has_tangents);
        let texture = file.texture(&png(1, [128, 128, 255, 255]));
        file.material(json!({"normalTexture": {"index": texture}}));
        for vertex in file.mesh().attributes {
            let [x, y, z, w] = vertex.tangent.map(|value| f32::from(value) / 32_767.0);
            assert_near(Vec3::new(x, y, z), [side, 0.0, 0.0]);
            // The top of the image is at +Y, mirrored or not.
            assert_near(vertex.normal().cross(Vec3::new(x, y, z)) * w, [0.0, 1.0, 0.0]);
        }
    }
}

#[test]
fn an_accessor_without_a_view_is_zeros_and_sparse_values_replace_them() {
    let mut file = Gltf::triangle();
    file.primitive()["mode"] = 0.into();
    file.json["accessors"][0] = json!({"componentType": 5126, "count": 3, "type": "VEC3"});
    assert_eq!(file.mesh().positions, [[0.0; 3]; 3]);
    let (places, values) = (file.view(&[2]), file.view(bytemuck::cast_slice(&[4.0_f32, 5.0, 6.0])));
    file.json["accessors"][0]["sparse"] =
        json!({"count": 1, "indices": {"bufferView": places, "componentType": 5121}, "values": {"bufferView": values}});
    assert_eq!(file.mesh().positions, [[0.0; 3], [0.0; 3], [4.0, 5.0, 6.0]]);
}

#[test]
fn interleaved_and_quantized_attributes_are_read() {
    let mut file = Gltf::triangle();
    let view = file.view(&[0x7F, 0x80, 0, 0, 255, 0, 51, 0].repeat(3)[..23]);
    file.json["bufferViews"][view]["byteStride"] = 8.into();
    for (name, offset, component) in [("POSITION", 0, 5120), ("COLOR_0", 4, 5121)] {
        let accessor = json!({"bufferView": view, "byteOffset": offset, "componentType": component, "normalized": true, "count": 3, "type": "VEC3"});
        file.primitive()["attributes"][name] = file.add("accessors", accessor).into();
    }
    file.attribute("TEXCOORD_1", "VEC2", &[0.25; 6]);
    let mesh = file.mesh();
    assert_eq!(mesh.positions[0], [1.0, -1.0, 0.0]);
    assert_eq!((mesh.attributes[0].color, mesh.has_colors), ([65_535, 0, 13_107, 65_535], true));
    assert_eq!(mesh.attributes[0].uv, [[0.0; 2], [0.25; 2]]);
}

#[test]
fn joint_weights_are_the_largest_four_and_sum_to_one() {
    let influences = |sets: &[([u16; 4], [f32; 4])]| {
        let mut file = Gltf::triangle();
        sets.iter().enumerate().for_each(|(set, &(joints, weights))| file.influences(set, joints, weights));
        let vertex = file.mesh().influences[0];
        assert_eq!(vertex.weights.map(u32::from).iter().sum::<u32>(), 65_535);
        (
            vertex.joints,
            vertex.weights.map(|weight| (f32::from(weight) / 655.35).round() as u8),
            file.load().unwrap().warnings.len(),
        )
    };
    assert_eq!(influences(&[([1, 2, 900, 900], [0.49, 0.49, 0.0, 0.0])]), ([1, 2, 1, 1], [50, 50, 0, 0], 0));
    assert_eq!(influences(&[([3, 2, 1, 0], [0.0; 4])]), ([3; 4], [100, 0, 0, 0], 0));
    let five = [([0, 1, 2, 3], [0.1, 0.09, 0.18, 0.27]), ([4, 0, 0, 0], [0.36, 0.0, 0.0, 0.0])];
    assert_eq!(influences(&five), ([4, 3, 2, 0], [40, 30, 20, 11], 1));
}

#[test]
fn a_matrix_keeps_its_mirror_and_its_flat_axis() {
    for scale in [Vec3::new(-1.0, 1.0, 1.0), Vec3::new(2.0, -3.0, 1.0), Vec3::new(2.0, 0.0, 1.0), Vec3::ZERO] {
        let matrix = Mat4::from_scale_rotation_translation(scale, Quat::from_rotation_z(0.7), Vec3::X);
        let mut file = Gltf::triangle();
        file.json["nodes"][0]["matrix"] = json!(matrix.to_cols_array());
        assert!(Mat4::from(file.load().unwrap().nodes[0].pose.matrix()).abs_diff_eq(matrix, 1e-5), "{scale}");
    }
}

#[test]
fn primitives_that_share_accessors_share_a_mesh() {
    let mut file = Gltf::triangle();
    file.add("meshes", file.json["meshes"][0].clone());
    file.material(json!({}));
    let shapes = file.load().unwrap().shapes;
    assert!(Arc::ptr_eq(&shapes[0].parts[0].mesh, &shapes[1].parts[0].mesh));
}

#[test]
fn a_primitive_keeps_only_the_vertices_that_it_uses() {
    let mut file = Gltf::with_positions(&(0..3000).map(|number| number as f32).collect::<Vec<_>>());
    file.indices(&[700, 2, 700, 9]);
    file.primitive()["mode"] = 1.into();
    let mesh = file.mesh();
    assert_eq!(
        mesh.indices.iter().map(|&index| mesh.positions[index as usize][0]).collect::<Vec<_>>(),
        [2100.0, 6.0, 2100.0, 27.0]
    );
    assert_eq!((mesh.positions.len(), mesh.bounds.min.x), (3, 6.0));
}

#[test]
fn instances_become_nodes() {
    let mut file = Gltf::triangle();
    let places = file.floats("VEC3", &[0.0, 0.0, 0.0, 5.0, 0.0, 0.0]);
    file.json["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": places}}});
    let model = file.load().unwrap();
    assert_eq!(model.nodes.iter().filter(|node| node.shape.is_some()).count(), 2);
    assert_near(model.bounds().max, [6.0, 1.0, 0.0]);
}

#[test]
fn a_text_file_loads_however_it_was_saved() {
    let mut file = Gltf::triangle();
    let data = base64::engine::general_purpose::STANDARD.encode(&file.binary);
    file.json["buffers"][0]["uri"] = format!("data:application/octet-stream;base64,{data}").into();
    file.json["nodes"][0]["mesh"] = json!(0.0);
    let text = format!("\u{FEFF}{:#}", file.json).replace('\n', "\r\n");
    for bytes in [text.encode_utf16().flat_map(u16::to_le_bytes).collect(), text.into_bytes()] {
        assert_near(load("a.gltf", bytes).unwrap().bounds().max, [1.0, 1.0, 0.0]);
    }
}

#[test]
fn built_in_shapes_face_outwards_and_have_their_volume() {
    use std::f32::consts::PI;
    for (path, volume) in
        Model::BUILTIN.into_iter().zip([1.0, PI / 6.0, 0.0, PI / 4.0, PI / 4.0 + PI / 6.0, PI / 12.0, 0.5, 0.6])
    {
        let model = Model::load(&Vfs::default(), path).unwrap();
        let mesh = &model.shapes[0].parts[0].mesh;
        let found: f32 = triangles(mesh, &mesh.indices).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
        assert!((found - volume).abs() <= 0.01 * volume, "{path}: {found}");
        for ([a, b, c], corners) in triangles(mesh, &mesh.indices).zip(mesh.indices.chunks(3)) {
            assert!(
                (b - a).cross(c - a).normalize().dot(mesh.attributes[corners[0] as usize].normal()) > 0.9,
                "{path}"
            );
        }
    }
}

#[test]
fn levels_of_detail_shrink_and_stay_near_their_stated_error() {
    let model = Model::load(&Vfs::default(), "builtin:sphere").unwrap();
    let mesh = &model.shapes[0].parts[0].mesh;
    assert!(mesh.lods.len() >= 2);
    let (mut count, mut error) = (mesh.indices.len(), 0.0);
    for lod in &mesh.lods {
        let indices = &mesh.lod_indices[lod.indices.start as usize..lod.indices.end as usize];
        assert!(indices.len() < count && lod.error > error);
        (count, error) = (indices.len(), lod.error);
        let sag = triangles(mesh, indices).map(|[a, b, c]| 0.5 - ((a + b + c) / 3.0).length()).fold(0.0, f32::max);
        assert!(sag < 2.0 * error && error < 5.0 * sag, "{sag} beside {error}");
    }
}
