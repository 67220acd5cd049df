//! `teletraffic inspect`.

use approx::assert_relative_eq;

use crate::support::{Scratch, data, number, teletraffic};

const TRACE: &str = "time,bytes\n10,100\n10.1,300\n10.2,100\n10.6,300\n";

#[test]
fn totals_and_moments_are_those_worked_by_hand() {
    let result = teletraffic("inspect - --interval 0.2").stdin(TRACE).json();
    assert_eq!(
        (&result["packets"], &result["bytes"], &result["duration_s"]),
        (&4.into(), &800.into(), &0.6.into())
    );
    let expected = [
        ("/gaps/mean", 0.2),
        ("/gaps/scv", 0.5),
        ("/gaps/skewness", 0.5_f64.sqrt()),
        ("/gaps/moments/2", 0.022),
        ("/gaps/max", 0.4),
        ("/sizes/mean", 200.0),
        ("/sizes/scv", 0.25),
        ("/packets_per_second", 5.0),
        ("/mean_rate_bps", 6400.0 / 0.6),
        ("/peak_rate_bps", 16_000.0),
    ];
    for (key, value) in expected {
        assert_relative_eq!(
            number(result.pointer(key).unwrap()),
            value,
            max_relative = 1e-12
        );
    }
    assert!(
        teletraffic("inspect -")
            .stdin(TRACE)
            .succeeds()
            .stdout
            .contains("10.667 kbps")
    );
}

#[test]
fn the_csv_has_each_whole_interval() {
    let csv = teletraffic("inspect - --interval 0.2 --csv -")
        .stdin(TRACE)
        .succeeds()
        .stdout;
    assert_eq!(
        csv,
        "time_s,packets,bytes,rate_bps\n0,2,400,16000\n0.2,1,100,4000\n0.4,0,0,0\n"
    );
    teletraffic("inspect - --interval 1e-12")
        .stdin(TRACE)
        .fails_with(&["--interval", "at least"]);
}

#[test]
fn equal_gaps_have_no_variance() {
    let trace: String = (0..1000)
        .map(|packet| format!("1700000000.{packet:03} 64\n"))
        .collect();
    let gaps = &teletraffic("inspect -").stdin(trace).json()["gaps"];
    assert_eq!(
        [&gaps["min"], &gaps["max"], &gaps["scv"], &gaps["skewness"]],
        [0.001, 0.001, 0.0, 0.0]
    );
}

#[test]
fn a_single_packet_has_no_rate() {
    let scratch = Scratch::new();
    let result = teletraffic("inspect - --plot")
        .arg(scratch.path("one.svg"))
        .stdin("0.5 64")
        .json();
    assert!(
        result["packets"] == 1 && result["gaps"].is_null() && result["mean_rate_bps"].is_null()
    );
}

#[test]
fn plots_have_labelled_axes_and_keep_names_as_text() {
    let scratch = Scratch::new();
    let trace = scratch.write("a&b's.csv", TRACE);
    teletraffic("inspect")
        .arg(&trace)
        .arg("--plot")
        .arg(scratch.path("trace.svg"))
        .succeeds();
    let text = scratch.svg_text("trace.svg");
    assert_eq!(text[0], "a&b's.csv");
    for label in ["time (s)", "rate (Mbps)", "gap (s)", "size (bytes)"] {
        assert!(text.iter().any(|found| found == label), "{label}");
    }

    teletraffic("inspect")
        .arg(&trace)
        .arg("--plot")
        .arg(scratch.path("trace.PNG"))
        .succeeds();
    let file = std::io::Cursor::new(std::fs::read(scratch.path("trace.PNG")).unwrap());
    let mut png = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; png.output_buffer_size().unwrap()];
    let title_bytes = 60 * png.next_frame(&mut pixels).unwrap().line_size;
    assert!(
        pixels[..title_bytes]
            .iter()
            .filter(|&&value| value < 100)
            .count()
            > 300
    );
}

#[test]
fn the_plot_of_gaps_reaches_the_longest() {
    let scratch = Scratch::new();
    teletraffic("inspect - --plot")
        .arg(scratch.path("gaps.svg"))
        .stdin("time\n0\n1\n2\n102\n")
        .succeeds();
    let svg = scratch.read("gaps.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let mut lines = document
        .descendants()
        .filter_map(|node| node.attribute("points"))
        .map(|points| Vec::from_iter(points.split([' ', ','])));
    // The axis runs from 1 to 100 s. The share after the last step is 0, which it cannot show.
    let (step, frame) = (lines.next_back().unwrap(), lines.next_back().unwrap());
    assert_eq!([step[0], step[2], step[3]], [frame[0], frame[2], step[1]]);
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn public_traces_have_their_stated_totals() {
    for (name, packets, bytes, duration) in [
        (
            "traces/BC-pAug89-first100k.TL",
            100_001,
            46_417_808,
            252.081_096,
        ),
        ("captures/example-headers.pcap", 4631, 3_738_523, 15.645_76),
        ("captures/microsecs_big_endian.pcap", 13, 10_356, 4.009_489),
        ("captures/nanosecs.pcap", 2, 32, 766e-9),
        ("captures/test001_le.pcapng", 4, 1312, 0.0),
        ("captures/test008_le.pcapng", 4, 1312, 3e-6),
        ("captures/test008_be.pcapng", 4, 1312, 3e-6),
    ] {
        let result = teletraffic("inspect").arg(data(name)).json();
        assert!(
            result["packets"] == packets
                && result["bytes"] == bytes
                && result["duration_s"] == duration,
            "{name}: {result}"
        );
    }
    teletraffic("inspect")
        .arg(data("captures/test010_le.pcapng"))
        .fails_with(&["without time stamps"]);
}
