//! The pairs of a table. Entries that touch no term in common are moved at once, and each term's change then belongs to
//! the one entry that touches it. So all stiffnesses of a network take one pair, and all its starting points a few dozen.

use rayon::prelude::*;
use stokeslet_case::format::Case;
use stokeslet_case::{Entries, Original, TableName, Variant, Variation};
use stokeslet_geometry::flat::max_norm;
use stokeslet_input::InputError;

use crate::pair::{Attribution, Pair};
use crate::probes::{Probes, SMALL_SHARE, Sample};
use crate::single::{MOST_BEND, jumps};
use crate::{Checked, kinks};

/// The entries that have no derivative, each with the reason.
type Refusals = Vec<(usize, InputError)>;

/// What an entry changes.
enum Touched {
    /// These of the terms, after which the places of the start are counted.
    Terms(Vec<usize>),
    /// The kernel, and so every term.
    All,
}

pub(crate) struct Table<'a> {
    name: &'a TableName,
    case: &'a Case,
    original: &'a Original,
    probes: &'a Probes,
    /// By how much each entry moves in the lower variant, and in the higher.
    offsets: Vec<[f64; 2]>,
    unmoved: Variant,
    unmoved_sample: Sample,
}

impl<'a> Table<'a> {
    /// The table of a `case` that has this `name` and these `entries`.
    pub(crate) fn new(
        name: &'a TableName,
        entries: &Entries,
        case: &'a Case,
        original: &'a Original,
        probes: &'a Probes,
    ) -> Checked<Self> {
        if entries.values.is_empty() {
            return Err(
                InputError::new(format!("the table `{}` is empty", name.field)).remedy("leave it out")
            );
        }
        let largest = max_norm(&entries.values);
        let offsets_of = |&value: &f64| {
            if entries.width > 1 {
                // A place has no size of its own.
                [-1.0, 1.0].map(|side| side * SMALL_SHARE * probes.epsilon)
            } else if value == 0.0 {
                // No stiffness, length or weight is negative.
                [0.0, SMALL_SHARE * if largest > 0.0 { largest } else { probes.epsilon }]
            } else {
                [-1.0, 1.0].map(|side| side * SMALL_SHARE * value)
            }
        };
        let unmoved = original.variant(case, Variation::default())?;
        let unmoved_sample = probes.sample(&unmoved, false);
        Ok(Self {
            name,
            case,
            original,
            probes,
            offsets: entries.values.iter().map(offsets_of).collect(),
            unmoved,
            unmoved_sample,
        })
    }

    fn width(&self, entry: usize) -> f64 {
        self.offsets[entry][1] - self.offsets[entry][0]
    }

    pub(crate) fn spans(&self) -> impl Iterator<Item = f64> {
        (0..self.offsets.len()).map(|entry| self.width(entry) / (2.0 * SMALL_SHARE))
    }

    /// Its pairs, if its `first` entry has this number among all derivatives. `has_room` refuses too many of them.
    pub(crate) fn pairs(
        &self,
        first: usize,
        has_room: impl Fn(usize) -> Checked<()>,
    ) -> Checked<(Vec<Pair>, Refusals)> {
        let touched = self.touched_if_apart().unwrap_or_else(|| self.touched_by_each());
        let mut groups = self.groups(&touched);
        has_room(groups.len())?;
        let mut pairs = Vec::new();
        let mut refusals = Vec::new();
        while let Some(mut group) = groups.pop() {
            match self.pair(&group, &touched, first) {
                Ok(pair) => pairs.push(pair),
                Err(error) if group.len() == 1 => refusals.push((group[0], error)),
                Err(_) => groups.extend([group.split_off(group.len() / 2), group]),
            }
        }
        refusals.sort_by_key(|(entry, _)| *entry);
        Ok((pairs, refusals))
    }

    /// The variant in which some `entries` have moved this `share` of the way from their lower offsets to their higher.
    fn variant(
        &self,
        entries: impl Iterator<Item = usize>,
        share: f64,
        with_forcing: bool,
    ) -> Checked<Variant> {
        let mut offsets = vec![0.0; self.offsets.len()];
        for entry in entries {
            offsets[entry] = self.offsets[entry][0] + share * self.width(entry);
        }
        self.original.variant(self.case, Variation { table: Some((self.name, offsets)), with_forcing })
    }

    fn count_of_terms(&self) -> usize {
        self.unmoved_sample.terms[0].len()
    }

    /// What moving some `entries` changes. If that cannot be told, it may be all.
    fn touched_by(&self, entries: impl Iterator<Item = usize>) -> Touched {
        let Some(variant) =
            self.variant(entries, 1.0, false).ok().filter(|variant| !variant.has_its_own_kernel)
        else {
            return Touched::All;
        };
        let Sample { terms, start } = self.probes.sample(&variant, false);
        let unmoved = &self.unmoved_sample;
        if terms[0].len() != self.count_of_terms() {
            return Touched::All;
        }
        let differ = |a: f64, b: f64| a != b && !(a.is_nan() && b.is_nan());
        let has_changed = |&term: &usize| {
            terms.iter().zip(&unmoved.terms).any(|(own, unmoved)| differ(own[term], unmoved[term]))
        };
        let mut touched: Vec<_> = (0..self.count_of_terms()).filter(has_changed).collect();
        touched.extend(
            (0..start.len())
                .filter(|&place| start[place] != unmoved.start[place])
                .map(|place| self.count_of_terms() + place),
        );
        Touched::Terms(touched)
    }

    fn touched_by_each(&self) -> Vec<Touched> {
        (0..self.offsets.len()).into_par_iter().map(|entry| self.touched_by([entry].into_iter())).collect()
    }

    /// What each entry touches, unless two touch one term. Each binary digit of their numbers takes two variants: one in
    /// which the entries move that have it, and one for those that do not.
    fn touched_if_apart(&self) -> Option<Vec<Touched>> {
        let count = self.offsets.len();
        let digits = count.next_power_of_two().ilog2().max(1);
        let mut owners = vec![0; self.count_of_terms() + self.unmoved_sample.start.len()];
        let mut answers = vec![0; owners.len()];
        for digit in 0..digits {
            for value in [0, 1] {
                let Touched::Terms(terms) =
                    self.touched_by((0..count).filter(|entry| entry >> digit & 1 == value))
                else {
                    return None;
                };
                for term in terms {
                    owners[term] |= value << digit;
                    answers[term] += 1;
                    if answers[term] != digit + 1 {
                        return None;
                    }
                }
            }
        }
        let mut touched = vec![Vec::new(); count];
        for term in 0..owners.len() {
            if answers[term] == 0 {
                continue;
            }
            if answers[term] != digits || owners[term] >= count {
                return None;
            }
            touched[owners[term]].push(term);
        }
        Some(touched.into_iter().map(Touched::Terms).collect())
    }

    /// The entries in groups, within which no two have `touched` one term. Each joins the first that it can.
    fn groups(&self, touched: &[Touched]) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut alone = Vec::new();
        let mut groups_of_a_term = vec![Vec::new(); self.count_of_terms() + self.unmoved_sample.start.len()];
        for (entry, touched) in touched.iter().enumerate() {
            let Touched::Terms(terms) = touched else {
                alone.push(vec![entry]);
                continue;
            };
            let mut is_taken = vec![false; groups.len()];
            for &group in terms.iter().flat_map(|&term| &groups_of_a_term[term]) {
                is_taken[group] = true;
            }
            let group = is_taken.iter().position(|is_taken| !is_taken).unwrap_or(groups.len());
            groups.resize(groups.len().max(group + 1), Vec::new());
            groups[group].push(entry);
            for &term in terms {
                groups_of_a_term[term].push(group);
            }
        }
        [groups, alone].concat()
    }

    /// The pair of one `group`.
    fn pair(&self, group: &[usize], touched: &[Touched], first: usize) -> Checked<Pair> {
        let moved = |share: f64| self.variant(group.iter().copied(), share, true);
        let variants = [moved(0.0)?, moved(1.0)?];
        let is_central = group.iter().all(|&entry| self.offsets[entry][0] != 0.0);
        let middle = if is_central { &self.unmoved } else { &moved(0.5)? };
        let changes = self.probes.changes([&variants[0], middle, &variants[1]])?;
        let windows = kinks::windows(&self.probes.forcing, self.probes.end, &variants);
        let windows =
            windows.filter(|_| changes.iter().all(|change| change.is_smooth(MOST_BEND))).ok_or_else(jumps)?;

        let mut attribution = Attribution::All;
        if group.len() > 1 {
            let mut of_terms = vec![None; self.count_of_terms() + self.unmoved_sample.start.len()];
            for (member, &entry) in group.iter().enumerate() {
                if let Touched::Terms(terms) = &touched[entry] {
                    for &term in terms {
                        of_terms[term] = Some(member as u32);
                    }
                }
            }
            let of_the_start = of_terms.split_off(self.count_of_terms());
            attribution = Attribution::ByTerm { of_terms, of_the_start };
        }
        let numbers = group.iter().map(|&entry| (first + entry, self.width(entry))).collect();
        Ok(Pair { variants, windows, numbers, attribution })
    }
}
