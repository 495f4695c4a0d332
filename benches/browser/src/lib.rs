//! What is timed, and by whom. `page` does it in the browser, and the binary takes the turns.

#[cfg(target_family = "wasm")]
mod page;

/// A way to put new markup in a document.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Contender {
    /// A whole navigation, which also makes the markup.
    TowerNav,
    /// Setting `innerHTML`.
    InnerHtml,
    /// The npm package.
    Morphdom,
    /// The npm package.
    Idiomorph,
}

/// All of them.
pub const CONTENDERS: [Contender; 4] = [
    Contender::TowerNav,
    Contender::InnerHtml,
    Contender::Morphdom,
    Contender::Idiomorph,
];

/// How a table differs from the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// It is on another page, and every row is new.
    NewPage,
    /// The middle row has another price.
    OneRow,
    /// The rows have ids, and their order is reversed.
    Reversed,
}

/// One row of the results.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    /// What each turn does.
    pub change: Change,
    /// The size of the table.
    pub rows: u32,
    /// Whose time ours is divided by.
    pub peer: Contender,
}

/// All of them.
pub const CASES: [Case; 5] = [
    case(Change::NewPage, 100, Contender::InnerHtml),
    case(Change::NewPage, 1000, Contender::InnerHtml),
    case(Change::NewPage, 10_000, Contender::InnerHtml),
    case(Change::OneRow, 1000, Contender::Morphdom),
    case(Change::Reversed, 1000, Contender::Idiomorph),
];

const fn case(change: Change, rows: u32, peer: Contender) -> Case {
    Case { change, rows, peer }
}

impl Case {
    /// The content of the page at this turn.
    pub fn markup(self, turn: u32) -> String {
        let row = |index: u32| {
            let (book, extra) = match self.change {
                Change::NewPage => (index + turn * self.rows, 0),
                Change::OneRow if index == self.rows / 2 => (index, turn),
                Change::Reversed if turn % 2 == 1 => (self.rows - 1 - index, 0),
                _ => (index, 0),
            };
            let id = match self.change {
                Change::Reversed => format!(" id=\"book-{book}\""),
                _ => String::new(),
            };
            format!(
                "<tr{id}><td>{book}</td><td><a href=\"/books/{book}\">Title {book}</a></td>\
                 <td class=\"author\">Smith &amp; Jones</td><td>{}.99</td></tr>",
                book % 40 + extra
            )
        };
        let rows = String::from_iter((0..self.rows).map(row));
        format!("<h1>Books</h1><table><tbody>{rows}</tbody></table>")
    }
}
