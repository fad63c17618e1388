//! The names of keys, buttons and axes.

use serde::{Deserialize, Serialize};

macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $type {
            $(#[doc = concat!("`", $name, "`")] #[serde(rename = $name)] $variant,)*
        }

        impl $type {
            /// Every value, in the order of the manual.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that scripts, project files and recordings use.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The value that has this name.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

named! {
    /// A key, a mouse button or a gamepad button.
    ///
    /// A key is named by its place on a US keyboard, so `W`, `A`, `S` and `D` form the same cross on every layout.
    Button {
        A "a", B "b", C "c", D "d", E "e", F "f", G "g", H "h", I "i", J "j", K "k", L "l", M "m", N "n", O "o",
        P "p", Q "q", R "r", S "s", T "t", U "u", V "v", W "w", X "x", Y "y", Z "z", Digit0 "0", Digit1 "1",
        Digit2 "2", Digit3 "3", Digit4 "4", Digit5 "5", Digit6 "6", Digit7 "7", Digit8 "8", Digit9 "9", F1 "f1",
        F2 "f2", F3 "f3", F4 "f4", F5 "f5", F6 "f6", F7 "f7", F8 "f8", F9 "f9", F10 "f10", F11 "f11", F12 "f12",
        Up "up", Down "down", Left "left", Right "right", Space "space", Enter "enter", Escape "escape", Tab "tab",
        Backspace "backspace", Insert "insert", Delete "delete", Home "home", End "end", PageUp "page_up",
        PageDown "page_down", CapsLock "caps_lock", LeftShift "left_shift", RightShift "right_shift",
        LeftCtrl "left_ctrl", RightCtrl "right_ctrl", LeftAlt "left_alt", RightAlt "right_alt", Minus "minus",
        Equal "equal", BracketLeft "bracket_left", BracketRight "bracket_right", Backslash "backslash",
        Semicolon "semicolon", Quote "quote", Backquote "backquote", Comma "comma", Period "period", Slash "slash",
        Numpad0 "numpad_0", Numpad1 "numpad_1", Numpad2 "numpad_2", Numpad3 "numpad_3", Numpad4 "numpad_4",
        Numpad5 "numpad_5", Numpad6 "numpad_6", Numpad7 "numpad_7", Numpad8 "numpad_8", Numpad9 "numpad_9",
        NumpadAdd "numpad_add", NumpadSubtract "numpad_subtract", NumpadMultiply "numpad_multiply",
        NumpadDivide "numpad_divide", NumpadDecimal "numpad_decimal", NumpadEnter "numpad_enter",
        MouseLeft "mouse_left", MouseRight "mouse_right", MouseMiddle "mouse_middle", MouseBack "mouse_back",
        MouseForward "mouse_forward", PadSouth "pad_south", PadEast "pad_east", PadWest "pad_west",
        PadNorth "pad_north", PadLeftShoulder "pad_left_shoulder", PadRightShoulder "pad_right_shoulder",
        PadLeftTrigger "pad_left_trigger", PadRightTrigger "pad_right_trigger", PadLeftStick "pad_left_stick",
        PadRightStick "pad_right_stick", PadSelect "pad_select", PadStart "pad_start", PadUp "pad_up",
        PadDown "pad_down", PadLeft "pad_left", PadRight "pad_right",
    }
}

named! {
    /// A gamepad's stick direction (-1 to 1; right and up are positive) or trigger (0 to 1).
    Axis {
        LeftX "pad_left_x", LeftY "pad_left_y", RightX "pad_right_x", RightY "pad_right_y",
        LeftPull "pad_left_pull", RightPull "pad_right_pull",
    }
}
