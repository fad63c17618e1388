//! From the bytes of a `.gltf` or `.glb` file to its document, and whether the engine can take that.

use serde_json::Value;

use super::schema::Document;
use crate::asset::{Checked, Import, decode_text};

const SUPPORTED: [&str; 18] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_texture_basisu",
    "KHR_texture_transform",
    "MSFT_texture_dds",
];

/// Known to change only the shading, so a file that requires one is still better shown than refused.
const COSMETIC: [&str; 6] = [
    "KHR_materials_anisotropy",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_dispersion",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
];

/// The document, and the binary chunk if there is one.
pub(super) fn open(bytes: &[u8]) -> Checked<(Document, Option<&[u8]>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let document = serde_json::from_slice(json).or_else(|_| parse_leniently(json))?;
    check_version(&document.asset.version)?;
    Ok((document, binary))
}

fn chunks(bytes: &[u8]) -> Checked<(&[u8], Option<&[u8]>)> {
    let cut = || format!("the file is cut short at {} bytes", bytes.len());
    let word = |at: usize| bytes.get(at..).and_then(<[u8]>::first_chunk).map(|&word| u32::from_le_bytes(word) as usize);
    check_version(&format!("{}.0", word(4).ok_or_else(cut)?))?;
    let end = word(8).filter(|&length| length <= bytes.len()).ok_or_else(cut)?;
    let (mut json, mut binary, mut at) = (None, None, 12);
    while at + 8 <= end {
        let body = word(at).and_then(|length| bytes[at + 8..].get(..length)).ok_or_else(cut)?;
        match &bytes[at + 4..at + 8] {
            b"JSON" => json = json.or(Some(body)),
            b"BIN\0" => binary = binary.or(Some(body)),
            _ => {}
        }
        at += 8 + body.len();
    }
    Ok((json.ok_or("the file has no JSON chunk")?, binary))
}

/// The slow way, for other encodings, zeros as padding and indices written as `1.0`, and to say what is wrong.
fn parse_leniently(json: &[u8]) -> Checked<Document> {
    let text = decode_text("", json.to_vec()).map_err(|error| format!("this is not glTF: {}", error.cause))?;
    let text = text.trim_end_matches('\0');
    serde_json::from_str(text).or_else(|strict| {
        let mut value: Value = serde_json::from_str(text).map_err(|error| format!("this is not glTF: {error}"))?;
        check_version(value["asset"]["version"].as_str().unwrap_or_default())?;
        make_integers(&mut value);
        serde_json::from_str(&value.to_string()).map_err(|_| strict.to_string())
    })
}

fn make_integers(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(make_integers),
        Value::Object(fields) => fields.values_mut().for_each(make_integers),
        _ => {
            if let Some(number) = value.as_f64().filter(|&number| f64::from(number as u32) == number) {
                *value = (number as u32).into();
            }
        }
    }
}

fn check_version(version: &str) -> Checked<()> {
    match version.split('.').next() {
        Some("2") => Ok(()),
        Some("") => Err("this is not glTF: it has no asset.version".into()),
        _ => Err(format!("this is glTF {version}; export it again as glTF 2.0")),
    }
}

pub(super) fn check_extensions(document: &Document, import: &Import) -> Checked<()> {
    let unsupported = |name: &&String| !SUPPORTED.contains(&name.as_str());
    let required = document.extensions_required.iter().filter(unsupported);
    if let Some(name) = required.clone().find(|name| !COSMETIC.contains(&name.as_str())) {
        return Err(format!("the file requires the extension {name}, which is not supported; export it without that"));
    }
    for name in document.extensions_used.iter().filter(unsupported).chain(required) {
        let outcome = if name.ends_with("SpecularGlossiness") { "approximated" } else { "ignored" };
        import.warn(format!("the extension {name} is not supported, and is {outcome}"));
    }
    Ok(())
}
