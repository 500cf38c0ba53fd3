// Prices the counted rows. Counts and times are common logarithms, since they pass a float's range.

const ZERO = -Infinity;
const PLAN_COLUMNS =
  ["toffolis", "reads", "steps", "toffoli", "read", "depth", "levels", "qubits", "besideGap"];

function sum(...logs) {
  const top = Math.max(...logs);
  return top + Math.log10(logs.reduce((total, log) => total + 10 ** (log - top), 0));
}

/** A setting's number, from text such as 1e-6 or 2^40. */
function numberOf(text) {
  if (text === null) return null;
  const [base, power] = text.split("^");
  return power ? Number(BigInt(base) ** BigInt(power)) : Number(text);
}

const sameSettings = (one, other) =>
  Object.keys(one).every(name => numberOf(one[name]) === numberOf(other[name]));

function sized(text) {
  const [digits, power = 0] = text.split("e");
  return {words: Number(text), logWords: Math.log10(digits) + Number(power)};
}

/** Names the columns of the rows that subject.py writes. */
function unpacked(subject) {
  const plan = ([words, ...cells]) => ({
    ...sized(words),
    ...Object.fromEntries(PLAN_COLUMNS.map((name, at) => [name, cells[at] ?? ZERO])),
  });
  const rival = ([words, steps, name]) =>
    ({...sized(words), steps: steps ?? ZERO, name: subject.rivalNames[name]});
  const sizes = subject.sizes.map(({n, plans, rivals}) =>
    ({n, plans: plans.map(plan), rivals: rivals.map(rival)}));
  return {...subject, sizes};
}

/** The plans and rivals of a size with their seconds, each in the order of preference. */
function priced(subject, size, settings) {
  const [speed, toffoli, read] = ["classical_speed", "toffoli_seconds", "read_seconds"]
    .map(name => (settings[name] === null ? null : Math.log10(numberOf(settings[name]))));
  const plans = size.plans.map(row => {
    const gates = row.toffolis + (toffoli ?? row.toffoli), waits = row.reads + (read ?? row.read);
    return {row, precomputing: row.steps - speed, seconds: sum(gates, waits, row.steps - speed)};
  });
  const fewer = (a, b) => (subject.plan === "cheapest" ? a.row.toffolis - b.row.toffolis : 0);
  return {
    n: size.n,
    plans: plans.sort((a, b) => fewer(a, b) || a.seconds - b.seconds),
    rivals: size.rivals.map(row => ({row, seconds: row.steps - speed})),
  };
}

/** The race within a memory, or null. `atLeast` says that a plan not counted may do better. */
function raceWithin({n, plans, rivals}, memory) {
  const [plan, rival] = [plans, rivals].map(all => all.find(each => each.row.words <= memory));
  if (!plan || !rival) return null;
  return {n, plan, rival, lead: rival.seconds - plan.seconds, atLeast: Boolean(plan.row.besideGap)};
}

const ahead = ({lead}) => lead > 0;
const unsettled = point => !ahead(point) && Boolean(point.atLeast);
const behind = point => !ahead(point) && !point.atLeast;

/** Where the lead starts that no counted size loses. If `unsure`, it may start sooner. */
function interpolated(points) {
  const lost = points.findLastIndex(behind);
  const first = points.findIndex((point, at) => at > lost && ahead(point));
  if (first < 0) return {n: null, unsure: lost < points.length - 1};
  if (first === 0) return {n: points[0].n, unsure: true};
  const [low, high] = points.slice(first - 1), part = low.lead / (low.lead - high.lead);
  return {n: low.n + Math.max(1, Math.ceil(part * (high.n - low.n))), unsure: unsettled(low)};
}

const pointsOf = pairs => pairs.map(([n, lead]) => ({n, lead}));

/** All that the page says of a problem. A race that the report searched outranks the rows. */
function outcome(subject, settings) {
  const sizes = subject.sizes.map(size => priced(subject, size, settings));
  const memory = numberOf(settings.memory) ?? Infinity;
  const races = sizes.map(size => raceWithin(size, memory)).filter(Boolean);
  const searched = subject.searched.find(each => sameSettings(each.settings, settings));
  const known = new Map([...races, ...pointsOf(searched?.leads ?? [])].map(each => [each.n, each]));
  const points = [...known.values()].sort((a, b) => a.n - b.n);
  const {n, unsure} = searched ?? interpolated(points);
  const best = races.reduce((one, other) => (other.lead > one.lead ? other : one), races[0]);
  const near = n === null ? best : races.find(race => race.n >= n) ?? races.at(-1);
  return {subject, sizes, races, points, n, near, unsure, searched};
}

/** Each memory in which one more row fits, with the place of its outcome among the map's shades. */
function changes(size, clearLead) {
  const rows = [...size.plans, ...size.rivals].map(each => each.row);
  return [sized("0"), ...rows].sort((a, b) => a.logWords - b.logWords).map(({words, logWords}) => {
    // Past a float's range all rows would fit at once, so those are told apart by logarithm.
    const fit = all => (words < Infinity ? all : all.filter(each => each.row.logWords <= logWords));
    const race = raceWithin({plans: fit(size.plans), rivals: fit(size.rivals)}, words);
    if (!race || unsettled(race)) return {logWords, shade: 0};
    return {logWords, shade: 1 + ahead(race) + (race.lead > Math.log10(clearLead))};
  });
}
