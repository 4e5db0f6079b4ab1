//! Judges the LaTeX that a paper gives for a name.
//!
//! ```text
//! list     = scripts {atom scripts}
//! scripts  = at most one of "_" script, and one of "^" script | {"'"}+ ["^" script]
//! script   = argument | font argument
//! atom     = script | accent argument | "\overline" argument
//! argument = character | symbol | "{" list "}"
//! ```

use crate::syntax::lexer::GREEK;

/// A name is set wherever it is used, so its markup must be short.
const MOST_BYTES: usize = 200;
/// Groups inside one another. The time that amsmath takes doubles with each nested accent.
const MOST_DEPTH: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    /// A character, or a command that stands for one.
    Symbol,
    Font,
    Accent,
    Overline,
    Open,
    Close,
    Subscript,
    Superscript,
    Prime,
    Space,
}

fn command(name: &str) -> Option<Token> {
    match name {
        "mathcal" | "mathrm" | "mathbf" | "mathit" | "mathsf" => Some(Token::Font),
        "dot" | "ddot" | "bar" | "hat" | "tilde" => Some(Token::Accent),
        "overline" => Some(Token::Overline),
        "ell" | "prime" | "star" | "oplus" | "odot" | "infty" => Some(Token::Symbol),
        "varphi" | "varepsilon" | "vartheta" | "varrho" => Some(Token::Symbol),
        _ => GREEK
            .iter()
            .any(|entry| entry.1 == name)
            .then_some(Token::Symbol),
    }
}

/// The tokens, if all are harmless and the braces balance.
fn tokens(markup: &str) -> Option<Vec<Token>> {
    let (mut tokens, mut rest, mut depth) = (Vec::new(), markup, 0u32);
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        tokens.push(match first {
            '\\' => {
                let after = rest.trim_start_matches(|c: char| c.is_ascii_alphabetic());
                let name = &rest[..rest.len() - after.len()];
                rest = after;
                command(name)?
            }
            '{' => {
                depth += 1;
                Token::Open
            }
            '}' => {
                depth = depth.checked_sub(1)?;
                Token::Close
            }
            '_' => Token::Subscript,
            '^' => Token::Superscript,
            '\'' => Token::Prime,
            ' ' => Token::Space,
            _ if first.is_ascii_alphanumeric() || "*+-,()".contains(first) => Token::Symbol,
            _ => return None,
        });
    }
    (depth == 0).then_some(tokens)
}

/// What the markup for a name is worth.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Markup {
    /// In braces, this is one well-formed symbol that can take a power.
    Sound(String),
    /// Format 1 admits it, but TeX would reject or misread it, for this reason.
    Unsound(&'static str),
    /// It has a character or a command that format 1 does not admit, or a stray brace.
    Foreign,
}

pub(super) fn judge(markup: &str) -> Markup {
    let Some(tokens) = tokens(markup) else {
        return Markup::Foreign;
    };
    if markup.len() > MOST_BYTES {
        return Markup::Unsound("it is too long for one symbol");
    }
    match Reader(&tokens).list(0) {
        Err(reason) => Markup::Unsound(reason),
        Ok(_) if !tokens.contains(&Token::Symbol) => Markup::Unsound("it shows nothing"),
        Ok(atom) if atom.superscript => Markup::Sound(format!("{markup}{{}}")),
        Ok(_) => Markup::Sound(markup.to_owned()),
    }
}

/// What decides whether an atom can take another script.
#[derive(Clone, Copy, Default)]
struct Atom {
    accented: bool,
    subscript: bool,
    superscript: bool,
}

type Reading<T> = Result<T, &'static str>;

/// The tokens that are left.
struct Reader<'a>(&'a [Token]);

impl Reader<'_> {
    fn eat_adjacent(&mut self, token: Token) -> bool {
        let rest = self.0.strip_prefix(&[token]);
        self.0 = rest.unwrap_or(self.0);
        rest.is_some()
    }

    fn eat(&mut self, token: Token) -> bool {
        while self.eat_adjacent(Token::Space) {}
        self.eat_adjacent(token)
    }

    /// Reads to the end of a group, and gives the atom that the group is. TeX drops the braces
    /// around a lone accented atom, whose scripts then count against those that follow.
    fn list(&mut self, depth: u32) -> Reading<Atom> {
        if depth > MOST_DEPTH {
            return Err("its braces are nested too deeply");
        }
        let leading = self.scripts(Atom::default(), depth)?;
        let mut atoms =
            Vec::from_iter((leading.subscript || leading.superscript).then_some(leading));
        while !self.eat(Token::Close) && !self.0.is_empty() {
            let atom = self.atom(depth)?;
            atoms.push(self.scripts(atom, depth)?);
        }
        Ok(match atoms[..] {
            [only] if only.accented => only,
            _ => Atom::default(),
        })
    }

    fn scripts(&mut self, mut atom: Atom, depth: u32) -> Reading<Atom> {
        loop {
            let (taken, has_argument) = if self.eat(Token::Subscript) {
                (&mut atom.subscript, true)
            } else if self.eat(Token::Superscript) {
                (&mut atom.superscript, true)
            } else if self.eat(Token::Prime) {
                while self.eat_adjacent(Token::Prime) {}
                (&mut atom.superscript, self.eat_adjacent(Token::Superscript))
            } else {
                return Ok(atom);
            };
            if has_argument {
                self.script(depth)?;
            }
            if std::mem::replace(taken, true) {
                return Err("a symbol has two subscripts or two superscripts");
            }
        }
    }

    fn script(&mut self, depth: u32) -> Reading<Atom> {
        self.eat(Token::Font);
        self.argument(depth)
    }

    fn atom(&mut self, depth: u32) -> Reading<Atom> {
        if self.eat(Token::Overline) {
            return self.argument(depth).map(|_| Atom::default());
        }
        if !self.eat(Token::Accent) {
            return self.script(depth);
        }
        let before = self.0;
        self.argument(depth)?;
        let under = &before[..before.len() - self.0.len()];
        // amsmath takes nested accents apart to stack them, and trips over scripts among them.
        let scripts = [Token::Subscript, Token::Superscript, Token::Prime];
        if under.contains(&Token::Accent) && scripts.iter().any(|script| under.contains(script)) {
            return Err("scripts must come after nested accents, not within them");
        }
        Ok(Atom {
            accented: true,
            ..Atom::default()
        })
    }

    fn argument(&mut self, depth: u32) -> Reading<Atom> {
        if self.eat(Token::Symbol) {
            Ok(Atom::default())
        } else if self.eat(Token::Open) {
            self.list(depth + 1)
        } else {
            Err("each `_`, `^`, accent and font needs a symbol or braces after it")
        }
    }
}
