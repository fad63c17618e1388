use super::*;
use crate::gpu::{Backend, Format, Load, Options, Shape};
use crate::render::memory::Gpu;

fn resolved(declare: impl for<'a> FnOnce(&mut Graph<'a>)) -> Vec<Vec<gpu::Barrier>> {
    let device: Gpu = gpu::open(&Options { backend: Some(Backend::Null), ..Options::default() }).unwrap();
    let (bump, mut arena) = (Bump::new(), Arena::new(&device));
    let mut graph = Graph::new(&bump, &mut arena);
    declare(&mut graph);
    graph.resolve(&mut Transients::new(&device)).unwrap();
    graph.passes.iter().map(|pass| pass.barriers.to_vec()).collect()
}

fn blur(graph: &mut Graph, source: Image) -> Image {
    graph.fullscreen(pass!("blur"), ashlar_shaders::EGUI).read(source).output_like(source)
}

fn cleared(graph: &mut Graph) -> Image {
    let image = graph.image("first", ImageDesc::target([8, 8], Format::Rgba8));
    graph.pass(pass!("clear")).target(image, Load::Clear([0.0; 4])).record(|_| Ok(()));
    image
}

#[test]
fn a_read_waits_for_the_write_and_a_second_read_does_not() {
    let passes = resolved(|graph| {
        let image = cleared(graph);
        graph.pass(pass!("read")).read(image).record(|_| Ok(()));
        graph.pass(pass!("read")).read(image).record(|_| Ok(()));
    });
    let steps: Vec<Vec<_>> =
        passes.iter().map(|it| it.iter().map(|it| (it.from, it.to, it.discard)).collect()).collect();
    assert_eq!(
        steps,
        [vec![(Access::None, Access::ColorTarget, true)], vec![(Access::ColorTarget, Access::Read, false)], vec![]]
    );
}

#[test]
fn a_chain_of_effects_shares_two_images() {
    let passes = resolved(|graph| {
        let first = cleared(graph);
        (0..5).fold(first, |image, _| blur(graph, image));
    });
    let images: std::collections::HashSet<_> = passes.iter().flatten().map(|barrier| barrier.image).collect();
    assert_eq!(images.len(), 2);
    let reuse = passes[2][1];
    assert_eq!((reuse.image, reuse.from, reuse.discard), (passes[0][0].image, Access::Read, true));
}

#[test]
fn a_retained_image_is_not_shared() {
    let passes = resolved(|graph| {
        let first = cleared(graph);
        graph.retain(first);
        (0..5).fold(first, |image, _| blur(graph, image));
    });
    let writes = passes.iter().flatten().filter(|it| it.image == passes[0][0].image && it.to == Access::ColorTarget);
    assert_eq!(writes.count(), 1);
}

#[test]
fn different_layers_need_no_barrier_but_parts_of_one_pass_do() {
    let passes = resolved(|graph| {
        let maps =
            graph.image("maps", ImageDesc { shape: Shape::Array(2), ..ImageDesc::target([8, 8], Format::Depth32F) });
        graph.pass(pass!("near")).target_at(maps, 0, 0, Load::Clear([0.0; 4])).record(|_| Ok(()));
        graph.pass(pass!("far")).target_at(maps, 0, 1, Load::Clear([0.0; 4])).split(2).record(|_| Ok(()));
    });
    assert_eq!(passes.iter().map(Vec::len).collect::<Vec<_>>(), [1, 0, 1]);
}
