//! Materials and surface shaders, through the real editor and player.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use ashlar_engine::app::App;
use ashlar_engine::asset::{self, Assets, Vfs, write_atomic};
use ashlar_engine::ecs::World;
use ashlar_engine::fill;
use ashlar_engine::jobs::Pool;
use ashlar_engine::scene::{Material, Model, Surfaces, Transform};
use ashlar_tests::{binary, wait_for};
use glam::{Vec3, vec3};

/// A wall two metres wide that fills the picture, ten metres along X.
const LEVEL: &str = r#"format = 1
[[entity]]
id = "eye"
Transform = { position = [10, 0, 5] }
Camera = { projection = "orthographic", height = 2 }
[[entity]]
id = "sun"
DirectionalLight = {}
[[entity]]
id = "wall"
Transform = { position = [10, 0, 0], scale = [2, 2, 2] }
Model = { path = "builtin:cube" }
Material = { path = "a.material.toml" }
"#;
const MATERIAL: &str = "format = 1\nunlit = true\ncolor = [0, 0, 1]\nshader = \"a.glsl\"\n";
const RED: &str = "void surface(inout Surface s) { s.color = vec3(1, 0, 0); }";

struct Project(tempfile::TempDir);

impl Project {
    fn new(shader: &str) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write("ashlar.toml", "format = 1\nname = \"game\"\nstart_level = \"a.level.toml\"");
        project.write("a.level.toml", LEVEL);
        project.write("a.material.toml", MATERIAL);
        project.write("a.glsl", shader);
        project
    }

    fn root(&self) -> PathBuf {
        self.0.path().join("project")
    }

    fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        write_atomic(self.root().join(path), content).unwrap();
    }

    fn image(&self, path: &str, side: u32, color: [u8; 3]) {
        image::RgbImage::from_pixel(side, side, color.into()).save(self.root().join(path)).unwrap();
    }

    /// The exit status and the diagnostics of a program that has a cache of its own.
    fn run(&self, program: &Path, arguments: &str) -> (Option<i32>, String) {
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(&self.0).env("XDG_CACHE_HOME", self.0.path().join("cache"));
        let output = command.output().unwrap();
        (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
    }

    fn check(&self) -> String {
        self.run(&binary("ashlar-editor"), "check project").1
    }

    /// The radiance a quarter of the way across the picture, after half a second.
    fn play_with(&self, player: &Path, path: &str) -> (Option<i32>, String, Vec3) {
        let options = "--headless --validate --size 30x30 --frames 30 --set render.preset=plain --screenshot shot.exr";
        let (status, log) = self.run(player, format!("{path} {options}").trim());
        let shot = image::open(self.0.path().join("shot.exr")).expect(&log).to_rgb32f();
        (status, log, shot[(7, 15)].0.into())
    }

    #[track_caller]
    fn shows(&self, expected: Vec3) {
        let (status, log, seen) = self.play_with(&binary("ashlar-game"), "project");
        assert!(status == Some(0) && seen.abs_diff_eq(expected, 0.01), "saw {seen}, expected {expected}\n{log}");
    }
}

#[test]
fn a_shader_sees_the_world_the_time_its_parameters_and_its_texture() {
    let project = Project::new(
        "#include \"lib/names.glsl\"\nuniform float a = 0.1;\nuniform vec2 b;\nuniform float c = 9;\n\
         uniform sampler2D color : color;\nvoid surface(inout Surface s) {\n\
         s.color = vec3(s.position.x - 9.0, TIME * fog, (a + b.y + c) * texture(color, s.uv).g); }",
    );
    // The engine has these names too.
    project.write("lib/names.glsl", "const float fog = 0.5, PI = 3.0;\n#define view 1\nstruct Light { float has; };");
    project.image("grey.png", 2, [188; 3]);
    project.write("set.lua", "return { start = function(self) self.entity.Material.parameters.c = 0.7 end }");
    project.write("a.level.toml", format!("{LEVEL}Script = {{ path = \"set.lua\" }}"));
    for alpha in ["opaque", "mask", "blend"] {
        let parameters = "[parameters]\nb = [5, 0.4]\nc = 5\ncolor = \"grey.png\"";
        project.write("a.material.toml", format!("{MATERIAL}alpha = \"{alpha}\"\n{parameters}"));
        project.shows(vec3(0.5, 0.25, 0.6));
    }
}

#[test]
fn wild_indices_and_numbers_are_confined() {
    let project = Project::new(
        "uniform float far = 1e9;\nuniform float zero;\nstruct Pair { vec2 rows[2]; };\n\
         void surface(inout Surface s) {\n  float row[3] = float[](0.1, 0.2, 0.3);\n  Pair pairs[2];\n  int known = 7;\n\
         row[int(far)] = 0.75; pairs[int(-far)].rows[int(far)] = vec2(0.5); row[known] += 0.05;\n\
         s.color = vec3(row[2], pairs[1].rows[1].x, zero / zero);\n  s.normal = vec3(zero);\n\
         s.roughness = float(int(-far * 2.147483648) / int(zero - 1.0) % int(zero)); }",
    );
    project.shows(vec3(0.8, 0.5, 0.0));
}

#[test]
fn check_gives_file_and_line() {
    let project = Project::new(RED);
    assert_eq!(project.check(), "");
    for (body, fault) in [
        ("\n  s.color = missing;", "a.glsl:2: 'missing' : undeclared identifier"),
        ("\n\n s.color = materials[99].emissive;", "a.glsl:3: 'materials' : undeclared identifier"),
        ("s.color.r = float(sqrt(double(TIME)));", "a.glsl: it needs a feature"),
        ("float big[9999999]; big[int(TIME)] = 1.0; s.alpha = big[int(s.uv.x)];", "a.glsl: its arrays hold more"),
        ("surface(s);", "ecursion"),
        ("}\nin vec3 extra; void other() {", "a.glsl:2: 'location'"),
    ] {
        project.write("a.glsl", format!("void surface(inout Surface s) {{{body}}}"));
        assert!(project.check().contains(fault), "{}", project.check());
    }

    project.write("a.glsl", format!("uniform float speed : range(0, 1);\n{RED}"));
    project.write("a.material.toml", format!("{MATERIAL}[parameters]\nsped = 1"));
    project.write("b.material.toml", "format = 1\n\nmetallic = 3");
    project.image("posx.png", 2, [0; 3]);
    project.write("cut.png", "not an image");
    let level = LEVEL.replace(".toml\" }", ".toml\", parameters = { speed = 2 } }");
    project.write("a.level.toml", level + "Sky = { image = \"posx.png\" }\nDecal = { texture = \"cut.png\" }");
    let log = project.check();
    for fault in [
        "a.material.toml:6: parameters: unknown parameter `sped`; did you mean `speed`?",
        "b.material.toml:3: metallic: 3 is above",
        "a.level.toml:13: entity `wall`: Material.parameters.speed: expected a number from 0 to 1, found 2",
        "a.level.toml:14: entity `wall`: Sky.image: posx.png: it is one of six faces of a sky, and negx.png is missing",
        "a.level.toml:15: entity `wall`: Decal.texture: cut.png: ",
        "5 problems",
    ] {
        assert_eq!(log.matches(fault).count(), 1, "{fault}\n{log}");
    }
}

#[test]
fn a_player_on_its_own_uses_the_pack_or_the_cache() {
    let project = Project::new(RED);
    assert_eq!(project.run(&binary("ashlar-editor"), "export project --out out").0, Some(0));
    std::fs::remove_dir_all(project.0.path().join("cache")).unwrap();
    let alone = project.0.path().join("out/game");
    let (status, log, seen) = project.play_with(&alone, "");
    assert_eq!((status, seen), (Some(0), Vec3::X), "{log}");

    let (status, log, seen) = project.play_with(&alone, "project");
    assert_eq!((status, seen), (Some(1), Vec3::Z));
    assert!(log.contains("a.glsl: it is not compiled") && log.contains("ashlar-editor check"), "{log}");
    assert_eq!(project.check(), "");
    let (status, log, seen) = project.play_with(&alone, "project");
    assert_eq!((status, seen), (Some(0), Vec3::X), "{log}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_shader_runs_confined_on_opengl_from_a_project_and_from_a_pack() {
    let project = Project::new(
        "uniform float far = 1e9;\nuniform sampler2D picture : color;\nvoid surface(inout Surface s) {\n\
         float row[3] = float[](0.1, 0.2, 0.3);\n  row[int(far)] = 0.75;\n\
         s.color = vec3(s.position.x - 9.25, row[2], texture(picture, s.uv).g); }",
    );
    project.image("grey.png", 2, [188; 3]);
    let shows = |player: &Path, path: &str| {
        let (status, log, seen) = project.play_with(player, &format!("{path} --backend opengl"));
        assert!(status == Some(0) && seen.abs_diff_eq(vec3(0.25, 0.75, 0.5), 0.01), "saw {seen}\n{log}");
    };
    for alpha in ["blend", "mask", "opaque"] {
        project
            .write("a.material.toml", format!("{MATERIAL}alpha = \"{alpha}\"\n[parameters]\npicture = \"grey.png\""));
        shows(&binary("ashlar-game"), "project");
    }
    assert_eq!(project.run(&binary("ashlar-editor"), "export project --out out").0, Some(0));
    std::fs::remove_dir_all(project.0.path().join("cache")).unwrap();
    shows(&project.0.path().join("out/game"), "");
}

#[test]
fn the_last_good_shader_outlasts_an_error() {
    asset::set_shader_compiler(binary("ashlar-editor"));
    let project = Project::new("#include \"b.glsl\"");
    project.write("b.glsl", RED);
    let assets = Assets::new(Vfs::folder(project.root()).unwrap(), fill!(asset::Options { watch: true }));
    let mut app = App::with_assets(Arc::new(Pool::new(1).unwrap()), World::new(), &assets);
    let material = fill!(Material { path: "a.material.toml".into() });
    let wall = app.world_mut().spawn((Transform::IDENTITY, Model::new("builtin:cube"), material));
    let mut shader = || {
        app.simulate(0).unwrap();
        Some(app.world().get::<Surfaces>(wall)?.parts[0].material.custom.clone()?.shader)
    };
    let first = wait_for("the shader", &mut shader);
    project.write("b.glsl", format!("{RED}\nbroken;"));
    let error = wait_for("the error", || assets.errors().pop());
    assert_eq!((error.path.as_str(), error.line), ("b.glsl", Some(2)));
    assert!(Arc::ptr_eq(&shader().unwrap(), &first));
    project.write("b.glsl", RED.replace('1', "0.5"));
    wait_for("the mended shader", || shader().filter(|shader| !Arc::ptr_eq(shader, &first)));
}
