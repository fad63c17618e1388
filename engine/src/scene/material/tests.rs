use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{Vec2, Vec3, Vec4};

use super::{LoadedMaterial, Material};
use crate::app::App;
use crate::asset::{self, Alpha, Assets, Filter, Highlight, Load, Options, Surface, Vfs};
use crate::ecs::{Cursor, Entity, World};
use crate::jobs::Pool;
use crate::scene::{Decal, DecalMaps, Model, Sky, SkyImages, Surfaces, Transform};

const RED: Option<Vec3> = Some(Vec3::X);
const PAIR: &str = "mtllib pair.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 0 1\nvt 1 0\n\
                    usemtl Skin\nf 1/1 2/2 3/3\nusemtl Hair\nf 3/3 2/2 1/1\n";

fn png(width: u32, height: u32, grey: u8) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image::GrayImage::from_pixel(width, height, [grey].into()).write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn store(files: &[(&str, &[u8])]) -> Assets {
    let (dot, library) = (png(2, 2, 9), "newmtl Skin\nKd 0 1 0\nnewmtl Hair\nKd 0 0 1\n");
    let usual = [("dot.png", &dot[..]), ("pair.obj", PAIR.as_bytes()), ("pair.mtl", library.as_bytes())];
    Assets::new(Vfs::memory(files.iter().copied().chain(usual)), Options { blocking: true, ..Options::default() })
}

fn app(assets: &Assets) -> App {
    App::with_assets(Arc::new(Pool::new(1).unwrap()), World::new(), assets)
}

fn file(text: &str) -> Result<Arc<LoadedMaterial>, String> {
    match LoadedMaterial::load(
        &store(&[("a.material.toml", format!("format = 1\n{text}").as_bytes())]),
        "a.material.toml",
    ) {
        Load::Failed(error) => Err(error.to_string()),
        load => Ok(load.ready().unwrap()),
    }
}

fn spawn(app: &mut App, model: &str, material: Material) -> Entity {
    let entity = app.world_mut().spawn((Transform::IDENTITY, Model::new(model), material));
    app.simulate(0).unwrap();
    entity
}

fn surfaces(app: &App, owner: Entity) -> Vec<Surface> {
    let all = app.world().query::<(Entity, &Surfaces)>();
    let own = all.filter(|(entity, _)| crate::scene::owner(app.world(), *entity) == owner);
    own.flat_map(|(_, surfaces)| surfaces.parts.to_vec()).collect()
}

fn shown(app: &App, owner: Entity) -> Arc<asset::Material> {
    surfaces(app, owner)[0].material.clone()
}

fn from_file() -> Material {
    Material { path: "a.material.toml".into(), ..Material::default() }
}

#[test]
fn a_file_gives_each_shading_model() {
    let text = "color = [1, 0, 0]\nopacity = 0.5\nemission_map = 'dot.png'\nemission_strength = 3\nuv_scale = [2, 4]\n\
                sampler.filter = 'nearest'\n[glass]\nthickness = 2\n[clearcoat]";
    let it = &file(text).unwrap().material;
    assert_eq!((it.base_color, it.alpha, it.emissive), (Vec4::new(1.0, 0.0, 0.0, 0.5), Alpha::Blend, Vec3::splat(3.0)));
    assert_eq!((it.metallic, it.transmission, it.thickness, it.clearcoat), (0.0, 1.0, 2.0, 1.0));
    let map = it.emissive_map.as_ref().unwrap();
    assert_eq!((map.transform.transform_point2(Vec2::ONE), map.sampler.filter), (Vec2::new(2.0, 4.0), Filter::Nearest));

    let it =
        &file("[classic]\nhighlight = 'phong'\nopacity_map = 'dot.png'\nattenuation = [1, 2, 3]").unwrap().material;
    let classic = it.classic.as_ref().unwrap();
    assert_eq!((it.alpha, classic.highlight, classic.attenuation.y), (Alpha::Blend, Highlight::Phong, 2.0));
}

#[test]
fn faults_name_their_line() {
    for (text, start) in [
        ("\nroughness = 2", "a.material.toml:3: roughness: 2 is above"),
        ("[glass]\nthickness = 1\ntint = 'red'", "a.material.toml:4: glass.tint: expected a list of 3"),
        ("[clearcoat]\nmap = 'lost.png'", "a.material.toml:3: clearcoat.map: lost.png: no such file"),
        ("color_map = '../x.png'", "a.material.toml:2: color_map: ../x.png: the path leaves the project"),
        ("[classic]\n[glass]", "a.material.toml:3: a material cannot have both"),
        ("ior = nan", "a.material.toml:2: ior: expected a finite number"),
        ("color = [1,", "a.material.toml:2: "),
    ] {
        let error = file(text).unwrap_err();
        assert!(error.starts_with(start), "{error}");
    }
    let loaded = file("[glass]\nthicknes = 1\ntransmission = 0.5").unwrap();
    let warning = "a.material.toml:3: glass: unknown field `thicknes`; did you mean `thickness`?";
    assert_eq!((loaded.problems(None)[0].to_string().as_str(), loaded.material.transmission), (warning, 0.5));
}

#[test]
fn equal_materials_are_shared_and_resting_ones_are_left_alone() {
    let mut app = app(&store(&[("a.material.toml", b"format = 1\nroughness = 0.25")]));
    let a = spawn(&mut app, "builtin:cube", Material { color: RED, ..from_file() });
    let b = spawn(&mut app, "builtin:sphere", Material { color: RED, ..from_file() });
    let c = spawn(&mut app, "builtin:cube", from_file());
    assert!(Arc::ptr_eq(&shown(&app, a), &shown(&app, b)));
    assert_eq!((shown(&app, a).base_color.y, shown(&app, a).roughness, shown(&app, c).base_color.y), (0.0, 0.25, 1.0));

    let mut cursor = Cursor::default();
    cursor.advance(app.world());
    app.world_mut().get_mut::<Material>(a).unwrap().color = RED;
    app.world_mut().get_mut::<Material>(b).unwrap().color = None;
    app.simulate(2).unwrap();
    let since = cursor.advance(app.world());
    assert_eq!(app.world().query::<Entity>().changed::<Surfaces>(since).collect::<Vec<_>>(), [b]);
    assert!(Arc::ptr_eq(&shown(&app, b), &shown(&app, c)));
}

#[test]
fn overrides_follow_the_model_and_leave_no_trace() {
    let mut app = app(&store(&[]));
    let colors = |app: &App, entity| {
        let mut parts = surfaces(app, entity);
        parts.sort_by_key(|part| part.material.name.clone());
        parts.iter().map(|part| part.material.base_color.truncate()).collect::<Vec<_>>()
    };
    let entity = spawn(&mut app, "pair.obj", Material { only: "Skin".into(), color: RED, ..Material::default() });
    assert_eq!(colors(&app, entity), [Vec3::Z, Vec3::X]);
    app.world_mut().get_mut::<Model>(entity).unwrap().cast_shadows = false;
    app.simulate(0).unwrap();
    assert_eq!(colors(&app, entity), [Vec3::Z, Vec3::X]);
    app.world_mut().remove::<Material>(entity);
    app.simulate(0).unwrap();
    assert_eq!(colors(&app, entity), [Vec3::Z, Vec3::Y]);
}

#[test]
fn a_normal_map_brings_tangents_that_follow_the_texture() {
    let mut app = app(&store(&[("a.material.toml", b"format = 1\nnormal_map = 'dot.png'")]));
    let entity = spawn(&mut app, "pair.obj", from_file());
    for part in surfaces(&app, entity) {
        // The file's U runs along Y.
        assert!(part.mesh.attributes.iter().all(|vertex| vertex.tangent[1] > 32_000));
    }
}

#[test]
fn changed_files_are_reloaded_and_a_broken_one_shows_the_placeholder() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let mut app = app(&Assets::new(Vfs::folder(folder.path()).unwrap(), Options { watch: true, ..Options::default() }));
    let entity = spawn(&mut app, "builtin:cube", from_file());
    app.world_mut().insert(entity, Sky { image: "a.png".into(), ..Sky::default() });
    app.world_mut().insert(entity, Decal { texture: "a.png".into(), ..Decal::default() });
    let mut wait = |color: Vec3, width: Option<u32>| {
        let start = Instant::now();
        loop {
            app.simulate(0).unwrap();
            let world = app.world();
            let sky = world.get::<SkyImages>(entity).map(|images| images.0[0].width);
            let decal = world.get::<DecalMaps>(entity).map(|maps| maps.color.as_ref().map(|map| map.width));
            let shown = surfaces(&app, entity).first().map(|part| part.material.base_color.truncate());
            if (shown, sky, decal) == (Some(color), width, Some(width)) {
                break;
            }
            assert!(start.elapsed() < Duration::from_secs(60), "{shown:?} {sky:?} {decal:?}");
            std::thread::sleep(Duration::from_millis(10));
        }
    };
    let magenta = Vec3::new(1.0, 0.0, 1.0);
    wait(magenta, None);
    write("a.material.toml", b"format = 1\ncolor = [0, 1, 0]");
    write("a.png", &png(4, 2, 0));
    wait(Vec3::Y, Some(4));
    write("a.material.toml", b"format = 1\ncolor = ");
    write("a.png", &png(64, 32, 0));
    wait(magenta, Some(64));
}

#[test]
fn six_faces_are_found_from_any_one() {
    let sky = |names: [&str; 6], sides: [u32; 6], named: &str| {
        let faces = [0, 1, 2, 3, 4, 5].map(|face| png(sides[face], sides[face], face as u8));
        match store(&Vec::from_iter(names.into_iter().zip(faces.iter().map(Vec::as_slice)))).skybox(named) {
            Load::Failed(error) => error.to_string(),
            load => load.ready().unwrap().0.iter().map(|face| face.data[0].to_string()).collect(),
        }
    };
    let short = ["px.png", "nx.png", "py.png", "ny.png", "pz.png", "nz.png"];
    for names in [
        short,
        ["s/PosX.png", "s/NegX.png", "s/PosY.png", "s/NegY.png", "s/PosZ.png", "s/NegZ.png"],
        [
            "up/8px_right.png",
            "up/8px_left.png",
            "up/8px_top.png",
            "up/8px_bottom.png",
            "up/8px_front.png",
            "up/8px_back.png",
        ],
    ] {
        assert_eq!(names.map(|named| sky(names, [2; 6], named)), ["012345"; 6]);
    }
    let unequal = "py.png: a sky's faces must have one size, but it is 4×4 and px.png is 2×2";
    assert_eq!(sky(short, [2, 2, 4, 2, 2, 2], "px.png"), unequal);
    let five = short.map(|name| if name == "nz.png" { "other.png" } else { name });
    assert_eq!(sky(five, [2; 6], "px.png"), "px.png: it is one of six faces of a sky, and nz.png is missing");
}

#[test]
fn a_sky_and_a_decal_take_their_images_away() {
    let mut app = app(&store(&[]));
    let entity = app.world_mut().spawn((Sky { image: "dot.png".into(), ..Sky::default() }, Decal::default()));
    let has = |app: &App| (app.world().has::<SkyImages>(entity), app.world().has::<DecalMaps>(entity));
    app.simulate(0).unwrap();
    assert_eq!(has(&app), (true, true));
    app.world_mut().get_mut::<Sky>(entity).unwrap().image.clear();
    app.world_mut().remove::<Decal>(entity);
    app.simulate(0).unwrap();
    assert_eq!(has(&app), (false, false));
}
