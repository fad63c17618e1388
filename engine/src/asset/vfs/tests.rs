use std::fs;

use super::*;
use crate::asset::{limits, write_atomic};

const FILES: [(&str, &str); 5] =
    [("tex/Normal Map.png", "n"), ("tex/a.png", "a"), ("foo.bin", "f"), ("100%25.txt", "p"), (".git/config", "g")];

fn on_disk() -> (tempfile::TempDir, Vfs) {
    let home = tempfile::tempdir().unwrap();
    for (path, text) in FILES {
        write_atomic(home.path().join("project").join(path), text).unwrap();
    }
    fs::write(home.path().join("beside.txt"), "not ours").unwrap();
    let files = Vfs::folder(home.path().join("project")).unwrap();
    (home, files)
}

#[test]
fn every_source_resolves_alike() {
    let (_home, folder) = on_disk();
    for files in [folder, Vfs::memory(FILES)] {
        assert_eq!(files.resolve("TEX/normal%20Map.png").unwrap(), "tex/Normal Map.png");
        assert_eq!(files.read_text("tex\\a.png").unwrap(), "a");
        assert_eq!(files.read_text("foo.BIN").unwrap(), "f");
        assert_eq!(files.read_text("100%25.txt").unwrap(), "p");
        assert_eq!(files.list(""), ["100%25.txt", "foo.bin", "tex/Normal Map.png", "tex/a.png"]);
        assert_eq!(files.list("Tex/").len(), 2);
        for path in ["", "tex", "tex/b.png"] {
            assert_eq!(files.read(path).unwrap_err(), Error::new(path, Cause::NotFound));
        }
        for path in ["../beside.txt", "%2E%2E/beside.txt"] {
            assert_eq!(files.read(path).unwrap_err().cause, Cause::Outside);
        }
    }
}

#[cfg(unix)]
#[test]
fn links_neither_leave_the_project_nor_loop() {
    let (home, files) = on_disk();
    let root = files.root().unwrap();
    std::os::unix::fs::symlink(home.path(), root.join("up")).unwrap();
    std::os::unix::fs::symlink(root, root.join("tex/again")).unwrap();
    assert_eq!(files.read("up/beside.txt").unwrap_err().cause, Cause::Outside);
    assert_eq!(files.list("").len(), 4);
}

#[test]
fn a_huge_file_and_an_lfs_pointer_are_named() {
    let (_home, files) = on_disk();
    let root = files.root().unwrap();
    fs::File::create(root.join("huge.glb")).unwrap().set_len(limits::FILE_BYTES + 1).unwrap();
    fs::write(root.join("a.glb"), "version https://git-lfs.github.com/spec/v1\noid sha256:0\n").unwrap();
    assert!(files.read("huge.glb").unwrap_err().to_string().contains("the limit is 2048 MiB"));
    assert!(files.read("a.glb").unwrap_err().to_string().contains("git lfs pull"));
}
