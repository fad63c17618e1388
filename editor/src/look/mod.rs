//! The editor's colours, icons and small widgets.

mod icons;
pub mod theme;
mod widgets;

pub use icons::Icon;
pub use widgets::{
    Row, focus_text, hint, hotspot, icon_button, labelled_button, pointer_tag, primary_button, search_box, title,
    toggle, veil,
};
