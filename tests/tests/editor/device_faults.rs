//! The editor on a driver that fails in the middle of the work.

use std::fs;
use std::process::Command;

use ashlar_tests::{Display, FaultyDriver, binary, wait_for};

const DEVICE_LOST: i32 = -4;

#[test]
fn a_lost_device_keeps_the_unsaved_work() {
    let (display, driver) = (Display::start(720, 480), FaultyDriver::build());
    let (project, trigger) = (display.home().join("game"), display.home().join("fail"));
    fs::create_dir(&project).unwrap();
    fs::write(project.join("ashlar.toml"), "format = 1\nname = \"game\"\nstart_level = \"a.level.toml\"").unwrap();
    fs::write(project.join("a.level.toml"), "format = 1").unwrap();

    let mut command = Command::new(binary("ashlar-editor"));
    command.arg(&project).args(["--size", "720x480", "--backend", "vulkan"]).env("FAULT_AFTER", &trigger);
    let mut editor = display.run(driver.fail(&mut command, "vkQueuePresentKHR", DEVICE_LOST, 1), "toml - ");
    display.xdotool(&["key", "ctrl+p", "type", "add sphere"]);
    display.xdotool(&["key", "Return"]);
    wait_for("an edit", || display.window(r"toml\* - "));
    fs::write(&trigger, "").unwrap();
    display.xdotool(&["mousemove", "300", "200", "click", "1"]);

    assert_eq!(editor.wait_for_exit().code(), Some(1));
    let output = editor.output();
    assert!(output.contains("the graphics device was lost"), "{output}");
    let kept = output.split("unsaved work, which is in ").nth(1).and_then(|rest| rest.lines().next()).unwrap();
    assert!(String::from_utf8_lossy(&fs::read(project.join(kept)).unwrap()).contains("builtin:sphere"));
}
