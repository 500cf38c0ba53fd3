"""How large the tables of ranks and candidates may be, and what a circuit is without them."""

from operator import is_
from typing import Any

from bloqs.core import Interned, Routine
from bloqs.memory import QramModel
from bloqs.search.indexing import NO_TABLES, IndexTables
from bloqs.search.level import Leftovers
from bloqs.search.scan import Scan
from qdp_cirq.common.options import Options
from qdp_cirq.recursions.searches import Search

# An index table is this many times smaller than the tables of subproblems. Those of fewer words
# than this save too little.
_INDEX_SHARE = 1024
_MOST_INDEX_TABLES = 64


def index_tables(options: Options, model: QramModel, entries: int) -> IndexTables:
    """The index tables that a plan may read, beside its tables of this many subproblems."""
    most = entries // _INDEX_SHARE
    if options.index_tables == "on":
        most = max(most, _INDEX_SHARE)
    limit = options.max_table
    # A plan that cannot fit still guides the planner, so it reads tables if those that fit will.
    if limit is not None and not entries > limit >= _INDEX_SHARE**2:
        most = min(most, (limit - entries) // _MOST_INDEX_TABLES)
    wanted = {"on": True, "off": False}.get(options.index_tables, model.free_reads)
    if not wanted or most < _INDEX_SHARE:
        return NO_TABLES
    # A power of two, so that similar plans share their parts.
    return IndexTables(1 << most.bit_length() - 1, model)


def roomy_limit(max_table: int) -> int:
    """A limit that shrinks no index table of a plan whose subproblems fit `max_table`."""
    return 2 * max_table + _MOST_INDEX_TABLES * _INDEX_SHARE


def _within_room(part: Interned, n: int) -> Interned:
    """Gates leave more working than reads do, and a scan may no longer have room to keep it."""
    if not isinstance(part, Scan) or part.level.leftovers is not Leftovers.WORKING:
        return part
    lean = part.changed(level=part.level.changed(leftovers=Leftovers.VALUES))
    planned = Search(n, lean.level, (), 0, ()).inner("scan").routine
    assert isinstance(planned, Scan)
    return part if planned.level.leftovers is Leftovers.WORKING else lean


def without_index_tables(routine: Routine, n: int) -> Routine:
    """The same searches, schedules and tables of subproblems, with gates for all the indexing."""
    made: dict[Interned, Interned] = {}

    def rebuilt(value: Any) -> Any:
        if isinstance(value, IndexTables):
            return NO_TABLES
        if isinstance(value, tuple):
            items = [rebuilt(item) for item in value]
            same = all(map(is_, items, value))
            return value if same else getattr(value, "_make", tuple)(items)
        if not isinstance(value, Interned):
            return value
        if value not in made:
            fields = rebuilt(before := value.field_values())
            made[value] = value if fields is before else _within_room(value.of(*fields), n)
        return made[value]

    plain: Routine = rebuilt(routine)
    return plain
