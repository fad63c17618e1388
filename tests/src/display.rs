//! A virtual X display with a mouse and a keyboard, through Xvfb and xdotool.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};

use image::RgbImage;
use tempfile::{NamedTempFile, TempDir};

use crate::wait_for;

/// An X server of a test's own. It has no window manager, so a window of its size covers it exactly.
pub struct Display {
    server: Child,
    name: String,
    folder: TempDir,
}

impl Display {
    /// Starts a server on a free display number.
    pub fn start(width: u32, height: u32) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-nocursor",
            "-screen",
            "0",
            &format!("{width}x{height}x24"),
        ]);
        let mut server =
            server.arg("-fbdir").arg(folder.path()).stdout(Stdio::piped()).spawn().expect("Xvfb is installed");
        let mut number = String::new();
        BufReader::new(server.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        Self { server, name: format!(":{}", number.trim()), folder }
    }

    /// The home folder of the programs that run on it, which starts empty.
    pub fn home(&self) -> PathBuf {
        let home = self.folder.path().join("home");
        fs::create_dir_all(&home).unwrap();
        home.canonicalize().unwrap()
    }

    /// Starts a program.
    pub fn spawn(&self, command: &mut Command) -> Running {
        let log = NamedTempFile::new_in(self.folder.path()).unwrap();
        let output = || File::options().append(true).open(log.path()).unwrap();
        for variable in ["WAYLAND_DISPLAY", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME"] {
            command.env_remove(variable);
        }
        command.env("DISPLAY", &self.name).env("HOME", self.home()).env("WINIT_X11_SCALE_FACTOR", "1");
        Running { child: command.stdout(output()).stderr(output()).spawn().unwrap(), log }
    }

    /// Starts a program, and gives the keyboard to its window once one has a title that matches the pattern `title`.
    pub fn run(&self, command: &mut Command, title: &str) -> Running {
        let mut running = self.spawn(command);
        let window = wait_for(title, || {
            assert!(running.child.try_wait().unwrap().is_none(), "the program ended");
            self.window(title)
        });
        self.xdotool(&["windowfocus", "--sync", &window]);
        running
    }

    /// The id of a window whose title matches the regular expression `title`.
    pub fn window(&self, title: &str) -> Option<String> {
        self.xdotool(&["search", "--onlyvisible", "--name", title]).lines().next().map(str::to_owned)
    }

    /// Runs xdotool, and returns what it prints.
    pub fn xdotool(&self, arguments: &[&str]) -> String {
        let output =
            Command::new("xdotool").args(arguments).env("DISPLAY", &self.name).output().expect("xdotool is installed");
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    /// The class and the icon of a window, as xprop prints them.
    pub fn properties(&self, window: &str) -> String {
        let mut xprop = Command::new("xprop");
        xprop.args(["-id", window, "-f", "_NET_WM_ICON", "32x", " = $0+", "WM_CLASS", "_NET_WM_ICON"]);
        String::from_utf8_lossy(&xprop.env("DISPLAY", &self.name).output().expect("xprop is installed").stdout).into()
    }

    /// What is on the screen now.
    pub fn screenshot(&self) -> RgbImage {
        // The server keeps its screen in this file as an X window dump: a header, a palette, and BGRX rows.
        let dump = fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(dump[index * 4..][..4].try_into().unwrap());
        let (start, stride) = (field(0) + 12 * field(19), field(12));
        RgbImage::from_fn(field(4), field(5), |x, y| {
            let pixel = &dump[(start + y * stride + x * 4) as usize..];
            [pixel[2], pixel[1], pixel[0]].into()
        })
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let file = std::env::temp_dir().join(format!("ashlar-failed-test-{}.png", self.server.id()));
            _ = self.screenshot().save(&file).map(|()| eprintln!("the screen is in {}", file.display()));
        }
        // Asked to end rather than killed, so that it removes its socket.
        if !Command::new("kill").arg(self.server.id().to_string()).status().is_ok_and(|status| status.success()) {
            _ = self.server.kill();
        }
        _ = self.server.wait();
    }
}

/// A program on a [`Display`]. Dropping this kills it.
pub struct Running {
    child: Child,
    log: NamedTempFile,
}

impl Running {
    /// All that it has written to stdout and stderr so far.
    pub fn output(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.log.path()).unwrap()).into_owned()
    }

    /// Waits until it has written `text`.
    #[track_caller]
    pub fn wait_for_output(&mut self, text: &str) {
        wait_for(text, || {
            let has_ended = self.child.try_wait().unwrap().is_some();
            let found = self.output().contains(text);
            assert!(found || !has_ended, "the program ended without writing {text}");
            found.then_some(())
        });
    }

    /// Waits until it ends by itself.
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        wait_for("the program to end", || self.child.try_wait().unwrap())
    }

    /// The memory that it holds now.
    pub fn resident_bytes(&self) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        1024 * status.split("VmRSS:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<u64>().unwrap()
    }

    /// The processor time that it has used, in the kernel's ticks.
    pub fn cpu_ticks(&self) -> u64 {
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.child.id())).unwrap();
        stat.rsplit(')')
            .next()
            .unwrap()
            .split_whitespace()
            .skip(11)
            .take(2)
            .map(|ticks| ticks.parse::<u64>().unwrap())
            .sum()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("the program wrote:\n{}", self.output());
        }
    }
}
