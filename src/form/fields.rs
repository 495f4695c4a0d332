//! The names and values of a form, in one string.

#[derive(Clone, Default)]
pub(crate) struct Fields {
    text: String,
    /// For each field, where its name and its value end.
    ends: Vec<[usize; 2]>,
}

impl Fields {
    #[cfg(feature = "server")]
    pub(crate) fn with_capacity(bytes: usize) -> Self {
        let (text, ends) = (String::with_capacity(bytes), Vec::with_capacity(8));
        Self { text, ends }
    }

    pub(crate) fn push(&mut self, name: &str, value: &str) {
        let middle = self.text.len() + name.len();
        self.text.extend([name, value]);
        self.ends.push([middle, self.text.len()]);
    }

    #[cfg(any(feature = "server", feature = "serde"))]
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        let mut start = 0;
        self.ends.iter().map(move |&[middle, end]| {
            let name = &self.text[std::mem::replace(&mut start, end)..middle];
            (name, &self.text[middle..end])
        })
    }
}

impl<K: AsRef<str>, V: AsRef<str>> FromIterator<(K, V)> for Fields {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut fields = Self::default();
        for (name, value) in pairs {
            fields.push(name.as_ref(), value.as_ref());
        }
        fields
    }
}
