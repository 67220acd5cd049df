//! Captures and tables as they really come. The right capacities are those of a plain replay of
//! the packets as they were on the wire.

use approx::assert_relative_eq;
use serde_json::{Value, json};

use crate::support::{Call, Scratch, number, teletraffic};

fn size_capture(name: &str, options: &str) -> Call {
    teletraffic(&format!(
        "size tests/cases/captures/{name}.pcap.gz {options}"
    ))
}

fn size_table(name: &str, options: &str) -> Value {
    teletraffic(&format!("size tests/cases/tables/{name} {options}")).json()
}

fn inspect(file: &str) -> Call {
    teletraffic(&format!("inspect tests/cases/{file}"))
}

fn kinds(result: &Value) -> String {
    let findings = result["findings"].as_array().unwrap().iter();
    Vec::from_iter(findings.map(|finding| finding["kind"].as_str().unwrap())).join(" ")
}

#[test]
fn each_flaw_is_named_and_repaired() {
    for (name, link, kind, capacity) in [
        ("clean", "100Mbps", "", 52),
        ("two-directions", "100Mbps", "several_streams", 52),
        ("forwarded-on-any", "100Mbps", "several_streams", 52),
        ("offloaded", "100Mbps", "offloaded", 121),
        ("idle-hour", "100Mbps", "idle_hole", 52),
        ("stamp-of-1970", "100Mbps", "stray_stamps", 52),
        ("millisecond-stamps", "2Gbps", "coarse_stamps", 5),
        ("small-frames", "10Mbps --overhead ethernet", "", 17),
    ] {
        let result = size_capture(name, &format!("--loss 5e-3 --link {link}")).json();
        assert_eq!(
            (kinds(&result).as_str(), &result["capacity"]),
            (kind, &json!(capacity)),
            "{name}"
        );
        assert!(number(&result["safe_capacity"]) > number(&result["capacity"]));
        assert_eq!(
            result["at_once"]["capacity"],
            json!((kind == "coarse_stamps").then_some(103))
        );
    }
    let printed = size_capture("behind-the-queue", "--link 100Mbps --loss 5e-3").succeeds();
    assert!(
        printed.stderr.contains("back to back at 100 Mbps")
            && printed.stdout.contains("not repaired"),
        "{printed:?}"
    );
}

#[test]
fn a_hole_or_a_stray_stamp_changes_no_extrapolation() {
    let [clean, idle, stray] = ["clean", "idle-hour", "stamp-of-1970"]
        .map(|name| size_capture(name, "--link 100Mbps --loss 1e-6").json());
    for other in [&idle, &stray] {
        assert_eq!(other["capacity"], clean["capacity"]);
        assert_relative_eq!(
            number(&other["load"]),
            number(&clean["load"]),
            max_relative = 1e-3
        );
    }
    assert!(stray["trace"]["packets"] == 6003 && number(&idle["trace"]["duration_s"]) > 3600.0);
}

#[test]
fn streams_are_shown_chosen_or_left_as_captured() {
    let size = |options: &str| {
        size_capture(
            "two-directions",
            &format!("--link 100Mbps --loss 5e-3 {options}"),
        )
    };
    let both = size("").json();
    for options in [
        "--stream 1",
        "--src 192.0.2.2",
        "--dst 02:00:00:00:00:01 --protocol tcp,udp --port 5001",
    ] {
        let one = size(options).json();
        assert_eq!(
            (kinds(&one).as_str(), &one["capacity"]),
            ("", &both["streams"][0]["capacity"]),
            "{options}"
        );
    }
    assert!(size("").succeeds().stdout.contains("neediest"));
    let merged = size("--as-captured").json();
    assert_eq!(merged["capacity"], 179);
    assert!(
        merged["findings"][0]["message"]
            .as_str()
            .unwrap()
            .contains("not repaired")
    );
    size("--stream 3").fails_with(&["--stream", "has 2"]);
    size("--vlan 5").fails_with(&["none of the 10621 packets"]);
    size("--src 192.0.2").fails_with(&["--src", "not an IP address"]);
}

#[test]
fn buffers_count_bytes_or_time() {
    let size = |options: &str| size_capture("clean", &format!("--link 100Mbps {options}"));
    let sized = size("--loss 5e-3").json();
    assert!(sized["capacity_bytes"] == 61_682 && sized["buffer_bytes"] == 52 * 1514);
    assert!(
        size("--loss 5e-3")
            .succeeds()
            .stdout
            .contains("52 packets, 61682 bytes, 4.9346 ms")
    );
    assert_eq!(size("--loss 0").json()["capacity"], 66);
    for (buffer, lost) in [("32KiB", 275.0), ("2ms", 423.0)] {
        assert_eq!(
            size(&format!("--capacity {buffer}")).json()["loss_probability"],
            lost / 6002.0
        );
    }
    assert_eq!(
        size_table("small-packet-bursts.csv.gz", "--link 10Mbps --loss 1e-2")["capacity_bytes"],
        37_400
    );
    teletraffic("size --arrivals exp:2 --service exp:1 --loss 0")
        .fails_with(&["--loss", "above 0"]);
    teletraffic("size --arrivals exp:2 --service exp:1 --loss 0.1 --capacity 4ms")
        .fails_with(&["--capacity", "packets"]);
}

#[test]
fn no_model_overrules_the_replay() {
    for (name, options, key, expected) in [
        (
            "video-10g-into-1g.csv.gz",
            "--link 1Gbps --loss 1e-3",
            "capacity",
            625.0,
        ),
        (
            "video-10g-into-1g.csv.gz",
            "--link 1Gbps --loss 1e-12",
            "capacity",
            625.0,
        ),
        (
            "one-burst.csv.gz",
            "--link 1000pps --loss 1e-3",
            "capacity",
            2938.0,
        ),
        (
            "one-burst.csv.gz",
            "--link 1kpps --loss 0",
            "capacity",
            2941.0,
        ),
        (
            "one-burst.csv.gz",
            "--link 480kbps --capacity 1092",
            "loss_probability",
            1849.0 / 3000.0,
        ),
        (
            "exactly-paced.csv",
            "--link 1Mbps --capacity 1",
            "loss_probability",
            0.0,
        ),
        (
            "exactly-paced.csv",
            "--link 1Mbps --capacity 1",
            "load",
            1.0,
        ),
    ] {
        assert_eq!(
            number(&size_table(name, options)[key]),
            expected,
            "{name} {options}"
        );
    }
}

#[test]
fn pcapng_is_read_by_its_specification() {
    for (file, packets, bytes, kind) in [
        ("dropped.pcapng", 10, 10_000, "capture_drops"),
        ("directions.pcapng", 20, 20_000, "several_streams"),
        ("two-sections.pcapng --interface 0", 10, 10_000, ""),
        ("erf-linktype.pcapng", 10, 640, ""),
        ("two-joined.pcap", 20, 20_000, ""),
    ] {
        let result = inspect(&format!("captures/{file}")).json();
        assert!(
            result["packets"] == packets && result["bytes"] == bytes && kinds(&result) == kind,
            "{file}: {result}"
        );
    }
    assert!(
        inspect("captures/dropped.pcapng")
            .succeeds()
            .stderr
            .contains("90 of 100")
    );
    inspect("captures/major-version-2.pcapng").fails_with(&["version 2"]);
}

#[test]
fn a_table_that_is_no_trace_says_where_it_can_go() {
    for (file, what, subcommand) in [
        ("interval-bytes.csv", "interval", "hurst"),
        ("flow-records.csv", "flow records", "fit"),
        ("snmp-counter.csv", "counter", "hurst"),
        ("grafana-rate.csv", "rates", "hurst"),
        ("tcpdump-udp.txt", "payloads", "tcpdump -w"),
    ] {
        inspect(&format!("tables/{file}")).fails_with(&[what, subcommand]);
        assert!(
            number(&inspect(&format!("tables/{file} --as-captured")).json()["packets"]) >= 40.0
        );
    }
}

#[test]
fn times_alone_are_fitted_and_sized_in_packets() {
    let file = "tests/cases/tables/times-only.txt";
    assert_eq!(
        teletraffic(&format!("fit {file} --trace gaps")).json()["samples"],
        499
    );
    teletraffic(&format!("fit {file} --trace sizes")).fails_with(&["times alone"]);
    teletraffic(&format!("size {file} --link 1Mbps --loss 0.1"))
        .fails_with(&["times alone", "pps"]);
    let result = size_table("times-only.txt", "--capacity 5 --loss 0.05");
    assert!(
        result["link_bps"].is_null()
            && number(&result["link_pps"]) > 0.4
            && result["capacity_bytes"].is_null()
    );
}

#[test]
fn the_worst_bursts_name_their_flows() {
    let scratch = Scratch::new();
    let row = |time: f64, host: u32| format!("{time},10.0.0.{host},10.0.0.9,1000\n");
    let rows = |start: f64, hosts: &[u32]| {
        format!(
            "time,src,dst,len\n{}",
            String::from_iter(hosts.iter().map(|&host| row(start, host)))
        )
    };
    let pieces = [
        scratch.write("b.csv", rows(7.0, &[2, 1, 2, 2])),
        scratch.write("a.csv", rows(5.0, &[3, 3])),
    ];
    let result = teletraffic("inspect --link 1Mbps")
        .arg(&pieces[0])
        .arg(&pieces[1])
        .json();
    let worst = &result["bursts"][0];
    assert!(
        worst["start_s"] == 2.0 && worst["peak_bytes"] == 4000 && worst["peak_s"] == 0.032,
        "{worst}"
    );
    assert!(worst["flows"][0]["src"] == "10.0.0.2" && worst["flows"][0]["share"] == 0.75);
    assert_eq!(result["bursts"][1]["peak_packets"], 2);
}
