//! Packs and exported games.

use std::{fs, path::Path};

use ashlar_engine::asset::{Export, Exported, Result, Vfs, export, write_atomic};
use tempfile::TempDir;

const FILES: [(&str, &str); 3] = [
    ("ashlar.toml", "format = 1\n"),
    ("empty", ""),
    ("Scripts/é a.lua", "print() print() print() print() print() print()"),
];

fn project() -> TempDir {
    let home = tempfile::tempdir().unwrap();
    for (path, text) in FILES.into_iter().chain([(".git/HEAD", "x"), ("art/a.BLEND", "x"), ("notes/todo.txt", "x")]) {
        write_atomic(home.path().join("project").join(path), text).unwrap();
    }
    fs::write(home.path().join("player"), "a program").unwrap();
    home
}

fn run(home: &Path, name: &str, out: &str) -> Result<Exported> {
    let (files, exclude) = (Vfs::folder(home.join("project"))?, ["*.blend".into(), "notes/".into(), "emp".into()]);
    export(
        &Export { files: &files, name, player: &home.join("player"), out: &home.join(out), exclude: &exclude },
        |_| {},
    )
}

#[test]
fn a_pack_holds_the_project_and_is_the_same_each_time() {
    let home = project();
    let first = run(home.path(), "game", "project/build").unwrap();
    let second = run(home.path(), "game", "out").unwrap();
    assert_eq!(fs::read(first.pack).unwrap(), fs::read(&second.pack).unwrap());
    assert_eq!(fs::read_to_string(&second.game).unwrap(), "a program");
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&second.game.metadata().unwrap()) & 0o111, 0o111);
    let pack = Vfs::pack(second.pack).unwrap();
    assert_eq!(pack.list(""), ["Scripts/é a.lua", "ashlar.toml", "empty"]);
    for (path, text) in FILES {
        assert_eq!(pack.read_text(&path.to_uppercase()).unwrap(), text);
    }
}

#[test]
fn a_pack_of_version_1_still_opens() {
    let pack = Vfs::pack(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/content/version-1.pack")).unwrap();
    for (path, text) in FILES {
        assert_eq!(pack.read_text(path).unwrap(), text);
    }
}

#[test]
fn a_pack_that_is_damaged_anywhere_is_refused_by_name() {
    let home = project();
    let path = run(home.path(), "game", "out").unwrap().pack;
    let whole = fs::read(&path).unwrap();
    for at in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[at] ^= 0x10;
        for bytes in [&flipped, &whole[..at]] {
            fs::write(&path, bytes).unwrap();
            assert!(Vfs::pack(&path).unwrap_err().path.ends_with("game.pack"), "byte {at}");
        }
    }
}

#[test]
fn a_failed_export_leaves_the_last_one_whole() {
    let home = project();
    let good = run(home.path(), "game", "out").unwrap();
    let contents = || [&good.game, &good.pack].map(|path| fs::read(path).unwrap());
    let before = contents();
    fs::write(home.path().join("player"), "a newer program").unwrap();
    fs::write(home.path().join("project/z.glb"), "version https://git-lfs.github.com/spec/v1\n").unwrap();
    assert_eq!(run(home.path(), "game", "out").unwrap_err().path, "z.glb");
    for name in ["", "..", "../game", "a/b"] {
        assert!(run(home.path(), name, "out").unwrap_err().to_string().contains("name"));
    }
    assert_eq!(contents(), before);
    assert_eq!(fs::read_dir(home.path().join("out")).unwrap().count(), 2);
}
