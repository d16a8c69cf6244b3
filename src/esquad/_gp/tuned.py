"""The numbers of the Gaussian process that were chosen by experiment, by what they were tuned on.

Changing one changes the accuracy or the honesty of `learn` or `plan`, so measure it with
`make accuracy` and `make reliability`. Bounds on time, memory and round-off, and thresholds that
were set by reasoning, stand with their reasons beside the code that uses them. The manual's page on
accuracy lists the problems that are named here.
"""

from typing import NamedTuple


class DegreeProfile(NamedTuple):
    """A function of the degree j, as its multiples of five shapes.

        constant + geometric (j - 1) + factorial log(j!) + algebraic log(j) + parity (j % 2 - 1/2)

    As the logarithm of a coefficient's variance, the middle three give the decay that analytic,
    entire and rough functions have. The last lets a function be nearly odd or nearly even.
    """

    constant: float = 0
    geometric: float = 0
    factorial: float = 0
    algebraic: float = 0
    parity: float = 0


class ProfileSpread(NamedTuple):
    """The standard deviations by which the log variances may stray from their expected profile."""

    all_inputs: DegreeProfile  # of each multiple, for all the inputs together
    each_input: DegreeProfile  # of each multiple, for one input apart from the others
    each_degree: float  # of one degree of one input


class PerInputPrior(NamedTuple):
    """A normal prior on a hyperparameter that every input has."""

    mean: float
    all_inputs: float  # the standard deviation of a shift that they share
    each_input: float  # that of one input's own shift


class ConstantAndNuggets(NamedTuple):
    """A number for each of the log variances that do not belong to an input."""

    constant: float  # of the constant term
    nugget: float  # of the noise in a value
    derivative_nugget: float


# Tuned on the benchmark's own formulas, those of the groups "tuning" and "other laws"
# ==================================================================================================

# An input's highest degree is the least of HIGHEST_DEGREE / sqrt(d), which keeps the
# hyperparameters to a few hundred, and DEGREES_PER_OBSERVATION * R / d, which runs can resolve.
HIGHEST_DEGREE = 48
DEGREES_PER_OBSERVATION = 2.0
HIGHEST_DEGREE_AT_LEAST = 4
# A polynomial is used only if this share of its variance lies short of the input's far tails.
LEAST_VARIANCE_IN_BULK = 0.2
# The tanh of an unbounded input has the argument TANH_ARGUMENT at this normal score.
TANH_SCORE = 3.75
TANH_ARGUMENT = 1.5

# The polynomial kernel's log variances in its product: those expected of a smooth model, those of
# a rough one, from which a second search starts, and those of a nearly linear one.
SMOOTH_PROFILE = DegreeProfile(constant=-2, geometric=-1.5, factorial=-0.3)
ROUGH_PROFILE = DegreeProfile(constant=-2, geometric=-0.3)
LINEAR_PROFILE = DegreeProfile(constant=-5, geometric=-6, factorial=-0.3)
PROFILE_SPREAD = ProfileSpread(
    DegreeProfile(3, 1.5, 0.7, 1.5), DegreeProfile(3, 1.5, 0.3, 0.5, 1), 0.8
)
# By how much a log variance in the additive part exceeds that of the same degree in the product.
ADDITIVE_EXCESS = -0.5
LINEAR_ADDITIVE_EXCESS = 5.0
ADDITIVE_EXCESS_SPREAD = ProfileSpread(DegreeProfile(3, 0.5), DegreeProfile(2, 0.5), 0.5)
# A search starts with much noise, since an exact fit has many local optima.
POLYNOMIAL_NUGGETS_MEAN = ConstantAndNuggets(0, -12, -12)
POLYNOMIAL_NUGGETS_START = ConstantAndNuggets(0, -5, -5)
POLYNOMIAL_NUGGETS_SPREAD = ConstantAndNuggets(3, 8, 8)

# Log prior odds against a special choice, so that a tie in likelihood goes to the plain one.
LINEAR_PROFILE_PENALTY = 1.0
CHANGED_INPUT_PENALTY = 0.1
LOG_OUTPUT_PENALTY = 2.0

# Before any result, `plan` expects this variance of degree 1 in each of FIRST_PLAN_INPUTS inputs,
# and each next degree to have FIRST_PLAN_DECAY of it. With fewer inputs the same runs can resolve
# more, so the variance rises in inverse proportion, and the decay by the given power of that.
FIRST_PLAN_INPUTS = 6
FIRST_PLAN_VARIANCE = 0.3
FIRST_PLAN_DECAY = 0.3
FIRST_PLAN_DECAY_POWER = 0.6
# Half of a first design, up to this many runs for each input, is a plain Sobol sample. Chosen runs
# crowd towards the edges, which alone would serve a rough model badly.
SAMPLED_RUNS_PER_INPUT = 8
# Factors on the candidates' normal scores, since the best runs lie further out than typical ones.
CANDIDATE_WIDENING_BOUNDED = 1.35
CANDIDATE_WIDENING_UNBOUNDED = 1.3


# Tuned on the tables of real simulators and the UQTestFuns formulas that are marked "tuned on"
# ==================================================================================================

# The Matern and Gaussian kernels. The means are for one input.
LOG_RATE = PerInputPrior(-0.5, 2, 0.9)
WARP = PerInputPrior(0, 0.1, 0.3)
LOG_TREND_VARIANCE = PerInputPrior(-3, 2, 1.5)
LOG_LABEL_VARIANCE = PerInputPrior(-2, 0, 2)
KRIGING_NUGGETS_MEAN = ConstantAndNuggets(0, -9, -12)
KRIGING_NUGGETS_START = ConstantAndNuggets(0, -6, -5)
KRIGING_NUGGETS_SPREAD = ConstantAndNuggets(3, 6, 8)
# The Matern kernel has a Matern factor in at most this many inputs, and Gaussian ones in the rest.
MOST_MATERN_FACTORS = 10
# Further starts for the Gaussian kernel add these to the log rates, and the last to the log nugget.
# From the usual start, a model with short waves passes for noise.
SHORT_WAVE_LOG_RATES = (1.2, 2.4, 3.6)
SHORT_WAVE_LOG_NUGGET = -4
# Log prior odds against the logarithm of a bounded input, for each standard score by which it
# trails off towards 0. A fit can diverge there, where few runs fall.
LOG_TAIL_PENALTY = 1.5

# A kernel's weight in the average goes as its estimated error to the power -WEIGHT_POWER. One whose
# weight is under LEAST_WEIGHT is dropped.
WEIGHT_POWER = 2.5
LEAST_WEIGHT = 0.05
# The true error was about exp(OPTIMISM p / R) times that of leave-one-out, for p effective
# hyperparameters, since the run that is left out still had a say in them.
OPTIMISM = 1.8

# Active directions: how many (four did no better), and the gain in log probability that they need.
DIRECTIONS = 2
DIRECTIONS_LEAST_GAIN = 2.0
DIRECTION_START_LOG_RATE = -1.0
DIRECTION_START_LOG_TREND_VARIANCE = -3.0
# They are found again while that gains this much for each run: about a seventh off the error.
DIRECTIONS_GAIN_PER_RUN = 0.15
# The largest gain that cross-validation is believed on. A sum of inputs has tails that no run
# reaches.
DIRECTIONS_MOST_GAIN = 30.0


# Tuned on the classical designs, with the UQTestFuns formulas that are marked "tuned on", six mild
# formulas of our own, and the Ishigami, borehole, piston and circuit models
# ==================================================================================================

# The first degree that an input's levels cannot resolve is taken to have this share of the variance
# of the degree before it.
UNRESOLVED_DECAY = 0.15
# This share of the error between the levels has one sign throughout, and so shifts the mean.
ONE_SIGNED_SHARE = 0.2
# A kernel is ranked by the error that the runs show, unless its error between the levels is over
# this many times the whole error of the best kernel.
BETWEEN_LEVELS_TOLERANCE = 2.0


# Set by single cases, each of which is now a test
# ==================================================================================================

# The Gaussian kernel can fit a few runs by luck, and is then too sure of itself. Its errors are
# multiplied by 1 + GAUSSIAN_CAUTION_RUNS / R. Set by a kink on 10 runs and a wave on 20.
GAUSSIAN_CAUTION_RUNS = 30
# Up to this many runs, the estimate is at least the RMS of the leave-one-out residuals, and beyond
# them at least this many over N times that. Set by a kink on 10 runs.
RESIDUAL_FLOOR_RUNS = 10
# What an inexact fit predicts beyond the results by more than this share of their range counts as
# error. Set by a wave in an unbounded input.
BELIEVED_OVERSHOOT = 0.5
