//! Reading the statements of a file: types, includes, settings, clauses and rules.

use super::cursor::Cursor;
use super::{Read, Reader};
use crate::chart::{Attributes, Element, Rule};
use crate::notation::{Draft, Fault, Outline, Settings, Source};
use crate::solve::{Clause, Origin, Search};
use crate::term::{Cell, Symbol, TypeDeclaration, sym};

pub(crate) enum Statement {
    Clause(Clause),
    Rule(Rule),
}

pub(crate) fn outline(source: &Source) -> Outline {
    let mut outline = Outline::new(read);
    let locate = |offset| source.origin(offset);
    let mut cursor = Cursor::new(&source.text, &locate);
    while !cursor.at_end() {
        let origin = cursor.origin();
        let mut ahead = cursor;
        let read = if ahead.eat_declaration("type") {
            ahead
                .type_declaration()
                .map(|declaration| outline.types.push((declaration, origin)))
        } else if ahead.eat_declaration("include") && ahead.sees("\"") {
            let origin = ahead.origin();
            ahead
                .quoted('"')
                .map(|name| outline.includes.push((name.into_owned(), origin)))
        } else {
            cursor.skip_statement();
            continue;
        };
        outline
            .faults
            .extend(read.and_then(|()| ahead.expect(".", "`.`")).err());
        cursor.skip_statement();
    }
    outline
}

pub(super) fn read(source: &Source, draft: &mut Draft) {
    let locate = |offset| source.origin(offset);
    let mut cursor = Cursor::new(&source.text, &locate);
    while !cursor.at_end() && !draft.is_hopeless() {
        let mut ahead = cursor;
        if ahead.eat_declaration("type") || (ahead.eat_declaration("include") && ahead.sees("\"")) {
            cursor.skip_statement();
            continue;
        }
        draft.store.clear();
        let mut reader = Reader::new("", &locate, &mut draft.store, &mut draft.uses);
        reader.cursor = cursor;
        let read = if reader.cursor.eat_declaration("set") {
            reader.setting(&mut draft.settings)
        } else {
            reader.statement().map(|statement| match statement {
                Statement::Clause(clause) => draft.clauses.push(clause),
                Statement::Rule(rule) => draft.rules.push(rule),
            })
        };
        match read.and_then(|()| reader.cursor.expect(".", "`,` or `.`")) {
            Ok(()) => cursor = cursor.moved_to(reader.cursor),
            Err(fault) => {
                draft.faults.push(fault);
                cursor.skip_statement();
            }
        }
    }
}

impl Cursor<'_> {
    /// Eats a keyword that is followed by a name or a string, and so cannot begin a clause.
    fn eat_declaration(&mut self, keyword: &str) -> bool {
        let mut ahead = *self;
        let declares = ahead.eat_keyword(keyword)
            && ahead
                .peek()
                .is_some_and(|c| c.is_alphanumeric() || c == '\'' || c == '"');
        if declares {
            *self = ahead;
        }
        declares
    }

    fn name(&mut self, what: &str) -> Read<Symbol> {
        let before = *self;
        self.constant()?
            .and_then(Cell::as_atom)
            .ok_or_else(|| before.expected(what))
    }

    /// `name < parent, parent {feature, feature}`, where all but the name may be left out.
    fn type_declaration(&mut self) -> Read<TypeDeclaration> {
        let name = self.name("the name of a type")?;
        let (mut parents, mut features) = (Vec::new(), Vec::new());
        while self.eat(if parents.is_empty() { "<" } else { "," }) {
            parents.push(self.name("the name of a type")?);
        }
        if self.eat("{") {
            while !self.eat("}") {
                if !features.is_empty() {
                    self.expect(",", "`,` or `}`")?;
                }
                features.push(self.constant()?.ok_or_else(|| self.expected("a feature"))?);
            }
        }
        Ok(TypeDeclaration {
            name,
            parents,
            features,
        })
    }
}

impl Reader<'_> {
    /// A type declaration without the word `type`.
    pub(crate) fn type_declaration(&mut self) -> Read<TypeDeclaration> {
        self.cursor.type_declaration()
    }

    /// A clause or a rule, up to its full stop.
    pub(crate) fn statement(&mut self) -> Read<Statement> {
        let origin = self.cursor.origin();
        let attributes = self.attributes()?;
        let (head, _) = self.callable("a clause or a rule")?;
        if self.cursor.eat("-->") {
            let body = self.rule_body()?;
            return self
                .rule(head, body, origin)
                .map(|rule| Statement::Rule(Rule { attributes, ..rule }));
        }
        if attributes != Attributes::default() {
            return Err(Fault::new(
                origin,
                "only a grammar rule can have attributes",
            ));
        }
        if self.cursor.eat(":-") {
            self.body()?;
        } else if !self.cursor.sees(".") && !self.cursor.at_end() {
            return Err(self.cursor.expected("`:-`, `-->` or `.`"));
        }
        let clause = Clause::new(
            self.store,
            [head, self.star],
            &self.goals,
            &self.names,
            origin,
        );
        clause
            .map(Statement::Clause)
            .ok_or_else(|| Fault::new(origin, "expected a clause"))
    }

    /// Makes a rule, with the goals read so far at its end. Their `*` is the head's first argument.
    pub(crate) fn rule(
        &mut self,
        head: Cell,
        mut body: Vec<(Element, Cell)>,
        origin: Origin,
    ) -> Read<Rule> {
        if let Some((_, &[first, ..])) = self.store.terms().functor(head) {
            self.store.unify(self.star, first);
        }
        body.extend(self.goals.drain(..).map(|goal| (Element::Goal, goal)));
        let rule = Rule::new(self.store, [head, self.star], &body, &self.names, origin);
        rule.ok_or_else(|| Fault::new(origin, "expected a category"))
    }

    /// A bit for each number in `given(1, 2)`.
    fn positions(&self, given: Cell, origin: Origin) -> Read<u32> {
        let numbers = self
            .store
            .terms()
            .functor(given)
            .map_or(&[][..], |(_, all)| all);
        numbers
            .iter()
            .try_fold(0, |bits, number| match number.as_small_integer() {
                Some(position @ 1..=32) => Ok(bits | 1 << (position - 1)),
                _ => Err(Fault::new(
                    origin,
                    "`@given` takes positions of arguments, from 1 to 32",
                )),
            })
    }

    /// `@name(...)`, `@weight(...)`, `@inline` and the like.
    fn attributes(&mut self) -> Read<Attributes> {
        let mut attributes = Attributes::default();
        while self.cursor.eat("@") {
            let origin = self.cursor.origin();
            let (term, signature) = self.callable("an attribute")?;
            let argument = self
                .store
                .terms()
                .functor(term)
                .and_then(|(_, arguments)| arguments.first());
            let number = argument.and_then(|cell| cell.text()?.parse::<f64>().ok());
            match (
                signature.name.as_str(),
                signature.arity,
                argument.and_then(|cell| cell.as_atom()),
            ) {
                ("inline", 0, _) => attributes.inline = true,
                ("free", 0, _) => attributes.free = true,
                ("family", 0, _) => attributes.family = true,
                ("certain", 0, _) => attributes.certain = true,
                ("among", 1, Some(table)) => attributes.among = Some(table),
                ("given", 1.., _) => attributes.given = self.positions(term, origin)?,
                ("name", 1, Some(name)) => attributes.name = Some(name),
                ("weight", 1, None)
                    if number.is_some_and(|weight| weight >= 0.0 && weight.is_finite()) =>
                {
                    attributes.weight = number
                }
                ("weight", ..) => {
                    return Err(Fault::new(
                        origin,
                        "a weight is one number, and not negative",
                    ));
                }
                _ => {
                    let fault = Fault::new(
                        origin,
                        format!("`{signature}` is not an attribute of a rule"),
                    );
                    return Err(fault.help(
                        "there are `@name(atom)`, `@weight(number)`, `@inline`, `@free`, `@given(1, ...)`, \
                         `@among(relation)`, `@family` and `@certain`",
                    ));
                }
            }
        }
        Ok(attributes)
    }

    fn rule_body(&mut self) -> Read<Vec<(Element, Cell)>> {
        let mut body = Vec::new();
        loop {
            self.rule_element(&mut body)?;
            if !self.cursor.eat(",") {
                break;
            }
        }
        if self.cursor.eat_keyword("where") {
            self.body()?;
        } else if self.cursor.sees("|") || self.cursor.sees(";") {
            return Err(self
                .cursor
                .fault("a rule has one body")
                .help("write a rule for each alternative"));
        }
        Ok(body)
    }

    fn rule_element(&mut self, body: &mut Vec<(Element, Cell)>) -> Read<()> {
        let kind = if self.cursor.sees("#[") && self.cursor.eat("#") {
            Element::NumericWord
        } else {
            Element::Word
        };
        if self.cursor.sees("\"") {
            let words = self.cursor.quoted('"')?;
            body.extend(
                words
                    .split_whitespace()
                    .map(|word| (kind, Cell::named(word))),
            );
        } else if self.cursor.eat("[") {
            let words = if self.cursor.sees("]") {
                Vec::new()
            } else {
                self.expressions()?
            };
            self.cursor.expect("]", "`,` or `]`")?;
            body.extend(words.into_iter().map(|word| (kind, word)));
        } else if self.cursor.eat("{") {
            let first_goal = self.goals.len();
            self.body()?;
            self.cursor.expect("}", "`,` or `}`")?;
            body.push((Element::Goal, self.close_branch(first_goal)));
        } else {
            body.push((Element::Category, self.category()?));
        }
        Ok(())
    }

    /// A category that must be defined somewhere.
    pub(crate) fn category(&mut self) -> Read<Cell> {
        let origin = self.cursor.origin();
        if self.cursor.word() == "where" {
            return Err(self
                .cursor
                .expected("a category or a word")
                .help("an empty body is written `[]`"));
        }
        let (category, signature) = self.callable("a category or a word")?;
        self.uses.categories.entry(signature).or_insert(origin);
        Ok(category)
    }

    /// A start category, with an optional `where`.
    pub(crate) fn start(&mut self) -> Read<Rule> {
        let origin = self.cursor.origin();
        let category = self.category()?;
        if self.cursor.eat_keyword("where") {
            self.body()?;
        }
        if let Some((_, &[first, ..])) = self.store.terms().functor(category) {
            let describes = self.store.term(sym::EQUALS, &[self.star, first]);
            self.goals.push(describes);
        }
        let start = Rule::start(
            self.store,
            [category, self.star],
            &self.goals,
            &self.names,
            origin,
        );
        start.ok_or_else(|| Fault::new(origin, "expected a category"))
    }

    /// `name = value`, after the word `set`.
    fn setting(&mut self, settings: &mut Settings) -> Read<()> {
        let origin = self.cursor.origin();
        let name = self.cursor.name("the name of a setting")?.as_str();
        self.cursor.expect("=", "`=`")?;
        let before = self.cursor;
        match name {
            "start" => drop(settings.start.get_or_insert(self.start()?)),
            "depth" => {
                let value = self
                    .cursor
                    .constant()?
                    .and_then(Cell::text)
                    .unwrap_or_default();
                let depth = if value == "unbounded" {
                    Some(Search::UNBOUNDED)
                } else {
                    value.parse().ok()
                };
                settings.depth.get_or_insert(
                    depth.ok_or_else(|| before.expected("a number or `unbounded`"))?,
                );
            }
            "count" => {
                let merges = self.cursor.eat_keyword("distinct");
                if !merges && !self.cursor.eat_keyword("derivations") {
                    return Err(before.expected("`derivations` or `distinct`"));
                }
                settings.merges_equal_applications.get_or_insert(merges);
            }
            _ => {
                return Err(Fault::new(origin, format!("there is no setting `{name}`"))
                    .suggest(name, ["start", "depth", "count"]));
            }
        }
        Ok(())
    }
}
