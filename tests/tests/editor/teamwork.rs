//! Levels under git, and on a disk that is full.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use ashlar_tests::binary;

const LEVEL: &str = "format = 1\n\n[[entity]]\nid = \"lamp\"\nPointLight = { intensity = 5, range = 8 }\n";

fn git(folder: &Path, arguments: &[&str]) -> Output {
    let mut command = Command::new("git");
    command.env_clear().envs(std::env::var_os("PATH").map(|path| ("PATH", path))).env("GIT_CONFIG_NOSYSTEM", "1");
    command.args(["-c", "user.name=test", "-c", "user.email=test@example.com"]);
    command.args(arguments).current_dir(folder).output().unwrap()
}

#[test]
fn with_the_one_setting_git_merges_a_new_projects_levels_by_field() {
    let (folder, editor) = (tempfile::tempdir().unwrap(), binary("ashlar-editor"));
    let (root, level) = (folder.path(), folder.path().join("levels/main.level.toml"));
    assert!(Command::new(&editor).arg("new").arg(root).output().unwrap().status.success());
    let run = |arguments: &[&str]| assert!(git(root, arguments).status.success(), "{arguments:?}");
    let commit = |branch: &str, from: &[&str], text: &str| {
        run(&[&["checkout", "-b", branch], from].concat());
        fs::write(&level, text).unwrap();
        run(&["add", "."]);
        run(&["commit", "-m", branch]);
    };
    run(&["init"]);
    run(&["config", "merge.ashlar.driver", &format!("'{}' merge %O %A %B", editor.display())]);
    run(&["check-ignore", ".ashlar/journal/a.jsonl"]);
    commit("base", &[], LEVEL);
    commit("dim", &["base"], &LEVEL.replace("= 5", "= 1"));
    commit("far", &["base"], &LEVEL.replace("= 8", "= 20"));
    commit("bright", &["base"], &LEVEL.replace("= 5", "= 9"));

    run(&["merge", "--no-edit", "far"]);
    assert_eq!(fs::read_to_string(&level).unwrap(), LEVEL.replace("= 5", "= 9").replace("= 8", "= 20"));
    let merge = git(root, &["merge", "--no-edit", "dim"]);
    let (said, text) = (String::from_utf8_lossy(&merge.stderr), fs::read_to_string(&level).unwrap());
    assert!(!merge.status.success() && said.contains("`lamp`: PointLight.intensity"), "{said}");
    assert!(text.contains("= 9, range = 20 }\n=======\nPointLight = { intensity = 1, range = 20"), "{text}");
}

#[test]
fn a_merge_that_cannot_be_read_or_written_leaves_our_level_whole() {
    let folder = tempfile::tempdir().unwrap();
    let long = format!("{LEVEL}name = \"{}\"\n", "x".repeat(10_000));
    // With the signal ignored, a write past the limit fails half way, as it does on a full disk.
    for (theirs, limit, cause) in [("format = ", "unlimited", "(theirs):1"), (long.as_str(), "4", "ours: ")] {
        for (name, text) in [("base", LEVEL), ("ours", LEVEL), ("theirs", theirs)] {
            fs::write(folder.path().join(name), text).unwrap();
        }
        let script = format!("trap '' XFSZ; ulimit -f {limit}; exec \"$0\" merge base ours theirs");
        let mut shell = Command::new("sh");
        let output = shell.args(["-c", &script]).arg(binary("ashlar-editor")).current_dir(&folder).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && said.contains(cause), "{said}");
        assert_eq!(fs::read_to_string(folder.path().join("ours")).unwrap(), LEVEL);
        assert_eq!(folder.path().read_dir().unwrap().count(), 3);
    }
}
