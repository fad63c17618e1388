//! Prefabs, from making one to playing it.

use super::*;

const FILE: &str = "prefabs/lamp.level.toml";

/// The lamp as a prefab, and the ids of two instances.
fn two_lamps() -> (Desk, [String; 2]) {
    let mut desk = Desk::new();
    desk.set("box", &["Joint", "target"], "'lamp'");
    desk.click("Lamp");
    desk.press(Modifiers::COMMAND, Key::G);
    let first = desk.selected();
    desk.act(Action::AddPrefab { path: FILE.into(), at: Some(Vec3::X) });
    let second = desk.selected();
    (desk, [first, second])
}

fn intensities(desk: &mut Desk, instances: &[String; 2]) -> [f32; 2] {
    let stage = &desk.workspace().stage;
    instances
        .each_ref()
        .map(|id| stage.world().get::<PointLight>(stage.entity(&format!("{id}/lamp")).unwrap()).unwrap().intensity)
}

#[test]
fn making_a_prefab_moves_nothing_and_keeps_references() {
    let (mut desk, [first, _]) = two_lamps();
    let part = format!("{first}/lamp");
    assert_eq!(Vec3::from(desk.workspace().document.world_matrix(&part).translation), Vec3::new(2.0, 2.0, 0.0));
    assert_eq!(desk.value("box", &["Joint", "target"]), format!("\"{part}\""));
    desk.saved();
    let problems = commands::check(&desk.workspace().root, &Registry::standard()).unwrap();
    assert!(
        problems.iter().all(|it| it.message.contains("`retired`") || it.message.contains("`Future`")),
        "{problems:?}"
    );
    (0..3).for_each(|_| desk.press(Modifiers::COMMAND, Key::Z));
    assert!(desk.saved() == LEVEL && !desk.workspace().root.join(FILE).exists());
}

#[test]
fn an_override_is_one_copys_own_until_it_is_applied() {
    let (mut desk, lamps) = two_lamps();
    let plain = desk.saved();
    desk.choose(&[&format!("{}/lamp", lamps[1])]);
    desk.enter("intensity", "9");
    assert_eq!(intensities(&mut desk, &lamps), [5.0, 9.0]);
    assert!(desk.saved().contains("overrides = { lamp = { PointLight = { intensity = 9 } } }"));
    desk.click("Revert");
    assert_eq!((intensities(&mut desk, &lamps), desk.saved()), ([5.0, 5.0], plain.clone()));

    desk.enter("intensity", "7");
    desk.click("Apply");
    assert_eq!((intensities(&mut desk, &lamps), desk.saved()), ([7.0, 7.0], plain));
    desk.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(intensities(&mut desk, &lamps), [5.0, 7.0]);

    desk.act(Action::PlayOrStop);
    assert_eq!(desk.value(&format!("{}/lamp", lamps[1]), &["PointLight", "intensity"]), "7");
}

#[test]
fn a_cycle_is_refused_and_check_names_one_that_was_written_by_hand() {
    let (mut desk, _) = two_lamps();
    desk.saved();
    desk.act(Action::OpenLevel(FILE.into()));
    let refused =
        desk.workspace().edit(Action::AddPrefab { path: "levels/main.level.toml".into(), at: None }, Vec3::ZERO);
    assert!(refused.unwrap_err().to_string().contains("cycle") && !desk.workspace().document.is_unsaved());

    desk.set("lamp", &["Prefab", "path"], "'levels/main.level.toml'");
    desk.saved();
    let problems = commands::check(&desk.workspace().root, &Registry::standard()).unwrap();
    let cycle = format!("levels/main.level.toml > {FILE} > levels/main.level.toml");
    assert!(
        problems.iter().any(|it| it.file == FILE && it.line.is_some() && it.message.ends_with(&cycle)),
        "{problems:?}"
    );
}
