//! Running the binary.

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Under an emulator, it is a script that starts that on the binary.
pub const BINARY: &str = match option_env!("NUMTOWER_EMULATED_BINARY") {
    Some(script) => script,
    None => env!("CARGO_BIN_EXE_numtower"),
};
const MOST_SECONDS: libc::rlim_t = if option_env!("NUMTOWER_EMULATED_BINARY").is_some() {
    600
} else {
    30
};

#[derive(Debug)]
pub struct Outcome {
    /// Nothing, if a signal ended the process.
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl Outcome {
    #[track_caller]
    pub fn prints(&self, expected: &str) {
        let actual = (self.status, self.output.as_str(), self.errors.as_str());
        assert_eq!(actual, (Some(0), expected, ""));
    }

    #[track_caller]
    pub fn fails(&self, status: i32, fragment: &str) {
        assert!(
            self.status == Some(status) && self.errors.contains(fragment),
            "{self:?}"
        );
    }
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// An empty directory under the build directory, with these files put in it.
pub fn directory_with(name: &str, files: &[(&str, &str)]) -> PathBuf {
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("cli")
        .join(name);
    _ = std::fs::remove_dir_all(&directory);
    std::fs::create_dir_all(&directory).unwrap();
    for (file, text) in files {
        let path = directory.join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    directory
}

/// `program`, confined to 4 GiB of address space, and to enough time that only a hang runs out.
pub fn confined(program: &str) -> Command {
    let mut command = Command::new(program);
    let confine = || {
        for (resource, most) in [(libc::RLIMIT_AS, 4 << 30), (libc::RLIMIT_CPU, MOST_SECONDS)] {
            let limit = libc::rlimit {
                rlim_cur: most,
                rlim_max: most,
            };
            // SAFETY: `limit` outlives the call. It fails only if the limit is lower already.
            unsafe { libc::setrlimit(resource, &limit) };
        }
        Ok(())
    };
    // SAFETY: `confine` makes only system calls, which is allowed after a fork.
    unsafe { command.pre_exec(confine) };
    command.current_dir(repository());
    command
}

pub fn run(command: &mut Command, input: &[u8]) -> Outcome {
    let pipes = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = pipes.spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let finished = std::thread::scope(|scope| {
        // The program need not read all of it.
        scope.spawn(move || _ = pipe.write_all(input));
        child.wait_with_output().unwrap()
    });
    Outcome {
        status: finished.status.code(),
        output: String::from_utf8_lossy(&finished.stdout).into_owned(),
        errors: String::from_utf8_lossy(&finished.stderr).into_owned(),
    }
}

pub fn numtower(arguments: &[&str]) -> Outcome {
    numtower_reading(arguments, "")
}

pub fn numtower_reading(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    run(confined(BINARY).args(arguments), input.as_ref())
}

/// Runs a shell command in which `numtower` is the binary under test.
pub fn shell(script: &str) -> Outcome {
    let directory = Path::new(BINARY).parent().unwrap().display();
    let path = format!("{directory}:{}", std::env::var("PATH").unwrap());
    run(confined("sh").args(["-c", script]).env("PATH", path), b"")
}
