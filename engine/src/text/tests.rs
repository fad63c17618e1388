use std::sync::Arc;

use super::{Block, TextSystem, Typeset};
use crate::asset::{Assets, Font, Load, Options, Vfs};
use crate::ecs::{Cursor, Entity, World};
use crate::scene::{Text, Widget};

/// Every letter is half an em wide, and `b` comes a tenth nearer after `a`.
fn atlas(origin: &str) -> String {
    let up = if origin == "top" { -1.0 } else { 1.0 };
    let (plane, texels) = (0.75 * up, if origin == "top" { [0, 2] } else { [8, 6] });
    let glyph = |letter: char| {
        format!(
            r#"{{"unicode":{},"advance":0.5,"planeBounds":{{"left":0,"bottom":0,"right":0.5,"top":{plane}}},
            "atlasBounds":{{"left":0,"top":{},"right":4,"bottom":{}}}}}"#,
            u32::from(letter),
            texels[0],
            texels[1]
        )
    };
    format!(
        r#"{{"atlas":{{"type":"msdf","distanceRange":2,"size":8,"width":8,"height":8,"yOrigin":"{origin}"}},
        "metrics":{{"emSize":1,"lineHeight":1.25,"ascender":{},"descender":{}}},
        "glyphs":[{{"unicode":32,"advance":0.5}},{}],"kerning":[{{"unicode1":97,"unicode2":98,"advance":-0.1}}]}}"#,
        0.8 * up,
        -0.2 * up,
        ['a', 'b', 'é', '-'].map(glyph).join(",")
    )
}

fn store(more: &[(&str, &[u8])], cache: Option<std::path::PathBuf>) -> Assets {
    let mut png = std::io::Cursor::new(Vec::new());
    image::RgbImage::new(8, 8).write_to(&mut png, image::ImageFormat::Png).unwrap();
    let files = [
        ("f.json", atlas("bottom").into_bytes()),
        ("f.top.json", atlas("top").into_bytes()),
        ("f.png", png.into_inner()),
    ];
    let files = files.into_iter().chain(more.iter().map(|(path, bytes)| (*path, bytes.to_vec())));
    let files: Vec<_> = files.map(|(path, bytes)| (path.to_owned(), bytes)).collect();
    Assets::new(Vfs::memory(files), Options { blocking: true, cache, ..Options::default() })
}

fn font(path: &str) -> Arc<Font> {
    Font::load(&store(&[], None), path).ready().unwrap()
}

fn widths(font: &Font, text: &str, wrap: f32) -> Vec<f32> {
    Block::new(font, text, wrap, 1.0, 0.0).line_widths.iter().map(|width| (width * 1000.0).round() / 1000.0).collect()
}

#[test]
fn weight_moves_letters_apart_by_more_than_it_thickens_them_and_wrapping_knows() {
    let bold = |wrap| Block::new(&font("f.json"), "ba ba", wrap, 1.0, 1.0);
    let (whole, width) = (bold(0.0), bold(0.0).size.x);
    assert!(whole.glyphs[1].pen.x - whole.glyphs[0].pen.x > 0.5 + 2.0 * super::block::BOLD);
    assert_eq!([width, width - 0.01].map(|wrap| bold(wrap).line_widths.len()), [1, 2]);
}

#[test]
fn an_atlas_reads_the_same_from_either_origin_and_kerns() {
    for font in ["f.json", "f.top.json"].map(font) {
        assert_eq!(widths(&font, "ab\r\nba\n\néé", 0.0), [0.9, 1.0, 0.0, 1.0]);
        let block = Block::new(&font, "a\na", 0.0, 2.0, 0.0);
        let glyph = block.glyphs[0].glyph.as_ref().unwrap();
        assert_eq!((glyph.plane.to_array(), glyph.uv.to_array()), ([0.0, -0.75, 0.5, 0.0], [0.0, 0.0, 0.5, 0.25]));
        assert_eq!(block.size.y, 1.0 + 2.5);
    }
}

#[test]
fn lines_break_between_words_then_within_them() {
    let font = font("f.json");
    assert_eq!(widths(&font, "aa aa aa", 2.5), [2.5, 1.0]);
    assert_eq!(widths(&font, "aa   aa aa", 2.4), [1.0, 1.0, 1.0]);
    assert_eq!(widths(&font, "aa-aaa", 2.0), [1.5, 1.5]);
    assert_eq!(widths(&font, "a ééééééé a", 1.5), [0.5, 1.5, 1.5, 1.5]);
    assert_eq!(widths(&font, "aa", 0.01), [0.5, 0.5]);
}

#[test]
fn a_true_type_font_kerns_draws_rare_glyphs_when_asked_and_is_cached() {
    let cache = tempfile::tempdir().unwrap();
    let load = || {
        let files = [("fonts/sans.ttf", epaint_default_fonts::UBUNTU_LIGHT)];
        Font::load(&store(&files, Some(cache.path().into())), "fonts/sans.ttf").ready().unwrap()
    };
    let font = load();
    let width = |text| widths(&font, text, 0.0)[0];
    assert!(width("AV") < width("A") + width("V") - 0.02);

    let pages = |font: &Font, text| -> Vec<_> {
        Block::new(font, text, 0.0, 1.0, 0.0).glyphs.into_iter().map(|it| it.glyph.map(|glyph| glyph.page)).collect()
    };
    let [None, Some(latin), Some(greek)] = &pages(&font, "Ω 好A")[..] else { panic!("a box and two glyphs") };
    assert!(!Arc::ptr_eq(latin, greek) && Arc::ptr_eq(greek, pages(&font, "Ω")[0].as_ref().unwrap()));

    assert_eq!(std::fs::read_dir(cache.path()).unwrap().count(), 1);
    assert!(pages(&load(), "A")[0].as_ref().unwrap().data == latin.data);
}

#[test]
fn a_file_that_is_no_font_is_refused_by_name() {
    let (sound, mask) = (atlas("bottom"), atlas("bottom").replace("msdf", "hardmask"));
    let (resized, flat) = (sound.replace(r#""width":8"#, r#""width":9"#), sound.replace(r#""size":8"#, r#""size":0"#));
    let faults: [(&str, &[u8], &str); 9] = [
        ("a.ttf", b"", "not a TTF"),
        ("b.ttf", &epaint_default_fonts::HACK_REGULAR[..400], "damaged"),
        ("c.ttf", b"wOF2 and so on", "web font"),
        ("d.json", b"{}", "missing field"),
        ("alone.json", sound.as_bytes(), "alone.png"),
        ("f.mask.json", mask.as_bytes(), "not a distance field"),
        ("f.resized.json", resized.as_bytes(), "9×8"),
        ("f.flat.json", flat.as_bytes(), "above 0"),
        ("f.cut.json", &sound.as_bytes()[..100], "line 2"),
    ];
    for (path, bytes, cause) in faults {
        let Load::Failed(error) = Font::load(&store(&[(path, bytes)], None), path) else { panic!("{path} loaded") };
        assert!(error.to_string().starts_with(path) && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn text_is_laid_out_again_only_when_its_lines_could_change() {
    let (mut world, mut system, mut cursor) = (World::new(), TextSystem::new(store(&[], None)), Cursor::default());
    let label = world.spawn((Text { font: "f.json".into(), ..Text::new("aa aa") }, Widget::default()));
    let mut lays_out = |edit: fn(&mut World, Entity)| {
        edit(&mut world, label);
        system.run(&mut world);
        world.is_changed::<Typeset>(label, cursor.advance(&world))
    };
    assert!(lays_out(|_, _| {}));
    assert!(!lays_out(|_, _| {}));
    assert!(!lays_out(|world, it| world.get_mut::<Text>(it).unwrap().color.x = 0.0));
    assert!(!lays_out(|world, it| world.get_mut::<Widget>(it).unwrap().x = 9.0));
    assert!(lays_out(|world, it| world.get_mut::<Widget>(it).unwrap().width = Some(30.0)));
    assert!(lays_out(|world, it| world.get_mut::<Text>(it).unwrap().text.push('b')));
}
