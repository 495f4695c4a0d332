//! Answering a request for a file.

use std::convert::Infallible;
use std::future::{Ready, ready};
use std::task::{Context, Poll};

use http::header::{ALLOW, CACHE_CONTROL, CONTENT_LENGTH, CONTENT_TYPE, ETAG, IF_NONE_MATCH};
use http::{HeaderMap, HeaderValue, Method, Request, Response, StatusCode};
use percent_encoding::percent_decode_str;
use tower_service::Service;

use super::{Assets, File, Inner};
use crate::server::ResponseBody;

impl<B> Service<Request<B>> for Assets {
    type Response = Response<ResponseBody>;
    type Error = Infallible;
    type Future = Ready<Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let (mut head, mut body) = Response::<ResponseBody>::default().into_parts();
        let mut set = |name, value| head.headers.insert(name, HeaderValue::from_static(value));
        match (self.find(request.uri().path()), request.method()) {
            (Some(((name, file), caching)), method @ (&Method::GET | &Method::HEAD)) => {
                set(CACHE_CONTROL, caching);
                let tag = format!("\"{:016x}\"", file.hash);
                if has_copy(request.headers(), &tag) {
                    head.status = StatusCode::NOT_MODIFIED;
                } else {
                    set(CONTENT_TYPE, content_type(name));
                    head.headers
                        .insert(CONTENT_LENGTH, file.content.len().into());
                    body = match method == Method::HEAD {
                        true => ResponseBody::omitted(request.version()),
                        false => file.content.clone().into(),
                    };
                }
                // Weak, since a layer may compress the file.
                head.headers
                    .extend(format!("W/{tag}").parse().map(|it: HeaderValue| (ETAG, it)));
            }
            (Some(_), _) => {
                set(ALLOW, "GET, HEAD");
                head.status = StatusCode::METHOD_NOT_ALLOWED;
            }
            (None, _) => {
                // During a deploy, another server may have it.
                set(CACHE_CONTROL, "no-store");
                head.status = StatusCode::NOT_FOUND;
            }
        }
        ready(Ok(Response::from_parts(head, body)))
    }
}

impl Assets {
    /// The file at a path, from which the prefix may have been cut, with how it may be cached.
    fn find(&self, path: &str) -> Option<((&String, &File), &'static str)> {
        let Inner {
            prefix,
            files,
            version,
            ..
        } = &*self.0;
        let version = format!("{version:016x}");
        let named =
            |name: &str| files.get_key_value(&*percent_decode_str(name).decode_utf8().ok()?);
        [Some(path), path.strip_prefix(prefix)]
            .into_iter()
            .find_map(|path| {
                let name = path?.strip_prefix('/')?;
                match name
                    .split_once('/')
                    .filter(|(folder, _)| *folder == version)
                {
                    Some((_, name)) => Some((named(name)?, "public, max-age=31536000, immutable")),
                    None => Some((named(name)?, "no-cache")),
                }
            })
    }
}

/// RFC 9110, 13.1.2.
fn has_copy(headers: &HeaderMap, tag: &str) -> bool {
    let lists = headers
        .get_all(IF_NONE_MATCH)
        .into_iter()
        .filter_map(|it| it.to_str().ok());
    let mut tags = lists.flat_map(|it| it.split(',')).map(str::trim);
    tags.any(|it| it == "*" || it.trim_start_matches("W/") == tag)
}

fn content_type(name: &str) -> &'static str {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    match &*extension.to_ascii_lowercase() {
        "css" => "text/css; charset=utf-8",
        "js" | "mjs" => "text/javascript; charset=utf-8",
        "html" | "htm" => "text/html; charset=utf-8",
        "txt" => "text/plain; charset=utf-8",
        "csv" => "text/csv; charset=utf-8",
        "md" => "text/markdown; charset=utf-8",
        "vtt" => "text/vtt; charset=utf-8",
        "json" | "map" => "application/json",
        "pdf" => "application/pdf",
        "webmanifest" => "application/manifest+json",
        "xml" => "application/xml",
        "wasm" => "application/wasm",
        "zip" => "application/zip",
        "otf" => "font/otf",
        "ttf" => "font/ttf",
        "woff" => "font/woff",
        "woff2" => "font/woff2",
        "avif" => "image/avif",
        "gif" => "image/gif",
        "ico" => "image/x-icon",
        "jpg" | "jpeg" => "image/jpeg",
        "png" => "image/png",
        "svg" => "image/svg+xml",
        "webp" => "image/webp",
        "m4a" => "audio/mp4",
        "mp3" => "audio/mpeg",
        "ogg" | "opus" => "audio/ogg",
        "wav" => "audio/wav",
        "mp4" => "video/mp4",
        "webm" => "video/webm",
        _ => "application/octet-stream",
    }
}
