//! Keeping a service from the paths that have other guards than its own.

use crate::location::Location;
use crate::table::{Kind, Matched, RouteInfo};

/// Whether the path is another route's, as the service may read it. For a mount, whether it is in a
/// scope under the mount's prefix too, since a scope's guards cover all of its URLs.
pub(super) fn is_shadowed(own: &Matched, location: &Location) -> bool {
    let route = own.entry();
    let is_mount = matches!(route.kind, Kind::Fallback);
    readings(location.path()).any(|path| {
        let location = Location::default().with_path(&path).to_canonical();
        let matched = Matched::new(own.table.clone(), &location);
        match matched.entry() {
            other if !std::ptr::eq(other, route) => {
                is_mount || other.is_service() || matches!(other.kind, Kind::Route)
            }
            _ => {
                is_mount
                    && segments_of_prefix(matched.miss_at(&location)) > segments_of_prefix(route)
            }
        }
    })
}

/// A file server decodes slashes, skips empty segments, and may not mind a final slash.
fn readings(path: &str) -> impl Iterator<Item = String> {
    let decoded = path.replace("%2F", "/").replace("%5C", "/");
    let mut segments = Vec::new();
    for segment in decoded.split('/') {
        match segment {
            "" | "." => {}
            ".." => _ = segments.pop(),
            name => segments.push(name),
        }
    }
    let loose = format!("/{}", segments.join("/"));
    let with_slash = (decoded.ends_with('/') && loose != "/").then(|| format!("{loose}/"));
    let as_sent = (loose != path).then(|| path.to_owned());
    [loose].into_iter().chain(with_slash).chain(as_sent)
}

fn segments_of_prefix(entry: &RouteInfo) -> usize {
    let prefix = entry.scopes().last().map_or("", |scope| &scope.prefix);
    prefix.trim_end_matches('/').matches('/').count()
}
