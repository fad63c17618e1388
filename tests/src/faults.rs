//! A Vulkan driver that fails when it is told to.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

/// Lavapipe behind a layer of C, which this compiles.
pub struct FaultyDriver(TempDir);

impl FaultyDriver {
    /// Needs a C compiler, as building Ashlar does.
    pub fn build() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (library, source) = (folder.path().join("faulty.so"), folder.path().join("faulty.c"));
        fs::write(&source, include_str!("faulty_driver.c")).unwrap();
        let built = Command::new("cc").args(["-shared", "-fPIC", "-o"]).args([&library, &source]).arg("-ldl").status();
        assert!(built.expect("a C compiler is installed").success());
        let driver = serde_json::json!({ "library_path": library, "api_version": "1.3.0" });
        let manifest = serde_json::json!({ "file_format_version": "1.0.0", "ICD": driver });
        fs::write(folder.path().join("driver.json"), manifest.to_string()).unwrap();
        Self(folder)
    }

    /// Makes the driver write `called: ` for each call of `function`, and then its third argument. For a presentation,
    /// it writes the image and the semaphore that is waited for.
    pub fn watch<'a>(&self, command: &'a mut Command, function: &str) -> &'a mut Command {
        self.fail(command, function, 0, 0)
    }

    /// Makes call number `call` of a device's `function` return `code`. The driver then writes `fault injected`.
    pub fn fail<'a>(&self, command: &'a mut Command, function: &str, code: i32, call: u32) -> &'a mut Command {
        command.env("VK_ICD_FILENAMES", self.0.path().join("driver.json"));
        command.env("FAULT", format!("{function} {code} {call}"))
    }
}
