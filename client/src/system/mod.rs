//! All that depends on the operating system.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod portable;
#[cfg(unix)]
pub(crate) mod service;
#[cfg(windows)]
pub(crate) mod windows;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

#[cfg(target_os = "linux")]
pub(crate) use linux::Sensors;
#[cfg(not(target_os = "linux"))]
pub(crate) use portable::{Sensors, with_platform_verifier};
#[cfg(windows)]
pub(crate) use windows::{StopSignals, awake_time, open_in_browser, service};

fn folder_from(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute())
}

/// Where the client keeps its files unless it is told otherwise.
pub(crate) fn default_folder() -> Option<PathBuf> {
    let data = if cfg!(windows) {
        folder_from("LOCALAPPDATA")
    } else if cfg!(target_os = "macos") {
        env::home_dir().map(|home| home.join("Library/Application Support"))
    } else {
        folder_from("XDG_DATA_HOME").or_else(|| Some(env::home_dir()?.join(".local/share")))
    };
    Some(data?.join("ramanujan-client"))
}

/// The folder holds the host's key, and perhaps a proxy's password.
pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

/// Writes a file that only its owner can read. On Windows, the profile's folders see to that.
pub(crate) fn write_private(path: &Path, text: &str) -> io::Result<()> {
    let mut options = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    drop(fs::remove_file(path));
    io::Write::write_all(&mut options.write(true).create_new(true).open(path)?, text.as_bytes())
}

/// The cores that this process may use.
pub(crate) fn cores() -> NonZeroUsize {
    std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

/// A clock that stands still while the machine sleeps.
#[cfg(unix)]
pub(crate) fn awake_time() -> std::time::Duration {
    use std::sync::LazyLock;
    use std::time::Instant;
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// Minutes since midnight, in local time.
pub(crate) fn minute_of_day() -> u32 {
    let now = jiff::Zoned::now();
    u32::from(now.hour().unsigned_abs()) * 60 + u32::from(now.minute().unsigned_abs())
}

/// Gives way to every other program. On Linux this holds only for threads that start later.
#[allow(unsafe_code, reason = "the standard library cannot set a priority")]
pub(crate) fn lower_priority() -> io::Result<()> {
    // Linux may share the processor out between sessions first. A shell's session is left alone.
    // SAFETY: the call takes no pointers.
    #[cfg(target_os = "linux")]
    if u32::try_from(unsafe { libc::getsid(0) }) == Ok(std::process::id()) {
        drop(fs::write("/proc/self/autogroup", "19"));
    }
    // SAFETY: the call takes no pointers.
    #[cfg(unix)]
    let done = unsafe { libc::setpriority(libc::PRIO_PROCESS, 0, 19) == 0 };
    // SAFETY: the handle of the current process is always valid.
    #[cfg(windows)]
    let done = unsafe {
        use windows_sys::Win32::System::Threading as win;
        win::SetPriorityClass(win::GetCurrentProcess(), win::IDLE_PRIORITY_CLASS) != 0
    };
    if done { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Has large blocks go back to the system when freed. By default glibc keeps them, for each thread.
#[allow(unsafe_code, reason = "the allocator has no safe interface")]
pub(crate) fn limit_spare_memory() {
    // SAFETY: the call takes no pointers.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 256 << 10);
        // A worker frees and takes its buffers a thousand times a second.
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 20);
    }
}

/// Keeps a static program from loading the system's name services, which are built for another
/// C library and may crash it. It must be called before any thread starts.
#[allow(unsafe_code, reason = "only glibc's own call does this")]
pub(crate) fn use_built_in_name_services() {
    #[cfg(all(target_os = "linux", target_env = "gnu", target_feature = "crt-static"))]
    for (database, services) in [(c"hosts", c"files dns"), (c"passwd", c"files")] {
        unsafe extern "C" {
            fn __nss_configure_lookup(
                database: *const libc::c_char,
                services: *const libc::c_char,
            ) -> libc::c_int;
        }
        // SAFETY: both texts end in NUL, and no other thread is looking a name up.
        unsafe { __nss_configure_lookup(database.as_ptr(), services.as_ptr()) };
    }
}

/// Shows an address that has a secret in it. Other users can read a command's arguments, so the
/// browser is given a private file that leads there.
#[cfg(unix)]
pub(crate) fn open_in_browser(url: &str, file: &Path) -> io::Result<()> {
    use std::process::{Command, Stdio};
    let page = format!("<!doctype html><meta http-equiv=refresh content='0;url={url}'>");
    write_private(file, &page)?;
    let mut opener = Command::new(if cfg!(target_os = "macos") { "open" } else { "xdg-open" });
    opener.arg(file).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // Ctrl-C is for the client, and not for a browser that this starts.
    let mut child = std::os::unix::process::CommandExt::process_group(&mut opener, 0).spawn()?;
    std::thread::spawn(move || child.wait());
    Ok(())
}

/// The system's and the user's requests to stop.
#[cfg(unix)]
pub(crate) struct StopSignals(
    [tokio::signal::unix::Signal; 2],
    Option<tokio::signal::unix::Signal>,
);

#[cfg(unix)]
impl StopSignals {
    /// A closed terminal is one of them, except under `nohup`.
    #[allow(unsafe_code, reason = "the standard library cannot tell whether a signal is ignored")]
    pub(crate) fn listen() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        // SAFETY: ignoring a signal installs no handler.
        let nohup = unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) } == libc::SIG_IGN;
        let hangup = (!nohup).then(|| signal(SignalKind::hangup())).transpose()?;
        Ok(Self([signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?], hangup))
    }

    pub(crate) async fn next(&mut self) {
        let Self([interrupt, terminate], hangup) = self;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
            Some(()) = async { hangup.as_mut()?.recv().await } => {}
        }
    }
}
