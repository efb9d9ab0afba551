#define MULTIAPART_RECORDING
#include "reduction/packed_solver.hpp"

namespace multiapart {

namespace {

// Leaves out all that no output depends on, such as the reductions to zero, and gives each value a slot for its life.
Tape cut(const Journal& journal, u32 given, const std::vector<u32>& outputs) {
  const u32 count = u32(journal.values.size());
  std::vector<u32> slot(count, none), free;
  Tape tape;
  tape.slots = given;
  auto slot_of = [&](u32 id) {
    if (id >= count) throw std::logic_error("a result depends on a random number");
    if (id < given) return id;
    if (slot[id] == none && free.empty()) free.push_back(tape.slots++);
    if (slot[id] == none) slot[id] = free.back(), free.pop_back();
    return slot[id];
  };
  for (u32 id : outputs) tape.outputs.push_back(slot_of(id));
  tape.products.reserve(journal.links.size() + Tape::lookahead), tape.steps.reserve(count);
  Pace pace;
  for (u32 id = count; id-- > given; pace.tick(8)) {  // backwards, so a value's life begins at its last use
    if (slot[id] == none) continue;
    free.push_back(slot[id]);
    const size_t before = tape.products.size();
    const auto [last, kind] = journal.values[id];
    for (u32 link = last; link != none; link = journal.links[link].before)
      tape.products.push_back({slot_of(journal.links[link].product.a), slot_of(journal.links[link].product.b)});
    tape.steps.push_back({slot[id], u32(tape.products.size() - before), kind});
  }
  std::ranges::reverse(tape.steps), std::ranges::reverse(tape.products);
  tape.products.resize(tape.products.size() + Tape::lookahead);
  return tape;
}

}  // namespace

Tape record(const Script& script, size_t most, Monomials& inverses, std::vector<Shape>& outputs) {
  Journal journal{most};
  Journal::current = &journal;
  journal.links.reserve(most), journal.values.reserve(most);  // which costs only what is touched
  const u32 given = Tape::constants + u32(script.values.size());
  journal.values.resize(given, {none, Tape::sum});
  u32 next = Tape::constants;
  auto filled = [&](const Shape& shape, size_t rows) {
    Table t{shape.width, shape.q, shape.exponents, {}};
    for (size_t i = 0; i < rows * shape.width; i++, next++) {
      const Residue value{script.values.at(next - Tape::constants), next};
      t.values.push_back(value.is_zero() ? Residue{} : value);
    }
    return t;
  };
  std::vector<Table> denominators;
  for (const Shape& d : script.denominators) denominators.push_back(filled(d, d.exponents.size() / script.variables));
  std::vector<u32> results;
  {
    PackedSolver<1> solver(
        {Field(script.primes), script.order, script.variables, denominators, script.zero_divisors, true, script.rough});
    for (const Shape& shape : script.inputs) {
      Table input = filled(shape, shape.q.size());
      for (u32& q : input.q) q = solver.inverses().intern(inverses[q]);
      Table out = solver.normal_form(input, script.greatest_first);
      for (u32& q : out.q) q = inverses.intern(solver.inverses()[q]);
      for (const Residue& value : out.values) results.push_back(value.id);
      outputs.push_back({out.width, std::move(out.q), std::move(out.exponents)});
    }
  }
  return cut(journal, given, results);
}

}  // namespace multiapart
