//! Names a fatal signal in the log, before it takes its usual course.
#![allow(unsafe_code)]

use std::os::fd::AsRawFd;

const FATAL: [(libc::c_int, &str); 5] = [
    (libc::SIGSEGV, "crash: SIGSEGV, a bad memory access or a stack overflow\n"),
    (libc::SIGBUS, "crash: SIGBUS, a bad memory access\n"),
    (libc::SIGILL, "crash: SIGILL, an illegal instruction\n"),
    (libc::SIGFPE, "crash: SIGFPE, an arithmetic fault\n"),
    (libc::SIGABRT, "crash: SIGABRT, as when memory runs out or a library gives up\n"),
];

pub(super) fn install() {
    for (signal, _) in FATAL {
        // SAFETY: all zeros is a valid `sigaction`, and `report` does only what a signal handler may.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = report as extern "C" fn(libc::c_int) as libc::sighandler_t;
            // After an overflow, only the spare stack that Rust gives each thread has room for a handler.
            action.sa_flags = libc::SA_RESETHAND | libc::SA_ONSTACK;
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}

/// It takes no lock and no memory: `OnceLock::get` never blocks.
extern "C" fn report(signal: libc::c_int) {
    let line = FATAL.iter().find(|(fatal, _)| *fatal == signal).map_or("", |(_, line)| line);
    for file in super::LOG.get().map(|log| log.file.as_raw_fd()).into_iter().chain([libc::STDERR_FILENO]) {
        // SAFETY: `write` is async-signal-safe, the text is static, and the log is never closed.
        unsafe { libc::write(file, line.as_ptr().cast(), line.len()) };
    }
    // SAFETY: `raise` is async-signal-safe. The handler has been reset, so the signal now ends the process.
    unsafe { libc::raise(signal) };
}
