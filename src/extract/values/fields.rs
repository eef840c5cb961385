//! What a rule writes for code to work on: fields such as `day=4 month=3`.

pub(super) struct Fields(String);

impl Fields {
    /// None if `written` is plain text.
    pub fn of(written: &str) -> Option<Fields> {
        let is_field = |word: &str| {
            word.split_once('=')
                .is_some_and(|(name, _)| name.bytes().all(|byte| byte.is_ascii_lowercase()))
        };
        (written.contains('=') && written.split_whitespace().all(is_field))
            .then(|| Fields(written.to_owned()))
    }

    /// Each name with its value, in order.
    pub fn all(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .split_whitespace()
            .filter_map(|field| field.split_once('='))
    }

    /// The value of the last field that has this `name`.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.all()
            .filter(|field| field.0 == name)
            .last()
            .map(|field| field.1)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn number<N: std::str::FromStr>(&self, name: &str) -> Option<N> {
        self.get(name)?.parse().ok()
    }
}
