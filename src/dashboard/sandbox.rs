//! Predicts which files and commands will fail in the dashboard service, which has its own user and a sandbox.

use std::ffi::CString;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{Gid, Group, User, getgrouplist};

use super::shell;
use super::sources::mounts::private_folder;
use super::sources::{Sensors, disks, wildcard};
use super::template::Field;
use crate::linux::DisplayName;
use crate::linux::systemd::DASHBOARD;

const USER: &str = "lcdterm-dashboard";
/// Where `systemctl edit` saves changes to the unit.
const OVERRIDES: &str = "/etc/systemd/system";
const JOURNAL_GROUPS: [&str; 2] = ["systemd-journal", "adm"];
/// What the sandbox allows in /dev, apart from the folder shm.
const STANDARD_DEVICES: [&str; 9] = ["null", "zero", "full", "random", "urandom", "fd", "stdin", "stdout", "stderr"];
const USE_VALUES: &str = "Have a cron job write the value to a file in /run/lcdterm/values";
const NO_NETWORK: &str = "cannot use the network";
const NO_DEVICES: &str = "cannot use devices";
const NO_OTHER_USER: &str = "cannot become another user";
/// What programs say when they meet a limit, with the start of the setting that lifts it.
const SYMPTOMS: [(&[&str], &str, &str); 5] = [
    (
        &[
            "address family not supported",
            "name resolution",
            "not resolve",
            "couldn't connect",
            "network is unreachable",
        ],
        "IPAddress",
        NO_NETWORK,
    ),
    (&["read-only file system"], "ReadWrite", "cannot change files outside its own /tmp"),
    (&["no new privileges"], "NoNewPrivileges", NO_OTHER_USER),
    (&["/dev/"], "Device", NO_DEVICES),
    (&["permission denied", "not permitted"], "User", "runs as the user lcdterm-dashboard, who has no special rights"),
];
const READ: u32 = 4;
const SEARCH: u32 = 1;

/// What the service may do on this system: its user and groups, and the changes that the owner has made to its unit.
#[derive(Default)]
pub struct Sandbox {
    /// `None` until the package is installed.
    uid: Option<u32>,
    groups: Vec<u32>,
    can_read_journal: bool,
    /// The settings that the owner has added to the unit.
    drop_ins: String,
}

impl Sandbox {
    pub fn installed(display: &DisplayName) -> Self {
        let mut sandbox = Self::default();
        for file in fs::read_dir(format!("{OVERRIDES}/{}.d", display.unit(DASHBOARD))).into_iter().flatten().flatten() {
            sandbox.drop_ins += &fs::read_to_string(file.path()).unwrap_or_default();
            sandbox.drop_ins.push('\n');
        }
        if let (Ok(Some(user)), Ok(name)) = (User::from_name(USER), CString::new(USER)) {
            sandbox.uid = Some(user.uid.as_raw());
            sandbox.groups.extend(getgrouplist(&name, user.gid).into_iter().flatten().map(Gid::as_raw));
        }
        sandbox.groups.extend(group_id("lcd"));
        for line in sandbox.drop_ins.lines() {
            if let Some(names) = line.trim().strip_prefix("SupplementaryGroups=") {
                sandbox.groups.extend(names.split_whitespace().filter_map(group_id));
            }
        }
        sandbox.can_read_journal =
            JOURNAL_GROUPS.into_iter().filter_map(group_id).any(|group| sandbox.groups.contains(&group));
        sandbox
    }

    /// Each is the rest of a sentence that begins "the dashboard service".
    pub fn obstacles(&self, field: &Field) -> Vec<String> {
        match field {
            Field::File(file) => {
                let path = wildcard::first_match(&file.pattern).unwrap_or_else(|| file.pattern.clone());
                relative(&file.pattern).or_else(|| self.path_obstacle(&path)).into_iter().collect()
            }
            Field::Disk(path) | Field::Free(path) => {
                relative(path).or_else(|| self.disk_obstacle(path)).into_iter().collect()
            }
            Field::Command(command) => {
                let commands = shell::commands(&command.line);
                let programs = commands.iter().filter_map(|command| self.program_obstacle(command.program()?));
                // A command may use a file of its own in its /tmp.
                let paths = commands.iter().flat_map(shell::Command::paths).map(Path::new);
                let paths = paths.filter(|path| private_folder(path).is_none() || path.exists());
                programs.chain(paths.filter_map(|path| self.path_obstacle(path))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// How the sandbox has probably made a command fail with `error`. This looks at no file, so it cannot block.
    pub fn likely_obstacle(&self, line: &str, error: &str) -> Option<String> {
        let error = error.to_lowercase();
        for (symptoms, setting, limit) in SYMPTOMS {
            if symptoms.iter().any(|symptom| error.contains(symptom)) && !self.changes(setting) {
                return Some(format!("{limit}. {USE_VALUES}"));
            }
        }
        // `curl -s` says nothing.
        shell::commands(line).iter().find_map(|command| self.program_obstacle(command.program()?))
    }

    fn program_obstacle(&self, program: &str) -> Option<String> {
        let limit = match program {
            "journalctl" if !self.can_read_journal => {
                return Some(format!(
                    "cannot read the journal. To allow it, run `sudo usermod -aG systemd-journal {USER}` \
                    and restart the service"
                ));
            }
            "curl" | "wget" | "ping" | "ssh" | "nc" | "dig" | "mosquitto_sub" if !self.changes("IPAddress") => {
                NO_NETWORK
            }
            "vcgencmd" | "i2cget" | "gpioget" | "pinctrl" if !self.changes("Device") => NO_DEVICES,
            "dmesg" if !self.changes("ProtectKernelLogs") => "cannot read the kernel's log",
            "node" if !self.changes("MemoryDenyWriteExecute") => "cannot compile code at run time",
            "sudo" | "su" if !self.changes("NoNewPrivileges") => NO_OTHER_USER,
            _ => return None,
        };
        Some(format!("{limit}, so `{program}` will fail. {USE_VALUES}"))
    }

    fn path_obstacle(&self, path: &Path) -> Option<String> {
        let device = path.strip_prefix("/dev").ok().and_then(|rest| rest.iter().next()?.to_str());
        match device {
            None | Some("shm") => {}
            Some(name) if STANDARD_DEVICES.contains(&name) || self.changes("Device") => return None,
            Some(_) => return Some(format!("cannot use devices such as {}. {USE_VALUES}", path.display())),
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        match private_folder(path).or(private_folder(&target)) {
            Some(_) if self.changes("Bind") => None,
            Some(folder) => Some(format!(
                "has its own {folder}, and does not see your files there. Use /run/lcdterm/values instead"
            )),
            None => self.permission_obstacle(path).or_else(|| self.permission_obstacle(&target)),
        }
    }

    /// Measuring a disk needs no access to the device, file or folder that names it, but only a way there.
    fn disk_obstacle(&self, path: &Path) -> Option<String> {
        let located = disks::locate(path, &Sensors::new("/")).ok()?;
        let folder = self.closed_folder(&located)?;
        Some(format!(
            "runs as the user {USER}, who cannot open the folder {}. Change its permissions, or mount the disk elsewhere",
            folder.display()
        ))
    }

    /// Checks the folders on the way to `path`, and `path` itself if it is a file.
    fn permission_obstacle(&self, path: &Path) -> Option<String> {
        let refused = match self.closed_folder(path) {
            Some(folder) => format!("open the folder {}", folder.display()),
            None if !path.is_dir() && self.is_denied(READ, path) => format!("read {}", path.display()),
            None => return None,
        };
        Some(format!(
            "runs as the user {USER}, who cannot {refused}. \
            Change its permissions, or use a place that group lcd can read, such as /run/lcdterm/values"
        ))
    }

    /// The first folder on the way to `path` that the service cannot open.
    fn closed_folder<'a>(&self, path: &'a Path) -> Option<&'a Path> {
        path.ancestors().skip(1).filter(|folder| folder.is_dir() && self.is_denied(SEARCH, folder)).last()
    }

    fn is_denied(&self, permission: u32, path: &Path) -> bool {
        // A missing file may appear later.
        let Ok(metadata) = path.metadata() else { return false };
        // Mode 0 is how the daemon's own sandbox hides /home during a reload.
        if metadata.mode() & 0o777 == 0 {
            return false;
        }
        let shift = if self.uid == Some(metadata.uid()) {
            6
        } else if self.groups.contains(&metadata.gid()) {
            3
        } else {
            0
        };
        (metadata.mode() >> shift) & permission == 0
    }

    /// Whether the owner has added a setting whose name begins like this.
    fn changes(&self, setting: &str) -> bool {
        self.drop_ins.lines().any(|line| line.trim_start().starts_with(setting))
    }
}

fn group_id(name: &str) -> Option<u32> {
    Some(Group::from_name(name).ok()??.gid.as_raw())
}

fn relative(path: &Path) -> Option<String> {
    if path.is_absolute() || wildcard::exists(&Path::new("/").join(path)) {
        return None;
    }
    Some("does not run in your folder. Write the full path, starting with /, as in /home/pi/value or /dev/sda1".into())
}

#[cfg(test)]
mod tests {
    use std::fs::Permissions;
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    fn obstacles(sandbox: &Sandbox, field: &str) -> String {
        sandbox.obstacles(&Field::parse(field).unwrap()).concat()
    }

    #[test]
    fn a_private_folder_or_file_is_named_unless_the_services_group_may_use_it() {
        let home = tempfile::tempdir_in("/tmp").unwrap();
        let file = home.path().join("value");
        fs::write(&file, "1").unwrap();
        let member = Sandbox { groups: vec![file.metadata().unwrap().gid()], ..Sandbox::default() };
        for (folder_mode, file_mode, named) in [
            (0o750, 0o644, format!("cannot open the folder {}.", home.path().display())),
            (0o711, 0o640, format!("cannot read {}.", file.display())),
        ] {
            fs::set_permissions(&home, Permissions::from_mode(folder_mode)).unwrap();
            fs::set_permissions(&file, Permissions::from_mode(file_mode)).unwrap();
            assert!(Sandbox::default().permission_obstacle(&file).unwrap().contains(&named));
            assert_eq!(member.permission_obstacle(&file), None);
        }
    }

    #[test]
    fn what_the_sandbox_forbids_is_named() {
        for (field, named) in [
            ("file:/tmp/absent", "its own /tmp"),
            ("file:/var/tmp/a*", "its own /var/tmp"),
            ("file:/dev/ttyUSB0", "devices"),
            ("file:value.txt", "full path"),
            ("disk:~/data", "full path"),
            ("command:journalctl -p err | wc -l", "usermod -aG systemd-journal"),
            ("command:echo $(LANG=C timeout 5 /usr/bin/curl example.org)", "network"),
            ("command:true && sudo true", "another user"),
            ("command:vcgencmd measure_temp", "devices"),
            ("command:df /tmp", "its own /tmp"),
        ] {
            assert!(obstacles(&Sandbox::default(), field).contains(named), "{field}");
        }
    }

    #[test]
    fn a_failure_is_put_down_to_the_sandbox_only_if_that_is_likely() {
        let opened = Sandbox { drop_ins: "IPAddressDeny=\n".into(), ..Sandbox::default() };
        for (line, error) in [
            ("python3 a.py", "URLError: <urlopen error [Errno 97] Address family not supported by protocol>"),
            ("python3 a.py", "gaierror: [Errno -3] Temporary failure in name resolution"),
            ("curl -s example.org | jq .a", ""),
        ] {
            assert!(Sandbox::default().likely_obstacle(line, error).unwrap().starts_with(NO_NETWORK));
            assert_eq!(opened.likely_obstacle(line, error), None);
        }
        assert_eq!(Sandbox::default().likely_obstacle("python3 a.py", "KeyError: 'temp'"), None);
    }

    #[test]
    fn what_works_or_has_been_allowed_is_not_named() {
        for field in [
            "file:/proc/loadavg",
            "file:/run/lcdterm/values/later",
            "file:/dev/shm/later",
            "disk:/tmp",
            "free:/proc/1/environ",
            "command:pgrep curl 2>/dev/null | awk '/x/'",
            "command:grep -cE 'cron|ssh' /proc/1/cmdline",
            "command:date >/tmp/absent; systemctl is-active ssh",
        ] {
            assert_eq!(obstacles(&Sandbox::default(), field), "", "{field}");
        }
        let opened = Sandbox { can_read_journal: true, drop_ins: "IPAddressDeny=\n".into(), ..Sandbox::default() };
        assert_eq!(obstacles(&opened, "command:journalctl; curl example.org"), "");
    }
}
