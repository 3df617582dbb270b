//! Inflects UniMorph's lemmas, given the class of each and at most five principal parts.
//!
//! `cargo bench --bench inflection -- [--failures] [LANGUAGE[=FILE]]...`
//!
//! The forms are in `inflection/*.tsv` under `RESIDUA_DATA`. With `=FILE`, that description is
//! measured in place of the shipped one. No lemma is looked up in the lexicon.
//!
//! Each language has a table beside this file, such as `en.tsv`. Its first row is `data`, a tab
//! and the name of the file of forms. Each other row is a class: a part of speech, a tab, and an
//! entry as a lexicon would have it. In the entry, `<V;PST>` is the lemma's form with these tags,
//! and `<V;PST|-en>` is that without its ending, or the class does not apply. A third column may
//! rewrite the start of the lemma as the lexicon would mark it, such as `an|` or `ver=`, with
//! spaces between alternatives. The prefix is then taken off the principal parts too.
//!
//! A lemma's class is the one that gets most of its forms right. A form is right if it is the
//! first that the cell with exactly its tags gives.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::path::{Path, PathBuf};

use residua::Description;

const MOST_PARTS: usize = 5;

type Outcome<T> = Result<T, Box<dyn Error>>;
type Tags = BTreeSet<String>;

/// The attested forms of one lemma.
type Forms = Vec<(Tags, String)>;

struct Class {
    part_of_speech: String,
    entry: String,
    /// Marked prefixes, of which the first is empty.
    prefixes: Vec<String>,
}

fn tags(text: &str) -> Tags {
    text.split(';').map(|tag| tag.trim().to_owned()).collect()
}

fn read(path: &Path) -> Outcome<String> {
    std::fs::read_to_string(path).map_err(|cause| format!("{}: {cause}", path.display()).into())
}

fn rows(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let lines = text.lines();
    let lines = lines.filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    lines.map(|line| line.split('\t').collect())
}

fn class(row: &[&str]) -> Outcome<Class> {
    let [part_of_speech, entry, prefixes @ ..] = row else {
        return Err(format!("a class needs two columns: {row:?}").into());
    };
    if entry.matches('<').count() > MOST_PARTS {
        return Err(format!("more than {MOST_PARTS} principal parts: {entry}").into());
    }
    let prefixes = prefixes.iter().flat_map(|all| all.split_whitespace());
    Ok(Class {
        part_of_speech: (*part_of_speech).to_owned(),
        entry: (*entry).to_owned(),
        prefixes: [""].into_iter().chain(prefixes).map(Into::into).collect(),
    })
}

/// The forms of each lemma and part of speech. A participle, `V.PTCP`, belongs to its verb.
fn lemmas(text: &str) -> Outcome<BTreeMap<(&str, &str), Forms>> {
    let mut lemmas: BTreeMap<_, Forms> = BTreeMap::new();
    for row in rows(text) {
        let [lemma, form, cell] = row[..] else {
            return Err(format!("a form needs three columns: {row:?}").into());
        };
        let part_of_speech = cell.split([';', '.']).next().unwrap_or(cell);
        let forms = lemmas.entry((lemma, part_of_speech)).or_default();
        forms.push((tags(cell), form.to_owned()));
    }
    Ok(lemmas)
}

/// The principal part that `TAGS` or `TAGS|-ending` names, without the lemma's prefix.
fn principal_part<'a>(name: &str, forms: &'a Forms, prefix: &str) -> Option<&'a str> {
    let (cell, ending) = name.split_once("|-").unwrap_or((name, ""));
    let cell = tags(cell);
    let form = forms.iter().find(|(own, _)| *own == cell)?.1.as_str();
    let apart = form.strip_suffix(prefix).and_then(|f| f.strip_suffix(' '));
    let form = apart.or(form.strip_prefix(prefix)).unwrap_or(form);
    form.strip_suffix(ending)
}

fn with_parts(entry: &str, forms: &Forms, prefix: &str) -> Option<String> {
    let mut pieces = entry.split('<');
    let mut filled = pieces.next()?.to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once('>')?;
        filled += principal_part(name, forms, prefix)?;
        filled += rest;
    }
    Some(filled)
}

/// What the best of the classes gets wrong, each as the form that was wanted.
fn misses<'a>(
    description: &Description,
    classes: &[&Class],
    (lemma, forms): (&str, &'a Forms),
) -> Vec<&'a str> {
    let mut fewest: Vec<&str> = forms.iter().map(|(_, form)| form.as_str()).collect();
    let choices = classes
        .iter()
        .flat_map(|class| class.prefixes.iter().map(move |marked| (class, marked)));
    for (class, marked) in choices {
        let prefix = marked.replace(['|', '='], "");
        let made = lemma.strip_prefix(&prefix).and_then(|rest| {
            let entry = with_parts(&class.entry, forms, &prefix)?;
            let lemma = format!("{marked}{rest}");
            description.inflect_as(&lemma, &entry).ok()
        });
        let Some(made) = made else { continue };
        let first = |cell: &Tags| made.iter().find(|own| tags(&own.tags) == *cell);
        let wrong = forms
            .iter()
            .filter(|(cell, form)| first(cell).is_none_or(|own| own.form != *form));
        let wrong: Vec<&str> = wrong.map(|(_, form)| form.as_str()).collect();
        if wrong.len() < fewest.len() {
            fewest = wrong;
        }
        if fewest.is_empty() {
            break;
        }
    }
    fewest
}

fn measure(data: &Path, argument: &str, shows_failures: bool) -> Outcome<String> {
    let (language, file) = argument.split_once('=').unwrap_or((argument, argument));
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/inflection");
    let table = read(&folder.join(format!("{language}.tsv")))?;
    let mut table = rows(&table);
    let first = table.next().unwrap_or_default();
    let ["data", name] = first[..] else {
        return Err(format!("{language}.tsv must start with `data`, a tab and a file").into());
    };
    let classes: Vec<Class> = table.map(|row| class(&row)).collect::<Outcome<_>>()?;
    let text = read(&data.join("inflection").join(name))?;
    let (description, lemmas) = (Description::load(file)?, lemmas(&text)?);
    let (mut total, mut wrong) = (0, 0);
    for (&(lemma, part_of_speech), forms) in &lemmas {
        let fits = |class: &&Class| class.part_of_speech == part_of_speech;
        let classes: Vec<&Class> = classes.iter().filter(fits).collect();
        let misses = misses(&description, &classes, (lemma, forms));
        if shows_failures && !misses.is_empty() {
            eprintln!("{lemma}\t{}", misses.join(", "));
        }
        total += forms.len();
        wrong += misses.len();
    }
    let share = 100.0 * (total - wrong) as f64 / total as f64;
    let lemmas = lemmas.len();
    Ok(format!("| {language} | {lemmas} | {total} | {share:.1}% |"))
}

fn main() -> Outcome<()> {
    let Some(data) = std::env::var_os("RESIDUA_DATA").map(PathBuf::from) else {
        eprintln!("skipped: set RESIDUA_DATA to the folder that holds inflection/");
        return Ok(());
    };
    let (flags, mut languages): (Vec<String>, Vec<String>) = std::env::args()
        .skip(1)
        .partition(|argument| argument.starts_with("--"));
    if languages.is_empty() {
        languages = ["de", "fr", "en"].map(str::to_owned).into();
    }
    let shows_failures = flags.iter().any(|flag| flag == "--failures");
    println!("| language | lemmas | forms | right |\n|---|---|---|---|");
    for language in &languages {
        println!("{}", measure(&data, language, shows_failures)?);
    }
    Ok(())
}
