//! Pages as users write them: text with fields such as `{ip}`.

pub mod defaults;
mod field;
mod gauge;
mod options;
mod padding;

use crate::config::{Remedy, values};
pub use field::Field;
use field::required;
pub use gauge::{Gauge, Graph};
use options::Options;
pub use padding::Padding;

const LONE_BRACE: &str = "A brace is not matched. Write a field as {ip}. To show a brace, write {{ or }}";
const NEEDS_MAX: &str =
    "This field is not a percentage. Give the value at which the bar is full, as in {bar max=4:load}";
/// A line break, and the two characters `\n` as a shell passes them.
const ROW_BREAKS: [&str; 2] = ["\n", "\\n"];

/// A parsed page. It holds no values, and may be taller than the display until [`Page::fit`] has split it.
#[derive(Clone, Debug, Default)]
pub struct Page {
    pub rows: Vec<PageRow>,
}

#[derive(Clone, Debug, Default)]
pub struct PageRow(pub Vec<Segment>);

/// A part of a row: plain text, or what one pair of braces stands for.
#[derive(Clone, Debug)]
pub enum Segment {
    Text(String),
    Field(Field, Padding),
    Gap,
    Bar(Gauge),
    Graph(Graph),
    Big { field: Field, height: Option<usize> },
}

impl Page {
    pub fn parse(template: &str) -> Result<Self, Remedy> {
        let mut rest = ROW_BREAKS.iter().find_map(|end| template.strip_suffix(end)).unwrap_or(template);
        let mut rows = Vec::new();
        let mut row = PageRow::default();
        while let Some(first) = rest.chars().next() {
            if let Some(after) = ROW_BREAKS.iter().find_map(|end| rest.strip_prefix(end)) {
                rows.push(std::mem::take(&mut row));
                rest = after;
            } else if rest.starts_with("{{") || rest.starts_with("}}") {
                row.push_text(first);
                rest = &rest[2..];
            } else if matches!(first, '{' | '}') {
                let length = rest.strip_prefix('{').and_then(field_length).ok_or(LONE_BRACE)?;
                row.push(Segment::parse(&rest[1..=length])?)?;
                rest = &rest[length + 2..];
            } else {
                row.push_text(first);
                rest = &rest[first.len_utf8()..];
            }
        }
        rows.push(row);
        Ok(Self { rows })
    }

    /// A page of plain text, in which braces have no meaning.
    pub fn plain<'a>(lines: impl IntoIterator<Item = &'a String>) -> Self {
        Self { rows: lines.into_iter().map(|line| PageRow(vec![Segment::Text(line.clone())])).collect() }
    }

    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.rows.iter().flat_map(|row| &row.0)
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.segments().filter_map(Segment::field)
    }

    /// A page that is taller than the display becomes several. Big digits that have the page to
    /// themselves are as tall as fits.
    pub fn fit(self, display_rows: usize) -> Vec<Self> {
        let is_one_row = self.rows.len() == 1;
        let mut pages = Vec::new();
        let mut page = Self::default();
        let mut used = 0;
        for mut row in self.rows {
            for segment in &mut row.0 {
                if let Segment::Big { height, .. } = segment {
                    let wants_four = height.map_or(is_one_row, |height| height == 4);
                    *height = Some(if wants_four && display_rows >= 4 { 4 } else { 2 });
                }
            }
            if used > 0 && used + row.height() > display_rows {
                pages.push(std::mem::take(&mut page));
                used = 0;
            }
            used += row.height();
            page.rows.push(row);
        }
        pages.push(page);
        pages
    }
}

impl PageRow {
    pub fn height(&self) -> usize {
        let of_big = |segment: &Segment| if let Segment::Big { height, .. } = segment { *height } else { None };
        self.0.iter().filter_map(of_big).max().unwrap_or(1)
    }

    fn push(&mut self, segment: Segment) -> Result<(), Remedy> {
        let is_bar = |segment: &Segment| matches!(segment, Segment::Bar(_));
        if is_bar(&segment) && self.0.iter().any(is_bar) {
            return Err("A row can have only one bar. Put each bar in its own row".into());
        }
        self.0.push(segment);
        Ok(())
    }

    fn push_text(&mut self, character: char) {
        match self.0.last_mut() {
            Some(Segment::Text(text)) => text.push(character),
            _ => self.0.push(Segment::Text(character.into())),
        }
    }
}

impl Segment {
    pub fn field(&self) -> Option<&Field> {
        match self {
            Self::Text(_) | Self::Gap => None,
            Self::Field(field, _) | Self::Big { field, .. } => Some(field),
            Self::Bar(gauge) | Self::Graph(Graph { gauge, .. }) => Some(&gauge.field),
        }
    }

    pub fn gauge(&self) -> Option<&Gauge> {
        match self {
            Self::Bar(gauge) | Self::Graph(Graph { gauge, .. }) => Some(gauge),
            _ => None,
        }
    }

    pub fn parse(text: &str) -> Result<Self, Remedy> {
        let (name, mut options, detail) = Options::split(text);
        let inner = || {
            let field = required(name, detail, "cpu")?;
            Field::parse(field.strip_prefix('{').and_then(|field| field.strip_suffix('}')).unwrap_or(field))
        };
        let segment = match name {
            "gap" if detail.is_none() => Self::Gap,
            "bar" => {
                let gauge = Gauge::new(inner()?, &mut options)?;
                if !gauge.has_max() {
                    return Err(NEEDS_MAX.into());
                }
                Self::Bar(gauge)
            }
            "graph" => {
                Self::Graph(Graph { gauge: Gauge::new(inner()?, &mut options)?, every: options.duration("every")? })
            }
            "big" => Self::Big {
                field: inner()?,
                height: options.take("height", |text| values::choice(text, &[("2", 2), ("4", 4)]))?,
            },
            _ => Self::Field(Field::from_parts(text, name, detail, &mut options)?, Padding::new(&mut options)?),
        };
        options.finish(segment)
    }
}

/// How much of `text`, which follows an opening brace, comes before the closing one.
fn field_length(text: &str) -> Option<usize> {
    let plain = text.find('}')?;
    let has_braces = match Options::split(&text[..plain]) {
        // The inner field may have its own braces, as in {bar:{cpu}}.
        ("bar" | "graph" | "big", _, Some(inner)) if inner.trim_start().starts_with('{') => true,
        ("bar" | "graph" | "big", _, Some(inner)) => Options::split(inner).0 == "command",
        (name, ..) => name == "command",
    };
    if has_braces {
        // An unmatched apostrophe, as in a comment, is left for the shell to deal with.
        shell_length(text, &['\'', '"']).or_else(|| shell_length(text, &[]))
    } else if ROW_BREAKS.iter().any(|end| text[..plain].contains(end)) {
        None
    } else {
        Some(plain)
    }
}

/// A command keeps the braces that come in pairs, and those that it quotes.
fn shell_length(text: &str, quotes: &[char]) -> Option<usize> {
    let mut characters = text.char_indices();
    let mut quote = None;
    let mut depth = 0;
    while let Some((index, character)) = characters.next() {
        match (quote, character) {
            (None | Some('"'), '\\') => {
                characters.next();
            }
            (Some(open), _) if character == open => quote = None,
            (None, _) if quotes.contains(&character) => quote = Some(character),
            (None, '{') => depth += 1,
            (None, '}') if depth == 0 => return Some(index),
            (None, '}') => depth -= 1,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_keeps_its_braces_colons_and_line_breaks() {
        for line in [
            "awk -F: '{print $1}' /etc/passwd",
            "echo ${HOME:-x} | { cat; }",
            r#"echo '}' "{\"" \}"#,
            r"printf '%s\n' a",
            "echo ${A}",
            "true # it's fine",
        ] {
            for template in [format!("{{command:{line}}}}}}}"), format!("{{bar:command every=2:{line}}} {{ip}}")] {
                let page = Page::parse(&template).unwrap();
                let Some(Field::Command(command)) = page.rows[0].0[0].field() else { panic!("{page:?}") };
                assert_eq!((&*command.line, page.rows.len()), (line, 1));
            }
        }
    }

    #[test]
    fn an_inner_field_may_have_braces_and_a_path_quotes() {
        for (typed, plain) in [
            ("[{bar:{cpu}}] {ip}", "[{bar:cpu}] {ip}"),
            ("{big: {time:%H} }", "{big:time:%H}"),
            ("{graph max=9:{command:awk '{print $1}' a}}", "{graph max=9:command:awk '{print $1}' a}"),
            ("{file:\"/a b\"}{file:'/c'}", "{file:/a b}{file:/c}"),
            ("{disk:\"/\"}{ip:'lo'}{rx: lo }{wifi:\"a\"}{unit:'b'}", "{disk:/}{ip:lo}{rx:lo}{wifi:a}{unit:b}"),
        ] {
            let [typed, plain] = [typed, plain].map(|template| format!("{:?}", Page::parse(template).unwrap()));
            assert_eq!(typed, plain);
        }
    }

    #[test]
    fn a_tall_page_becomes_several_and_big_digits_stay_whole() {
        let heights = |template, rows| -> Vec<Vec<usize>> {
            let pages = Page::parse(template).unwrap().fit(rows);
            pages.iter().map(|page| page.rows.iter().map(PageRow::height).collect()).collect()
        };
        assert_eq!(heights("a\nb\\nc\n", 2), [vec![1, 1], vec![1]]);
        assert_eq!(heights("", 2), [[1]]);
        assert_eq!(heights("{big:time}", 4), [[4]]);
        assert_eq!(heights("{big:time}\n{date}", 4), [[2, 1]]);
        assert_eq!(heights("{date}\n{big height=4:time}", 2), [[1], [2]]);
    }

    #[test]
    fn errors_are_named() {
        for (template, named) in [
            ("{tmep}", "{temp}"),
            ("{}", "no field"),
            ("{ip", "brace"),
            ("{ip\n{host}", "brace"),
            ("a}", "brace"),
            ("{command:echo {}", "brace"),
            ("{time:%Q}", "strftime"),
            ("{load:5}", "{load}"),
            ("{temp:K}", "C, F"),
            ("{file}", "{file:/"),
            ("{file:~/a}", "in full"),
            ("{file:$HOME/a}", "in full"),
            ("{bar:{cpu}", "brace"),
            ("{file age=5:/a}", "max-age"),
            ("{file key=:/a}", "key=VERSION"),
            ("{file round=x:/a}", "decimals"),
            ("{command every=0:true}", "seconds"),
            ("{cpu round=1}", "width"),
            ("{disk /home}", "after a colon"),
            ("{file round=1,scale=2:/a}", "with spaces"),
            ("{file separator=;:/a}", "needs a column"),
            ("{command column=0:df}", "counting from 1"),
            ("{cpu width=0}", "1 to 80"),
            ("{cpu align=right}", "width="),
            ("{bar:cpu width=4}", "{bar width=4:FIELD}"),
            ("{bar}", "{bar:cpu}"),
            ("{bar:host}", "number"),
            ("{bar:load}", "max=4"),
            ("{bar:cpu}{bar:mem}", "one bar"),
            ("{graph min=100:cpu}", "larger"),
            ("{graph scale=0.001:file:/a}", "after the word `file` or `command`, as in {graph:file scale=0.001:PATH}"),
            ("{big timeout=3:command:true}", "{big:command timeout=3:LINE}"),
            ("{graph:file max=30:/a}", "{graph max=30:FIELD}"),
            ("{graph every=1 every=2:cpu}", "each once"),
            ("{big:bar:cpu}", "cannot be used here"),
        ] {
            let remedy = Page::parse(template).unwrap_err().0;
            assert!(remedy.contains(named), "{template}: {remedy}");
        }
    }
}
