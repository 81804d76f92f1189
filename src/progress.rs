//! Says how far long work has got, and how long the rest should take.

use std::time::{Duration, Instant};

/// Work that is over within this time shows no figures, and no estimate is made from less.
const QUIET: Duration = Duration::from_millis(1500);

/// The estimate for one piece of work, which starts when this is made.
pub(crate) struct Estimate {
    start: Instant,
    /// The greatest fraction so far. What is shown never goes back.
    fraction: f32,
}

impl Estimate {
    pub fn start() -> Self {
        Self { start: Instant::now(), fraction: 0.0 }
    }

    /// The activity, with the fraction done and the time left in brackets after it.
    pub fn describe(&mut self, activity: &str, fraction: f32) -> String {
        self.fraction = self.fraction.max(fraction.min(0.99));
        described(activity, self.fraction, self.start.elapsed())
    }
}

fn described(activity: &str, fraction: f32, elapsed: Duration) -> String {
    if elapsed < QUIET || fraction < 0.01 {
        return activity.to_owned();
    }
    let seconds = elapsed.as_secs_f32() * (1.0 - fraction) / fraction;
    let left = match seconds {
        ..10.0 => format!("{} s", seconds.ceil()),
        ..90.0 => format!("{} s", 5.0 * (seconds / 5.0).round()),
        _ => format!("{} min", (seconds / 60.0).round()),
    };
    format!("{activity} ({:.0}%, about {left} left)", 100.0 * fraction)
}

/// A description without its figures.
pub(crate) fn activity_of(description: &str) -> &str {
    description.rsplit_once(" (").filter(|parts| parts.1.ends_with(" left)")).map_or(description, |parts| parts.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_is_in_proportion_to_the_time_so_far() {
        let after = |seconds: u64, fraction: f32| described("Sewing Top (2)", fraction, Duration::from_secs(seconds));
        assert_eq!(after(1, 0.5), "Sewing Top (2)");
        assert_eq!(after(10, 0.25), "Sewing Top (2) (25%, about 30 s left)");
        assert_eq!(after(20, 0.1), "Sewing Top (2) (10%, about 3 min left)");
        assert!([after(1, 0.5), after(10, 0.25)].iter().all(|text| activity_of(text) == "Sewing Top (2)"));
    }
}
