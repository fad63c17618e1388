//! Links the parts of glslang that some systems leave out of shaderc's static library.

use std::path::PathBuf;

/// Users come before what they use, as a static link needs.
const PARTS: [&str; 8] = [
    "glslang",
    "MachineIndependent",
    "OSDependent",
    "OGLCompiler",
    "GenericCodeGen",
    "SPIRV",
    "SPIRV-Tools-opt",
    "SPIRV-Tools",
];

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    let variable = |name| std::env::var(name).unwrap_or_default();
    if variable("CARGO_CFG_TARGET_OS") != "linux" {
        return;
    }
    let multiarch = format!("/usr/lib/{}-linux-gnu", variable("CARGO_CFG_TARGET_ARCH"));
    let mut folders = [multiarch.as_str(), "/usr/lib64", "/usr/lib"].map(PathBuf::from).into_iter();
    let Some(folder) = folders.find(|folder| folder.join("libshaderc_combined.a").exists()) else { return };
    println!("cargo:rustc-link-search=native={}", folder.display());
    for part in PARTS.iter().filter(|part| folder.join(format!("lib{part}.a")).exists()) {
        println!("cargo:rustc-link-lib=static:-bundle={part}");
    }
    println!("cargo:rustc-link-lib=stdc++");
}
