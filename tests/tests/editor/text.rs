//! Fonts and canvases, through the real editor.

use std::process::Command;

use ashlar_engine::asset::write_atomic;
use ashlar_tests::binary;

const LEVEL: &str = r#"format = 1
[[entity]]
id = "board"
Canvas = { name = "score" }
Text = { text = "0", font = "builtin:mono" }
Decal = { texture = "canvas:score" }
[[entity]]
id = "broken"
Text = { text = "a", font = "fonts/broken.ttf" }
[[entity]]
id = "lost"
Theme = { font = "fonts/brokn.ttf" }
"#;

#[test]
fn check_takes_canvases_and_built_in_fonts_and_names_the_others() {
    let project = tempfile::tempdir().unwrap();
    let settings = "format = 1\nname = \"game\"\nstart_level = \"a.level.toml\"";
    for (path, text) in [("ashlar.toml", settings), ("a.level.toml", LEVEL), ("fonts/broken.ttf", "words")] {
        write_atomic(project.path().join(path), text).unwrap();
    }
    let run = Command::new(binary("ashlar-editor")).arg("check").arg(project.path()).output().unwrap();
    let log = String::from_utf8(run.stderr).unwrap();
    let faults: Vec<_> = log.lines().filter(|line| line.contains("a.level.toml:")).collect();
    let [broken, lost] = faults[..] else { panic!("{log}") };
    assert!(broken.contains(":9:") && broken.contains("not a TTF or OTF font"), "{log}");
    assert!(lost.contains(":12:") && lost.contains("did you mean fonts/broken.ttf?"), "{log}");
}
