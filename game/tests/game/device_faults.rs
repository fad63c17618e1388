//! The real player in a window, on a driver that tells what it is asked, or returns each error that Vulkan allows.

use std::collections::BTreeSet;
use std::process::Command;

use ashlar_tests::{Display, FaultyDriver};

use crate::harness::{project_folder, script};

/// A code, and what the player must then say as it ends. With nothing to say, it must carry on.
type Fault = (i32, Option<&'static str>);

const HOST_MEMORY: Fault = (-1, Some("ran out of memory"));
const DEVICE_MEMORY: Fault = (-2, Some("ran out of memory"));
const DEVICE_LOST: Fault = (-4, Some("the graphics device was lost"));
const MAP_FAILED: Fault = (-5, Some("ran out of memory"));
const UNKNOWN: Fault = (-13, Some("the graphics device failed"));
const SURFACE_LOST: Fault = (-1_000_000_000, Some("SURFACE_LOST"));
const NOT_READY: Fault = (1, None);
const TIMEOUT: Fault = (2, None);
const SUBOPTIMAL: Fault = (1_000_001_003, None);
const OUT_OF_DATE: Fault = (-1_000_001_004, None);

fn player(folder: &tempfile::TempDir) -> Command {
    let mut player = Command::new(env!("CARGO_BIN_EXE_ashlar-game"));
    player.arg(folder.path()).args("--size 64x64 --frames 12 --backend vulkan --set render.preset=plain".split(' '));
    player
}

/// What the player and the driver write while the driver watches `function`.
fn watched(function: &str, lines: &str) -> String {
    let (folder, display) = (project_folder(&[("scripts/a.lua", &script(lines))]), Display::start(64, 64));
    let (driver, mut player) = (FaultyDriver::build(), player(&folder));
    let mut game = display.spawn(driver.watch(&mut player, function));
    assert!(game.wait_for_exit().success(), "{}", game.output());
    game.output()
}

fn calls(output: &str) -> impl Iterator<Item = &str> {
    output.lines().filter_map(|line| line.strip_prefix("called: "))
}

#[test]
fn each_image_of_the_window_has_its_own_semaphore_and_is_not_waited_for_long() {
    let output = watched("vkQueuePresentKHR", "");
    let pairs: BTreeSet<_> = calls(&output).filter_map(|call| call.split_once(' ')).collect();
    let (images, semaphores): (BTreeSet<_>, BTreeSet<_>) = pairs.iter().copied().unzip();
    assert!(!pairs.is_empty() && [images.len(), semaphores.len()] == [pairs.len(); 2], "{output}");

    let output = watched("vkAcquireNextImageKHR", "");
    let timeouts: BTreeSet<u64> = calls(&output).map(|nanoseconds| nanoseconds.parse().unwrap()).collect();
    assert!(timeouts.first() > Some(&1_000_000) && timeouts.last() < Some(&1_000_000_000), "{output}");
}

#[test]
fn the_first_sight_of_a_material_builds_no_pipeline() {
    let lines = "function S:start()
          self.camera = world.spawn { Camera = {} }
          for x, look in ipairs { {}, { unlit = true }, { opacity = 0.5 }, { clearcoat = 1 }, { double_sided = true } } do
            world.spawn { Transform = { position = { x - 3, 0, 9 } }, Model = { path = 'builtin:cube' }, Material = look }
          end
          wait(1) self.camera:look_at(vec3(0, 0, 9)) print('turning')
          wait(0.2) game.quit()
        end";
    let folder = project_folder(&[("scripts/a.lua", &script(lines))]);
    let (display, driver) = (Display::start(64, 64), FaultyDriver::build());
    let mut player = Command::new(env!("CARGO_BIN_EXE_ashlar-game"));
    player.arg(folder.path()).args("--headless --size 64x64 --backend vulkan --set render.preset=plain".split(' '));
    let mut game = display.spawn(driver.watch(&mut player, "vkCreateGraphicsPipelines"));
    assert!(game.wait_for_exit().success());
    let output = game.output();
    let (before, after) = output.split_once("turning").unwrap();
    assert!(calls(before).count() >= 5 && calls(after).count() == 0, "{output}");
}

fn survives(cases: &[(&str, u32, &[Fault])]) {
    let lines = "function S:start() world.spawn { Camera = {} } end function S:on_quit() print('saved') end";
    let (folder, display) = (project_folder(&[("scripts/a.lua", &script(lines))]), Display::start(64, 64));
    let driver = FaultyDriver::build();
    for &(function, call, faults) in cases {
        for &(code, message) in faults {
            let mut player = player(&folder);
            // The layer takes a failed call for one that was never made, which holds for all but the last of a device.
            player.args((code != DEVICE_LOST.0).then_some("--validate"));
            let mut game = display.spawn(driver.fail(&mut player, function, code, call));
            let (status, output) = (game.wait_for_exit().code(), game.output());
            let case = format!("{function} gave {code}:\n{output}");
            assert!(output.contains("fault injected") && !output.contains("panicked"), "{case}");
            assert!(!output.contains("validation failed"), "{case}");
            assert_eq!(status, Some(message.is_some().into()), "{case}");
            assert!(output.contains(message.unwrap_or("saved")), "{case}");
            assert!(call == 1 || output.contains("saved"), "the game could not save: {case}");
        }
    }
}

#[test]
fn every_outcome_of_acquiring_and_presenting_is_handled() {
    let both = [HOST_MEMORY, DEVICE_MEMORY, DEVICE_LOST, SURFACE_LOST, OUT_OF_DATE, SUBOPTIMAL];
    survives(&[
        ("vkAcquireNextImageKHR", 3, &both),
        ("vkAcquireNextImageKHR", 3, &[NOT_READY, TIMEOUT]),
        ("vkQueuePresentKHR", 3, &both),
        ("vkCreateSwapchainKHR", 1, &[DEVICE_MEMORY, SURFACE_LOST]),
    ]);
}

#[test]
fn every_failure_of_submitting_and_allocating_ends_with_its_cause() {
    survives(&[
        ("vkQueueSubmit2", 3, &[HOST_MEMORY, DEVICE_MEMORY, DEVICE_LOST, UNKNOWN]),
        ("vkWaitSemaphores", 3, &[DEVICE_LOST]),
        ("vkAllocateMemory", 1, &[HOST_MEMORY, DEVICE_MEMORY]),
        ("vkMapMemory", 1, &[MAP_FAILED]),
        ("vkCreateImage", 1, &[DEVICE_MEMORY]),
        ("vkCreateBuffer", 1, &[DEVICE_MEMORY]),
        ("vkAllocateCommandBuffers", 2, &[HOST_MEMORY]),
        ("vkAllocateDescriptorSets", 2, &[DEVICE_MEMORY]),
        ("vkEndCommandBuffer", 2, &[DEVICE_MEMORY]),
    ]);
}
