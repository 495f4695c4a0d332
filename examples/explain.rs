//! Shows how a route table reads URLs: one line of JSON for each line of input.
//!
//! ```sh
//! echo '/books/7?a=1' | cargo run -q --example explain -- '/books/:id'
//! ```

use std::io::{self, BufRead, ErrorKind, Write};
use std::process::ExitCode;

use http::StatusCode;
use serde::{Serialize, Serializer};
use tower::ServiceExt;
use tower_nav::{BoxError, Location, NavigationRequest, Outcome, Page, Route, Router};

const USAGE: &str = "usage: explain [--strict] [--base PATH] [--from URL] [--] PATTERN... < urls";

/// One line of output. It is also the router's view type.
#[derive(Default, Serialize)]
struct Answer {
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    external: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    status: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    url: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pattern: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_object")]
    params: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    query: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

fn as_object<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

impl Answer {
    fn at(status: StatusCode, url: &str) -> Self {
        Self {
            status: Some(status.as_u16()),
            url: Some(url.to_owned()),
            ..Self::default()
        }
    }
}

fn show(nav: NavigationRequest) -> Page<Answer> {
    let location = nav.location();
    Page::new(Answer {
        pattern: nav.route().map(|route| route.pattern().to_owned()),
        params: nav
            .params()
            .iter()
            .map(|(name, value)| (name.into(), value.into()))
            .collect(),
        query: location
            .query_pairs()
            .map(|(name, value)| (name.into(), value.into()))
            .collect(),
        ..Answer::at(StatusCode::OK, location.as_str())
    })
}

async fn explain(router: &Router<Answer>, from: &Location, line: &str) -> Answer {
    let Ok(location) = from.join(line) else {
        return Answer {
            external: true,
            ..Answer::default()
        };
    };
    match router
        .clone()
        .oneshot(NavigationRequest::new(location.clone()))
        .await
    {
        Ok(Outcome::Page(page)) => page.into_view(),
        Ok(Outcome::Redirect(redirect)) => Answer::at(redirect.status(), redirect.url()),
        Ok(_) => unreachable!("this table has no step that cancels"),
        Err(error) if error.status() == StatusCode::NOT_FOUND => {
            Answer::at(error.status(), location.as_str())
        }
        Err(error) => Answer {
            status: Some(error.status().as_u16()),
            error: Some(error.message().to_owned()),
            ..Answer::default()
        },
    }
}

/// The router and the location that lines are resolved against, or `None` if help was asked for.
fn configure() -> Result<Option<(Router<Answer>, Location)>, BoxError> {
    let args: Result<Vec<_>, _> = std::env::args_os()
        .skip(1)
        .map(|arg| arg.into_string())
        .collect();
    let mut args = args
        .map_err(|arg| format!("the argument {arg:?} is not UTF-8"))?
        .into_iter();
    let (mut builder, mut from, mut patterns) =
        (Router::builder(), Location::default(), Vec::new());
    while let Some(arg) = args.next() {
        let mut value = || {
            args.next()
                .ok_or_else(|| format!("{arg} needs a value\n{USAGE}"))
        };
        match arg.as_str() {
            "--strict" => builder = builder.strict_slashes(true),
            "--base" => builder = builder.base(&value()?),
            "--from" => {
                from = value()?
                    .parse()
                    .map_err(|error| format!("--from: {error}"))?
            }
            "--help" | "-h" => return Ok(None),
            "--" => patterns.extend(&mut args),
            _ if arg.starts_with("--") => {
                return Err(format!("unknown option {arg}\n{USAGE}").into());
            }
            _ => patterns.push(arg),
        }
    }
    if patterns.is_empty() {
        return Err(format!("no patterns were given\n{USAGE}").into());
    }
    for pattern in &patterns {
        builder = builder.route(pattern, Route::show(show));
    }
    Ok(Some((builder.build()?, from)))
}

/// Escapes the bytes that are not UTF-8, as they would be in a URL.
fn as_text(line: &[u8]) -> String {
    let mut text = String::with_capacity(line.len());
    for chunk in line.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    text
}

async fn answer_lines(router: &Router<Answer>, from: &Location) -> io::Result<()> {
    let mut out = io::stdout().lock();
    for (number, line) in io::stdin().lock().split(b'\n').enumerate() {
        // The CR of a CRLF is stray whitespace, which a URL ignores. A byte order mark is not.
        let line = as_text(&line?);
        let line = line
            .strip_prefix('\u{feff}')
            .filter(|_| number == 0)
            .unwrap_or(&line);
        writeln!(
            out,
            "{}",
            serde_json::to_string(&explain(router, from, line).await)?
        )?;
    }
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let fail = |error: BoxError, code| {
        // If standard error is closed too, the exit code is all that can be said.
        let _ = writeln!(io::stderr(), "explain: {error}");
        ExitCode::from(code)
    };
    let result = match configure() {
        Ok(Some((router, from))) => answer_lines(&router, &from).await,
        Ok(None) => writeln!(io::stdout(), "{USAGE}"),
        Err(error) => return fail(error, 2),
    };
    match result {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => fail(error.into(), 1),
        _ => ExitCode::SUCCESS,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn each_kind_of_line_gets_its_answer() {
        let table = Router::builder()
            .base("/shop")
            .route("/books/:id(/:part)", Route::show(show));
        let (router, from) = (table.build().unwrap(), "/shop/books/".parse().unwrap());
        for (line, expected) in [
            (
                &b"7?a=1\r"[..],
                r#"{"status":200,"url":"/shop/books/7?a=1","pattern":"/books/:id(/:part)","params":{"id":"7"},"query":[["a","1"]]}"#,
            ),
            (b"7/", r#"{"status":308,"url":"/shop/books/7"}"#),
            (b"/books/7", r#"{"status":404,"url":"/books/7"}"#),
            (b"\xff", r#"{"status":400,"error":"#),
            (b"\\\\other.test", r#"{"external":true}"#),
        ] {
            let answer =
                serde_json::to_string(&explain(&router, &from, &as_text(line)).await).unwrap();
            assert!(answer.starts_with(expected), "{answer}");
        }
    }
}
