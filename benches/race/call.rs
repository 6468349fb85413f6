//! A call of hopsort, with the matching call of the standard library and of each rival.

/// Elements that own anything may only be read and permuted, as the race shares what they own.
pub type Sort<T> = fn(&mut [T]);

pub struct Call<T> {
    pub name: String,
    pub ours: Sort<T>,
    /// The matching stable method, whose result `ours` must give.
    pub standard: Sort<T>,
    /// Each is named by one of the constants below.
    pub rivals: Vec<(&'static str, Sort<T>)>,
}

pub const STANDARD: &str = "sort";
pub const UNSTABLE: &str = "sort_unstable";
pub const PEERS: [&str; 4] = ["glidesort", "radsort", "brainsort", "turbosort"];
/// One pass that reads every key and one that writes every element.
pub const LIMIT: &str = "limit";
pub const ONE_THREAD: &str = "one thread";

impl<T> Call<T> {
    pub fn new(name: String, ours: Sort<T>, standard: Sort<T>) -> Self {
        Self { name, ours, standard, rivals: Vec::new() }
    }

    pub fn against(mut self, name: &'static str, sort: Sort<T>) -> Self {
        self.rivals.push((name, sort));
        self
    }

    /// Against the standard stable sort only.
    pub fn duel(self) -> Self {
        Self { rivals: Vec::new(), ..self }
    }
}
