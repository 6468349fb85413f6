//! Which calls are raced on which inputs, and the ratio that each aims for.

mod entries;
mod everyday;
mod few;
mod files;
mod lengths;
mod many;
mod patterns;
mod scale;
mod scattered;
mod stretches;
#[cfg(feature = "rayon")]
mod threads;
mod unoptimised;
mod wide;

use crate::options::Options;
use crate::race::Race;

/// The sections with a target for their geometric mean against the standard sort.
pub const MEANS: [(&str, f64); 2] = [(everyday::SECTION, 2.3), (files::SECTION, 2.5)];

pub fn run(race: &mut Race<'_>, options: &Options) -> Result<(), String> {
    if cfg!(debug_assertions) {
        unoptimised::run(race);
        return Ok(());
    }
    // The sections that read files come first, so that a bad path is reported early.
    files::run(race, &options.key_files)?;
    everyday::run(race, options.tables.as_deref())?;
    few::run(race);
    many::run(race);
    wide::run(race);
    entries::run(race);
    scattered::run(race);
    stretches::run(race);
    #[cfg(feature = "rayon")]
    threads::run(race);
    scale::run(race);
    patterns::run(race);
    lengths::run(race);
    Ok(())
}
