//! Kills and failing disks. Each test runs itself again as the editor that suffers them; strace injects the faults.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, Stdio, exit};
use std::time::Duration;

use super::work::{Step, Work, make_project, open, reopen};

const SEED: &str = "ASHLAR_TEST_SEED";
const CALLS: &str = "trace=ftruncate,write,fsync,fdatasync,/^rename,/^unlink,/^mkdir";
const GAVE_UP: i32 = 3;
const KILLED: i32 = 9;

/// In the second process, does the steps and ends without tidying up. A step that fails is tried once more.
fn be_the_editor() {
    let Ok(seed) = std::env::var(SEED) else { return };
    // strace counts each thread's calls, so this takes the count beyond that of the test harness's own thread.
    (0..8).for_each(|_| File::create("padding").unwrap().write_all(b" ").unwrap());
    let (mut workspace, progress) = (open("project".as_ref()).unwrap(), File::create("progress").unwrap());
    for (number, step) in Step::list(seed.parse().unwrap()).into_iter().enumerate() {
        progress.set_len(1 + number as u64).unwrap();
        let before = Work::of(&workspace);
        if let Err(error) = step.take(number, &mut workspace) {
            assert!(format!("{error:#}").to_lowercase().contains("space"), "{error:#}");
            if step.take(number, &mut workspace).is_err() {
                assert!(matches!(step, Step::Type) || Work::of(&workspace).open == before.open);
                exit(GAVE_UP);
            }
        }
    }
    workspace.rescue().unwrap_or_else(|_| exit(GAVE_UP));
    exit(0);
}

/// A fresh project, and a home for the editor that works on it.
struct Trial(tempfile::TempDir);

impl Trial {
    fn new() -> Self {
        let trial = Self(tempfile::tempdir().unwrap());
        make_project(&trial.path("project"));
        trial
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The test called `test`, run by `wrapper`.
    fn command(&self, wrapper: &[&str], test: &str, seed: u64) -> Command {
        let mut command = Command::new(wrapper[0]);
        command.args(&wrapper[1..]).arg(std::env::current_exe().unwrap());
        command.args(["--exact", &format!("tests::faults::{test}"), "--nocapture"]).current_dir(&self.0);
        command.env(SEED, seed.to_string()).env("XDG_DATA_HOME", self.path("data"));
        command.env("XDG_CACHE_HOME", self.path("cache")).stdout(Stdio::null());
        command
    }

    fn traced(&self, test: &str, option: &str) -> std::process::ExitStatus {
        let mut wrapper = vec!["strace", "-f", "-qq", "-o", "calls", "-e", CALLS, "-e", option];
        // That is several times quicker, but cannot inject a signal.
        wrapper.extend((!option.contains("KILL")).then_some("--seccomp-bpf"));
        self.command(&wrapper, test, 0).status().expect("strace is installed")
    }

    /// The number of the step that was begun last.
    fn step(&self) -> Option<usize> {
        (fs::metadata(self.path("progress")).ok()?.len() as usize).checked_sub(1)
    }

    /// Every step that had ended is there, and the one that was under way is there whole or not at all.
    #[track_caller]
    fn assert_nothing_is_lost(&self, undisturbed: &[Work], when: &str) {
        let (found, step) = (Work::of(&reopen(&self.path("project"))), self.step().unwrap());
        let either = &undisturbed[step..=step + 1];
        assert!(either.contains(&found), "{when}, in step {step}: {found:#?}\nis neither of {either:#?}");
    }
}

/// Each call by which the steps change a file, as its name and its number among those of that name.
fn calls(test: &str) -> Vec<(String, usize)> {
    let trial = Trial::new();
    assert!(trial.traced(test, "signal=none").success());
    let log = fs::read_to_string(trial.path("calls")).unwrap();
    let calls: Vec<_> = log.lines().filter_map(|line| line.split_once('(')?.0.split_once(' ')).collect();
    let first = calls.iter().position(|(_, name)| name.trim() == "ftruncate").unwrap();
    let (mut counts, mut found) = (HashMap::<_, usize>::new(), Vec::new());
    for (index, (_, name)) in calls.iter().enumerate().filter(|(_, (thread, _))| *thread == calls[first].0) {
        let count = counts.entry(name.trim()).or_default();
        *count += 1;
        found.extend((index > first && name.trim() != "ftruncate").then(|| (name.trim().to_owned(), *count)));
    }
    assert!(found.iter().filter(|(name, _)| name.starts_with("rename")).count() > 10, "{log}");
    found
}

#[test]
fn a_kill_at_each_step_of_save_rename_and_merge_loses_nothing() {
    const TEST: &str = "a_kill_at_each_step_of_save_rename_and_merge_loses_nothing";
    be_the_editor();
    let undisturbed = Work::undisturbed(0);
    // A sync changes nothing that another process can see.
    for (name, number) in calls(TEST).into_iter().filter(|(name, _)| !name.contains("sync")) {
        let (trial, fault) = (Trial::new(), format!("inject={name}:signal=KILL:when={number}"));
        assert_eq!(trial.traced(TEST, &fault).signal(), Some(KILLED), "{fault}");
        trial.assert_nothing_is_lost(&undisturbed, &fault);
    }
}

#[test]
fn a_full_disk_at_each_step_is_reported_and_damages_nothing() {
    const TEST: &str = "a_full_disk_at_each_step_is_reported_and_damages_nothing";
    be_the_editor();
    let undisturbed = Work::undisturbed(0);
    for (name, number) in calls(TEST) {
        let (trial, fault) = (Trial::new(), format!("inject={name}:error=ENOSPC:when={number}"));
        assert!(trial.traced(TEST, &fault).success(), "{fault}");
        let mut recovered = reopen(&trial.path("project"));
        // The editor turns to the user's data folder when it cannot start a journal in the project.
        if let Some(journal) = journal_under(trial.path("data")) {
            recovered.recover(&journal).unwrap();
        }
        assert_eq!(Some(&Work::of(&recovered)), undisturbed.last(), "with room again after {fault}");
        if name == "write" {
            let trial = Trial::new();
            assert_eq!(trial.traced(TEST, &format!("{fault}+")).code(), Some(GAVE_UP), "{fault}+");
            let (found, step) = (Work::of(&open(&trial.path("project")).unwrap()), trial.step().unwrap());
            assert!(undisturbed[step..=step + 1].iter().any(|it| it.files == found.files), "{fault}+: {found:#?}");
        }
    }
}

fn journal_under(path: PathBuf) -> Option<PathBuf> {
    if path.is_file() { Some(path) } else { path.read_dir().ok()?.find_map(|it| journal_under(it.ok()?.path())) }
}

#[test]
fn two_hundred_kills_at_random_moments_lose_nothing() {
    be_the_editor();
    let mut random = fastrand::Rng::with_seed(1);
    for seed in 1..=20 {
        let (undisturbed, mut kills) = (Work::undisturbed(seed), 0);
        while kills < 10 {
            let (trial, wanted) = (Trial::new(), random.usize(..undisturbed.len() - 1));
            let mut editor =
                trial.command(&["env"], "two_hundred_kills_at_random_moments_lose_nothing", seed).spawn().unwrap();
            while trial.step() < Some(wanted) && editor.try_wait().unwrap().is_none() {
                std::thread::sleep(Duration::from_micros(300));
            }
            std::thread::sleep(Duration::from_micros(random.u64(..3000)));
            editor.kill().unwrap();
            let status = editor.wait().unwrap();
            assert!(status.success() || status.signal() == Some(KILLED), "{status}");
            kills += usize::from(!status.success());
            trial.assert_nothing_is_lost(&undisturbed, &format!("with the steps {:?}", Step::list(seed)));
        }
    }
}

#[test]
fn a_read_only_project_can_be_edited_and_the_work_outlasts_a_crash() {
    if std::env::var_os(SEED).is_some() {
        let mut workspace = open("project".as_ref()).unwrap();
        Step::Put(2).take(0, &mut workspace).unwrap();
        Step::Type.take(1, &mut workspace).unwrap();
        let before = Work::of(&workspace);
        for step in [Step::Save, Step::SaveTexts, Step::Move(0), Step::Move(2)] {
            let error = format!("{:#}", step.take(2, &mut workspace).unwrap_err()).to_lowercase();
            assert!(error.contains("read-only") || error.contains("permission"), "{error}");
        }
        assert!(workspace.document.is_unsaved() && Work::of(&workspace) == before);
        drop(workspace);
        assert_eq!(Work::of(&reopen("project".as_ref())), before);
        exit(GAVE_UP);
    }
    let trial = Trial::new();
    let allow = |mode| Command::new("chmod").args(["-R", mode]).arg(trial.path("project")).status().unwrap();
    // Root may write anywhere, unless it gives that up.
    let is_root = fs::metadata(trial.path("project")).unwrap().uid() == 0;
    let wrapper: &[_] =
        if is_root { &["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] } else { &["env"] };
    allow("a-w");
    let status = trial.command(wrapper, "a_read_only_project_can_be_edited_and_the_work_outlasts_a_crash", 0).status();
    allow("u+w");
    assert_eq!(status.unwrap().code(), Some(GAVE_UP));
}
