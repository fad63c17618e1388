//! OBJ and MTL.

use ashlar_engine::asset::{Alpha, Model, Vfs, Wrap};
use glam::{Vec2, Vec3, Vec4};

use crate::{
    geometry::triangles,
    gltf::{assert_near, load, png},
};

const OBJ: &str = "mtllib my things.mtl\no Wall\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n\
    usemtl old brick\nf 1/1 2/2 3/3 4/4\nusemtl glass\nf -4 -3 \\\n -2\n";
const MTL: &str = "# café\nnewmtl old brick\n\tKd 0 0 0\nKs 0.5\nNs 50\n\
    map_Kd -s 2 2 1 -clamp on C:\\Users\\artist\\old brick.png\nnewmtl glass\nKd 0.1 0.2 0.3\nTr 0.75\nmap_d mask.png\n";

#[test]
fn faces_and_classic_materials_load_however_they_were_saved() {
    let savers: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|letter| letter as u8).collect(),
    ];
    for save in savers {
        let images = [("m/old brick.png", png(1, [9; 4])), ("m/mask.png", png(1, [255, 255, 255, 60]))];
        let files = Vfs::memory([("m/a.obj", save(OBJ)), ("m/my things.mtl", save(MTL))].into_iter().chain(images));
        let model = Model::load(&files, "m/a.obj").unwrap();
        assert_eq!((&*model.nodes[0].name, &model.warnings[..]), ("Wall", &[][..]));
        let [brick, glass] = &*model.shapes[0].parts else { panic!("two materials are two parts") };
        assert_eq!((brick.mesh.indices.len(), glass.mesh.indices.len()), (6, 3));
        for (position, vertex) in brick.mesh.positions.iter().zip(&brick.mesh.attributes) {
            assert_eq!(vertex.uv[0], [position[0], 1.0 - position[1]]);
            assert_near(vertex.normal(), [0.0, 0.0, 1.0]);
        }
        let (classic, map) =
            (brick.material.classic.as_ref().unwrap(), brick.material.base_color_map.as_ref().unwrap());
        assert_eq!((brick.material.base_color, classic.specular, classic.gloss), (Vec4::ONE, Vec3::splat(0.5), 50.0));
        assert_eq!((map.sampler.wrap_u, map.transform.transform_point2(Vec2::ONE)), (Wrap::Clamp, Vec2::new(2.0, 1.0)));
        assert_eq!((glass.material.base_color, glass.material.alpha), (Vec4::new(0.1, 0.2, 0.3, 0.25), Alpha::Blend));
        assert_eq!(glass.material.classic.as_ref().unwrap().opacity_map.as_ref().unwrap().texture.data[0], 60);
        assert_eq!(Model::side_files(&files, "m/a.obj").unwrap(), ["m/mask.png", "m/my things.mtl", "m/old brick.png"]);
    }
}

#[test]
fn a_missing_library_warns_and_broken_geometry_fails() {
    assert_eq!(load("a.obj", OBJ).unwrap().warnings, ["my things.mtl: no such file; its materials are plain grey"]);
    let cases = [
        ("v 0 0 0\nf 1 2 3", "line 2: vertex 2 does not exist"),
        ("v 0 0 0\n\nf 1/1 1 1", "line 3: texture coordinate 1 does not exist"),
        ("v 0 0 0\nf 1 1", "line 2: a face has only 2 corners"),
        ("v nan 0 0", "line 1: `nan` is not a finite number"),
        ("v 0,5 0 0", "line 1: `0,5` is not"),
        ("hello", "no faces"),
    ];
    for (text, cause) in cases {
        let error = load("a.obj", text).unwrap_err().to_string();
        assert!(error.starts_with("a.obj: ") && error.contains(cause), "{error}");
    }
}

#[test]
fn a_concave_face_covers_its_own_area_from_any_corner() {
    let outline = "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nf";
    for first in 0..8 {
        let corners: String = (0..8).map(|corner| format!(" {}", (first + corner) % 8 + 1)).collect();
        let mesh = load("a.obj", format!("{outline}{corners}")).unwrap().shapes[0].parts[0].mesh.clone();
        let area: f32 = triangles(&mesh, &mesh.indices).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum();
        assert_eq!(area, 7.0);
    }
}

#[test]
fn smoothing_groups_decide_missing_normals() {
    for (group, normal) in [("off", [0.0, 0.0, 1.0]), ("1", [0.5_f32.sqrt(), 0.0, 0.5_f32.sqrt()])] {
        let text = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\ns {group}\nf 1 2 3\nf 1 3 4 # a fold");
        assert_near(load("a.obj", text).unwrap().shapes[0].parts[0].mesh.attributes[0].normal(), normal);
    }
}
