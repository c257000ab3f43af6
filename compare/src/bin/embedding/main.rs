//! Times what a rule engine asks of an embedded language, in numtower and in Lua 5.4 through mlua.
//!
//! Each time is the least of several rounds, which the two take in turn. Memory is that of a process
//! which does nothing else.

mod jobs;

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use jobs::{JOBS, Job, Make};

const ROUNDS: usize = 7;
/// The argument with which it runs one job alone, and says how large the process has become.
const ALONE: &str = "--alone";

type Outcome<T> = Result<T, Box<dyn Error>>;

fn peak_megabytes() -> Outcome<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes: f64 = line
        .ok_or("no VmHWM")?
        .trim_end_matches("kB")
        .trim()
        .parse()?;
    Ok(kibibytes * 1024.0 / 1e6)
}

fn alone(job: &Job, make: Make) -> Outcome<()> {
    make()?(0..job.count)?;
    println!("{:.1}", peak_megabytes()?);
    Ok(())
}

/// Microseconds for each request, and megabytes after them all.
fn measure(index: usize, job: &Job) -> Outcome<Vec<String>> {
    let mut sides = (job.sides.iter())
        .map(|make| make())
        .collect::<Outcome<Vec<_>>>()?;
    let mut least = vec![f64::INFINITY; sides.len()];
    for round in 0..ROUNDS as u64 {
        for (side, least) in sides.iter_mut().zip(&mut least) {
            let start = Instant::now();
            side(round * job.count..(round + 1) * job.count)?;
            *least = least.min(start.elapsed().as_secs_f64() * 1e6 / job.count as f64);
        }
    }
    let cell = |(side, least): (usize, f64)| {
        let arguments = [ALONE.to_owned(), index.to_string(), side.to_string()];
        let output = Command::new(std::env::current_exe()?)
            .args(arguments)
            .output()?;
        let megabytes: f64 = String::from_utf8(output.stdout)?.trim().parse()?;
        Ok(format!("{least:.3} µs, {megabytes:.1} MB"))
    };
    least.into_iter().enumerate().map(cell).collect()
}

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, job, side] = &arguments[..]
        && flag == ALONE
    {
        let job = JOBS.get(job.parse::<usize>()?).ok_or("no such job")?;
        return alone(
            job,
            *job.sides
                .get(side.parse::<usize>()?)
                .ok_or("no such side")?,
        );
    }
    println!("| request | times | numtower | mlua |\n| --- | --- | --- | --- |");
    let is_wanted = |job: &Job| arguments.iter().all(|word| job.name.contains(word));
    for (index, job) in JOBS.iter().enumerate().filter(|(_, job)| is_wanted(job)) {
        let cells = measure(index, job)?.join(" | ");
        println!("| {} | {} | {cells} |", job.name, job.count);
    }
    Ok(())
}
