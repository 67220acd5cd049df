//! Any bytes as text, as a column of numbers and as a table of names and numbers.

#![no_main]

use traces::{ColumnReader, Table};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok((text, _)) = traces::read_text(bytes) {
        assert!(!text.contains('\r'));
    }
    if let Ok(column) = ColumnReader::new().read(bytes) {
        assert!(!column.values.is_empty() && column.values.iter().all(|value| value.is_finite()));
    }
    if let Ok(table) = Table::read(bytes, Default::default()) {
        assert!(table.rows().count() > 0);
        assert!(
            table
                .header()
                .is_none_or(|header| header.len() == table.width())
        );
        for row in table.rows() {
            let mut numbers = (0..table.width()).filter_map(|column| row.number(column).ok());
            assert!(numbers.all(f64::is_finite));
        }
    }
});
