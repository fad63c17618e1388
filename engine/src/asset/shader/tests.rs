use super::*;
use crate::asset::Vfs;
use crate::describe::{AssetKind, Kind, Value};

fn source(files: &[(&str, &str)]) -> Result<Source, String> {
    let import = Import::new(&Vfs::memory(files.iter().copied()), files[0].0, Arc::default());
    Source::read(&import).map_err(|error| error.to_string())
}

fn fault(text: &str) -> String {
    source(&[("a.glsl", text)]).err().expect(text)
}

#[test]
fn parameters_have_kinds_defaults_ranges_and_docs() {
    let text = "// Water.\n\n// How fast\n// it flows.\nuniform float speed : range(-1, 4.) = 1.5e0f;\n\
                uniform vec3 tint : color = vec3(.5); // Its colour.\n/* uniform float gone; */\n\
                uniform vec2 way = vec2(1, -2);\nuniform sampler2D foam : color;";
    let [speed, tint, way, foam] = &source(&[("a.glsl", text)]).unwrap().parameters[..] else { panic!() };
    assert_eq!((&*speed.doc, speed.min, speed.max), ("How fast it flows.", -1.0, 4.0));
    assert_eq!(speed.default, Value::Float(1.5));
    assert_eq!((&*tint.doc, &tint.kind), ("Its colour.", &Kind::Color(3)));
    assert_eq!([&tint.default, &way.default].map(Value::to_string), ["[0.5, 0.5, 0.5]", "[1, -2]"]);
    assert_eq!([tint.slot, way.slot], [Slot::Numbers { first: 1, count: 3 }, Slot::Numbers { first: 4, count: 2 }]);
    assert_eq!(foam.kind, Kind::Asset(AssetKind::Texture));
}

#[test]
fn wrong_parameters_and_resources_are_refused_at_their_line() {
    let many: String = (0..9).map(|index| format!("uniform vec3 v{index};\n")).collect();
    for (text, start) in [
        (&*many, "a.glsl:9: a shader's parameters must fit"),
        ("uniform sampler2D a;\nuniform sampler2D b;\nuniform sampler2D c;", "a.glsl:3: a shader can have 2"),
        ("uniform float a;\nuniform float a;", "a.glsl:2: two parameters"),
        ("uniform float a : range(0, 1) = 2;", "a.glsl:1: a: expected a number from 0 to 1, found 2"),
        ("uniform vec3 a = vec3(1, 2);", "a.glsl:1: the default must be a vec3"),
        ("uniform mat4 a;", "a.glsl:1: a parameter is a float"),
        ("uniform Block { float a; };", "a.glsl:1: write a parameter"),
        ("/*\n*/ layout(binding = 3) uniform sampler2D a;", "a.glsl:2: `layout` cannot be used"),
        ("#version 450", "a.glsl:1: a surface shader cannot have #version"),
        ("#define JOIN(a, b) a ## b", "a.glsl:1: a # can only start"),
        ("void f() { gl_FragDepth = 1.0; }", "a.glsl:1: `gl_FragDepth` cannot be used"),
        ("float a = ashlar_materials[9].ior;", "a.glsl:1: `ashlar_materials` cannot be used"),
        ("\n/* open\nfloat a;\n", "a.glsl:2: this comment is never closed"),
        ("\n#include \"../up.glsl\"", "a.glsl:2: cannot include ../up.glsl: the path leaves the project"),
        ("#include \"lost.glsl\"", "a.glsl:1: cannot include lost.glsl: no such file"),
    ] {
        assert!(fault(text).starts_with(start), "{}", fault(text));
    }
}

#[test]
fn each_file_is_included_once_and_errors_are_traced_back_to_it() {
    let main = "#include \"noise.glsl\"\n#include \"fx/noise.glsl\"\nvoid surface(inout Surface s) {}";
    let source = source(&[("fx/a.glsl", main), ("fx/noise.glsl", "#include \"a.glsl\"\nfloat noise;")]).unwrap();
    assert_eq!(source.text, "float noise;\nvoid surface(inout Surface s) {}\n");
    let [stage, ..] = link::link(&source);
    let last = stage.text.lines().count();
    let log = format!("x.frag:{}: error: one\nx.frag:{last}: error: two\n2 errors generated.", last - 1);
    let error = stage.explain(&source, compiler::Failure::Refused(log));
    assert_eq!(error.to_string(), "fx/noise.glsl:2: one\nfx/a.glsl:3: two");
}

#[test]
fn the_engine_shows_only_its_public_names() {
    let source = source(&[("a.glsl", "const float PI = 3.0;\nvoid surface(inout Surface s) {}")]).unwrap();
    for stage in link::link(&source) {
        let declared = tokens::declared(&stage.text[..stage.text.len() - source.text.len()]);
        let public: Vec<_> = declared.iter().filter(|name| !name.starts_with(link::HIDDEN)).collect();
        let expected = ["EYE_POSITION", "MESH_NORMAL", "Surface", "TIME", "TO_EYE", "UV2", "from_tangent_space"];
        assert_eq!(public, [&expected[..], &["main", "surface"]].concat());
        assert!(["ashlar_materials", "ashlar_view", "ashlar_PI"].iter().all(|name| declared.contains(*name)));
        for member in [
            "position",
            "normal",
            "uv",
            "color",
            "alpha",
            "roughness",
            "metallic",
            "reflectance",
            "occlusion",
            "emissive",
        ] {
            assert!(!declared.contains(&format!("ashlar_{member}")), "{member}");
        }
    }
}
