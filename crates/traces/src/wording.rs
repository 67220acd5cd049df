//! Helps to word messages about the text in a user's file.

/// Text in quotes, cut to 40 characters so that it suits a message.
///
/// ```
/// assert_eq!(traces::quoted("1,5"), "'1,5'");
/// ```
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("'{}…'", &text[..end]),
        None => format!("'{text}'"),
    }
}

/// The known name that `name` is most likely a misspelling of, if any is close. Case is ignored.
///
/// ```
/// assert_eq!(traces::nearest("lenght", ["Time", "Length"]), Some("Length"));
/// assert_eq!(traces::nearest("port", ["Time", "Length"]), None);
/// ```
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name
        .chars()
        .take(100)
        .flat_map(char::to_lowercase)
        .collect();
    let scored = |known: &'a str| (strsim::jaro_winkler(&name, &known.to_lowercase()), known);
    let best = known
        .into_iter()
        .map(scored)
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    (best.0 > 0.7).then_some(best.1)
}
