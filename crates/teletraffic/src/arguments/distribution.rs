//! A distribution `D` on the command line.

use std::path::Path;

use phasetype::{GeneralPhaseType, PhaseType};

use super::{count, finite, positive};
use crate::error::nearest;
use crate::input::read_document;

/// What a `D` may be, for the help of subcommands that take one.
pub const DISTRIBUTION_HELP: &str = "A distribution D is exp:MEAN, erlang:PHASES,MEAN, scv:MEAN,SCV, \
    moments:M1,M2[,M3] (raw moments), or a JSON file as `fit --json` prints it.";

const FORMS: [&str; 4] = [
    "exp:MEAN",
    "erlang:PHASES,MEAN",
    "scv:MEAN,SCV",
    "moments:M1,M2[,M3]",
];

/// Value parser for a distribution: one of the short forms, or a file, whose phases may form cycles.
pub fn general_distribution(text: &str) -> Result<GeneralPhaseType, String> {
    let (family, parameters) = text.split_once(':').unwrap_or((text, ""));
    let family = family.trim().to_lowercase();
    let name = |form: &'static str| form.split(':').next().unwrap_or(form);
    let is_file = text == "-" || Path::new(text).exists();
    match FORMS.into_iter().find(|form| name(form) == family) {
        Some(form) if text.contains(':') || !is_file => {
            short_form(form, parameters).map(Into::into)
        }
        _ if is_file => read_document(Path::new(text)).map_err(|error| error.to_string()),
        _ if family == "const" => Err(no_constant(parameters)),
        _ => Err(
            match nearest(&family, FORMS.map(name)).filter(|_| text.contains(':')) {
                Some(guess) => {
                    format!("there is no such distribution; did you mean {guess}:{parameters}?")
                }
                None => format!(
                    "there is no such file; give {} or a JSON file",
                    FORMS.join(", ")
                ),
            },
        ),
    }
}

fn short_form(form: &str, parameters: &str) -> Result<PhaseType, String> {
    let parameters: Vec<_> = parameters.split(',').collect();
    let number = |text| finite(text).map_err(|_| format!("write {form} with finite numbers"));
    let built = match parameters[..] {
        [mean] if form.starts_with("exp") => PhaseType::exponential(number(mean)?),
        [phases, mean] if form.starts_with("erlang") => {
            let phases =
                count(phases).map_err(|remedy| format!("for PHASES in {form}, {remedy}"))?;
            PhaseType::erlang(phases, number(mean)?)
        }
        [mean, scv] if form.starts_with("scv") => {
            PhaseType::from_mean_scv(number(mean)?, number(scv)?)
        }
        [first, second] if form.starts_with("moments") => {
            PhaseType::from_two_moments([number(first)?, number(second)?])
        }
        [first, second, third] if form.starts_with("moments") => {
            PhaseType::from_moments([number(first)?, number(second)?, number(third)?])
        }
        _ => return Err(format!("write {form}, with decimal points")),
    };
    built.map_err(|error| match error {
        phasetype::Error::Constant { value } => format!("{error}, such as erlang:50,{value}"),
        _ => error.to_string(),
    })
}

fn no_constant(value: &str) -> String {
    let value = positive(value).map_or("MEAN", |_| value.trim());
    format!(
        "only the --service of queue and size can be a constant; here use an Erlang with n phases, \
         whose SCV is 1/n, such as erlang:50,{value}"
    )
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
            assert!(
                general_distribution(text).unwrap_err().contains(remedy),
                "{text}"
            );
        }
    }
}
