use super::{Changes, Controller};
use crate::ecs::{Cursor, World};
use crate::platform::InputEvent;
use crate::scene::{Bar, Button, Canvas, Flow, Menu, Text, Widget};

#[test]
fn only_what_holds_a_change_is_laid_out_again() {
    let (mut world, mut controller) = (World::new(), Controller::default());
    let (menu, board) = (world.spawn((Widget::default(), Menu::default())), world.spawn((Canvas::default(),)));
    let (button, bar) =
        (world.spawn((Widget::default(), Button::default())), world.spawn((Widget::default(), Bar::default())));
    let sign = world.spawn((Text::default(),));
    world.set_parent(button, Some(menu)).unwrap();
    world.set_parent(bar, Some(board)).unwrap();
    let (mut changes, mut cursor) = (Changes::default(), Cursor::default());
    let mut due = |world: &mut World| {
        controller.step(world, &[InputEvent::Pointer([640.0, 360.0])], false);
        changes.gather(world, cursor.advance(world));
        (std::mem::take(&mut changes.screen), std::mem::take(&mut changes.canvases))
    };
    assert_eq!(due(&mut world), (true, vec![board]));
    assert_eq!(due(&mut world), (false, vec![]));
    world.get_mut::<Text>(sign).unwrap().text.push('a');
    assert_eq!(due(&mut world), (false, vec![]));
    world.get_mut::<Bar>(bar).unwrap().value = 0.5;
    assert_eq!(due(&mut world), (false, vec![board]));
    world.remove::<Button>(button);
    assert_eq!(due(&mut world), (true, vec![]));
}

#[test]
fn a_very_deep_tree_is_laid_out() {
    let (mut world, mut layout) = (World::new(), super::Layout::default());
    let widget = Widget { flow: Flow::Column, padding: 1.0, ..Widget::default() };
    (1..100_000).fold(world.spawn((widget,)), |child, _| {
        let parent = world.spawn((widget,));
        world.set_parent(child, Some(parent)).map(|()| parent).unwrap()
    });
    layout.screen(&world, [1280, 720]);
    assert_eq!(layout.nodes[1].area.size().x, 200_000.0);
}
