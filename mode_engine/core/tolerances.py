"""Every numerical tolerance. "Units" are those of `Linear.unit`, in which the solvers see a row."""

# A row may be broken by this many units, plus ROUNDOFF times the size of its terms, or for a budget LATTICE times.
FEASIBILITY = 1e-6
ROUNDOFF = 1e-9
# The relative slack that an LP gets when it cannot meet a held optimum exactly.
LAST_DIGITS = 1e-12
TIGHT_SLACKS = (0.0, LAST_DIGITS)

# A variable that is this small is not listed.
ZERO = 1e-9

# An optimum is proven when the checked plan is this near the solver's bound, relative to the size of its terms.
PROOF = 1e-7
# A plan within so many times that may be a tie, and is not lost at the edge of a cutoff.
NEAR = 10

# Values off a lattice count as different beyond this share of the objective's range.
DISTINCT = 1e-6
# A plan beats another only if it is nowhere worse by more than this share of such a difference.
TIE = 0.01

# Coefficients lie on a lattice when they are whole multiples of its step to this relative precision...
LATTICE = 1e-13
# ...and the largest is at most this many steps. Beyond that, the solvers cannot tell one step from the next.
MOST_STEPS = 1e7
# A row of integers may have this many, if they get it in digits. A longer number is likely a rounded fraction.
MOST_STEPS_IN_DIGITS = 1e14
# A float holds a price with a few decimals, and a sum of such prices, to this relative precision.
LAST_BITS = 1e-15
# On a lattice, a search stops this many steps from its bound, and a plan is proven within that many.
# Both are short of a whole step, so that the plan is the optimum.
LATTICE_GAP, LATTICE_NOISE = 0.5, 0.75

# Of a cut's largest factor to its smallest. A wider one would be a big M itself.
WIDEST_CUT = 1e6

# Of an integer that MODE adds or narrows. HiGHS can hang on one with twice this range.
LONGEST_RANGE = 2**30
