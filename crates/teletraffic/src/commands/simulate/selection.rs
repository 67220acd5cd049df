//! Which links and groups of flows to show.

use tss::{GroupSummary, LinkSummary, Scenario, Summary};

use crate::error::{Error, nearest, quoted};

/// `--link` and `--group`.
#[derive(Debug, Clone, clap::Args)]
pub struct Selection {
    /// Show only this link, in quotes: 'a->b'; * stands for any text; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Output")]
    link: Vec<String>,
    /// Show only this group of flows; * stands for any text; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Output")]
    group: Vec<String>,
}

/// The links and groups that were chosen, in the scenario's order.
#[derive(Debug)]
pub struct Chosen<L, G> {
    pub links: Vec<L>,
    pub groups: Vec<G>,
}

pub type Names = Chosen<String, String>;
pub type Summaries<'a> = Chosen<&'a LinkSummary, &'a GroupSummary>;

impl Selection {
    pub fn in_scenario(&self, scenario: &Scenario) -> Result<Names, Error> {
        let links = scenario.links().iter().map(|link| link.name());
        let groups = scenario.groups().iter().map(|group| group.name().into());
        Ok(Chosen {
            links: choose("link", &self.link, links.collect(), String::as_str)?,
            groups: choose("group", &self.group, groups.collect(), String::as_str)?,
        })
    }

    pub fn in_summary<'a>(&self, summary: &'a Summary) -> Result<Summaries<'a>, Error> {
        let (links, groups) = (summary.links().iter(), summary.groups().iter());
        Ok(Chosen {
            links: choose("link", &self.link, links.collect(), |link| link.name())?,
            groups: choose("group", &self.group, groups.collect(), |group| group.name())?,
        })
    }
}

impl Summaries<'_> {
    /// At most `count` of each: all in their order if they fit, or else the busiest first.
    pub fn busiest(&self, count: usize) -> Self {
        // The packets at a link rank it by its queue, and among idle links by its utilization.
        let packets = |link: &LinkSummary| link.mean_queue().mean() + link.utilization().mean();
        Self {
            links: highest(&self.links, count, packets),
            groups: highest(&self.groups, count, |group| group.goodput_pps().mean()),
        }
    }
}

pub fn highest<'a, T>(items: &[&'a T], count: usize, score: impl Fn(&T) -> f64) -> Vec<&'a T> {
    let mut items = items.to_vec();
    if items.len() > count {
        items.sort_by(|a, b| score(b).total_cmp(&score(a)));
        items.truncate(count);
    }
    items
}

fn choose<T>(
    kind: &str,
    patterns: &[String],
    mut items: Vec<T>,
    name: impl Fn(&T) -> &str,
) -> Result<Vec<T>, Error> {
    let is_unused = |pattern: &&String| !items.iter().any(|item| matches(pattern, name(item)));
    if let Some(pattern) = patterns.iter().find(is_unused) {
        let remedy = match nearest(pattern, items.iter().map(&name)) {
            _ if pattern.ends_with('-') => {
                "put the name in quotes, or the shell takes > for a redirection".to_owned()
            }
            Some(guess) => format!("did you mean '{guess}'?"),
            None => "leave it out to see the names".to_owned(),
        };
        let problem = format!("there is no {kind} {}", quoted(pattern));
        return Err(Error::argument(&format!("--{kind}"), problem).remedy(remedy));
    }
    if !patterns.is_empty() {
        items.retain(|item| patterns.iter().any(|pattern| matches(pattern, name(item))));
    }
    Ok(items)
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else {
        return pattern == name;
    };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    name.strip_prefix(start)
        .and_then(|name| name.strip_suffix(end))
        .and_then(|name| {
            middle
                .split('*')
                .try_fold(name, |name, part| Some(name.split_once(part)?.1))
        })
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn a_star_stands_for_any_text() {
        for pattern in [
            "ab->ba", "*", "ab->*", "*->ba", "a*>*a", "*b*b*", "ab**->ba",
        ] {
            assert!(matches(pattern, "ab->ba"), "{pattern}");
        }
        for pattern in ["", "ab", "*->ab", "ab->b*ba", "*b*b*b*"] {
            assert!(!matches(pattern, "ab->ba"), "{pattern}");
        }
    }
}
