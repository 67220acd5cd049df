//! Prints how the engine compares with its peers on reference files, as a Markdown table.
//!
//! `cargo run --release -p teletraffic-tss --features serde --example agreement --
//! crates/tss/tests/ns2/*.json`

#[path = "../tests/tss/band.rs"]
mod band;

use std::error::Error;
use std::path::Path;

use band::Reference;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut checks, mut misses) = (0, 0);
    println!("| scenario | window (s) | link or group | measure | band | tss | agrees |");
    println!("|---|---|---|---|---|---|---|");
    for file in &std::env::args().skip(1).collect::<Vec<_>>() {
        let name = Path::new(file)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        for check in Reference::read(Path::new(file))?.compare()? {
            println!(
                "| {name} | {check} | {} |",
                if check.agrees() { "yes" } else { "**no**" }
            );
            checks += 1;
            misses += usize::from(!check.agrees());
        }
    }
    println!("\n{misses} of {checks} measures miss.");
    Ok(())
}
