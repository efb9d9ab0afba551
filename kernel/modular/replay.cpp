#include "modular/replay.hpp"

#include "modular/two_fields.hpp"
#include "reduction/packed.hpp"

namespace multiapart {

namespace {

std::vector<Shape> shapes_of(const std::vector<Table>& tables) {
  std::vector<Shape> out;
  for (const Table& t : tables) out.push_back({t.width, t.q, t.exponents});
  return out;
}

std::vector<Residue> values_of(const Given& given) {
  std::vector<Residue> out{{}, given.field.one(), given.field.negate(given.field.one())};
  for (const auto* tables : {&given.denominators, &given.inputs})
    for (const Table& t : *tables) out.insert(out.end(), t.values.begin(), t.values.end());
  return out;
}

struct alignas(64) Slot {
  Residue of[Recording::width];
};

void run(const Tape& tape, std::span<const Given> batches, Slot* slots) {
  static_assert(Recording::width == 4);
  auto field = [&](size_t n) { return batches[std::min(n, batches.size() - 1)].field; };
  const Field fields[] = {field(0), field(1), field(2), field(3)};
  const TwoFields left(fields[0], fields[1]), right(fields[2], fields[3]);
  const Tape::Product* p = tape.products.data();
  auto product = [&](int i, int half) { return TwoFields::product(slots[p[i].a].of + half, slots[p[i].b].of + half); };
  auto fetch_ahead = [&](int i) {
    __builtin_prefetch(&slots[p[Tape::lookahead + i].a]), __builtin_prefetch(&slots[p[Tape::lookahead + i].b]);
  };
  Pace pace;
  for (const auto [slot, count, kind] : tape.steps) {
    Slot& out = slots[slot];
    if (kind == Tape::inverse) {
      out = slots[p++->a];
      Field::invert<Recording::width>(fields, out.of);
      continue;
    }
    TwoFields::Sum l, r;
    const Tape::Product* end = p + count;
    if (count % 2) fetch_ahead(0), l = product(0, 0), r = product(0, 2), p++;
    for (; p != end; p += 2) {
      fetch_ahead(0), fetch_ahead(1);
      l = left.folded(l + product(0, 0) + product(1, 0)), r = right.folded(r + product(0, 2) + product(1, 2));
    }
    left.store(l, kind == Tape::negated_sum, out.of), right.store(r, kind == Tape::negated_sum, out.of + 2);
    pace.tick(4);
  }
}

}  // namespace

void Recording::make(const Ideal& ideal, const Given& given, bool greatest_first) {
  tried_ = true, inverses_ = given.inverses, denominators_ = shapes_of(given.denominators),
  inputs_ = shapes_of(given.inputs);
  std::vector<std::array<u32, 2>> values;
  for (const Residue& value : values_of(given)) {
    const Lanes plain = given.field.to_lanes(value);
    if (zeros_.size() >= Tape::constants) values.push_back({plain[0], plain[1]});
    zeros_.push_back(!plain[0] && !plain[1]);
  }
  const std::array primes{given.field.primes()[0], given.field.primes()[1]};
  try {
    tape_ = record({primes, ideal.order, ideal.variables, ideal.zero_divisors, denominators_, inputs_, values,
                    greatest_first, ideal.rough},
                   most_, inverses_, outputs_);
  } catch (const OutOfWork&) {
  } catch (const PackingOverflow&) {
  } catch (const Swollen&) {
  }
}

std::optional<std::vector<std::vector<Table>>> Recording::play(std::span<const Given> batches) const {
  if (!tape_ || batches.empty() || batches.size() > width) return {};
  std::vector<Slot> slots(tape_->slots);
  for (size_t n = 0; n < width; n++) {  // the last fills any places that are left
    const Given& given = batches[std::min(n, batches.size() - 1)];
    if (given.inverses.size() > inverses_.size() || shapes_of(given.inputs) != inputs_ ||
        shapes_of(given.denominators) != denominators_)
      return {};
    for (u32 q = 0; q < given.inverses.size(); q++)
      if (!(given.inverses.fingerprint(q) == inverses_.fingerprint(q))) return {};
    const std::vector<Residue> values = values_of(given);
    for (size_t i = 0; i < values.size(); i++)
      if (slots[i].of[n] = values[i]; zeros_[i] && !values[i].is_zero()) return {};
  }
  run(*tape_, batches, slots.data());
  std::vector<std::vector<Table>> out(batches.size());
  for (size_t n = 0; n < batches.size(); n++) {
    const u32* slot = tape_->outputs.data();
    for (const Shape& shape : outputs_) {
      Table& t = out[n].emplace_back(Table{shape.width, shape.q, shape.exponents, {}});
      while (t.values.size() < t.q.size() * t.width) t.values.push_back(slots[*slot++].of[n]);
    }
  }
  return out;
}

}  // namespace multiapart
