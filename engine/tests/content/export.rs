//! Packs and exported games.

use std::{env, fs, panic, path::Path, process::Command};

use ashlar_engine::asset::{Export, Exported, Progress, Result, Vfs, export, pack_of, write_atomic};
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
    run_watched(home, name, out, |_| {})
}

fn run_watched(home: &Path, name: &str, out: &str, mut step: impl FnMut(Progress)) -> Result<Exported> {
    let (files, exclude) = (Vfs::folder(home.join("project"))?, ["*.blend".into(), "notes/".into(), "emp".into()]);
    let (player, out) = (home.join("player"), home.join(out));
    let notice = format!("the licences of {}", fs::read_to_string(&player).unwrap());
    let mut settings = Export::new(&files, name, &player, &out);
    (settings.exclude, settings.notice) = (&exclude, Some(notice.as_str()));
    export(&settings, |progress, _| step(progress))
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

/// A project that has been exported, and has changed since along with the player.
fn changed() -> TempDir {
    let home = project();
    run(home.path(), "game", "out").unwrap();
    fs::write(home.path().join("player"), "a newer program").unwrap();
    fs::write(home.path().join("project/empty"), "newer").unwrap();
    home
}

/// Whether the game in `out` is the newer one. Its program and its pack must belong together.
#[track_caller]
fn is_newer(home: &Path) -> bool {
    let game = home.join("out/game");
    let (program, pack) = (fs::read_to_string(&game).unwrap(), Vfs::pack(pack_of(&game)).unwrap());
    match (&*program, &*pack.read_text("empty").unwrap()) {
        ("a program", "") => false,
        ("a newer program", "newer") => true,
        other => panic!("{other:?} is neither export"),
    }
}

#[track_caller]
fn assert_tidy(home: &Path) {
    let read = |name: &str| fs::read_to_string(home.join("out").join(name)).unwrap();
    assert_eq!(read("game.licenses.txt"), format!("the licences of {}", read("game")));
    assert_eq!(fs::read_dir(home.join("out")).unwrap().count(), 3);
}

const STEPS: usize = FILES.len() + 4;

#[test]
fn a_failed_export_leaves_the_last_one_whole() {
    let home = changed();
    let (home, broken) = (home.path(), home.path().join("project/z.glb"));
    fs::write(&broken, "version https://git-lfs.github.com/spec/v1\n").unwrap();
    assert_eq!(run(home, "game", "out").unwrap_err().path, "z.glb");
    for name in ["", "..", "../game", "a/b"] {
        assert!(run(home, name, "out").unwrap_err().to_string().contains("name"));
    }
    assert!(run(home, "project", ".").unwrap_err().to_string().contains("project: this is a folder"));
    assert!(!is_newer(home));
    assert_tidy(home);

    fs::remove_file(broken).unwrap();
    for step in 0..STEPS {
        let fail = |progress: Progress| {
            assert_eq!(progress.total, STEPS);
            if progress.done == step {
                panic::resume_unwind(Box::new(()));
            }
        };
        assert!(panic::catch_unwind(|| run_watched(home, "game", "out", fail)).unwrap_err().is::<()>());
        assert_eq!(is_newer(home), step == STEPS - 1, "step {step}");
        assert_tidy(home);
    }
}

#[test]
fn a_killed_export_leaves_one_game_whole_and_the_next_clears_up() {
    // The test runs itself, to have a process that can end without unwinding.
    if let (Some(home), Ok(step)) = (env::var_os("ASHLAR_TEST_HOME"), env::var("ASHLAR_TEST_STEP")) {
        let end = |progress: Progress| {
            if progress.done.to_string() == step {
                std::process::exit(9);
            }
        };
        run_watched(home.as_ref(), "game", "out", end).unwrap();
        return;
    }
    for step in 0..STEPS {
        let (home, mut child) = (changed(), Command::new(env::current_exe().unwrap()));
        child.arg("a_killed_export_leaves").env("ASHLAR_TEST_HOME", home.path());
        assert_eq!(child.env("ASHLAR_TEST_STEP", step.to_string()).output().unwrap().status.code(), Some(9));
        assert_eq!(is_newer(home.path()), step == STEPS - 1, "step {step}");

        fs::write(home.path().join("project/z.glb"), "broken").unwrap();
        assert!(run(home.path(), "game", "out").is_err());
        assert_eq!(is_newer(home.path()), step == STEPS - 1, "step {step}");
        assert_tidy(home.path());
    }
}
