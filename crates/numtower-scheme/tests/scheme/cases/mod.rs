//! Runs every case of `tests/cases/*.txt` in each [`Mode`]. `tests/cases/README.md` has the format.

mod file;
mod run;
mod verdict;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use file::{Case, Group};
use run::{Mode, Runner};

/// Cases that one engine runs before another takes over: enough to spread the cost of loading the
/// prelude, few enough to keep every core busy to the end.
const BATCH: usize = 64;

fn groups() -> Vec<Group> {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let entries = directory.read_dir().expect("the case directory exists");
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "txt"));
    paths.sort();
    let read = |path: &Path| {
        let text = std::fs::read_to_string(path).expect("a case file is UTF-8");
        file::parse(&path.file_name().unwrap().to_string_lossy(), &text)
    };
    paths.iter().flat_map(|path| read(path)).collect()
}

fn run_all(mode: Mode) {
    let filter = std::env::var("NUMTOWER_CASES").unwrap_or_default();
    let mut groups = groups();
    for group in &mut groups {
        group.cases.retain(|case| case.place.contains(&filter));
    }
    assert!(
        groups.iter().any(|group| !group.cases.is_empty()),
        "no case matches {filter:?}"
    );
    let batches: Vec<(&Group, &[Case])> = groups
        .iter()
        .filter(|group| !(group.settings.heavy && mode == Mode::Stressed))
        .flat_map(|group| group.cases.chunks(BATCH).map(move |cases| (group, cases)))
        .collect();

    let next = AtomicUsize::new(0);
    let work = || {
        let mut failures = Vec::new();
        while let Some((group, cases)) = batches.get(next.fetch_add(1, Ordering::Relaxed)) {
            let mut runner = Runner::new(&group.settings, mode);
            failures.extend(cases.iter().filter_map(|case| runner.check(case).err()));
        }
        failures
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let failures: Vec<String> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        let finished = workers.into_iter().map(|worker| worker.join().unwrap());
        finished.flatten().collect()
    });

    let total: usize = batches.iter().map(|(_, cases)| cases.len()).sum();
    let summary = format!("{} of {total} cases failed", failures.len());
    assert!(failures.is_empty(), "\n{}\n{summary}", failures.join("\n"));
}

#[test]
fn default() {
    run_all(Mode::Default);
}

#[test]
fn unoptimized() {
    run_all(Mode::Unoptimized);
}

#[test]
fn stressed() {
    run_all(Mode::Stressed);
}

#[test]
fn whole_program() {
    run_all(Mode::WholeProgram);
}
