//! Turns winit's events into input events.

use winit::event::{MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

use crate::platform::{Button, InputEvent};

/// Touchpads scroll in pixels, wheels in notches.
const PIXELS_PER_NOTCH: f32 = 40.0;

/// The input that a window event stands for, if any. Pointer positions are in the window's pixels.
pub fn window_input(event: &WindowEvent) -> Option<InputEvent> {
    let (button, state) = match event {
        // A key that was down as the window gained focus, such as the Tab of Alt+Tab, was pressed for something else.
        WindowEvent::KeyboardInput { event, is_synthetic: true, .. } if event.state.is_pressed() => return None,
        WindowEvent::KeyboardInput { event, .. } if !event.repeat => match event.physical_key {
            PhysicalKey::Code(code) => (key(code)?, event.state),
            PhysicalKey::Unidentified(_) => return None,
        },
        WindowEvent::MouseInput { button, state, .. } => (mouse_button(*button)?, *state),
        WindowEvent::CursorMoved { position, .. } => return Some(InputEvent::Pointer((*position).into())),
        WindowEvent::MouseWheel { delta, .. } => {
            return Some(InputEvent::Wheel(match delta {
                MouseScrollDelta::LineDelta(_, notches) => *notches,
                MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / PIXELS_PER_NOTCH,
            }));
        }
        WindowEvent::Focused(false) => return Some(InputEvent::FocusLost),
        _ => return None,
    };
    Some(if state.is_pressed() { InputEvent::Press(button) } else { InputEvent::Release(button) })
}

fn mouse_button(button: MouseButton) -> Option<Button> {
    Some(match button {
        MouseButton::Left => Button::MouseLeft,
        MouseButton::Right => Button::MouseRight,
        MouseButton::Middle => Button::MouseMiddle,
        MouseButton::Back => Button::MouseBack,
        MouseButton::Forward => Button::MouseForward,
        MouseButton::Other(_) => return None,
    })
}

fn key(code: KeyCode) -> Option<Button> {
    macro_rules! keys {
        ($($same:ident)*; $($theirs:ident $ours:ident,)*) => {
            match code {
                $(KeyCode::$same => Some(Button::$same),)*
                $(KeyCode::$theirs => Some(Button::$ours),)*
                _ => None,
            }
        };
    }
    keys! {
        Digit0 Digit1 Digit2 Digit3 Digit4 Digit5 Digit6 Digit7 Digit8 Digit9 F1 F2 F3 F4 F5 F6 F7 F8 F9 F10 F11 F12
        Space Enter Escape Tab Backspace Insert Delete Home End PageUp PageDown CapsLock Minus Equal BracketLeft
        BracketRight Backslash Semicolon Quote Backquote Comma Period Slash Numpad0 Numpad1 Numpad2 Numpad3 Numpad4
        Numpad5 Numpad6 Numpad7 Numpad8 Numpad9 NumpadAdd NumpadSubtract NumpadMultiply NumpadDivide NumpadDecimal
        NumpadEnter;
        KeyA A, KeyB B, KeyC C, KeyD D, KeyE E, KeyF F, KeyG G, KeyH H, KeyI I, KeyJ J, KeyK K, KeyL L, KeyM M,
        KeyN N, KeyO O, KeyP P, KeyQ Q, KeyR R, KeyS S, KeyT T, KeyU U, KeyV V, KeyW W, KeyX X, KeyY Y, KeyZ Z,
        ArrowUp Up, ArrowDown Down, ArrowLeft Left, ArrowRight Right, ShiftLeft LeftShift, ShiftRight RightShift,
        ControlLeft LeftCtrl, ControlRight RightCtrl, AltLeft LeftAlt, AltRight RightAlt,
    }
}
