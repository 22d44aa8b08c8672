//! Guillotine layout functions: for every subset of the parts, all its minimal sheets.
//!
//! Steps that fit no room, or waste more than a limit, are dropped, and so are the subsets that keep no step. No layout
//! within those limits is lost by it, since a piece of a layout is no larger and wastes no more than the whole.

use std::ops::Range;

use super::super::problem::{Size, area, fits};
use super::super::tree::{Axis, Tree};
use super::sets::{Parts, Set, SetMap};
use super::work::{MEMORY_MAX, Stop, Work};

/// With room for vectors to double, and for a search's list of strips.
const STEP_BYTES: usize = 128;
const ENTRY_BYTES: usize = 192;
/// A level with fewer pairs of subsets is done before a thread has started.
const PAIRS_FOR_THREADS: usize = 200_000;

/// A minimal sheet for a subset, and how its cutting starts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub(super) size: Size,
    /// The subset on the near side of the first cut; empty for a single part.
    pub(super) first: Set,
    /// The axis along which the two sides follow one another.
    pub(super) axis: Axis,
}

/// A subset and its steps, narrowest first.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub(super) set: Set,
    pub(super) area: u128,
    least_waste: u128,
    steps: Range<u32>,
}

/// The area and the steps so far of the subsets of one size.
type Level = SetMap<(u128, Vec<Step>)>;

#[derive(Debug, Default)]
pub(super) struct Table {
    pub(super) rooms: Vec<Size>,
    pub(super) waste_max: u128,
    /// By number of parts, then by least waste.
    pub(super) entries: Vec<Entry>,
    /// The entries' sets again, packed for scanning.
    sets: Vec<Set>,
    steps: Vec<Step>,
    places: SetMap<Range<u32>>,
}

impl Table {
    pub(super) fn new(parts: &Parts, rooms: Vec<Size>, waste_max: u128, work: &mut Work) -> Result<Self, Stop> {
        let mut table = Self { rooms, waste_max, ..Self::default() };
        let singles = parts.members.iter().map(|member| {
            let ways = member.ways().filter(|&size| table.has_room_for(size));
            (member.one, (area(member.size), ways.map(|size| Step { size, first: 0, axis: Axis::X }).collect()))
        });
        let singles = singles.collect();
        let mut levels = vec![0..0, table.add(singles)];
        for pieces in 2..=parts.pieces as usize {
            // Even splits come first and win ties, which keeps trees shallow.
            let splits = (1..=pieces / 2).rev().map(|few| (levels[few].clone(), levels[pieces - few].clone()));
            let level = table.level(parts, &splits.collect::<Vec<_>>(), work)?;
            levels.push(table.add(level));
        }
        Ok(table)
    }

    pub(super) fn has_room_for(&self, size: Size) -> bool {
        self.rooms.iter().any(|&room| fits(size, room))
    }

    pub(super) fn bytes(&self) -> usize {
        self.steps.len() * STEP_BYTES + self.entries.len() * ENTRY_BYTES
    }

    pub(super) fn steps(&self, entry: &Entry) -> &[Step] {
        &self.steps[entry.steps.start as usize..entry.steps.end as usize]
    }

    pub(super) fn steps_of(&self, set: Set) -> &[Step] {
        self.places.get(&set).map_or(&[], |steps| &self.steps[steps.start as usize..steps.end as usize])
    }

    /// Of the steps of `set` that fit `room`, the shortest along y.
    pub(super) fn step_within(&self, set: Set, room: Size) -> Option<&Step> {
        let steps = self.steps_of(set);
        steps[..steps.partition_point(|step| step.size[0] <= room[0])].last().filter(|step| step.size[1] <= room[1])
    }

    /// A layout of `set` in `room`, with its size.
    pub(super) fn unfold(&self, parts: &Parts, set: Set, room: Size) -> Option<(Tree, Size)> {
        let &Step { size, first, axis } = self.step_within(set, room)?;
        if first == 0 {
            return Some((parts.leaf(set, size)?, size));
        }
        let steps = self.steps_of(first).iter().filter(|step| fits(step.size, size));
        let near = steps.min_by_key(|step| step.size[axis.index()])?.size;
        let mut far = size;
        far[axis.index()] -= near[axis.index()];
        Some(joined(axis, self.unfold(parts, first, near)?, self.unfold(parts, set - first, far)?))
    }

    fn add(&mut self, level: Level) -> Range<usize> {
        let start = self.entries.len();
        let least_waste = |parts: u128, steps: &[Step]| Some(steps.iter().map(|step| area(step.size)).min()? - parts);
        let level =
            level.into_iter().filter_map(|(set, (area, steps))| Some((least_waste(area, &steps)?, set, area, steps)));
        let mut level: Vec<_> = level.collect();
        level.sort_unstable_by_key(|&(least_waste, set, ..)| (least_waste, set));
        for (least_waste, set, area, steps) in level {
            let place = self.steps.len() as u32..(self.steps.len() + steps.len()) as u32;
            self.steps.extend(steps);
            self.places.insert(set, place.clone());
            self.sets.push(set);
            self.entries.push(Entry { set, area, least_waste, steps: place });
        }
        start..self.entries.len()
    }

    /// The next level, from the pairs of levels whose numbers of parts add up to it.
    fn level(&self, parts: &Parts, splits: &[(Range<usize>, Range<usize>)], work: &mut Work) -> Result<Level, Stop> {
        let pairs: usize = splits.iter().map(|(few, many)| few.len() * many.len()).sum();
        let threads = work.meter.budget.threads.min(1 + pairs / PAIRS_FOR_THREADS);
        let mut shares = work.share(threads, |share, work| self.share_of_level(parts, splits, share, threads, work))?;
        let mut level = shares.pop().unwrap_or_default();
        for (set, (area, steps)) in shares.into_iter().flatten() {
            improve(&mut level.entry(set).or_insert((area, Vec::new())).1, steps.iter());
        }
        Ok(level)
    }

    fn share_of_level(
        &self,
        parts: &Parts,
        splits: &[(Range<usize>, Range<usize>)],
        share: usize,
        shares: usize,
        work: &mut Work,
    ) -> Result<Level, Stop> {
        let (mut level, mut steps_kept) = (Level::default(), 0);
        let (mut partners, mut beside, mut above) = (Vec::new(), Vec::new(), Vec::new());
        for (few, many) in splits {
            let mut end = few.end;
            for place in many.clone().skip(share).step_by(shares) {
                let one = &self.entries[place];
                while end > few.start && self.entries[end - 1].least_waste + one.least_waste > self.waste_max {
                    end -= 1;
                }
                if end == few.start {
                    break;
                }
                let scanned = few.start..end.min(place + 1);
                let is_free = parts.within(parts.all - one.set);
                let mut ticks = 8 + scanned.len();
                for &offset in select(&self.sets[scanned], is_free, &mut partners) {
                    let other = &self.entries[few.start + offset as usize];
                    let area = one.area + other.area;
                    self.join(other, one, area.saturating_add(self.waste_max), &mut beside, &mut above);
                    ticks += 8 + 4 * (one.steps.len() + other.steps.len());
                    if !(beside.is_empty() && above.is_empty()) {
                        let steps = &mut level.entry(one.set + other.set).or_insert((area, Vec::new())).1;
                        steps_kept -= steps.len();
                        improve(steps, above.iter().rev());
                        improve(steps, beside.iter());
                        steps_kept += steps.len();
                        ticks += 24 + 2 * steps.len();
                    }
                }
                work.spend(ticks)?;
                if self.bytes() + (steps_kept * STEP_BYTES + level.len() * ENTRY_BYTES) * shares > MEMORY_MAX {
                    return Err(Stop::Memory);
                }
            }
        }
        Ok(level)
    }

    /// The sums of two layout functions along x, narrowest first, and along y, widest first.
    fn join(&self, near: &Entry, far: &Entry, area_max: u128, beside: &mut Vec<Step>, above: &mut Vec<Step>) {
        let (first, near, far) = (near.set, self.steps(near), self.steps(far));
        let is_kept = |size: Size| area(size) <= area_max && self.has_room_for(size);
        beside.clear();
        above.clear();
        // Only a change in the side that sets the other extent can make the sum better.
        let (mut one, mut other) = (0, 0);
        while one < near.len() && other < far.len() {
            let ([x, y], [other_x, other_y]) = (near[one].size, far[other].size);
            let size = [x + other_x, y.max(other_y)];
            if is_kept(size) {
                beside.push(Step { size, first, axis: Axis::X });
            }
            one += usize::from(y >= other_y);
            other += usize::from(other_y >= y);
        }
        let (mut one, mut other) = (near.len(), far.len());
        while one > 0 && other > 0 {
            let ([x, y], [other_x, other_y]) = (near[one - 1].size, far[other - 1].size);
            let size = [x.max(other_x), y + other_y];
            if is_kept(size) {
                above.push(Step { size, first, axis: Axis::Y });
            }
            one -= usize::from(x >= other_x);
            other -= usize::from(other_x >= x);
        }
    }
}

/// The places of the sets that pass `test`, found without a branch to mispredict.
pub(super) fn select<'a, T: Copy>(sets: &[T], test: impl Fn(T) -> bool, places: &'a mut Vec<u32>) -> &'a [u32] {
    if places.len() <= sets.len() {
        places.resize(sets.len() + 1, 0);
    }
    let mut found = 0;
    for (place, &set) in sets.iter().enumerate() {
        places[found] = place as u32;
        found += usize::from(test(set));
    }
    &places[..found]
}

/// Makes `steps` the minimum of itself and `offers`. Both stand narrowest first.
fn improve<'a>(steps: &mut Vec<Step>, offers: impl Iterator<Item = &'a Step>) {
    let mut wider = 0;
    for offer in offers {
        let [x, y] = offer.size;
        while wider < steps.len() && steps[wider].size[0] <= x {
            wider += 1;
        }
        if wider > 0 && steps[wider - 1].size[1] <= y {
            continue;
        }
        let start = wider - usize::from(wider > 0 && steps[wider - 1].size[0] == x);
        let end = wider + steps[wider..].iter().take_while(|step| step.size[1] >= y).count();
        if start == end {
            steps.insert(start, *offer);
        } else {
            steps[start] = *offer;
            steps.drain(start + 1..end);
        }
        wider = start + 1;
    }
}

/// Two layouts one after the other along `axis`. Equal pieces are brought together, which saves cuts.
pub(super) fn joined(axis: Axis, (near, near_size): (Tree, Size), (far, far_size): (Tree, Size)) -> (Tree, Size) {
    let mut size = [0, 1].map(|index| near_size[index].max(far_size[index]));
    size[axis.index()] = near_size[axis.index()] + far_size[axis.index()];
    let mut tree = Tree::split(axis, [(near, 1), (far, 1)]);
    if let Tree::Split { children, .. } = &mut tree {
        children.sort();
        tree = Tree::split(axis, std::mem::take(children));
    }
    (tree, size)
}
