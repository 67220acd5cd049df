//! Which links and groups of flows to show.

use traces::{nearest, quoted};
use tss::{GroupSummary, LinkSummary, Scenario, Summary};
use wildmatch::WildMatchPattern;

use crate::error::{Result, bail};

/// Only `*` is special: no argument can hold the NUL that would stand for one character.
type Pattern = WildMatchPattern<'*', '\0'>;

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
    pub fn in_scenario(&self, scenario: &Scenario) -> Result<Names> {
        let links = scenario.links().iter().map(|link| link.name());
        let groups = scenario.groups().iter().map(|group| group.name().into());
        Ok(Chosen {
            links: choose("link", &self.link, links.collect(), String::as_str)?,
            groups: choose("group", &self.group, groups.collect(), String::as_str)?,
        })
    }

    pub fn in_summary<'a>(&self, summary: &'a Summary) -> Result<Summaries<'a>> {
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

fn choose<T>(kind: &str, given: &[String], all: Vec<T>, name: fn(&T) -> &str) -> Result<Vec<T>> {
    let patterns = Vec::from_iter(given.iter().map(|text| Pattern::new(text)));
    let is_unused = |pattern: &Pattern| !all.iter().any(|item| pattern.matches(name(item)));
    if let Some(pattern) = patterns.iter().position(is_unused).map(|at| &given[at]) {
        let remedy = match nearest(pattern, all.iter().map(name)) {
            _ if pattern.ends_with('-') => {
                "put the name in quotes, or the shell takes > for a redirection".to_owned()
            }
            Some(guess) => format!("did you mean '{guess}'?"),
            None => "leave it out to see the names".to_owned(),
        };
        bail!("--{kind}: there is no {kind} {}; {remedy}", quoted(pattern));
    }
    let is_chosen = |item: &T| given.is_empty() || patterns.iter().any(|it| it.matches(name(item)));
    Ok(all.into_iter().filter(is_chosen).collect())
}
