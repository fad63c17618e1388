//! Turns SPIR-V into the GLSL of OpenGL 4.5, with SPIRV-Cross.
//!
//! OpenGL has no descriptor sets, and links stages by name. So the names say what the decorations did, and the
//! engine's OpenGL device reads them back from the linked program:
//!
//! | in SPIR-V | in GLSL |
//! | --- | --- |
//! | a sampler, uniform block or storage block | `texture_`, `uniform_` or `storage_`, then `SET_BINDING_STAGE` |
//! | push constants | the uniform block `constants_STAGE` |
//! | specialisation constant 0 | the macro `SPIRV_CROSS_CONSTANT_ID_0` |
//!
//! With the stage in its name, a block need not match that of another stage, whose members may be named otherwise.

use spirv_cross2::compile::CompilableTarget;
use spirv_cross2::compile::glsl::GlslVersion;
use spirv_cross2::reflect::{ExecutionModeArguments, Resource};
use spirv_cross2::spirv::{Decoration, ExecutionMode, ExecutionModel};
use spirv_cross2::targets::Glsl;
use spirv_cross2::{Compiler, Module, SpirvCrossError};

use crate::Error;

type Outcome<T> = Result<T, SpirvCrossError>;

/// Translates what [`compile`](crate::compile) gave. The first line of the result is its `#version`.
pub fn translate(spirv: &[u8]) -> Result<String, Error> {
    let words: Vec<_> = spirv.as_chunks().0.iter().map(|word| u32::from_ne_bytes(*word)).collect();
    let glsl = cross(&words).map_err(|error| Error(format!("it cannot be translated for OpenGL: {error}")))?;
    Ok(glsl.lines().map(squeeze).filter(|line| !line.is_empty()).map(|line| line + "\n").collect())
}

fn cross(words: &[u32]) -> Outcome<String> {
    let mut compiler = Compiler::<Glsl>::new(Module::from_words(words))?;
    // The stage's letter, and what its inputs and outputs are called; some drivers match those by name.
    let (stage, input, output) = match compiler.execution_model()? {
        ExecutionModel::Vertex => ('v', "attribute", "varying"),
        ExecutionModel::TessellationControl => ('c', "varying", "control"),
        ExecutionModel::TessellationEvaluation => ('e', "control", "varying"),
        ExecutionModel::Fragment => ('f', "varying", "color"),
        _ => ('k', "input", "output"),
    };
    let all = compiler.shader_resources()?.all_resources()?;
    for (name, variables) in [(input, &all.stage_inputs), (output, &all.stage_outputs)] {
        for variable in variables {
            let location = number(&compiler, variable, Decoration::Location)?;
            compiler.set_name(variable.id, format!("{name}_{location}"))?;
        }
    }
    for (kind, resources) in
        [("texture", &all.sampled_images), ("uniform", &all.uniform_buffers), ("storage", &all.storage_buffers)]
    {
        for resource in resources {
            let set = number(&compiler, resource, Decoration::DescriptorSet)?;
            let name = format!("{kind}_{set}_{}_{stage}", number(&compiler, resource, Decoration::Binding)?);
            compiler.set_decoration(resource.id, Decoration::Binding, None::<u32>)?;
            match kind {
                "texture" => compiler.set_name(resource.id, name)?,
                _ => name_block(&mut compiler, resource, name, stage)?,
            }
        }
    }
    for block in &all.push_constant_buffers {
        name_block(&mut compiler, block, format!("constants_{stage}"), stage)?;
    }
    mirror_tessellation(&mut compiler)?;

    let mut options = Glsl::options();
    options.version = GlslVersion::Glsl450;
    options.emit_push_constant_as_uniform_buffer = true;
    Ok(compiler.compile(&options)?.to_string())
}

fn number(compiler: &Compiler<Glsl>, variable: &Resource, decoration: Decoration) -> Outcome<u32> {
    Ok(compiler.decoration(variable.id, decoration)?.and_then(|value| value.as_literal()).unwrap_or(0))
}

fn name_block(compiler: &mut Compiler<Glsl>, block: &Resource, name: String, stage: char) -> Outcome<()> {
    compiler.set_name(block.base_type_id, name)?;
    compiler.set_name(block.id, format!("{stage}{}", block.id.id()))
}

/// The domain's origin is at the top in Vulkan and at the bottom in OpenGL, which reverses the triangles.
fn mirror_tessellation(compiler: &mut Compiler<Glsl>) -> Outcome<()> {
    let (modes, orders) = (compiler.execution_modes()?, [ExecutionMode::VertexOrderCw, ExecutionMode::VertexOrderCcw]);
    if let Some(index) = orders.iter().position(|order| modes.contains(order)) {
        compiler.set_execution_mode(orders[index], None);
        compiler.set_execution_mode(orders[1 - index], Some(ExecutionModeArguments::None));
    }
    Ok(())
}

/// Drops the spaces that separate nothing, since every player holds this text.
fn squeeze(line: &str) -> String {
    if line.starts_with('#') {
        return line.to_owned();
    }
    let is_word = |letter: char| letter.is_alphanumeric() || "_.".contains(letter);
    let is_operator = |letter: char| !is_word(letter) && !"(){}[],;".contains(letter);
    let mut text = String::new();
    for piece in line.split_whitespace() {
        let would_join = |kind: &dyn Fn(char) -> bool| text.ends_with(kind) && piece.starts_with(kind);
        if would_join(&is_word) || would_join(&is_operator) {
            text.push(' ');
        }
        text.push_str(piece);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn translated(name: &str, body: &str) -> Result<String, Error> {
        translate(&crate::compile(name, &|_| Ok(format!("#version 450\n{body}"))).unwrap())
    }

    #[test]
    fn names_carry_sets_bindings_and_locations() {
        let body = "layout(set = 2, binding = 13) uniform sampler2D map;
            layout(set = 1, binding = 4) readonly buffer Rows { vec4 rows[]; };
            layout(push_constant) uniform Constants { int row; };
            layout(constant_id = 0) const uint VARIANT = 0;
            layout(location = 3) in vec2 uv;
            layout(location = 0) out vec4 color;
            void main() { color = texture(map, uv) * rows[row + VARIANT]; }";
        let glsl = translated("a.frag", body).unwrap();
        assert!(glsl.starts_with("#version 450\n") && !glsl.contains("binding"), "{glsl}");
        for name in ["texture_2_13_f", "buffer storage_1_4_f", "uniform constants_f", "varying_3", "CONSTANT_ID_0"] {
            assert!(glsl.contains(name), "{name} in {glsl}");
        }
    }

    #[test]
    fn tessellation_winds_the_other_way() {
        let glsl = translated("a.tese", "layout(quads, ccw) in; void main() { gl_Position = gl_TessCoord.xyzz; }");
        assert!(glsl.unwrap().contains("quads,cw"));
    }

    #[test]
    fn what_opengl_cannot_take_is_an_error() {
        let body = "layout(push_constant) uniform Constants { float packed_row[4]; };
            void main() { gl_Position = vec4(packed_row[gl_VertexIndex]); }";
        assert!(translated("a.vert", body).unwrap_err().to_string().contains("cannot be translated for OpenGL"));
        assert!(translate(b"no SPIR-V at all, but long enough").is_err());
    }

    #[test]
    fn squeezing_joins_no_tokens() {
        assert_eq!(squeeze("    vec2 a = b - -c.x + (1.0 / d);"), "vec2 a=b- -c.x+(1.0/d);");
    }
}
