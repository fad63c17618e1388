//! The game's pack.

use ashlar_engine::asset::Vfs;
use ashlar_engine::platform::console::Console;
use ashlar_engine::scene::Project;

use crate::report::{Checked, ensure, on_threads, same};

pub(super) fn any_range_is_read_from_any_thread(console: &dyn Console) -> Checked {
    let content = console.content();
    let length = content.size().min(100_000) as usize;
    [0, content.size() - length as u64].into_iter().try_for_each(|base| {
        let mut whole = vec![0; length];
        content.read_at(base, &mut whole)?;
        on_threads(4, |thread| {
            // Primes, so that no range is aligned to a sector.
            (thread..length).step_by(1009).try_for_each(|start| {
                let mut part = vec![0xaa; (start % 5003).min(length - start)];
                content.read_at(base + start as u64, &mut part)?;
                same(format_args!("the range at {}", base + start as u64), &part, &whole[start..][..part.len()])
            })
        })
    })
}

pub(super) fn a_range_past_the_end_is_an_error(console: &dyn Console) -> Checked {
    let content = console.content();
    content.read_at(content.size(), &mut [])?;
    [content.size().saturating_sub(1), content.size(), u64::MAX].into_iter().try_for_each(|offset| {
        ensure(content.read_at(offset, &mut [0; 2]).is_err(), format_args!("two bytes were read at {offset}"))
    })
}

pub(super) fn it_opens_as_a_pack(console: &dyn Console) -> Checked {
    Vfs::pack_from("the content", console.content())?.read(Project::FILE)?;
    Ok(())
}
