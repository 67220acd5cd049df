//! A distribution `D` on the command line.

use std::path::Path;

use phasetype::{GeneralPhaseType, PhaseType};
use traces::nearest;

use super::document::parse_document;
use super::file::read_text;
use crate::arguments::{count, finite, positive};
use crate::error::{Error, Result, bail};

/// What a `D` may be, for the help of subcommands that take one.
pub const DISTRIBUTION_HELP: &str = "A distribution D is exp:MEAN, erlang:PHASES,MEAN, scv:MEAN,SCV, \
    moments:M1,M2[,M3] (raw moments), or a JSON file as `fit --json` prints it.";

const FORMS: &str = "exp:MEAN, erlang:PHASES,MEAN, scv:MEAN,SCV, moments:M1,M2[,M3]";

/// Value parser for a distribution: one of the short forms, or a file, whose phases may form cycles.
pub fn general_distribution(text: &str) -> Result<GeneralPhaseType> {
    let (family, parameters) = text.split_once(':').unwrap_or((text, ""));
    let family = family.trim().to_lowercase();
    let (path, is_file) = (Path::new(text), text == "-" || Path::new(text).exists());
    match FORMS.split(", ").find(|form| name(form) == family) {
        Some(form) if text.contains(':') || !is_file => Ok(short_form(form, parameters)?.into()),
        _ if is_file => parse_document(path, &read_text(path)?),
        _ if family == "const" => bail!(
            "only the --service of queue and size can be a constant; here use an Erlang with n \
             phases, whose SCV is 1/n, such as erlang:50,{}",
            positive(parameters).map_or("MEAN", |_| parameters.trim())
        ),
        _ => match nearest(&family, FORMS.split(", ").map(name)) {
            Some(guess) if text.contains(':') => {
                bail!("there is no such distribution; did you mean {guess}:{parameters}?")
            }
            _ => bail!("there is no such file; give {FORMS} or a JSON file"),
        },
    }
}

fn name(form: &str) -> &str {
    form.split(':').next().unwrap_or(form)
}

fn short_form(form: &str, parameters: &str) -> Result<PhaseType> {
    let not_finite = |_| Error::new(format!("write {form} with finite numbers"));
    let number = |text| finite(text).map_err(not_finite);
    let built = match (name(form), &Vec::from_iter(parameters.split(','))[..]) {
        ("exp", &[mean]) => PhaseType::exponential(number(mean)?),
        ("erlang", &[phases, mean]) => match count(phases) {
            Ok(phases) => PhaseType::erlang(phases, number(mean)?),
            Err(remedy) => bail!("for PHASES in {form}, {remedy}"),
        },
        ("scv", &[mean, scv]) => PhaseType::from_mean_scv(number(mean)?, number(scv)?),
        ("moments", &[m1, m2]) => PhaseType::from_two_moments([number(m1)?, number(m2)?]),
        ("moments", &[m1, m2, m3]) => {
            PhaseType::from_moments([number(m1)?, number(m2)?, number(m3)?])
        }
        _ => bail!("write {form}, with decimal points"),
    };
    match built {
        Err(error @ phasetype::Error::Constant { value }) => {
            bail!("{error}, such as erlang:50,{value}")
        }
        _ => built.map_err(Error::new),
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::general_distribution;

    #[test]
    fn each_short_form_has_its_moments() {
        let cases = [
            ("exp:2", 2.0, 1.0),
            ("Erlang:4, 2", 2.0, 0.25),
            ("scv:3,5", 3.0, 5.0),
            ("moments:1.25,9,150", 1.25, 4.76),
            ("moments:1.25,9", 1.25, 4.76),
            ("moments:2,5", 2.0, 0.25),
        ];
        for (text, mean, scv) in cases {
            let parsed = general_distribution(text).unwrap();
            assert_relative_eq!(parsed.mean(), mean, max_relative = 1e-12);
            assert_relative_eq!(parsed.scv(), scv, max_relative = 1e-12);
        }
    }

    #[test]
    fn mistakes_get_a_remedy() {
        let cases = [
            ("exp:1,5", "exp:MEAN"),
            ("exp:-1", "positive"),
            ("erlang:1.5,1", "whole number"),
            ("erlan:2,1", "erlang:2,1"),
            ("scv:2,0", "erlang:50,2"),
            ("moments:1,nan,3", "finite"),
            ("moments:2,3", "must exceed the squared mean, 4"),
            ("moments:0.1,0.01", "erlang:50,0.1"),
            ("moments:0,1", "the mean must be positive"),
            ("moments:1", "M1,M2"),
            ("const:2.5", "erlang:50,2.5"),
            ("missing.json", "no such file"),
        ];
        for (text, remedy) in cases {
            let error = general_distribution(text).unwrap_err();
            assert!(error.to_string().contains(remedy), "{text}: {error}");
        }
    }
}
