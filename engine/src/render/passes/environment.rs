//! Fills the cube maps that light a scene.

use ashlar_shaders as shaders;
use glam::{Vec3, Vec4};

use crate::gpu::{Access, Binding, Sampler, View, Wrap};
use crate::render::environment::{ROUGHNESS_MIPS, SkyFace, SkyPaint};
use crate::render::graph::{Graph, Image, pass};

pub(crate) fn brdf_table(graph: &mut Graph, table: Image) {
    graph.fullscreen(pass!("brdf table"), shaders::BRDF_TABLE).output_to(table, 0, 0);
}

/// The words of a vector, with a number in the place of w.
fn with_number(vector: Vec3, number: u32) -> [u32; 4] {
    [vector.x.to_bits(), vector.y.to_bits(), vector.z.to_bits(), number]
}

pub(crate) fn paint_sky(graph: &mut Graph, cube: Image, paint: &SkyPaint, tint: Vec3) {
    for face in 0..6 {
        match *paint {
            SkyPaint::Atmosphere { to_sun, ground, haze } => graph
                .fullscreen(pass!("atmosphere"), shaders::ATMOSPHERE)
                .constants(&[with_number(to_sun, face), with_number(ground, haze.to_bits()), with_number(tint, 0)]),
            SkyPaint::Faces(faces) => {
                let SkyFace { image, rectangle, mip } = faces[face as usize];
                let around = if rectangle.is_some() { Wrap::Clamp } else { Wrap::Repeat };
                let corners = rectangle.unwrap_or(Vec4::ZERO).to_array().map(f32::to_bits);
                graph
                    .fullscreen(pass!("sky image"), shaders::SKY_IMAGE)
                    .with(|pass| {
                        pass.bind(Binding::Texture(
                            image,
                            Sampler { wrap: [around, Wrap::Clamp], ..Sampler::TRILINEAR },
                        ))
                    })
                    .variant(u32::from(rectangle.is_none()))
                    .constants(&[corners, with_number(tint, face), [mip.to_bits(); 4]])
            }
        }
        .output_to(cube, 0, face);
    }
}

/// Puts what a probe saw into one face of a cube.
pub(crate) fn keep_face(graph: &mut Graph, radiance: Image, cube: Image, face: u32) {
    graph.pass(pass!("probe face")).uses(radiance, Access::CopySource).uses(cube, Access::CopyTarget).record(
        move |pass| {
            let (source, image) = (pass.image(radiance), pass.image(cube));
            pass.copy_image(source.into(), View { image, mip: 0, layer: face });
            Ok(())
        },
    );
}

/// Blurs `source` for each roughness, and for matte surfaces, into cube number `slot` of the two arrays.
pub(crate) fn prefilter(graph: &mut Graph, source: Image, [specular, diffuse]: [Image; 2], slot: u32, samples: u32) {
    super::mips(graph, pass!("cube mips"), source);
    let steps = (0..ROUGHNESS_MIPS).map(|mip| (specular, mip, if mip == 0 { 1 } else { 16 * (samples + mip) }));
    for (target, mip, samples) in steps.chain([(diffuse, 0, 384)]) {
        let roughness = mip as f32 / (ROUGHNESS_MIPS - 1) as f32;
        let shrinks = graph.desc(source).size[0] as f32 / graph.desc(target).mip_size(mip)[0] as f32;
        let sharpest = if target == specular { shrinks.log2().max(0.0) } else { 0.0 };
        for face in 0..6 {
            graph
                .fullscreen(pass!("prefilter"), shaders::PREFILTER)
                .read_with(source, Sampler::TRILINEAR)
                .variant(u32::from(target == diffuse))
                .constants(&[face, roughness.to_bits(), samples, sharpest.to_bits()])
                .output_to(target, mip, 6 * slot + face);
        }
    }
}
