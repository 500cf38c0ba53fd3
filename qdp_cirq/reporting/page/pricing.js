// Prices the counted rows. Counts and times are common logarithms, since they pass a float's range.

const ZERO = -Infinity;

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
  const plan = ([words, ...rest]) => {
    const [toffolis, reads, steps, toffoli, read, depth, levels, qubits] = rest.map(x => x ?? ZERO);
    return {...sized(words), toffolis, reads, steps, toffoli, read, depth, levels, qubits};
  };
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

/** The race within a memory, or null where the rows hold none. */
function raceWithin({n, plans, rivals}, memory) {
  const [plan, rival] = [plans, rivals].map(all => all.find(each => each.row.words <= memory));
  return plan && rival ? {n, plan, rival, lead: rival.seconds - plan.seconds} : null;
}

/** Where the lead starts that lasts, from pairs of an n and its lead. */
function interpolated(leads) {
  const behind = leads.findLastIndex(([, lead]) => lead <= 0);
  if (behind === leads.length - 1) return null;
  if (behind < 0) return leads[0][0];
  const [[low, under], [high, over]] = leads.slice(behind);
  return Math.max(low + 1, Math.ceil(low + (high - low) * under / (under - over)));
}

/** All that the page says of a problem. A race that the report searched outranks the rows. */
function outcome(subject, settings) {
  const sizes = subject.sizes.map(size => priced(subject, size, settings));
  const memory = numberOf(settings.memory) ?? Infinity;
  const races = sizes.map(size => raceWithin(size, memory)).filter(Boolean);
  const searched = subject.searched.find(each => sameSettings(each.settings, settings));
  const known = new Map([...races.map(race => [race.n, race.lead]), ...(searched?.leads ?? [])]);
  const leads = [...known].sort(([a], [b]) => a - b);
  const n = searched ? searched.n : interpolated(leads);
  const closest = races.reduce((best, race) => (race.lead > best.lead ? race : best), races[0]);
  const near = n === null ? closest : races.find(race => race.n >= n) ?? races.at(-1);
  return {subject, sizes, races, leads, n, near, exact: Boolean(searched), never: searched?.never};
}

/** Each memory in which one more row fits, and how many of the `leads` are passed there. */
function changes(size, leads) {
  const rows = [...size.plans, ...size.rivals].map(each => each.row);
  return rows.sort((a, b) => a.logWords - b.logWords).flatMap(({words, logWords}) => {
    // Past a float's range all rows would fit at once, so those are told apart by logarithm.
    const fit = all => all.filter(each => words < Infinity || each.row.logWords <= logWords);
    const race = raceWithin({plans: fit(size.plans), rivals: fit(size.rivals)}, words);
    return race ? [{logWords, shade: leads.filter(lead => race.lead > lead).length}] : [];
  });
}
