"""Fixed schedules of Grover iterates, each with a proven lower bound on its success.

The tables at the end come from a numerical search. They only propose schedules: every success
that is returned is computed by the certificate for the mass at hand.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import islice

import numpy as np

from bloqs.arguments import MIN_ERROR
from bloqs.errors import InputError, LimitError
from bloqs.search.angles import OCTAVE, Floats, depth_of
from bloqs.search.certificate import Shape, miss_bounds, schedule_failure, shape_failure

# The depth of the mass 2^-12, up to which rounding to whole iterates decides the schedule.
_SMALL = 3410
# Room for rounding 1 - failure down to a float.
_FLOAT_ROOM = 2.3e-16
# The certificate's own margins swamp a smaller chance.
_LEAST_SUCCESS = 1e-5

_Row = tuple[int, tuple[int, ...], float, float]
_Rung = tuple[float, tuple[int, ...], tuple[int, ...]]


@dataclass(frozen=True)
class Schedule:
    """Grover iterates per stage in running order, and a proven lower bound on success."""

    iterates: tuple[int, ...]
    success: float

    @property
    def calls(self) -> int:
        """Calls of A or its inverse."""
        return _calls(self.iterates)


def minimum_schedule(mass: Fraction, error: float | None = None) -> Schedule:
    """Threshold descent, when one call of A gives the optimum with probability at least `mass`.

    With an `error`, success is at least 1 - error. Without, the schedule suits an inner level:
    it has few calls per unit of success, and few stages.
    """
    return _schedule(mass, error, True)


def decision_schedule(mass: Fraction, error: float | None = None) -> Schedule:
    """The same for yes/no search, when the marked mass is 0 or at least `mass`."""
    return _schedule(mass, error, False)


@lru_cache(maxsize=1024)
def sparse_schedule(mass: Fraction, spacing: float) -> Schedule:
    """An inner descent whose stages are this many times as far apart: fewer, and less sure."""
    usual, depth = minimum_schedule(mass), depth_of(mass)
    if depth <= _SMALL:
        return usual
    sparse = _proven(*_inner_descent(depth, spacing))
    return sparse if sparse.success > _LEAST_SUCCESS else usual


def approximate_calls(mass: Fraction, *, descent: bool) -> tuple[int, float]:
    """Calls and success of the inner schedule, within a few percent. For ranking plans only."""
    top, bottom = mass.numerator, mass.denominator
    if not 0 < top <= bottom:
        raise _bad_mass(mass)
    if top == bottom:
        return 1, 1.0
    if top << 13 >= bottom:
        depth = OCTAVE * math.log2(math.pi / 2 / math.asin(math.sqrt(top / bottom)))
        start = 0
        for end, iterates, first, last in _SMALL_DESCENTS if descent else _SMALL_DECISIONS:
            if depth <= end:
                return _calls(iterates), first + (last - first) * (depth - start) / (end - start)
            start = end
    # Calls are nearly (thousandths / 1000) / sqrt(mass), plus a few for the shortest stages.
    thousandths, few, success = (3540, 0, 0.680) if descent else (1213, 6, 0.601)
    return math.isqrt(thousandths**2 * bottom // top) // 1000 + few, success


def _calls(iterates: Sequence[int]) -> int:
    return 2 * sum(iterates) + len(iterates)


def _bad_mass(mass: Fraction) -> InputError:
    side = "above 1" if mass > 1 else "not above 0"
    return InputError(f"the mass of the optimum is a probability, but this one is {side}")


@lru_cache(maxsize=4096)
def _schedule(mass: Fraction, error: float | None, descent: bool) -> Schedule:
    if not 0 < mass <= 1:
        raise _bad_mass(mass)
    if error is not None and not 0 < error < 1:
        raise InputError(f"the error must be above 0 and below 1, not {error}")
    if error is not None and error < MIN_ERROR:
        raise LimitError(f"the error must be at least {MIN_ERROR}, not {error}")
    if mass == 1:
        return Schedule((0,), 1.0)
    mass = Fraction(mass)
    depth = depth_of(mass)
    if error is None:
        return _proven(*_inner(depth, descent))
    best = _proven(*_top(depth, error - _FLOAT_ROOM, descent))
    if not descent and depth <= 2 * OCTAVE:
        # A descent also decides, and among so few calls it is sometimes the cheaper.
        best = min(best, _schedule(mass, error, True), key=lambda schedule: schedule.calls)
    if depth <= _SMALL:
        # Plain sampling wins when the mass is large.
        for count in range(1, min(best.calls, 200) + 1):
            if (1 - float(mass)) ** count <= 2 * error and (1 - mass) ** count <= error:
                plain = _proven((0,) * count, (1 - mass) ** count)
                if plain.success >= 1 - Fraction(error):
                    return plain
    return best


def float_below(exact: Fraction) -> float:
    """A probability rounded down, so that a lower bound stays one."""
    nearest = float(exact)
    return nearest if nearest <= exact else math.nextafter(nearest, 0)


def _proven(iterates: Iterable[int], failure: float | Fraction) -> Schedule:
    return Schedule(tuple(iterates), float_below(1 - Fraction(failure)))


def _inner(depth: int, descent: bool) -> tuple[list[int], float]:
    if depth <= _SMALL:
        table = _SMALL_DESCENTS if descent else _SMALL_DECISIONS
        iterates = list(next(row[1] for row in table if depth <= row[0]))
        return iterates, schedule_failure(iterates, depth, descent=descent)
    if not descent:
        return _decision(_INNER_DECISION, depth)
    return _inner_descent(depth, 1)


def _inner_descent(depth: int, spacing: float) -> tuple[list[int], float]:
    # Each early stage can lose the descent, so the more there are, the closer they must be.
    gap = (165, 145, 135, 120)[bisect_left((14, 28, 100), depth / OCTAVE)]
    gaps = tuple(round(spacing * each) for each in (200, 193, 148, gap))
    return _descent(Shape(True, (440, 684, 909, 1127), gaps), depth, 3)


def _top(depth: int, failure: float, descent: bool) -> tuple[list[int], float]:
    """The cheapest stages found that are proven to fail no more often than asked."""
    if descent and depth <= _SMALL:
        return _small_descent(depth, failure)
    ladder, build = (_DESCENT_LADDER, _top_descent) if descent else (_DECISION_LADDER, _decision)
    built = (build(rung, depth) for rung in ladder if rung[0] - _FLOAT_ROOM <= failure)
    proven = (option for option in built if option[1] <= failure)
    # Where rounding dominates, a stricter rung can come out cheaper.
    compared = 6 if not descent and depth <= 9 * OCTAVE else 1
    if options := list(islice(proven, compared)):
        return min(options, key=lambda option: _calls(option[0]))
    return _repeated(*build(ladder[-1], depth), failure)


def _repeated(iterates: list[int], bound: float, failure: float) -> tuple[list[int], float]:
    """The bound holds from any threshold, so running the stages twice squares it."""
    while failure < bound < 0.5:
        iterates, bound = iterates * 2, math.nextafter(bound * bound, 1)
    if bound > failure:
        raise LimitError("this search is too large to certify; try a smaller instance")
    return iterates, bound


@lru_cache(maxsize=2048)
def _descent(shape: Shape, depth: int, samples: int) -> tuple[list[int], float]:
    """The shape's stages after some plain samples, which give the descent a head start."""
    opening = [0] * samples + shape.short_stages(depth)
    return opening + shape.long_stages(depth), shape_failure(shape, depth, opening)


def _digits(failure: float) -> int:
    return len(str(round(1 / failure)))


def _top_descent(rung: _Rung, depth: int) -> tuple[list[int], float]:
    failure, closing, gaps = rung
    if depth > 64 * OCTAVE:
        gaps = (*gaps[:-1], gaps[-1] * 4 // 5)
    return _descent(Shape(True, closing, gaps), depth, 3 * _digits(failure))


def _small_descent(depth: int, failure: float) -> tuple[list[int], float]:
    options = []
    for aim, closing, gaps in _DESCENT_LADDER:
        stages = Shape(True, closing, gaps).short_stages(depth)
        options += [[0] * (halves * _digits(aim) // 2) + stages for halves in (2, 3)]
    options += [[0] * more + options[-1] for more in range(4, 40, 4)]
    options.sort(key=_calls)
    bound = partial(schedule_failure, depth=depth, descent=True)
    # Bisecting a fixed list never gives an earlier entry for a smaller error.
    first = bisect_left(options, True, hi=len(options) - 1, key=lambda o: bound(o) <= failure)
    return _repeated(options[first], bound(options[first]), failure)


def _decision(rung: _Rung, depth: int) -> tuple[list[int], float]:
    """Yes/no stages are so sparse that rounding the short ones opens holes. This mends them."""
    target = (rung[0] - _FLOAT_ROOM) * (1 - 1e-6)
    shape = Shape(False, *rung[1:])
    opening, long = shape.short_stages(depth), shape.long_stages(depth)
    failures = np.ones(min(depth, 12 * OCTAVE))
    for iterates in opening + long[: bisect_left(long, 1 << 19)]:
        failures *= miss_bounds(iterates)[-depth:]
    patches, misses = _patches()
    # A stage has a price of its own, which outweighs its calls in a large search.
    prices = 2 * patches + 1 + (1 << min(depth // OCTAVE, 30)) / 16
    while len(holes := np.flatnonzero(failures > target)):
        left = np.maximum(misses[:, holes - len(failures)] * failures[holes], target)
        best = int(np.argmax((failures[holes] - left).sum(axis=1) / prices))
        opening.append(int(patches[best]))
        failures *= misses[best, -depth:]
    opening.sort()
    for iterates in [m for m in reversed(opening) if m < 100]:
        without = failures / miss_bounds(iterates)[-depth:]
        if without.max() <= target:
            opening.remove(iterates)
            failures = without
    return opening + long, shape_failure(shape, depth, opening)


@cache
def _patches() -> tuple[Floats, Floats]:
    iterates = [0]
    while iterates[-1] < 1600:
        iterates.append(iterates[-1] + 1 + iterates[-1] // 6)
    return np.array(iterates, dtype=float), np.array([miss_bounds(m) for m in iterates])


# The greatest depth served, and the iterates. Each has close to the fewest calls per unit of
# success once a stage is charged 5% (masses above 1/32) down to 1% (at 2^-12).
# The two figures after them, for `approximate_calls`, are the success at either end of the row.
_SMALL_DESCENTS: tuple[_Row, ...] = (
    (40, (1,), 1.000, 0.939),
    (88, (1,), 0.939, 0.745),
    (208, (0, 1), 0.992, 0.881),
    (352, (0, 1), 0.881, 0.685),
    (664, (0, 0, 1), 0.901, 0.711),
    (1000, (0, 0, 1), 0.711, 0.529),
    (1240, (0, 0, 1), 0.529, 0.357),
    (1504, (0, 0, 0, 1), 0.458, 0.267),
    (1576, (0, 0, 0, 1), 0.267, 0.227),
    (1672, (0, 0, 0, 1, 1), 0.363, 0.296),
    (1888, (0, 0, 0, 1, 1, 2), 0.490, 0.325),
    (2104, (0, 0, 0, 0, 1, 1, 2, 3), 0.563, 0.383),
    (2296, (0, 0, 0, 0, 1, 1, 2, 3, 4), 0.566, 0.406),
    (2536, (0, 0, 0, 0, 1, 1, 1, 2, 3, 4, 6), 0.659, 0.446),
    (2752, (0, 0, 0, 0, 1, 1, 1, 2, 3, 4, 6, 9), 0.649, 0.463),
    (2944, (0, 0, 0, 0, 1, 1, 1, 2, 3, 4, 6, 8, 12), 0.642, 0.477),
    (3160, (0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 6, 8, 11, 16), 0.713, 0.518),
    (3376, (0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 3, 3, 5, 6, 8, 11, 16, 22), 0.743, 0.548),
    (3410, (0, 0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5, 7, 10, 13, 18, 26), 0.640, 0.609),
)
_SMALL_DECISIONS: tuple[_Row, ...] = (
    (40, (1,), 1.000, 0.940),
    (88, (1,), 0.940, 0.745),
    (208, (0, 1), 0.992, 0.882),
    (352, (0, 1), 0.882, 0.699),
    (1192, (0, 1), 0.699, 0.683),
    (1480, (0, 1), 0.683, 0.381),
    (1552, (0, 1), 0.381, 0.323),
    (1624, (0, 1, 2), 0.778, 0.698),
    (1696, (0, 0, 2), 0.537, 0.529),
    (1792, (0, 0, 2), 0.529, 0.432),
    (1864, (0, 1, 3), 0.683, 0.656),
    (1912, (0, 1, 3), 0.656, 0.602),
    (1984, (0, 1, 4), 0.711, 0.710),
    (2176, (0, 1, 4), 0.710, 0.490),
    (2248, (0, 1, 5), 0.563, 0.561),
    (2392, (0, 1, 5), 0.561, 0.414),
    (2440, (0, 2, 6), 0.526, 0.509),
    (2488, (0, 1, 6), 0.447, 0.434),
    (2536, (0, 1, 6), 0.434, 0.389),
    (2584, (0, 0, 2, 8), 0.544, 0.544),
    (2608, (0, 0, 2, 8), 0.544, 0.523),
    (2656, (0, 1, 3, 10), 0.683, 0.658),
    (2704, (0, 0, 2, 9), 0.529, 0.503),
    (2776, (0, 1, 4, 12), 0.751, 0.672),
    (2872, (0, 1, 4, 13), 0.712, 0.617),
    (2944, (0, 1, 4, 14), 0.659, 0.590),
    (2992, (0, 1, 4, 15), 0.609, 0.588),
    (3040, (0, 1, 4, 15), 0.588, 0.535),
    (3088, (0, 1, 4, 16), 0.563, 0.530),
    (3112, (0, 1, 4, 16), 0.530, 0.504),
    (3184, (0, 1, 5, 19), 0.578, 0.562),
    (3208, (0, 1, 5, 19), 0.562, 0.535),
    (3256, (0, 1, 5, 20), 0.541, 0.521),
    (3280, (0, 1, 5, 20), 0.521, 0.495),
    (3328, (0, 2, 6, 23), 0.584, 0.554),
    (3352, (0, 2, 6, 23), 0.554, 0.527),
    (3386, (0, 1, 6, 24), 0.527, 0.522),
    (3410, (0, 1, 6, 24), 0.522, 0.497),
)

# The failure aimed at, then the closing positions and the gaps of a Shape.
_DESCENT_LADDER: tuple[_Rung, ...] = (
    (0.99, (2048, 2048, 2654, 2908), (1316, 493, 296, 110)),
    (0.95, (1443, 1776, 2047, 2297), (1299, 459, 239, 110)),
    (0.9, (1191, 1546, 1791, 2043), (1288, 289, 195, 120)),
    (0.8, (932, 1257, 1527, 1734), (1351, 268, 185, 120)),
    (0.7, (770, 1095, 1363, 1540), (1269, 264, 182, 120)),
    (0.6, (662, 949, 1201, 1439), (1277, 226, 175, 120)),
    (0.5, (565, 835, 1084, 1310), (1244, 216, 171, 130)),
    (0.4, (491, 746, 988, 1204), (875, 195, 176, 120)),
    (1 / 3, (446, 701, 933, 1132), (639, 193, 159, 120)),
    (0.25, (393, 629, 830, 1086), (334, 167, 153, 120)),
    (0.2, (358, 569, 772, 972), (223, 167, 149, 120)),
    (0.15, (320, 515, 731, 886), (214, 168, 148, 120)),
    (0.1, (273, 459, 655, 821), (193, 151, 140, 120)),
    (0.07, (254, 430, 600, 738), (192, 152, 132, 120)),
    (0.05, (242, 380, 553, 720), (183, 137, 131, 110)),
    (0.03, (213, 337, 493, 680), (146, 139, 130, 110)),
    (0.02, (193, 317, 457, 656), (132, 130, 133, 110)),
    (0.015, (185, 307, 431, 620), (131, 129, 129, 110)),
    (0.01, (172, 283, 395, 561), (134, 131, 123, 110)),
    (0.007, (165, 266, 390, 523), (133, 128, 120, 100)),
    (0.005, (147, 242, 357, 506), (131, 123, 118, 100)),
    (0.003, (139, 236, 328, 458), (131, 117, 111, 100)),
    (0.002, (135, 218, 338, 411), (132, 116, 107, 100)),
    (0.001, (126, 198, 329, 347), (130, 114, 93, 100)),
    (0.0005, (114, 190, 300, 320), (126, 103, 98, 100)),
    (0.0002, (102, 166, 244, 324), (107, 105, 91, 90)),
    (0.0001, (95, 151, 219, 303), (101, 103, 91, 90)),
    (3e-5, (98, 143, 213, 272), (93, 93, 92, 90)),
    (1e-5, (81, 122, 166, 263), (86, 88, 85, 90)),
    (3e-6, (75, 113, 165, 237), (82, 80, 81, 80)),
    (1e-6, (73, 109, 154, 222), (77, 74, 78, 80)),
    (1e-7, (59, 87, 117, 199), (67, 70, 72, 80)),
    (1e-8, (57, 83, 113, 179), (60, 63, 64, 70)),
    (1e-9, (49, 69, 92, 162), (54, 59, 60, 70)),
    (1e-10, (45, 67, 88, 148), (49, 54, 54, 55)),
    (1e-11, (41, 61, 81, 136), (45, 49, 50, 50)),
    (1e-12, (38, 57, 75, 127), (42, 46, 46, 47)),
    (1e-13, (36, 53, 70, 117), (39, 42, 43, 43)),
    (1e-14, (33, 49, 64, 108), (36, 39, 39, 40)),
    (1e-15, (31, 46, 61, 102), (33, 37, 37, 37)),
)
_DECISION_LADDER: tuple[_Rung, ...] = (
    (0.99, (2031, 4559, 4604, 4607), (970, 272, 231, 1398)),
    (0.95, (1432, 3372, 4600, 4608), (566, 411, 316, 1398)),
    (0.9, (1169, 2845, 4583, 4604), (538, 424, 1290, 1348)),
    (0.8, (899, 2299, 3824, 4608), (507, 950, 1197, 1383)),
    (0.7, (745, 1986, 3234, 4480), (478, 198, 334, 1218)),
    (0.6, (626, 1740, 2882, 4101), (322, 917, 1130, 1135)),
    (0.5, (528, 1533, 2587, 3657), (696, 1101, 1042, 987)),
    (0.4, (443, 1357, 2267, 3211), (434, 539, 993, 992)),
    (1 / 3, (390, 1242, 2088, 3014), (230, 675, 917, 876)),
    (0.25, (329, 1093, 1971, 2789), (670, 1116, 840, 812)),
    (0.2, (291, 1013, 1742, 2643), (313, 1183, 745, 796)),
    (0.15, (250, 918, 1586, 2254), (308, 859, 685, 687)),
    (0.1, (206, 805, 1431, 2105), (763, 1078, 644, 640)),
    (0.07, (178, 722, 1351, 1915), (900, 689, 625, 594)),
    (0.05, (155, 651, 1288, 1838), (701, 653, 557, 580)),
    (0.03, (128, 578, 1089, 1724), (247, 522, 555, 561)),
    (0.02, (112, 531, 977, 1426), (484, 551, 541, 549)),
    (0.015, (102, 505, 919, 1324), (492, 495, 576, 523)),
    (0.01, (90, 466, 839, 1240), (412, 400, 557, 517)),
    (0.007, (82, 469, 666, 1109), (194, 525, 409, 445)),
    (0.005, (75, 413, 747, 988), (455, 558, 498, 364)),
    (0.003, (65, 375, 638, 1017), (458, 379, 497, 362)),
    (0.002, (58, 345, 620, 956), (458, 256, 551, 349)),
    (0.001, (50, 307, 570, 849), (282, 366, 355, 321)),
    (0.0005, (43, 274, 527, 730), (324, 340, 353, 344)),
    (0.0002, (35, 237, 465, 663), (280, 329, 348, 349)),
    (0.0001, (31, 215, 432, 635), (206, 298, 270, 314)),
    (3e-5, (25, 185, 414, 503), (204, 304, 300, 265)),
    (1e-5, (21, 164, 322, 501), (166, 319, 245, 246)),
    (3e-6, (18, 137, 312, 436), (160, 226, 265, 265)),
    (1e-6, (15, 119, 269, 422), (138, 256, 245, 234)),
    (1e-7, (12, 93, 217, 352), (123, 209, 196, 201)),
    (1e-8, (9, 75, 182, 298), (109, 173, 196, 185)),
    (1e-9, (7, 61, 152, 262), (95, 177, 180, 181)),
    (1e-10, (6, 52, 138, 213), (90, 131, 133, 132)),
    (1e-11, (5, 43, 111, 197), (80, 147, 170, 144)),
    (1e-12, (4, 38, 102, 207), (61, 156, 130, 145)),
    (1e-13, (3, 31, 83, 152), (69, 107, 178, 114)),
    (1e-14, (3, 34, 62, 135), (62, 118, 175, 109)),
    (1e-15, (3, 25, 65, 128), (56, 106, 171, 107)),
)
_INNER_DECISION = next(rung for rung in _DECISION_LADDER if rung[0] == 0.4)
