//! Tables as programs and people save them: each gives the clean file's result, or says why not.

use serde_json::Value;

use crate::support::{Call, gzip, teletraffic};

const CLEAN: &str = "0 1500\n0.125 64\n1.5 1090\n1234.000001 576\n";

fn inspect(options: &str, table: impl Into<Vec<u8>>) -> Call {
    teletraffic(&format!("inspect - {options}")).stdin(table)
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn assert_clean(options: &str, tables: &[&str]) {
    let expected = inspect("", CLEAN).json();
    for &table in tables {
        assert_eq!(inspect(options, table).json(), expected, "{table}");
    }
}

#[test]
fn separators_and_decimal_marks() {
    assert_clean(
        "",
        &[
            "0,1500\n0.125,64\n1.5,1090\n1234.000001,576",
            "0, 1500,\n0.125, 64,\n1.5, 1090,\n1234.000001, 576,\n,,\n",
            "0\t\t1500\n0.125\t64\n1.5\t\t1090\n1234.000001\t576\n",
            "0;1500\n0,125;64\n1,5;1090\n1234,000001;576\n",
            "0;1.500\n0,125;64\n1,5;1.090\n1.234,000001;576\n",
            "0,000 1500\n0,125 64\n1,5 1090\n1234,000001 576\n",
            "\"0\",\"1,500\"\n\"0.125\",\"64\"\n\"1.5\",\"1,090\"\n\"1,234.000001\",\"576\"\n",
            "\"0\",\"1500\"\n\"0,125\",\"64\"\n\"1,5\",\"1090\"\n\"1234,000001\",\"576\"\n",
            "'0','1500'\n'0.125','64'\n'1.5','1090'\n'1234.000001','576'\n",
            "0.000e+00 1.500e+03\n1.25E-1 6.4e1\n1.5 1090.0\n1.234000001e3 576\n",
            "| time | size |\n|---|--:|\n| 0 | 1500 |\n| 0.125 | 64 |\n| 1.5 | 1090 |\n| 1234.000001 | 576 |\n",
        ],
    );
}

#[test]
fn headers_titles_and_column_order() {
    assert_clean(
        "",
        &[
            "1500 0\n64 0.125\n1090 1.5\n576 1234.000001\n",
            "1,0,1500\n2,0.125,64\n3,1.5,1090\n4,1234.000001,576\n",
            "LENGTH,TTL,Time\n1500,64,0\n64,64,0.125\n\n1090,64,1.5\n576,64,1234.000001\n",
            "Capture of 3 May, port 2\nRows,4\n\ntime,size\n-,-\n0,1500\n0.125,64\n# paused\n1.5,1090\n1234.000001,576\n",
            "sep=;\nTime;Size\nms;bits\n0;12000\n125;512\n1500;8720\n1234000,001;4608\n",
            "# size time\n1500 0\n64 0.125\n1090 1.5\n576 1234.000001\n",
            "time (us)  size (bytes)\n0 1500\n125000 64\n1500000 1090\n1234000001 576\n",
            "\n Time Length\n ---- ------\n 0 1500\n 0.125 64\n 1.5 1090\n 1234.000001 576\n\n",
            "time,size\n0,1500\n0.125,64\n\u{feff}time,size\n1.5,1090\n1234.000001,576\n",
            ",0,1\n0,0,1500\n1,0.125,64\n2,1.5,1090\n3,1234.000001,576\n",
            "\"time\" \"size\"\n\"1\" 0 1500\n\"2\" 0.125 64\n\"3\" 1.5 1090\n\"4\" 1234.000001 576\n",
            "Zeitpunkt;Paket\n0;1500\n0,125;64\n1,5;1090\n1234,000001;576\n",
            "Info,Time,Length,Port\n\"a,\n\"\"b\"\"\",0,1500,\n\"c \"d\"\",0.125,64,\n,1.5,1090,80\ne,1234.000001,576,80\n",
            "frame.cap_len\tframe.len\tframe.time_delta\n14\t1500\t0\n14\t64\t0.125\n14\t1090\t1.375\n14\t576\t1232.500001\n",
        ],
    );
    assert_clean(
        "--gaps",
        &["7 1500\n0.125 64\n1.375 1090\n1232.500001 576\n"],
    );
    assert_clean(
        "--time-column 2 --size-column b",
        &["a,c,b\n1,0,1500\n1,0.125,64\n1,1.5,1090\n1,1234.000001,576\n"],
    );
}

#[test]
fn epoch_times_and_dates() {
    assert_clean(
        "",
        &[
            "1700000000.000000001 1500\n1700000000.125000001 64\n1700000001.500000001 1090\n1700001234.000001001 576\n",
            "1700000000000000 1500\n1700000000125000 64\n1700000001500000 1090\n1700001234000001 576\n",
            "2024-02-29T23:59:59Z,1500\n2024-02-29T23:59:59.125Z,64\n2024-03-01T01:00:00.5+01:00,1090\n2024-03-01T00:20:33.000001Z,576\n",
            "2024-02-29 10:00:00 1500\n2024-02-29 10:00:00.125 64\n2024-02-29 10:00:01.5 1090\n2024-02-29 10:20:34.000001 576\n",
            "Mar  1, 2024 10:00:00.0 CET\t1500\nMar  1, 2024 10:00:00.125 CET\t64\nMar  1, 2024 10:00:01.5 CET\t1090\nMar  1, 2024 10:20:34.000001 CET\t576\n",
            "Date;Time;Size\n31.01.2024;23:59:59;1.500\n31.01.2024;23:59:59,125;64\n01.02.2024;00:00:00,5;1.090\n01.02.2024;00:20:33,000001;576\n",
        ],
    );
}

#[test]
fn encodings_line_ends_and_gzip() {
    let table = "#TYPE Packet\r\n\"Größe\",\"Zeit\"\r\n\"1500\",\"0\"\r\n\"64\",\"0,125\"\r\n\"1090\",\"1,5\"\r\n\"576\",\"1234,000001\"\r\n";
    let marked = format!("\u{feff}{table}");
    let expected = inspect("", CLEAN).json();
    for file in [
        marked.clone().into_bytes(),
        table.replace("\r\n", "\r").into_bytes(),
        table.chars().map(|character| character as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(table, u16::to_le_bytes),
        gzip(&utf16(&marked, u16::to_le_bytes)),
        [gzip(&table.as_bytes()[..50]), gzip(&table.as_bytes()[50..])].concat(),
    ] {
        assert_eq!(inspect("", file.clone()).json(), expected);
        assert_eq!(inspect("", file).succeeds().stderr, "");
    }
}

#[test]
fn an_ambiguous_table_names_the_line_and_the_option() {
    for (table, line, option, choice, duration) in [
        ("1.250;64\n2.500;64\n", "line 1", "--decimal", "point", 1.25),
        (
            "time,size\n1/2/2024 10:00:00,64\n1/3/2024 10:00:00,64\n",
            "line 3",
            "--date-order",
            "mdy",
            86_400.0,
        ),
        (
            "time,size,length\n0,64,50\n2,64,50\n",
            "line 2",
            "--size-column",
            "length",
            2.0,
        ),
        (
            "ttl,port,size\n5,80,64\n8,80,64\n",
            "line 2",
            "--time-column",
            "ttl",
            3.0,
        ),
        (
            "50000000000 64\n50000001000 64\n",
            "line 1",
            "--time-unit",
            "us",
            0.001,
        ),
    ] {
        inspect("", table).fails_with(&[line, option]);
        assert_eq!(
            inspect(&format!("{option} {choice}"), table).json()["duration_s"],
            duration
        );
    }
}

#[test]
fn a_bad_row_is_never_skipped() {
    for bad in [
        "NaN,64",
        "inf,64",
        "#DIV/0!,64",
        ",64",
        "0.5,",
        "0.5,-64",
        "0.5,0",
        "0.5,64.5",
        "about 0.5,64",
        "1,234.5,64",
        "\"0.5,64",
        "Total,128",
    ] {
        inspect("", format!("time,size\n{bad}\n1.5,64\n2.5,64\n"))
            .fails_with(&["standard input, line 2"]);
        inspect("", format!("{bad}\n1.5,64\n2.5,64\n")).fails_with(&["line 1"]);
        inspect("", format!("1.5,64\r\n\r\n2.5,64\r\n{bad}\r\n")).fails_with(&["line 4"]);
    }
}

#[test]
fn rows_far_down_are_held_to_the_first_ones() {
    let long: String = (0..40_000).map(|row| format!("{row}.5;64\r\n")).collect();
    assert_eq!(inspect("", long.clone()).json()["packets"], 40_000);
    inspect("", format!("{long}40000,5;64\r\n")).fails_with(&["line 40001", "decimal mark"]);
    let zipped = gzip(long.as_bytes());
    inspect("", &zipped[..zipped.len() - 9]).fails_with(&["cut short"]);
}

#[test]
fn what_is_no_table_is_named() {
    inspect("", "time,size\n0,000000,74\n0,500000,60\n")
        .fails_with(&["line 2", "both the separator and the decimal mark"]);
    inspect("", "1;".repeat(20_000)).fails_with(&["line 1", "16384 columns"]);
    inspect("", "").fails_with(&["empty"]);
    inspect("", "time,size\n").fails_with(&["no row of numbers"]);
    inspect("", "5\n1\n".repeat(9)).fails_with(&["one column", "--gaps", "hurst"]);
    inspect("", &b"PK\x03\x04"[..]).fails_with(&["workbook", "CSV"]);
    inspect("", vec![0; 1 << 20]).fails_with(&["neither text nor"]);
    inspect("", vec![b'7'; 3 << 20]).fails_with(&["line 1", "longer than"]);
    teletraffic("inspect samples").fails_with(&["samples"]);
    teletraffic("inspect missing.pcap").fails_with(&["missing.pcap", "no such file"]);
}

fn fit(options: &str, table: &str) -> Call {
    teletraffic(&format!("fit - --phases 1 {options}")).stdin(table)
}

#[test]
fn a_column_of_numbers() {
    let count_and_mean = |result: Value| {
        (
            result["samples"].clone(),
            result["mean"].as_f64().map(|mean| (mean * 1e9).round()),
        )
    };
    for (options, table) in [
        ("", "0.05\n2.95\n3\n"),
        ("", "Response time in s\r\n0.05\r\n\r\n2.95\r\n3\r\n"),
        ("", "0,05\n2,95\n3,0\n"),
        ("", "gap\n1,5\n2,5\n2,0\n"),
        ("", "1,5\n2,5\n2\n"),
        ("", "\"\",\"x\"\n\"1\",0.05\n\"2\",2.95\n\"3\",3\n"),
        ("", "host;delay\na;0,05\nb;2,95\nc;3\n"),
        ("--column Delay", "port,delay (s)\n80,0.05\n80,2.95\n80,3\n"),
        ("--column 1", "1,5\n2,5\n3,5\n"),
        ("--decimal comma", "1,5\n2,5\n2,0\n"),
    ] {
        assert_eq!(
            count_and_mean(fit(options, table).json()),
            (3.into(), Some(2e9)),
            "{table}"
        );
    }
    fit("", "1,5\n2,5\n2,0\n").fails_with(&["line 1", "--decimal", "--column"]);
    fit("", "980\n1,157\n").fails_with(&["line 2", "--decimal"]);
    fit("", "a,b\n5,0.5\n7,0.5\n").fails_with(&["--column", "'a', 'b'"]);
    fit("--column dely", "port,delay\n80,0.5\n").fails_with(&["did you mean 'delay'"]);
    fit("", "host,delay\na,1\nb,2\nTotal,3\n").fails_with(&["line 4", "Total"]);
    for bad in ["nan", "n/a", "#N/A", "-1", "1.2.3", "0.5s", "about 0.5"] {
        fit("", &format!("{bad}\n1.5\n2.5\n")).fails_with(&["line 1"]);
        fit("", &format!("gap\n{bad}\n1.5\n2.5\n")).fails_with(&["line 2"]);
    }
}
