//! The library names a setting by its builder method. On the command line it is a flag.

/// Turns `` `.tick_hz(8)` `` into `--tick-hz 8`, and `` `.counter("wide")` `` into `--counter wide`.
pub fn spelled(text: &str) -> String {
    let mut spelled = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("`.") {
        spelled += before;
        let (flag, after) = flag_at(after).unwrap_or(("`.".to_owned(), after));
        spelled += &flag;
        rest = after;
    }
    spelled + rest
}

/// The flag for the call that `text` starts with, and the text after it.
fn flag_at(text: &str) -> Option<(String, &str)> {
    let (method, rest) = text.split_once('(')?;
    let (value, rest) = rest.split_once(")`")?;
    let is_name = |word: &str| {
        !word.is_empty() && word.chars().all(|letter| letter.is_ascii_lowercase() || letter == '_')
    };
    // Only a plain word can do without its quotes.
    let word = value.strip_prefix('"').and_then(|value| value.strip_suffix('"'));
    let value = match value.split_once("::") {
        Some((_, variant)) if word.is_none() => variant.to_lowercase(),
        _ => word.filter(|word| is_name(&word.replace('-', "_"))).unwrap_or(value).to_owned(),
    };
    let flag = format!("--{} {value}", method.replace('_', "-"));
    is_name(method).then(|| (flag.trim_end().to_owned(), rest))
}

#[cfg(test)]
mod tests {
    use super::spelled;

    #[test]
    fn builder_calls_become_flags_and_other_text_stays() {
        for (library, command_line) in [
            ("use `.nodes(7)` or `.tick_hz(0.5)`.", "use --nodes 7 or --tick-hz 0.5."),
            ("`.counter(\"wide\")`, `.split()`", "--counter wide, --split"),
            ("`.link(Link::Serial)`", "--link serial"),
            ("`.name(\"a b::c\")`: no", "--name \"a b::c\": no"),
            ("a `.dot` file (or `.tdma()`)", "a `.dot` file (or --tdma)"),
            ("`.", "`."),
        ] {
            assert_eq!(spelled(library), command_line);
        }
    }
}
