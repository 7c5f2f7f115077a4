//! The memory that Linux's control groups leave to this process, as Slurm, systemd and containers set them.

use std::fs::read_to_string;
use std::path::Path;

/// The names in one version of control groups.
struct Version {
    /// Where it is mounted, below the root of the file system.
    mount: &'static str,
    limits: &'static [&'static str],
    /// The line of `memory.stat` with the bytes that cannot be reclaimed.
    in_use: &'static str,
}

const VERSION_1: Version =
    Version { mount: "sys/fs/cgroup/memory", limits: &["memory.limit_in_bytes"], in_use: "total_rss " };
const VERSION_2: Version =
    Version { mount: "sys/fs/cgroup", limits: &["memory.max", "memory.high"], in_use: "anon " };

/// The least that the process's own group and those above it have left, in bytes. It is infinite where
/// there is no limit, or no such files below `root`.
pub(super) fn memory_left(root: &Path) -> f64 {
    let mut least = f64::INFINITY;
    for line in read_to_string(root.join("proc/self/cgroup")).unwrap_or_default().lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let version = if controllers.is_empty() {
            VERSION_2
        } else if controllers.split(',').any(|controller| controller == "memory") {
            VERSION_1
        } else {
            continue;
        };
        // In a container the group's own folder is mounted as the top one, and the others are missing.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            least = least.min(left_in(&root.join(version.mount).join(group), &version));
        }
    }
    least
}

fn left_in(folder: &Path, version: &Version) -> f64 {
    let mut limit = f64::INFINITY;
    for name in version.limits {
        // With no limit, the file says "max".
        if let Ok(text) = read_to_string(folder.join(name))
            && let Ok(bytes) = text.trim().parse()
        {
            limit = limit.min(bytes);
        }
    }
    let statistics = read_to_string(folder.join("memory.stat")).unwrap_or_default();
    let in_use = statistics.lines().find_map(|line| line.strip_prefix(version.in_use)?.parse().ok());
    (limit - in_use.unwrap_or(0.0)).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn left_with(files: &[(&str, &str)]) -> f64 {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        memory_left(root.path())
    }

    #[test]
    fn the_limit_of_a_job_above_the_own_group_counts() {
        let left = left_with(&[
            ("proc/self/cgroup", "0::/slurm/job_7/task_0\n"),
            ("sys/fs/cgroup/slurm/job_7/task_0/memory.max", "max\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "5000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.stat", "anon 1000\nanon_thp 7\nfile 3000\n"),
            ("sys/fs/cgroup/slurm/job_8/memory.max", "10\n"),
        ]);
        assert_eq!(left, 4000.0);
    }

    #[test]
    fn version_1_is_read_too() {
        let left = left_with(&[
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/job\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "3000\n"),
            ("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "10\n"),
        ]);
        assert_eq!(left, 3000.0);
        assert_eq!(left_with(&[]), f64::INFINITY);
    }
}
