#[cfg(unix)]
mod nginx;
mod shop;
mod visitor;

#[cfg(unix)]
pub(crate) use nginx::Nginx;
pub(crate) use shop::{Shop, command, wait_until};
pub(crate) use visitor::{Reply, Visitor};

/// Text that does harm wherever it is not escaped.
pub(crate) const HOSTILE: &str = r#"</title></script><!--"'><img src=x onerror=alert(1)>$&"#;

pub(crate) fn encode(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect()
}
