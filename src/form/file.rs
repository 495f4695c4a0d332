use std::fmt;

/// A file that was sent with a form. It is in memory, and all of it is the visitor's choice.
#[derive(Clone, PartialEq, Eq)]
pub struct UploadedFile {
    name: String,
    content_type: String,
    bytes: Vec<u8>,
}

impl UploadedFile {
    /// A file to [add to a form](crate::Submission::with_file).
    pub fn new(name: &str, content_type: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let last = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let name = last.replace(char::is_control, "");
        Self {
            name: Some(name)
                .filter(|it| it != "." && it != "..")
                .unwrap_or_default(),
            content_type: content_type.into(),
            bytes: bytes.into(),
        }
    }

    /// Its name, without folders or control characters. It can be empty.
    ///
    /// It is text to show. Store the file under a name of your own.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The media type that the visitor's browser claims for it, such as `image/png`.
    pub fn content_type(&self) -> &str {
        &self.content_type
    }

    /// Its contents.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Debug for UploadedFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UploadedFile")
            .field("content_type", &self.content_type)
            .field("len", &self.bytes.len())
            .finish_non_exhaustive()
    }
}
