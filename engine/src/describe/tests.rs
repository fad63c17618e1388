use glam::{Quat, Vec3};
use proptest::prelude::*;

use super::*;

#[derive(Clone, Copy, Debug, Default, PartialEq, Describe)]
enum Flicker {
    /// Burns evenly.
    #[default]
    Steady,
    OldBulb,
}

#[derive(Debug, Default, PartialEq, Describe)]
struct Wick {
    length: f32,
}

/// A lamp that
/// burns oil.
///
/// Not part of the tooltip.
#[derive(Debug, Default, PartialEq, Describe)]
struct Lamp {
    /// How full it is.
    #[describe(min = 0, max = 1.5, unit = "l")]
    oil: f32,
    #[describe(color)]
    tint: Vec3,
    #[describe(asset = Model)]
    shade: Option<String>,
    flicker: Flicker,
    wicks: Vec<Wick>,
    count: u8,
    extra: Table,
    #[describe(skip)]
    lit: bool,
}

fn refusal(text: &str) -> String {
    Lamp::from_value(&Value::parse(text)).unwrap_err().to_string()
}

#[test]
fn a_struct_describes_its_fields() {
    let Kind::Struct(shape) = Lamp::kind() else { panic!("not a struct") };
    assert_eq!((shape.name, shape.doc), ("Lamp", "A lamp that burns oil."));
    let oil = shape.field("oil").unwrap();
    assert_eq!((oil.doc, oil.min, oil.max, oil.unit), ("How full it is.", 0.0, 1.5, "l"));
    assert_eq!(shape.field("tint").unwrap().kind, Kind::Color(3));
    assert_eq!(shape.field("shade").unwrap().kind, Kind::Optional(Box::new(Kind::Asset(AssetKind::Model))));
    assert!(shape.field("lit").is_none() && !Lamp::default().lit);
}

#[test]
fn a_struct_survives_its_text_form() {
    let text = r#"{ oil = 0.1, tint = [1, 0.8, 0.6], flicker = "old_bulb", wicks = [{ length = 2 }], count = 3, extra = { "a b" = "\"\n" } }"#;
    let lamp = Lamp::from_value(&Value::parse(text)).unwrap();
    assert_eq!((lamp.oil, lamp.flicker, lamp.count), (0.1, Flicker::OldBulb, 3));
    assert_eq!(lamp.to_value().to_string(), text);
}

#[test]
fn refusals_name_the_field_and_the_cause() {
    assert_eq!(refusal("{ oli = 1 }"), "unknown field `oli`; did you mean `oil`?");
    assert_eq!(refusal("{ oil = nan }"), "oil: expected a finite number, found nan");
    assert_eq!(refusal("{ oli = 1, oil = 2 }"), "oil: 2 is above the most, 1.5");
    assert_eq!(refusal("{ tint = [1, 2] }"), "tint: expected a list of 3 numbers, found [1, 2]");
    assert_eq!(refusal("{ wicks = [{ length = 1e60 }] }"), "wicks.1.length: expected a smaller number, found 1e60");
    assert_eq!(refusal("{ count = 256.0 }"), "count: expected a whole number from 0 to 255, found 256.0");
    assert_eq!(refusal("{ flicker = 1 }"), r#"flicker: expected one of "steady", "old_bulb", found 1"#);
    assert_eq!(refusal("{ extra = { a = [inf] } }"), "extra: expected finite numbers, found inf");
}

#[test]
fn things_without_a_name_are_not_offered() {
    let message = |names: &[&str]| super::Error::unknown("part", "hat", names.iter().copied()).to_string();
    assert_eq!(message(&["", ""]), "unknown part `hat`");
    assert_eq!(message(&["", "sword"]), "unknown part `hat`; the known ones are sword");
}

#[test]
fn rotations_are_pitch_yaw_and_roll_in_degrees() {
    let turn = |text| Quat::from_value(&Value::parse(text)).unwrap();
    assert!((turn("[0, 90, 0]") * Vec3::NEG_Z).abs_diff_eq(Vec3::NEG_X, 1e-6));
    assert!((turn("[-90, 30, 0]") * Vec3::NEG_Z).abs_diff_eq(Vec3::NEG_Y, 1e-6));
    for text in ["[-50, 135, 10]", "[-90, 30, 0]", "[90, -120, 0]"] {
        assert_eq!(turn(text).to_value().to_string(), text);
    }
}

proptest! {
    #[test]
    fn any_float_and_text_read_back_exactly(number in proptest::num::f32::NORMAL, text in ".*") {
        prop_assert_eq!(f32::from_value(&Value::parse(&number.to_value().to_string())), Ok(number));
        prop_assert_eq!(String::from_value(&Value::parse(&text.to_value().to_string())), Ok(text));
    }
}
