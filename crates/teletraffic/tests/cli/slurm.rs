//! `cluster/slurm-submit`, against stand-ins for `sbatch` and `scontrol` that follow their manuals.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use approx::assert_relative_eq;
use serde_json::Value;

use crate::support::{Scratch, number, teletraffic};

const SCONTROL: &str = r#"#!/usr/bin/env bash
[[ $* == 'show config' && $MAX_ARRAY_SIZE ]] || exit 1
echo "MaxArraySize            = $MAX_ARRAY_SIZE"
echo "SchedulerParameters     = bf_continue${MAX_TASKS:+,max_array_tasks=$MAX_TASKS}"
"#;

/// Runs each job at once, and logs its options in brackets.
const SBATCH: &str = r#"#!/usr/bin/env bash
refuse() { echo "sbatch: error: $1" >&2; exit 1; }
options='' tasks=() is_test=''
while [[ $1 == -* ]]; do
    case $1 in
    --test-only) is_test=1 ;;
    --partition=none) refuse 'invalid partition specified: none' ;;
    --array=*) for range in $(tr , ' ' <<<"${1#*=}"); do tasks+=($(seq "${range%-*}" "${range#*-}")); done ;;
    esac
    options+="[$1]"
    shift
done
[[ -f $1 ]] || refuse "Unable to open file $1"
if ((${#tasks[@]})) && ((tasks[-1] >= ${MAX_ARRAY_SIZE:-1001} || ${#tasks[@]} > ${MAX_TASKS:-1001})); then
    refuse 'Batch job submission failed: Invalid job array specification'
fi
[[ $is_test ]] && exit
job=$(($(wc -l <"$JOBS") + 1))
((job <= ${MAX_JOBS:-99})) || refuse 'Batch job submission failed: Job violates accounting/QOS policy'
echo "$options" >>"$JOBS"
for task in "${tasks[@]:-}"; do SLURM_ARRAY_TASK_ID=$task bash "$@" >/dev/null 2>&1; done
echo "$job;cluster"
"#;

const RUN: &str = "--replications 7 --duration 1";

struct Cluster(Scratch);

impl Cluster {
    fn new() -> Self {
        let scratch = Scratch::new();
        for (name, script) in [("sbatch", SBATCH), ("scontrol", SCONTROL)] {
            let path = scratch.write(name, script);
            fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        }
        scratch.write("jobs", "");
        Self(scratch)
    }

    /// Submits seven shards into `a run`. An error has what was said.
    fn submit(&self, variables: &[(&str, &str)], options: &str) -> Result<(), String> {
        let path = format!(
            "{}:{}",
            self.0.path("").display(),
            std::env::var("PATH").unwrap()
        );
        let output = Command::new("cluster/slurm-submit")
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .env_clear()
            .env("PATH", path)
            .env("TELETRAFFIC", env!("CARGO_BIN_EXE_teletraffic"))
            .env("JOBS", self.0.path("jobs"))
            .envs(variables.iter().copied())
            .arg("7")
            .arg(self.0.path("a run"))
            .arg("samples/branch-office.toml")
            .args(options.split_whitespace())
            .output()
            .unwrap();
        match output.status.code() {
            Some(0) => Ok(()),
            Some(2) => Err(String::from_utf8(output.stderr).unwrap()),
            _ => panic!("{output:?}"),
        }
    }

    fn jobs(&self) -> Vec<String> {
        self.0.read("jobs").lines().map(String::from).collect()
    }

    fn assert_result_is_that_of_one_machine(&self) {
        let merged: Value = serde_json::from_str(&self.0.read("a run/result.json")).unwrap();
        let whole = teletraffic(&format!("simulate samples/branch-office.toml {RUN}")).json();
        let (name, link) = whole["links"].as_object().unwrap().iter().next().unwrap();
        let mean = |link: &Value| number(&link["utilization"]["mean"]);
        assert_relative_eq!(
            mean(&merged["links"][name]),
            mean(link),
            max_relative = 1e-12
        );
    }
}

#[test]
fn shards_are_spread_over_arrays_that_fit() {
    for limits in [
        &[("MAX_ARRAY_SIZE", "4")][..],
        &[("MAX_ARRAY_SIZE", "1001"), ("MAX_TASKS", "3")],
    ] {
        let cluster = Cluster::new();
        cluster.submit(limits, RUN).unwrap();
        cluster.assert_result_is_that_of_one_machine();
        for shard in [4, 6] {
            fs::remove_file(cluster.0.path(&format!("a run/shards/{shard}.json"))).unwrap();
        }
        cluster.submit(limits, RUN).unwrap();
        let expected = [
            "[--parsable][--array=1-3]",
            "[--parsable][--output=logs/shard-3+%a.log][--array=1-3]",
            "[--parsable][--output=logs/shard-6+%a.log][--array=1-1]",
            "[--parsable][--dependency=afterany:1:2:3]",
            "[--parsable][--output=logs/shard-3+%a.log][--array=1-1,3-3]",
            "[--parsable][--dependency=afterany:5]",
        ];
        assert_eq!(cluster.jobs(), expected);
    }
}

#[test]
fn quoted_options_stay_whole_and_are_not_run() {
    let cluster = Cluster::new();
    let options = r#"--comment="buffer study" --constraint='a|b&$(c)' --job-name=x\ y --export=*"#;
    cluster.submit(&[("SBATCH_OPTIONS", options)], RUN).unwrap();
    let whole = "[--comment=buffer study][--constraint=a|b&$(c)][--job-name=x y][--export=*]";
    let is_whole = |job: &String| job.contains(whole);
    assert_eq!(
        Vec::from_iter(cluster.jobs().iter().map(is_whole)),
        [true; 2]
    );
}

#[test]
fn a_refusal_submits_nothing_and_leaves_the_folder_free() {
    let cluster = Cluster::new();
    for (variable, options, words) in [
        (
            ("SBATCH_OPTIONS", "--partition=none"),
            "",
            "invalid partition",
        ),
        (("SBATCH_OPTIONS", "--comment='a"), "", "quote"),
        (
            ("SBATCH_OPTIONS", "--comment=a b"),
            "",
            "Unable to open file b",
        ),
        (("SBATCH_OPTIONS", "--array=1-9%2"), "", "leave it out"),
        (("MAX_ARRAY_SIZE", "0"), "", "no job arrays"),
        (("MAX_JOBS", "0"), "", "nothing was submitted"),
        (("MAX_JOBS", "9"), "--warmp 1", "--warmp"),
        (("MAX_JOBS", "9"), "-- --warmup 1", "--warmup"),
        (("MAX_JOBS", "9"), "-- --plot nowhere/queue.png", "nowhere"),
        (("MAX_JOBS", "9"), "-- --plot queue.png stray", "stray"),
        (("MAX_JOBS", "9"), "-- --csv -", "name a file"),
        (("MAX_JOBS", "9"), "-- --link nowhere", "no link 'nowhere'"),
    ] {
        let said = cluster.submit(&[variable], options).unwrap_err();
        assert!(said.contains(words), "{said}");
        assert!(
            cluster.jobs().is_empty() && !cluster.0.path("a run").exists(),
            "{words}"
        );
    }
    cluster
        .submit(&[], &format!("{RUN} -- --link * --csv queue.csv"))
        .unwrap();
    assert!(cluster.0.read("a run/queue.csv").lines().count() > 1);
}

#[test]
fn a_run_that_was_refused_halfway_goes_on_and_keeps_its_settings() {
    let cluster = Cluster::new();
    let said = cluster.submit(&[("MAX_ARRAY_SIZE", "4"), ("MAX_JOBS", "1")], RUN);
    assert!(said.unwrap_err().contains("the same line again"));
    let said = cluster.submit(&[], "--replications 8");
    assert!(said.unwrap_err().contains("choose a new folder"));
    assert!(cluster.submit(&[("MAX_JOBS", "0")], RUN).is_err());

    cluster.submit(&[], RUN).unwrap();
    assert_eq!(cluster.jobs()[1], "[--parsable][--array=4-7]");
    cluster.assert_result_is_that_of_one_machine();
}
