//! Stepping, rewinding, and changes by hand during play.

use ashlar_engine::platform::{Button, InputEvent};

use super::*;

const WANDER: &str = "local Drop = { speed = 1 }
function Drop:update(dt)
  self.entity.position = self.entity.position + vec3(math.random() * self.speed, input.down('w') and 1 or 0, 0)
end
return Drop";

impl Desk {
    fn play(&mut self) -> &mut crate::workspace::Play {
        self.workspace().play.as_mut().unwrap()
    }

    /// Does what the window's frames would, and returns the state's hash.
    fn arrive(&mut self) -> u64 {
        while self.play().is_seeking() {
            self.play().catch_up().unwrap();
        }
        self.harness.run();
        self.play().session.state_hash()
    }

    fn step(&mut self) -> u64 {
        self.press(Modifiers::NONE, Key::F7);
        self.arrive()
    }
}

#[test]
fn any_step_is_had_again_with_its_input_and_changes_and_play_goes_on_from_it() {
    let mut desk = Desk::new();
    fs::write(desk.workspace().root.join("scripts/drop.lua"), WANDER).unwrap();
    desk.click("Box");
    desk.press(Modifiers::NONE, Key::F5);
    let mut hashes = vec![desk.arrive()];
    for step in 1..=12 {
        hashes.push(desk.step());
        if step == 3 {
            desk.play().input(InputEvent::Press(Button::W));
        } else if step == 6 {
            desk.enter("speed", "50");
            hashes[6] = desk.arrive();
        }
    }
    assert!(desk.value("box", &["Transform", "position"]).contains(", 9.5, "));
    for step in [2, 9, 0, 12, 6] {
        desk.play().seek(step);
        assert_eq!(desk.arrive(), hashes[step as usize], "step {step}");
    }

    let slider = desk.harness.get_by_label("Rewind").rect();
    desk.drag(&[slider.center(), slider.left_center() + vec2(1.0, 0.0)]);
    assert_eq!((desk.arrive(), desk.play().steps()), (hashes[0], (0, 12)));
    desk.enter("speed", "0");
    desk.step();
    assert_eq!(
        (desk.play().steps(), desk.value("box", &["Transform", "position"])),
        ((1, 1), "[0, 0.5, 0]".to_owned())
    );
}

#[test]
fn stop_keeps_the_chosen_changes_and_nothing_that_the_game_did() {
    let mut desk = Desk::new();
    desk.click("Box");
    desk.press(Modifiers::NONE, Key::F5);
    desk.step();
    desk.enter("speed", "8");
    desk.click("Lamp");
    desk.enter("intensity", "2");
    assert_eq!((desk.value("lamp", &["PointLight", "intensity"]), desk.saved()), ("2".to_owned(), LEVEL.to_owned()));

    // Leaving the level would lose them, so it stops the game and asks instead.
    desk.press(Modifiers::COMMAND, Key::Q);
    desk.act(Action::Quit);
    assert!(!desk.editor().has_quit);
    desk.click("Box: Script > Speed = 8");
    desk.click("Keep");
    assert_eq!(desk.saved(), LEVEL.replace("= 5", "= 2"));
    desk.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(desk.saved(), LEVEL);
}

#[test]
fn keeping_one_axis_leaves_out_what_the_game_did_to_the_others() {
    let mut desk = Desk::new();
    desk.click("Box");
    desk.press(Modifiers::NONE, Key::F5);
    desk.step();
    desk.enter("position x", "3");
    desk.step();
    desk.enter("position z", "4");
    desk.act(Action::PlayOrStop);
    desk.click("Keep");
    assert_eq!(desk.saved(), LEVEL.replace("[0, 0.5, 0]", "[3, 0.5, 4]"));
}
