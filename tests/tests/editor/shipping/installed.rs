//! An exported game on a player's machine.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use ashlar_tests::{Display, binary, wait_for};

use super::{Home, PROJECT, finish, png};

const DATA: &str = ".local/share/ashlar/games/trial";

fn install(home: &Home) -> PathBuf {
    finish(home.command(&binary("ashlar-editor"), "export project --out out")).expect(0, "exported");
    fs::remove_dir_all(home.path("project")).unwrap();
    home.path("out/trial")
}

/// The real player, on the pack.
fn play(home: &Home, words: &str) -> Command {
    home.pack().expect(0, "exported");
    home.command(&binary("ashlar-game"), &format!("out/trial.pack {words}"))
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn it_finds_its_pack_from_anywhere_and_writes_only_to_the_users_folders() {
    let home = Home::new(
        "function S:start() save.write('runs', (save.read('runs') or 0) + 1) print('run', save.read('runs')) end",
    );
    let (game, out) = (install(&home), home.path("out"));
    fs::create_dir(home.path("bin")).unwrap();
    symlink("../out/trial", home.path("bin/play")).unwrap();
    fs::set_permissions(&out, Permissions::from_mode(0o555)).unwrap();
    let changed = out.metadata().unwrap().modified().unwrap();
    for (run, program) in [(1, &*game), (2, &home.path("bin/play")), (3, Path::new("play"))] {
        let mut command = home.command(program, "--headless --backend null --frames 2");
        command.env("PATH", home.path("bin")).current_dir(if run == 1 { &*out } else { Path::new("/") });
        finish(command).expect(0, &format!("run\t{run}"));
    }
    // Permissions do not hold back root, so this is the evidence.
    assert_eq!(out.metadata().unwrap().modified().unwrap(), changed);
    fs::set_permissions(&out, Permissions::from_mode(0o755)).unwrap();
    assert_eq!(names(&out), ["trial", "trial.licenses.txt", "trial.pack"]);
    assert_eq!(names(&home.path(DATA).join("saves")), ["runs.save"]);
    assert!(names(&home.path(DATA).join("crashes")).is_empty());
}

#[test]
fn a_missing_library_is_named() {
    let home = Home::new("");
    fs::create_dir(home.path("lib")).unwrap();
    for (library, words, message) in [
        ("libvulkan.so.1", "--headless --backend vulkan", "Vulkan loader"),
        ("libxkbcommon.so.0", "", "libxkbcommon is missing"),
    ] {
        // The loader finds these files first and gives up on the library, as if it were not installed.
        [library, &library[..library.len() - 2]]
            .iter()
            .for_each(|name| fs::write(home.path("lib").join(name), "").unwrap());
        let mut command = play(&home, words);
        command.env("LD_LIBRARY_PATH", home.path("lib")).env("DISPLAY", home.path("no-display"));
        assert!(!finish(command).expect(1, message).log.contains("crash"));
    }
}

#[test]
fn it_has_its_own_title_and_icon_and_runs_without_a_sound_device() {
    let home = Home::new(
        "function S:start() world.spawn { Sound = { path = 'a.wav', looping = true } } end
        function S:update() if input.pressed('q') then game.quit(7) end end",
    );
    home.write("ashlar.toml", format!("{PROJECT}title = 'The Trial'\nicon = 'icon.png'"));
    home.write("icon.png", png(8, |_, _| [0x12, 0x34, 0x56]));
    home.write("a.wav", include_bytes!("../../../../assets/demo/sounds/click.wav"));
    fs::write(home.path("alsa.conf"), "").unwrap();
    let display = Display::start(64, 64);
    let mut command = play(&home, "--size 64x64 --backend null");
    let mut game = display.run(command.env("ALSA_CONFIG_PATH", home.path("alsa.conf")), "^The Trial$");
    let properties = display.properties(&display.window("The Trial").unwrap());
    assert!(properties.contains("\"trial\", \"trial\""), "{properties}");
    assert!(properties.contains("0x8, 0x8, 0xff123456, "), "{properties}");
    game.wait_for_output("no sound device can be used, so the game is silent");
    display.xdotool(&["key", "q"]);
    assert_eq!(game.wait_for_exit().code(), Some(7));
}

#[test]
fn a_fatal_signal_leaves_a_log_and_a_replay_that_plays() {
    let home = Home::new(
        "function S:update() if game.step() == 3 then print(math.random(1 << 40), game.read('A.LUA') ~= '') end end",
    );
    let mut command = play(&home, "--headless --backend null --seed 5");
    let game = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let replay = wait_for("some steps", || {
        let mut files = fs::read_dir(home.path(DATA).join("crashes")).ok()?.flatten().map(|entry| entry.path());
        let replay = files.find(|file| file.extension().is_some_and(|kind| kind == "replay"))?;
        (fs::read_to_string(&replay).ok()?.lines().count() > 10).then_some(replay)
    });
    assert!(Command::new("kill").args(["-SEGV", &game.id().to_string()]).status().unwrap().success());
    let ended = game.wait_with_output().unwrap();
    assert_eq!(ended.status.signal(), Some(11));
    let log = fs::read_to_string(replay.with_extension("log")).unwrap();
    assert!(log.contains("warning: A.LUA: the letter case") && log.contains("\ncrash: SIGSEGV"), "{log}");

    let mut again = play(&home, "--headless --backend null --replay");
    again.arg(replay);
    assert_eq!(finish(again).expect(0, "true").printed.as_bytes(), ended.stdout);
}

#[test]
fn the_player_needs_only_what_a_desktop_has_and_holds_no_compiler() {
    let [player, editor] = ["ashlar-game", "ashlar-editor"].map(binary);
    let known = [
        "linux-vdso",
        "ld-linux",
        "libc.",
        "libm.",
        "libdl.",
        "librt.",
        "libpthread",
        "libgcc_s",
        "libstdc++",
        "libasound",
        "libudev",
        "libcap",
    ];
    let needed = String::from_utf8(Command::new("ldd").arg(&player).output().unwrap().stdout).unwrap();
    assert!(
        needed.contains("libc.") && needed.lines().all(|line| known.iter().any(|it| line.contains(it))),
        "{needed}"
    );

    // Words of the GLSL compiler, and of the texture compressor.
    for words in ["undeclared identifier", "is too small to hold compressed blocks"] {
        let holds = |program| Command::new("grep").args(["-qaF", words]).arg(program).status().unwrap().success();
        assert!(holds(&editor) && !holds(&player), "{words}");
    }
}
