//! Saves and the cache.

use std::io::ErrorKind;

use ashlar_engine::platform::Platform;

use crate::report::{Checked, Verdict, ensure, equal, on_threads, same};

pub(super) fn saves_are_written_replaced_listed_and_removed(platform: &mut dyn Platform) -> Checked {
    let (storage, longest) = (platform.storage(), format!("{:_<64}", "conformance-0"));
    let names = [longest.as_str(), "conformance-a", "conformance-b"];
    names.iter().try_for_each(|name| storage.remove(name))?;
    let others = storage.list()?;
    equal("a save that was never written", storage.read(names[1])?, None)?;

    let large: Vec<u8> = (0..1 << 18).map(|at: u32| (at % 257) as u8).collect();
    storage.write(names[2], &large)?;
    storage.write(names[2], b"short")?;
    storage.write(names[0], b"")?;
    storage.write(names[1], &large)?;
    let again = platform.storage();
    equal("a save that was replaced", again.read(names[2])?, Some(b"short".to_vec()))?;
    equal("an empty save", again.read(names[0])?, Some(Vec::new()))?;
    same("a large save", &again.read(names[1])?.unwrap_or_default(), &large)?;
    let mut all = [others.clone(), names.map(String::from).into()].concat();
    all.sort();
    equal("the list", again.list()?, all)?;

    names.iter().try_for_each(|name| storage.remove(name))?;
    equal("a save that was removed", again.read(names[1])?, None)?;
    equal("the list afterwards", again.list()?, others)
}

pub(super) fn other_names_are_refused(platform: &mut dyn Platform) -> Checked {
    let (storage, long) = (platform.storage(), format!("{:_<65}", "conformance-"));
    ["", "conformance-A", "conformance-a.b", "conformance-a/b", "conformance-é", &long].into_iter().try_for_each(
        |name| {
            let errors = [storage.write(name, b"").err(), storage.read(name).err(), storage.remove(name).err()];
            let kinds = errors.map(|error| error.map(|it| it.kind()));
            equal(format_args!("the answer to {name:?}"), kinds, [Some(ErrorKind::InvalidInput); 3])
        },
    )
}

pub(super) fn a_save_is_never_seen_half_written(platform: &mut dyn Platform) -> Checked {
    const NAME: &str = "conformance-shared";
    let (storage, version) = (platform.storage(), |byte: u8| vec![byte; 10_000 * (usize::from(byte) + 1)]);
    let outcome = on_threads(3, |thread| {
        (0..5).try_for_each(|_| {
            storage.write(NAME, &version(thread as u8))?;
            let seen = storage.read(NAME)?.unwrap_or_default();
            ensure((0..3).any(|byte| seen == version(byte)), "a save is none of those that were written")
        })
    });
    storage.remove(NAME)?;
    outcome
}

pub(super) fn the_cache_folder_can_be_written(platform: &mut dyn Platform) -> Checked {
    let folder = platform.cache_folder().ok_or(Verdict::Skipped("there is no cache folder"))?;
    let file = folder.join(format!("conformance-{:?}", std::thread::current().id()));
    std::fs::create_dir_all(folder)?;
    std::fs::write(&file, b"cached")?;
    let seen = std::fs::read(&file)?;
    std::fs::remove_file(file)?;
    same("the file", &seen, b"cached")
}
