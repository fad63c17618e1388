//! The fuzz targets, run on seeded mutations of valid files. `PROPTEST_CASES` asks for more.

#[path = "../../../fuzz/src/lib.rs"]
mod targets;

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner, contextualize_config};

use crate::harness::repository;

fn seeds(target: &str) -> Vec<Vec<u8>> {
    let lines = include_str!("../../../fuzz/seeds.txt").lines().filter_map(|line| line.split_once(' '));
    lines.filter(|line| line.0 == target).map(|(_, path)| std::fs::read(repository().join(path)).unwrap()).collect()
}

/// The fuzzer's dictionary, where `\x` and two digits stand for a byte.
fn words() -> Vec<Vec<u8>> {
    let word = |line: &str| {
        let mut pieces = line.trim_matches('"').split("\\x");
        let mut bytes = Vec::from(pieces.next().unwrap());
        for (digits, rest) in pieces.map(|piece| piece.split_at(2)) {
            bytes.extend([u8::from_str_radix(digits, 16).unwrap()].into_iter().chain(rest.bytes()));
        }
        bytes
    };
    include_str!("../../../fuzz/words.dict").lines().map(word).collect()
}

fn mutate(data: &mut Vec<u8>, words: &[Vec<u8>], (kind, place, other): (u8, Index, Index)) {
    let (at, word) = (place.index(data.len() + 1), other.get(words).clone());
    let around = |at: usize, is_part: fn(&u8) -> bool| {
        at - data[..at].iter().rev().take_while(|byte| is_part(byte)).count()
            ..at + data[at..].iter().take_while(|byte| is_part(byte)).count()
    };
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.-".contains(byte);
    let is_in_line = |byte: &u8| *byte != b'\n';
    let (from, digit) =
        (other.index(data.len() + 1), at + data[at..].iter().take_while(|it| !it.is_ascii_digit()).count());
    let (range, new) = match kind {
        0 => (at..data.len().min(at + 1), vec![other.index(256) as u8]),
        1 => (at..data.len().min(at + word.len()), word),
        2 => (at..at, word),
        3 => (around(at, is_in_word), data[around(from, is_in_word)].to_vec()),
        4 => (around(at, is_in_line), data[around(from, is_in_line)].to_vec()),
        5 => (at..data.len().min(at + other.index(40)), Vec::new()),
        6 => (digit..data.len().min(digit + 1), vec![b'0' + other.index(10) as u8]),
        _ => (around(digit, is_in_word), words[other.index(13)].clone()),
    };
    data.splice(range, new);
}

fn survives(name: &str, target: fn(&[u8]) -> bool, cases: u32) {
    let (seeds, words, outcomes) = (seeds(name), words(), [Cell::new(0), Cell::new(0)]);
    assert!(!seeds.is_empty() && seeds.iter().all(|seed| target(seed)), "a seed is refused");
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let damage = prop::collection::vec((0..9_u8, any::<Index>(), any::<Index>()), 1..4);
    let inputs = (any::<Index>(), damage).prop_map(|(seed, damage)| {
        let mut data = seed.get(&seeds).clone();
        damage.into_iter().for_each(|change| mutate(&mut data, &words, change));
        data
    });
    let result = TestRunner::new(contextualize_config(config)).run(&inputs, |data| {
        outcomes[usize::from(target(&data))].update(|count| count + 1);
        Ok(())
    });
    if let Err(proptest::test_runner::TestError::Fail(reason, data)) = &result {
        panic!("{reason}\nwith the input {}", data.escape_ascii());
    }
    assert!(result.is_ok() && outcomes.iter().all(|count| count.get() > cases / 50), "refused, accepted: {outcomes:?}");
}

#[test]
fn a_damaged_level_is_refused_or_usable() {
    survives("level", targets::level, 2000);
}

#[test]
fn a_damaged_replay_is_refused_or_usable() {
    survives("replay", targets::replay, 400);
}

#[test]
fn a_damaged_save_is_refused_or_usable() {
    survives("save", targets::save, 200);
}

#[test]
fn a_damaged_trace_is_refused_or_usable() {
    survives("trace", targets::trace, 300);
}

#[test]
fn a_damaged_gltf_file_is_refused_or_usable() {
    survives("gltf", targets::gltf, 500);
}

#[test]
fn a_damaged_obj_file_is_refused_or_usable() {
    survives("obj", targets::obj, 200);
}

#[test]
fn a_damaged_pack_is_refused_or_usable() {
    survives("pack", targets::pack, 1000);
}

#[test]
fn a_damaged_baked_form_is_refused_or_usable() {
    survives("baked", targets::baked, 500);
}

#[test]
fn entities_may_be_inline_but_not_under_a_header_in_disguise() {
    assert!(targets::level(b"format = 1\n\"entity\"=[{ id = 'a' }]"));
    let fault = ashlar_engine::scene::Level::parse("a", "format = 1\n[[\"\\u0065ntity\"]]\nid = 'a'").unwrap_err();
    assert_eq!(fault.to_string(), "a:2: an entity starts with `[[entity]]`");
}
