//! The real binary.

use std::path::Path;
use std::process::Command;

use ashlar_engine::describe::Value;
use ashlar_engine::scene::Level;

use crate::determinism::SWARM;
use crate::harness::{LEVEL, project_folder, repository, script};

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// The player in `folder`, with no display and a home of its own.
fn command(folder: &Path, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ashlar-game"));
    command.args(words.split_whitespace()).current_dir(folder);
    command.env("XDG_DATA_HOME", folder.join(".data")).env("XDG_CACHE_HOME", folder.join(".cache"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command
}

fn finish(mut command: Command) -> Ran {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!stderr.contains("panicked"), "{stderr}");
    // Most of these levels have nothing to look at.
    let stderr = stderr.split_inclusive('\n').filter(|line| !line.contains("no active Camera")).collect();
    Ran { status: output.status.code().unwrap(), stdout, stderr }
}

/// Runs without a window and without a device.
pub fn run(folder: &Path, words: &str) -> Ran {
    finish(command(folder, &format!("--headless --backend null {words}")))
}

pub fn json(path: impl AsRef<Path>) -> serde_json::Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn a_run_leaves_its_output_stats_trace_and_world() {
    let rise = "function S:start() print('hello', 1) world.spawn { name = 'Eye', Camera = {} } end
        function S:update(dt) self.entity:translate(0, 2 * dt, 0) end function S:on_quit() print('bye') end";
    let folder = project_folder(&[("scripts/a.lua", &script(rise))]);
    let ran =
        run(folder.path(), ". --warmup 10 --frames 20 --threads 3 --stats s.json --trace t.json --dump d.level.toml");
    assert_eq!((ran.status, &*ran.stdout, &*ran.stderr), (0, "hello\t1\nbye\n", ""));

    let stats = json(folder.path().join("s.json"));
    assert_eq!(["frames", "steps", "threads", "entities"].map(|key| stats[key].as_u64().unwrap()), [20, 30, 3, 2]);
    assert!(stats["backend"] == "null" && stats["device"].is_string() && stats["state_hash"].is_string());
    assert!(stats["draws"].is_u64() && stats["triangles"].is_u64() && stats["first_frame_ms"].as_f64().unwrap() > 0.0);
    let [median, mean, p99] = ["median", "mean", "p99"].map(|key| stats["frame_ms"][key].as_f64().unwrap());
    assert!(0.0 < median && median <= p99 && 0.0 < mean);

    let trace = json(folder.path().join("t.json"));
    let count = |category: &str, name: &str| {
        let events = trace["traceEvents"].as_array().unwrap().iter();
        events.filter(|event| event["ph"] == "X" && event["cat"] == category && event["name"] == name).count()
    };
    assert_eq!(
        [count("lua", "scripts/a.lua update"), count("lua", "scripts/a.lua start"), count("job", "scripts")],
        [20, 0, 20]
    );

    let dump = Level::parse("dump", &std::fs::read_to_string(folder.path().join("d.level.toml")).unwrap()).unwrap();
    let transform = dump.get("a").unwrap().data().get("Transform").and_then(Value::as_table).unwrap();
    let height = transform.get("position").and_then(Value::as_list).unwrap()[1].as_f64().unwrap();
    assert!((height - 1.0).abs() < 1e-5, "{height}");
    assert_eq!(run(folder.path(), "d.level.toml --frames 1").status, 0);
}

#[test]
fn a_script_decides_the_exit_status() {
    let status = |body| {
        let ran = run(project_folder(&[("scripts/a.lua", &script(body))]).path(), ".");
        (ran.status, ran.stdout, ran.stderr.lines().last().unwrap().trim().to_owned())
    };
    let (code, printed, _) =
        status("function S:update() print(game.step()) if game.step() == 2 then game.quit(7) end end");
    assert_eq!((code, &*printed), (7, "1\n2\n"));
    let (code, _, last) = status("\nfunction S:update() self.missing() end");
    assert_eq!((code, &*last), (1, "scripts/a.lua:2: in the function on line 2"));
}

#[test]
fn a_missing_or_broken_file_is_named_once_with_its_cause() {
    type Files<'a> = &'a [(&'a str, &'a str)];
    let cases: [(Files<'_>, &str, &str); 12] = [
        (&[], "nowhere", "nowhere: no such file"),
        (&[], "levels", "levels: this folder is not a project"),
        (&[("ashlar.toml", "format = 1\nname = ")], ".", "ashlar.toml:2: "),
        (&[("ashlar.toml", "format = 1\nstart_level = \"gone.level.toml\"")], ".", "gone.level.toml: no such file"),
        (
            &[("ashlar.toml", "format = 1\n[input]\njump = \"spcae\"")],
            ".",
            "ashlar.toml:2: input.jump: unknown button or axis `spcae`",
        ),
        (
            &[(LEVEL, "format = 1\n[[entity]]\nid = \"a\"\nCamera = { fov = \"wide\" }")],
            ".",
            "levels/main.level.toml:4: ",
        ),
        (&[("a.lua", "return {}")], "a.lua", "a.lua: this cannot be played; name a project folder, a level"),
        (&[("a.material.toml", "format = 1")], "a.material.toml", "a.material.toml: this cannot be played"),
        (&[("cut.glb", "glTF")], "cut.glb", "cut.glb: "),
        (&[("game.pack", "not a pack")], "game.pack", "game.pack: "),
        (&[("run.replay", "{}")], ". --replay run.replay", "run.replay: this is not a recording"),
        (&[], ". --stats ashlar.toml/stats.json", "ashlar.toml/stats.json: "),
    ];
    for (files, words, message) in cases {
        let ran = run(project_folder(files).path(), &format!("{words} --frames 2"));
        assert!(ran.status == 1 && ran.stderr.starts_with(&format!("error: {message}")), "{words}: {}", ran.stderr);
        assert_eq!((ran.stderr.lines().count(), &*ran.stdout), (1, ""), "{}", ran.stderr);
    }
    assert!(run(project_folder(&[]).path(), "").stderr.contains("ashlar-game.pack: no such file"));
}

#[test]
fn a_file_that_a_level_misses_is_named_with_its_cause_and_its_place() {
    for (path, cause) in [("gone.glb", "no such file"), ("../up.glb", "the path leaves the project")] {
        let level = format!("format = 1\n[[entity]]\nid = 'm'\nModel = {{ path = '{path}' }}");
        let ran = run(project_folder(&[(LEVEL, &level)]).path(), ". --frames 3");
        let place = format!("warning: {LEVEL}:4: entity `m`: Model.path names {path}, which cannot be loaded");
        assert!(ran.status == 1 && ran.stderr.starts_with(&format!("error: {path}: {cause}")), "{}", ran.stderr);
        assert_eq!(Vec::from_iter(ran.stderr.lines().skip(1)), [place]);
    }
}

#[test]
fn a_screenshot_without_a_device_gets_a_warning() {
    let ran = run(project_folder(&[]).path(), ". --screenshot a.png");
    assert_eq!((ran.status, &*ran.stderr), (0, "warning: a.png will be blank, since --backend null draws nothing\n"));
}

#[test]
fn a_method_that_is_nearly_a_callback_gets_a_warning() {
    let body = "function S:Update() end function S:onTriggerEnter() end function S:Start() end function S:start() end";
    let ran = run(project_folder(&[("scripts/a.lua", &script(body))]).path(), ". --frames 3");
    let mut lines: Vec<_> = ran.stderr.lines().collect();
    lines.sort_unstable();
    let expected = [("Update", "update"), ("onTriggerEnter", "on_trigger_enter")].map(|(name, meant)| {
        format!("warning: scripts/a.lua: the engine never calls `{name}`; did you mean `{meant}`?")
    });
    assert_eq!(lines, expected);
}

#[test]
fn a_wrong_command_line_gives_2() {
    let folder = project_folder(&[]);
    for (words, message) in [
        ("--size 0x5", "1280x720"),
        ("--frames 0", "--frames"),
        ("--threads 0", "--threads"),
        ("--screenshot a.jpg", ".png or .exr"),
        ("--set render.shadow=true", "shadows"),
        ("--set render.preset=best", "plain"),
        ("--set render.bloom", "KEY=VALUE"),
        ("--fly", "--fly"),
    ] {
        let ran = run(folder.path(), &format!(". {words}"));
        assert!(ran.status == 2 && ran.stderr.contains(message), "{words}: {}", ran.stderr);
    }
    let switches = "shadows ssao bloom fog depth_of_field grain reflections antialiasing wireframe";
    let all: String = switches.split(' ').map(|name| format!(" --set render.{name}=true")).collect();
    assert_eq!(run(folder.path(), &format!(". --set render.preset=plain {all}")).status, 0);
}

#[test]
#[cfg(target_os = "linux")]
fn a_missing_driver_or_display_is_named() {
    let folder = project_folder(&[]);
    let mut without_driver = command(folder.path(), ". --headless --backend vulkan");
    without_driver
        .env("VK_ICD_FILENAMES", folder.path().join("none.json"))
        .env("VK_DRIVER_FILES", folder.path().join("none.json"));
    let ran = finish(without_driver);
    assert!(ran.status == 1 && ran.stderr.contains("Vulkan") && ran.stderr.contains("driver"), "{}", ran.stderr);
    let ran = finish(command(folder.path(), "."));
    assert!(
        ran.status == 1 && ran.stderr.contains("no display") && ran.stderr.contains("--headless"),
        "{}",
        ran.stderr
    );

    // The loader finds this file first and gives up on the library, as if it were not installed.
    ["libxkbcommon.so.0", "libxkbcommon.so"]
        .iter()
        .for_each(|name| std::fs::write(folder.path().join(name), "").unwrap());
    let mut without_library = command(folder.path(), ".");
    without_library.env("LD_LIBRARY_PATH", folder.path()).env("DISPLAY", folder.path().join("no-display"));
    let ran = finish(without_library);
    assert!(ran.status == 1 && ran.stderr.contains("libxkbcommon is missing"), "{}", ran.stderr);
}

#[test]
fn a_screenshot_shows_the_last_frame_and_an_exr_its_radiance() {
    // The sun comes on in the third step, and shines straight at a cube that fills the middle of the picture.
    let late_sun = "function S:start() world.spawn { Camera = {}, Transform = { position = { 0, 0, 3 } } }
        self.entity.Model = { path = 'builtin:cube' } wait(2 / 60) world.spawn { DirectionalLight = {} } end";
    let folder = project_folder(&[("scripts/a.lua", &script(late_sun))]);
    let shoot = |frames, file| {
        let words = format!(
            ". --headless --validate --set render.preset=plain --size 48x32 --frames {frames} --screenshot {file}"
        );
        let ran = finish(command(folder.path(), &words));
        assert_eq!(ran.status, 0, "{}", ran.stderr);
        let picture = image::open(folder.path().join(file)).unwrap().to_rgb32f();
        assert_eq!((picture.dimensions(), picture[(0, 0)].0), ((48, 32), [0.0; 3]));
        picture[(24, 16)].0[1]
    };
    let (dark, shown, radiance) = (shoot(2, "dark.png"), shoot(3, "lit.png"), shoot(3, "lit.exr"));
    let expected = 1.055 * (radiance / (1.0 + radiance)).powf(1.0 / 2.4) - 0.055;
    assert!(shown > dark + 0.2 && (shown - expected).abs() < 2.0 / 255.0, "{dark} {shown} {expected}");
}

#[test]
fn a_model_file_plays_outside_any_project() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(repository().join("assets/templates/starter/models/crystal.glb"), folder.path().join("é.glb"))
        .unwrap();
    assert_eq!(run(folder.path(), "é.glb --stats s.json").status, 0);
    assert!(json(folder.path().join("s.json"))["triangles"].as_u64().unwrap() >= 24);
}

#[test]
fn a_lone_model_finds_its_files_above_its_folder() {
    let model = r#"{"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"nodes":[{"mesh":0}],
        "meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],"buffers":[{"byteLength":36,"uri":"../data/a.bin"}],
        "bufferViews":[{"buffer":0,"byteLength":36}],
        "accessors":[{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3","min":[0,0,0],"max":[1,1,0]}]}"#;
    let corners = [0.0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes);
    let folder = tempfile::tempdir().unwrap();
    ashlar_engine::asset::write_atomic(folder.path().join("models/a.gltf"), model).unwrap();
    ashlar_engine::asset::write_atomic(folder.path().join("data/a.bin"), corners.as_flattened()).unwrap();
    let ran = run(&folder.path().join("models"), "a.gltf");
    assert_eq!((ran.status, &*ran.stderr), (0, ""));
}

#[test]
fn a_run_replays_to_one_hash_on_any_number_of_threads_and_leaves_saves_alone() {
    let folder = project_folder(&[("scripts/a.lua", &script(SWARM))]);
    let hash = |words: &str| {
        let ran = run(folder.path(), &format!(". --stats s.json {words}"));
        assert_eq!((ran.status, &*ran.stderr), (0, ""));
        let stats = json(folder.path().join("s.json"));
        assert_eq!(stats["steps"], 300);
        stats["state_hash"].clone()
    };
    let recorded = hash("--frames 300 --seed 5 --record run.replay");
    for threads in [1, 2, 8] {
        assert_eq!(hash(&format!("--replay run.replay --threads {threads}")), recorded);
    }
    if cfg!(target_os = "linux") {
        let save = std::fs::read_to_string(folder.path().join(".data/ashlar/games/trial/saves/luck.save"));
        assert_eq!(save.unwrap(), "{ format = 1, data = 2 }\n");
    }
    let changed = script(&SWARM.replace("+ self.luck\n", "+ self.luck + game.step() // 100\n"));
    std::fs::write(folder.path().join("scripts/a.lua"), changed).unwrap();
    let ran = run(folder.path(), ". --replay run.replay");
    assert!(ran.status == 1 && ran.stderr.starts_with("error: the replay diverges at step 100 "), "{}", ran.stderr);
}

#[test]
fn a_recording_holds_the_step_in_which_the_player_was_killed() {
    // The fifth step takes far longer than the test waits.
    let stuck = "function S:update() print(math.random(1 << 40)) if game.step() == 5 then
        while game.read('hang.txt') == 'yes' do end end end";
    let project = "format = 1\nname = \"trial\"\n[scripts]\ninstructions = 100000";
    let folder = project_folder(&[("ashlar.toml", project), ("scripts/a.lua", &script(stuck)), ("hang.txt", "yes")]);
    let mut player = command(folder.path(), ". --headless --backend null --seed 3 --frames 9 --record run.replay");
    let mut player = player.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let recorded = || std::fs::read_to_string(folder.path().join("run.replay")).unwrap_or_default();
    while recorded().lines().count() < 6 && player.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    player.kill().unwrap();
    let before = String::from_utf8(player.wait_with_output().unwrap().stdout).unwrap();
    std::fs::write(folder.path().join("hang.txt"), "no").unwrap();
    let ran = run(folder.path(), ". --replay run.replay");
    assert_eq!((ran.status, before.lines().count(), ran.stdout.lines().count()), (0, 4, 5), "{}", ran.stderr);
    assert!(ran.stdout.starts_with(&before));
}

#[test]
fn skipped_steps_lead_to_the_same_world_as_drawn_ones() {
    let folder =
        project_folder(&[("scripts/a.lua", &script("function S:update() self.entity:translate(0, 1, 0) end"))]);
    let [skipped, drawn] = ["--skip 40 --frames 2", "--frames 42"].map(|words| {
        assert_eq!(run(folder.path(), &format!(". {words} --stats stats.json")).status, 0);
        json(folder.path().join("stats.json"))
    });
    assert_eq!((&skipped["frames"], &skipped["steps"]), (&2.into(), &42.into()));
    assert_eq!(skipped["state_hash"], drawn["state_hash"]);
}
