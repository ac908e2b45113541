//! The two trees take turns on a block. Neither can be resumed, so each turn allows three times the work of the last.

use super::context::{LARGEST_FACES, Part, Search};
use crate::sectors::{Miss, Sectors};
use fractions::Stopped;
use fractions::number::to_f64;

/// On a larger block, one Newton step would outlast a stop.
const LARGEST_SECTORS: usize = 500;
/// The Newton steps of a pass in the first turn.
const FIRST_STEPS: u64 = 3000;
/// A block without a useful bound first aims at this multiple of the lower end, which is hardly harder than any larger one.
const FIRST_AIM: f64 = 4.0;
const LONGEST_LEAP: f64 = 30.0;
const AIMS_A_TURN: usize = 3;
/// The tree of sectors is given up after so many turns in a row in which only doubles have stopped it.
const MOST_STUCK: u32 = 3;

impl Search<'_> {
    pub(super) fn take_turn(&self, part: &mut Part, turns: &mut Turns) -> Result<(), Stopped> {
        let (order, steps) = (part.block.indices.len(), FIRST_STEPS.saturating_mul(3u64.saturating_pow(turns.count)));
        turns.count += 1;
        let has_sectors = part.is_p && order <= LARGEST_SECTORS && turns.stuck < MOST_STUCK;
        if has_sectors {
            turns.stuck = if self.narrow_by_sectors(part, steps)? { 0 } else { turns.stuck + 1 };
        }
        // Beside the sectors, the faces get a share that halves with every two indices, as their chances do.
        let work = steps.saturating_mul(order.max(10).pow(3) as u64).checked_shr(order as u32 / 2).unwrap_or(0);
        if self.is_open(part) && order <= LARGEST_FACES {
            let scaler = self.scaler.part(if has_sectors { work } else { u64::MAX });
            match self.tree(&part.block, self.incumbent, &scaler).prove(part.unscaled.as_ref()) {
                Ok(bound) => bound.improve(&mut part.bound),
                Err(_) => self.scaler.check()?,
            }
        }
        turns.is_over = !has_sectors;
        Ok(())
    }

    /// Aims at the goal, and after a miss at values between it and the bound. False if doubles are at their limit.
    fn narrow_by_sectors(&self, part: &mut Part, steps: u64) -> Result<bool, Stopped> {
        let tree = Sectors::new(&part.block, self.incumbent, self.scaler);
        // An aim is θ - 1 as a multiple of the goal's.
        let goal = || (self.incumbent.rounded_theta() - 1.0).max(1e-3);
        let upper = |part: &Part| part.bound.as_ref().map_or(f64::MAX, |bound| (to_f64(&bound.theta) - 1.0) / goal());
        let (mut missed, mut is_stuck) = (0.0, true);
        let mut aim = if upper(part) > 2.0 * FIRST_AIM { FIRST_AIM } else { 1.0 };
        for _ in 0..AIMS_A_TURN {
            match tree.prove(if aim == 1.0 { 1.0 } else { 1.0 + aim * goal() }, steps, self.recorder) {
                Ok(bound) => bound.improve(&mut part.bound),
                Err(Miss::Stopped) => return Err(Stopped),
                Err(miss) => (missed, is_stuck) = (aim, is_stuck && miss == Miss::Stuck),
            }
            if !self.is_open(part) || upper(part) < 1.02 * missed {
                break;
            }
            aim = if missed == 0.0 { 1.0 } else { (missed * upper(part)).sqrt().min(LONGEST_LEAP * missed) };
        }
        Ok(!is_stuck || missed == 0.0)
    }
}

/// Where the trees of one block stand.
#[derive(Default)]
pub(super) struct Turns {
    count: u32,
    stuck: u32,
    pub(super) is_over: bool,
}
