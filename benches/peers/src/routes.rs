//! The route table that every contender is given.

use http::Uri;
use tower_nav::BoxError;

/// A shop's admin area: ten things, each with these thirteen pages.
const THINGS: [&str; 10] = [
    "books",
    "authors",
    "orders",
    "customers",
    "invoices",
    "reviews",
    "publishers",
    "shipments",
    "coupons",
    "categories",
];
const PAGES: [&str; 13] = [
    "/@",
    "/@/new",
    "/@/{id}",
    "/@/{id}/edit",
    "/@/{id}/history",
    "/@/{id}/notes",
    "/@/{id}/notes/{note}",
    "/search/@",
    "/shops/{shop}/@",
    "/shops/{shop}/@/{id}",
    "/shops/{shop}/@/{id}/attachments",
    "/shops/{shop}/@/{id}/attachments/{file}",
    "/reports/{year}/{month}/@",
];

pub struct Routes {
    /// With the params of each renamed `p1`, `p2`…, so that one handler can serve them all.
    pub patterns: Vec<&'static str>,
    /// One for each pattern.
    pub uris: Vec<Uri>,
    /// Those that have a param, with the value of the first.
    pub with_param: Vec<(Uri, String)>,
}

impl Routes {
    /// From the file that `ROUTES` names, with a `{param}` pattern on each line, or else the shop's.
    pub fn load() -> Result<Self, BoxError> {
        let lines: Vec<_> = match std::env::var("ROUTES") {
            Ok(path) => std::fs::read_to_string(&path)
                .map_err(|error| format!("cannot read ROUTES={path}: {error}"))?
                .lines()
                .map(|line| line.trim_start_matches('\u{feff}').trim().to_owned())
                .filter(|line| !line.is_empty())
                .collect(),
            Err(_) => THINGS
                .iter()
                .flat_map(|thing| PAGES.map(|page| page.replace('@', thing)))
                .collect(),
        };

        let mut routes = Self {
            patterns: Vec::new(),
            uris: Vec::new(),
            with_param: Vec::new(),
        };
        for line in lines {
            let pieces: Vec<_> = line.split(['{', '}']).collect();
            let renamed = pieces
                .iter()
                .enumerate()
                .map(|(index, piece)| match index % 2 {
                    0 => (*piece).to_owned(),
                    _ => format!("{{p{}}}", index / 2 + 1),
                });
            routes.patterns.push(renamed.collect::<String>().leak());

            let url = pieces.concat();
            url.parse::<Uri>()
                .map_err(|error| format!("`{line}` does not give a URL: {error}"))?;
            // Static, so that making a request costs every contender the same and next to nothing.
            let uri = Uri::from_static(url.leak());
            routes.with_param.extend(
                pieces
                    .get(1)
                    .map(|first| (uri.clone(), (*first).to_owned())),
            );
            routes.uris.push(uri);
        }
        if routes.with_param.is_empty() {
            return Err("the route table needs a route with a `{param}`".into());
        }
        Ok(routes)
    }
}
