//! How much memory the system will grant this process. Only Linux tells.

use std::fs;
use std::path::Path;

/// The least of the caps on its address space and its data, on each control group that it lies in, and on the machine.
pub fn granted_bytes() -> Option<u64> {
    granted_under(Path::new("/"))
}

fn granted_under(root: &Path) -> Option<u64> {
    let number_after = |file: &Path, label: &str| {
        let text = fs::read_to_string(root.join(file)).ok()?;
        text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse::<u64>().ok()
    };
    let mut caps = vec![
        number_after(Path::new("proc/self/limits"), "Max address space"),
        number_after(Path::new("proc/self/limits"), "Max data size"),
        number_after(Path::new("proc/meminfo"), "MemTotal:").map(|kibibytes| kibibytes.saturating_mul(1024)),
    ];
    for line in fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default().lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        // Version 2 has one tree, which names no controller. Version 1 has one for memory.
        let (tree, file) = if controllers.is_empty() {
            ("sys/fs/cgroup", "memory.max")
        } else if controllers.split(',').any(|controller| controller == "memory") {
            ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
        } else {
            continue;
        };
        // The cap of an outer group holds too. In a container, the tree may begin at its own group.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            caps.push(number_after(&Path::new(tree).join(group).join(file), ""));
        }
    }
    caps.into_iter().flatten().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn granted_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in [("proc/meminfo", "MemTotal:  1000 kB\n")].iter().chain(files) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        granted_under(root.path())
    }

    #[test]
    fn the_least_cap_of_every_kind_counts() {
        assert_eq!(granted_with(&[]), Some(1_024_000));
        let limits = "Max data size  500  unlimited  bytes\nMax address space  unlimited  unlimited  bytes\n";
        assert_eq!(granted_with(&[("proc/self/limits", limits)]), Some(500));
        let nested = [
            ("proc/self/cgroup", "0::/outer/inner\n"),
            ("sys/fs/cgroup/outer/memory.max", "600\n"),
            ("sys/fs/cgroup/outer/inner/memory.max", "max\n"),
        ];
        assert_eq!(granted_with(&nested), Some(600));
        let first_version = [
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/1a2b\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"),
        ];
        assert_eq!(granted_with(&first_version), Some(700));
    }
}
