//! A project as people really save it.

use std::fs;
use std::path::Path;
use std::process::Command;

use ashlar_engine::asset::{Vfs, write_atomic};
use ashlar_tests::binary;

/// All that a program writes about the project in `folder`.
fn said(folder: &Path, program: &str, words: &str) -> String {
    let mut command = Command::new(binary(program));
    command.args(words.split(' ')).current_dir(folder).env("XDG_CACHE_HOME", folder.join("../cache"));
    let output = command.env("XDG_DATA_HOME", folder.join(".data")).output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn every_text_file_gives_the_clean_files_result_in_any_encoding_and_folder() {
    let clean = Vfs::folder(Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/v1/project")).unwrap();
    let forms: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (number, form) in forms.into_iter().enumerate() {
        let root = folder.path().join(format!("Jeu d'été {number}"));
        let renamed = |text: &str| text.replace("models/", "mes modèles/");
        for path in clean.list("") {
            let text = clean.read_text(&path).ok().filter(|_| !path.ends_with(".png"));
            let bytes = text.map_or_else(|| clean.read(&path).unwrap(), |text| form(&renamed(&text)));
            write_atomic(root.join(renamed(&path)), bytes).unwrap();
        }
        assert_eq!(said(&root, "ashlar-editor", "check ."), ". has no problems\n", "form {number}");

        fs::rename(root.join("textures/dots.png"), root.join("textures/Dots.png")).unwrap();
        let played = said(&root, "ashlar-game", ". --headless --backend null --frames 1");
        let expected = "2\tvec3(1, 2, 3)\tCamera\tvec3(2, 3, 0)\t12.0\tnil\n\
            warning: textures/dots.png: the letter case differs from the file's, which is textures/Dots.png\n";
        assert_eq!(played, expected, "form {number}");

        fs::write(root.join("bad.glsl"), form("// é\nvoid surface(inout Surface s) {\n s.colour = 1; }")).unwrap();
        assert!(said(&root, "ashlar-editor", "check .").contains("\nbad.glsl:3: "), "form {number}");
    }
}

#[test]
fn check_and_the_player_give_the_place_of_each_fault() {
    let folder = tempfile::tempdir().unwrap();
    let (root, entity) = (folder.path().join("game"), "format = 1\n[[entity]]\nid = 'a'\n");
    write_atomic(root.join("ashlar.toml"), "format = 1\nstart_level = 'a.level.toml'").unwrap();
    for (text, place) in [
        (format!("{entity}[[entity]]\nid = 'a'"), "5: entity `a`: the id is already used on line 3"),
        (format!("{entity}parent = 'b'\n[[entity]]\nid = 'b'\nparent = 'a'"), "7: entity `b`: the parent `a` is this"),
        (format!("{entity}Prefab.path = 'a.level.toml'"), "4: entity `a`: Prefab.path: the prefabs make a cycle"),
        (format!("{entity}Transform.scale = [1, nan, 1]"), "4: entity `a`: Transform.scale: expected a finite"),
        (format!("{entity}Model.path = 'gone.glb'"), "4: entity `a`: Model.path"),
        (format!("{entity}Model.path = '../up.glb'"), "4: entity `a`: Model.path"),
        (format!("{entity}Camera.fvo = 1"), "4: entity `a`: Camera: unknown field `fvo`; did you mean `fov`?"),
        (format!("{entity}name = \"\\u001b[2J\\n\"\nX = 1"), "5: entity `\\u{1b}[2J\\n`: unknown component"),
        (entity.replace("id", "ID"), "2: unknown key `ID`; did you mean `id`?"),
        ("# Hall\nfromat = 1".to_owned(), "2: unknown key `fromat`; did you mean `format`?"),
        ("format = 2".to_owned(), "1: format 2 is from a newer Ashlar"),
    ] {
        fs::write(root.join("a.level.toml"), text).unwrap();
        for (program, words) in
            [("ashlar-editor", "check ."), ("ashlar-game", ". --headless --backend null --frames 1")]
        {
            let output = said(&root, program, words);
            assert!(output.contains(&format!("a.level.toml:{place}")), "{program}, {place}: {output}");
        }
    }
}
