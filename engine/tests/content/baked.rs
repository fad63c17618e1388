//! The load-ready forms in a pack.

use std::{
    fs,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use ashlar_engine::{
    asset::{self, Assets, ColorSpace, Compressor, Export, Format, Model, Options, Vfs},
    fill,
    scene::{Animator, Level},
};
use image::{GrayImage, ImageFormat::Png, RgbImage};
use serde_json::json;
use tempfile::TempDir;

use crate::{
    broken::rich,
    gltf::{Gltf, encode},
    stage::Stage,
};

const LEVEL: &str = "format = 1\nodd = 1\n\n# A lamp.\n[[entity]]\nid = 'a'\nPointLight = { color = [1, 0.5, 0] }\n\n\
    [[entity]]\nid = 'b'\nparent = 'a'\n[entity.Camera]\nactive = true\nfov = 'wide'\n";

/// Makes each block the colour of its first texel, as BC7's mode 6 with both ends there and all indices 0.
fn flat_block(texels: &[u8; 64]) -> [u8; 16] {
    let ends = (0..8).map(|end| u128::from(texels[end / 2] >> 1) << (7 + 7 * end));
    ends.fold(1 << 6 | 1 << 63, |block, end| block | end).to_le_bytes()
}

const FLAT: Compressor = Compressor { name: "flat", bc7: flat_block, bc6h: |_| [0; 16] };

/// Odd values that are the same within each block, which `FLAT` keeps exactly. The last blocks are cut.
fn colors() -> RgbImage {
    RgbImage::from_fn(70, 66, |x, y| [(x / 4 * 8 + 1) as u8, (y / 4 * 8 + 1) as u8, 201].into())
}

fn textured(sampler: serde_json::Value) -> Vec<u8> {
    let mut file = Gltf::triangle();
    let texture = file.texture(&encode(colors(), Png));
    file.json["textures"][texture]["sampler"] = file.add("samplers", sampler).into();
    file.material(json!({"emissiveTexture": {"index": texture}}));
    file.glb()
}

fn project() -> Vfs {
    Vfs::memory([
        ("a.glb", rich().glb()),
        ("a.level.toml", LEVEL.into()),
        ("colors.png", encode(colors(), Png)),
        ("smooth.glb", textured(json!({}))),
    ])
}

fn packed(files: &Vfs, choose: impl FnOnce(&mut Export)) -> (TempDir, Vfs) {
    let home = tempfile::tempdir().unwrap();
    let player = home.path().join("player");
    fs::write(&player, "").unwrap();
    let mut export = Export::new(files, "game", &player, home.path());
    export.compressor = Some(FLAT);
    export.level = Some(Level::bake);
    choose(&mut export);
    let pack = Vfs::pack(asset::export(&export, |_, _| {}).unwrap().pack).unwrap();
    (home, pack)
}

fn store(files: &Vfs) -> Assets {
    Assets::new(files.clone(), fill!(Options { blocking: true }))
}

/// All of a model, but for what tells copies apart and what export reports instead.
fn describe(model: Model) -> String {
    let text = format!("{:?}", fill!(Model { warnings: Vec::new(), ..model }));
    text.split("Id(").map(|rest| rest.trim_start_matches(char::is_numeric)).collect()
}

fn assert_holds_the_project(pack: &Vfs) {
    let (files, assets) = (project(), store(pack));
    assert_eq!(pack.list(""), files.list(""));
    assert_eq!(describe(Model::load(pack, "A.glb").unwrap()), describe(Model::load(&files, "a.glb").unwrap()));
    assert!(pack.read("a.glb").unwrap_err().to_string().contains("`exact`"), "the source is left out");
    let [baked, parsed] = [pack, &files].map(|files| Level::load(files, "a.level.toml").unwrap());
    assert_eq!(format!("{:?}", Vec::from_iter(baked.records())), format!("{:?}", Vec::from_iter(parsed.records())));
    assert_eq!(baked.to_text(), LEVEL);

    let color = assets.texture("colors.png", ColorSpace::Srgb).ready().unwrap();
    assert_eq!((color.format, color.levels().len()), (Format::Bc7Srgb, 7));
    let top = color.unpacked().unwrap().levels().next().unwrap().data.to_vec();
    assert!(top == image::DynamicImage::from(colors()).into_rgba8().into_raw());
    let model = assets.model("smooth.glb").ready().unwrap();
    assert_eq!(model.shapes[0].parts[0].material.emissive_map.as_ref().unwrap().texture.id(), color.id());
}

#[test]
fn a_pack_gives_what_the_importers_gave() {
    assert_holds_the_project(&packed(&project(), |_| {}).1);
}

#[test]
fn a_pack_of_version_1_still_opens() {
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/content/version-1.pack");
    // Blessing writes a new version's fixture, and never replaces one.
    if std::env::var_os("ASHLAR_BLESS").is_some() && !fs::exists(fixture).unwrap() {
        fs::copy(packed(&project(), |_| {}).0.path().join("game.pack"), fixture).unwrap();
    }
    assert_holds_the_project(&Vfs::pack(fixture).unwrap());
}

#[test]
fn every_model_of_the_corpus_comes_back_from_a_pack() {
    let Some(corpus) = crate::corpus::corpus() else { return };
    let is_small = |path: &String| {
        corpus.read(path).is_ok_and(|bytes| bytes.len() < 150_000)
            && Model::side_files(&corpus, path).unwrap().is_empty()
    };
    let models = corpus.list("").into_iter().filter(|path| path.ends_with(".glb")).filter(is_small);
    let files = Vfs::memory(models.map(|path| (path.clone(), corpus.read(&path).unwrap())));
    let (_home, pack) = packed(&files, |export| export.compressor = None);
    assert!(files.list("").len() > 3);
    for path in files.list("") {
        let [baked, imported] = [&pack, &files].map(|files| describe(Model::load(files, &path).unwrap()));
        assert!(baked == imported, "{path}");
    }
}

#[test]
fn what_must_be_exact_is() {
    let heights = GrayImage::from_fn(70, 70, |x, y| [(x + 2 * y) as u8].into());
    let few = RgbImage::from_fn(70, 70, |x, y| [(x % 7 * 30) as u8, (y % 7 * 30) as u8, 0].into());
    let strip = RgbImage::from_fn(256, 16, |x, y| [x as u8, y as u8, 0].into());
    let named = ["font.png", "grade_LUT.png", "raw/a.png", "salute.png"].map(|path| (path, encode(colors(), Png)));
    let others = [
        ("font.metrics.json", b"{}".to_vec()),
        ("heights.png", encode(heights, Png)),
        ("sprite.png", encode(few, Png)),
        ("strip.png", encode(strip, Png)),
        ("blocky.glb", textured(json!({"magFilter": 9728}))),
        ("raw/smooth.glb", textured(json!({}))),
    ];
    let files = Vfs::memory(named.into_iter().chain(others));
    let (_home, pack) = packed(&files, |export| export.exact = Vec::leak(vec!["RAW".to_owned()]));
    let [baked, imported] = [&pack, &files].map(store);
    for path in ["font.png", "grade_LUT.png", "raw/a.png", "sprite.png", "strip.png"] {
        let [a, b] = [&baked, &imported].map(|assets| assets.texture(path, ColorSpace::Linear).ready().unwrap());
        assert!(a.data == b.data, "{path}");
    }
    for path in ["blocky.glb", "raw/smooth.glb"] {
        let models = [&baked, &imported].map(|assets| assets.model(path).ready().unwrap());
        let [a, b] = models.map(|model| model.shapes[0].parts[0].material.emissive_map.clone().unwrap().texture);
        assert!(a.data == b.data, "{path}");
    }
    assert_eq!(pack.read("raw/smooth.glb"), files.read("raw/smooth.glb"));
    assert!(baked.heightmap("heights.png").ready().unwrap() == imported.heightmap("heights.png").ready().unwrap());
    for path in ["heights.png", "salute.png"] {
        assert_eq!(baked.texture(path, ColorSpace::Linear).ready().unwrap().format, Format::Bc7);
    }
    let [a, b] = [&baked, &imported].map(|assets| assets.heightmap("salute.png").ready().unwrap());
    assert!(a.samples.iter().zip(&b.samples).all(|(a, b)| a.abs_diff(*b) < 257), "a colour image still gives heights");
}

#[test]
fn an_image_has_the_mips_of_whichever_use_it_is_put_to() {
    let stripes = RgbImage::from_fn(128, 128, |x, y| [(x % 2 * 255) as u8, y as u8, 0].into());
    let (_home, pack) = packed(&Vfs::memory([("a.png", encode(stripes, Png))]), |_| {});
    for (space, mean) in [(ColorSpace::Srgb, 188), (ColorSpace::Linear, 128)] {
        let texture = store(&pack).texture("a.png", space).ready().unwrap().unpacked().unwrap();
        assert_eq!(texture.levels().last().unwrap().data[0], mean | 1);
    }
}

#[test]
fn a_second_export_compresses_nothing_and_gives_the_same_bytes() {
    static BLOCKS: AtomicUsize = AtomicUsize::new(0);
    let counting = |texels: &[u8; 64]| {
        BLOCKS.fetch_add(1, Relaxed);
        flat_block(texels)
    };
    let cache = tempfile::tempdir().unwrap();
    let [first, second, third] = [1, 3, 2].map(|threads| {
        let choose = |export: &mut Export| {
            export.compressor = Some(Compressor { bc7: counting, ..FLAT });
            export.cache = (threads != 2).then(|| cache.path().into());
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (home, _) = pool.install(|| packed(&project(), choose));
        (fs::read(home.path().join("game.pack")).unwrap(), BLOCKS.swap(0, Relaxed))
    });
    // The largest level once, and the others both as colour and as data, although two files hold the image.
    let mips = 9 * 9 + 5 * 4 + 2 * 2 + 3;
    assert_eq!([first.1, second.1, third.1], [18 * 17 + 2 * mips, 0, 18 * 17 + 2 * mips]);
    assert!(first.0 == second.0 && first.0 == third.0);
}

#[test]
fn a_damaged_baked_form_is_refused_by_name_or_is_safe_to_use() {
    let (_home, pack) = packed(&project(), |_| {});
    let texels = pack.list(".baked/.texels").into_iter().map(|path| (path.clone(), pack.read(&path).unwrap()));
    let texels: Vec<_> = texels.collect();
    for path in ["a.glb", "a.level.toml", "colors.png"] {
        let baked = format!(".baked/{path}");
        let (whole, mut refused) = (pack.read(&baked).unwrap(), 0);
        let changed = |at: usize, change: fn(u8) -> u8| [&whole[..at], &[change(whole[at])], &whole[at + 1..]].concat();
        let damage = |at| [whole[..at].to_vec(), changed(at, |byte| byte ^ 1), changed(at, |_| 0xFF)];
        for bytes in (0..whole.len()).flat_map(damage) {
            let own = [(path.to_owned(), LEVEL.into()), (baked.clone(), bytes)];
            let mut stage = Stage::new(Vfs::memory(own.into_iter().chain(texels.iter().cloned())));
            let mut errors = Vec::new();
            match path {
                "a.glb" => {
                    let entity = stage.spawn(path);
                    *stage.animator(entity) = fill!(Animator { clip: "a".into() });
                    stage.step(0.5);
                    stage.instance(entity).asset().bounds();
                }
                "colors.png" => _ = stage.assets.texture(path, ColorSpace::Srgb).ready().map(|it| it.unpacked()),
                _ => errors.extend(Level::load(stage.assets.files(), path).err().map(|it| it.to_string())),
            }
            for error in errors.into_iter().chain(stage.assets.errors().iter().map(ToString::to_string)) {
                assert!(error.starts_with(&format!("{path}: its form in the pack is damaged")), "{error}");
                refused += 1;
            }
        }
        assert!(refused > whole.len(), "{path}: every cut is refused, and more");
    }
}
