//! How much memory this process may use, and how much it does.
//!
//! There are two kinds of limit. The machine and its control groups count the pages in use, and kill a process that
//! takes too many. `ulimit -v` and `-d` count what is mapped, touched or not, and make an allocation fail.

use std::sync::OnceLock;

/// Taken for the machine's memory where that cannot be found.
const ASSUMED_MEMORY: u64 = 4 << 30;
/// The rest of a limit on mappings is for what is allocated before the next reading.
const MOST_MAPPED: f64 = 0.8;

/// One reading of the memory in use. What cannot be measured is zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    resident: u64,
    /// What is mapped, as a share of its limit.
    mapped: f64,
}

impl Usage {
    pub fn now() -> Usage {
        system::usage()
    }

    /// Whether this is too much. What was in use `at_start` is not the computation's fault.
    pub fn exceeds(self, limit: u64, at_start: Usage) -> bool {
        // What an earlier computation freed often stays mapped, so this one may have half of what is left.
        let most_mapped = MOST_MAPPED.max(at_start.mapped.midpoint(1.0));
        self.resident > limit.max(at_start.resident) || self.mapped > most_mapped
    }
}

/// Whether so many more bytes can be mapped, with as many again to spare.
pub fn can_map(bytes: usize) -> bool {
    mapping_limit()
        .is_none_or(|limit| Usage::now().mapped + 2.0 * bytes as f64 / limit as f64 <= 1.0)
}

/// The lower of `ulimit -v` and `ulimit -d`.
pub fn mapping_limit() -> Option<u64> {
    static LIMIT: OnceLock<Option<u64>> = OnceLock::new();
    *LIMIT.get_or_init(system::mapping_limit)
}

/// The limit for computations: the one `wanted`, or most of the machine, but within most of any set from outside.
pub fn limit(wanted: Option<u64>) -> u64 {
    let most_of = |total: u64| total / 5 * 4;
    let own = wanted.unwrap_or_else(|| most_of(system::total().unwrap_or(ASSUMED_MEMORY)));
    let outside = [mapping_limit(), system::group_limit()];
    outside
        .into_iter()
        .flatten()
        .map(most_of)
        .fold(own, u64::min)
}

#[cfg(target_os = "linux")]
mod system {
    use super::Usage;
    use nix::sys::resource::{RLIM_INFINITY, Resource, UsageWho, getrlimit, getrusage};
    use nix::sys::sysinfo::sysinfo;
    use std::fs::read_to_string;
    use std::path::Path;

    /// Each limit on mappings, with the line of `/proc/self/status` that it applies to.
    const MAPPINGS: [(Resource, &str); 2] = [
        (Resource::RLIMIT_AS, "VmSize:"),
        (Resource::RLIMIT_DATA, "VmData:"),
    ];

    fn soft_limit(resource: Resource) -> Option<u64> {
        let (soft, _) = getrlimit(resource).ok()?;
        (soft != RLIM_INFINITY).then_some(soft as _)
    }

    pub fn mapping_limit() -> Option<u64> {
        let limits = MAPPINGS.map(|(resource, _)| soft_limit(resource));
        limits.into_iter().flatten().min()
    }

    pub fn total() -> Option<u64> {
        sysinfo().ok().map(|machine| machine.ram_total())
    }

    pub fn group_limit() -> Option<u64> {
        let membership = read_to_string("/proc/self/cgroup").unwrap_or("0:memory:/\n0::/".into());
        lowest_group_limit(&membership, Path::new("/sys/fs/cgroup"))
    }

    /// The lowest limit of the groups that `membership` lists and of all above them, in either version of cgroups.
    fn lowest_group_limit(membership: &str, root: &Path) -> Option<u64> {
        let of_line = |line: &str| {
            let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
            let (hierarchy, file) = match controllers {
                "" => (root.into(), "memory.max"),
                _ if controllers.contains("memory") => {
                    (root.join(controllers), "memory.limit_in_bytes")
                }
                _ => return None,
            };
            let limit = |group: &Path| {
                let text = read_to_string(hierarchy.join(group).join(file)).ok()?;
                text.trim().parse::<u64>().ok()
            };
            let group = Path::new(group.trim_start_matches('/'));
            group.ancestors().filter_map(limit).min()
        };
        membership.lines().filter_map(of_line).min()
    }

    pub fn usage() -> Usage {
        let status = read_to_string("/proc/self/status").unwrap_or_default();
        let bytes = |label: &str| {
            let rest = status.lines().find_map(|line| line.strip_prefix(label))?;
            let kilobytes: u64 = rest.trim().trim_end_matches(" kB").parse().ok()?;
            Some(kilobytes << 10)
        };
        // Without `/proc`, only the peak is known.
        let peak = || Some((getrusage(UsageWho::RUSAGE_SELF).ok()?.max_rss() as u64) << 10);
        let share = |(resource, label)| Some(bytes(label)? as f64 / soft_limit(resource)? as f64);
        Usage {
            resident: bytes("VmRSS:").or_else(peak).unwrap_or(0),
            mapped: MAPPINGS.into_iter().filter_map(share).fold(0.0, f64::max),
        }
    }

    #[test]
    fn the_lowest_of_nested_groups_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("memory.max", "9000\n"),
            ("jobs/memory.max", "5000\n"),
            ("jobs/mine/memory.max", "max\n"),
            ("jobs/other/memory.max", "10\n"),
            ("memory/old/memory.limit_in_bytes", "700\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let limit = |membership| lowest_group_limit(membership, root.path());
        assert_eq!(limit("0::/jobs/mine\n"), Some(5000));
        assert_eq!(limit("0::/outside/this/container\n"), Some(9000));
        assert_eq!(limit("3:cpu:/jobs/other\n2:memory:/old/inner\n"), Some(700));
        assert_eq!(limit("3:cpu:/jobs\n"), None);
    }
}

#[cfg(target_arch = "wasm32")]
mod system {
    use super::Usage;

    const PAGE: u64 = 1 << 16;

    pub fn mapping_limit() -> Option<u64> {
        None
    }

    /// No one allocation can be larger.
    pub fn total() -> Option<u64> {
        Some(2 << 30)
    }

    pub fn group_limit() -> Option<u64> {
        None
    }

    pub fn usage() -> Usage {
        Usage {
            resident: std::arch::wasm32::memory_size(0) as u64 * PAGE,
            mapped: 0.0,
        }
    }
}

#[cfg(not(any(target_os = "linux", target_arch = "wasm32")))]
mod system {
    use super::Usage;
    use sysinfo::{Process, ProcessRefreshKind, ProcessesToUpdate, System};

    pub fn mapping_limit() -> Option<u64> {
        None
    }

    pub fn total() -> Option<u64> {
        let mut system = System::new();
        system.refresh_memory();
        Some(system.total_memory()).filter(|&total| total > 0)
    }

    pub fn group_limit() -> Option<u64> {
        None
    }

    pub fn usage() -> Usage {
        let resident = sysinfo::get_current_pid().ok().and_then(|own| {
            let mut system = System::new();
            let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
            system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, memory);
            system.process(own).map(Process::memory)
        });
        Usage {
            resident: resident.unwrap_or(0),
            mapped: 0.0,
        }
    }
}
