//! What a path needs of a basis of `v - Mu - td = q`.

use crate::layout::Layout;
use budget::{Stopped, Unfinished};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    V(usize),
    U(usize),
    /// Lemke's t.
    Relaxation,
}

impl Variable {
    pub(crate) fn partner(self) -> Self {
        match self {
            Self::V(i) => Self::U(i),
            Self::U(i) => Self::V(i),
            Self::Relaxation => self,
        }
    }

    /// Whether it belongs to a free index. Once the path has begun, such a variable neither enters nor leaves.
    pub(crate) fn is_pinned(self, layout: &Layout) -> bool {
        matches!(self, Self::V(i) | Self::U(i) if layout.is_free(i))
    }
}

/// Why a pivot was not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Unfinished(Unfinished),
    /// Rounding errors have made the basis singular, or made it recur.
    Lost,
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Unfinished(Unfinished::Stopped)
    }
}

impl From<Unfinished> for Halt {
    fn from(unfinished: Unfinished) -> Self {
        Self::Unfinished(unfinished)
    }
}

pub(crate) type Choice<'a> = &'a dyn Fn(&[Variable], &[f64]) -> Option<usize>;

/// A basis with the values of its variables. All kinds of pivot return the variable that left.
pub(crate) trait Dictionary {
    fn basic(&self) -> &[Variable];

    /// Pivots at the position that `choose` picks from the basic variables and the sizes of their rates, whatever the values.
    fn force(&mut self, entering: Variable, choose: Choice<'_>) -> Result<Option<Variable>, Halt>;

    /// Chooses the covering vector and the perturbations for the present basis.
    fn cover(&mut self);

    /// Raises `entering` until none that rise with it is negative. `None` if none is.
    fn lift(&mut self, entering: Variable) -> Result<Option<Variable>, Halt>;

    /// Raises `entering` until another falls to zero, which in a tie is one of `goal`. `None` on a ray.
    fn advance(&mut self, entering: Variable, goal: &[Variable]) -> Result<Option<Variable>, Halt>;

    /// A variable whose rise lowers t, which is basic.
    fn improving(&mut self) -> Result<Option<Variable>, Halt>;
}

/// The complementary basis with this support.
pub(super) fn complementary(order: usize, support: &[usize]) -> Vec<Variable> {
    let mut basic: Vec<Variable> = (0..order).map(Variable::V).collect();
    support.iter().for_each(|&i| basic[i] = Variable::U(i));
    basic
}

/// The rows whose v is not basic, and the columns whose u is. Both ascend.
pub(super) fn lines(basic: &[Variable]) -> (Vec<usize>, Vec<usize>) {
    let (mut is_tight, mut columns) = (vec![true; basic.len()], Vec::new());
    for variable in basic {
        match *variable {
            Variable::V(i) => is_tight[i] = false,
            Variable::U(j) => columns.push(j),
            Variable::Relaxation => {}
        }
    }
    columns.sort_unstable();
    ((0..basic.len()).filter(|&i| is_tight[i]).collect(), columns)
}
