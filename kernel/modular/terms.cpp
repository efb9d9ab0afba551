#include "modular/terms.hpp"

#include <set>
#include <utility>

namespace multiapart {

namespace {

// Takes the letters that have values out of a monomial, and multiplies c by their powers.
u32 evaluate_partly(Monomials& table, u32 id, const std::map<u32, Residue>& values, const Field& field, Residue& c) {
  std::vector<Factor> kept;
  for (Factor f : table[id]) {
    if (auto value = values.find(f.letter); value != values.end())
      c = field.multiply(c, field.power(value->second, f.exponent));
    else
      kept.push_back(f);
  }
  return table.intern(kept);
}

// Appends some entries of one Terms to another with the same names.
void copy_entries(const Terms& from, std::span<const Terms::Entry> entries, Terms& to) {
  Pace pace;
  for (const Terms::Entry& t : entries) {
    to.entries.push_back({to.qs.intern(from.qs[t.q]), to.xs.intern(from.xs[t.x]), t.c});
    pace.tick(16);
  }
}

}  // namespace

Residue Coefficients::operator()(const Expression& e, const Term& t) {
  Residue c = integer_value(e, t.numerator, field_);
  if (t.denominator.is_long()) {
    c = field_.multiply(c, field_.inverse(integer_value(e, t.denominator, field_)));
  } else if (t.denominator.word != 1) {
    auto [id, fresh] = known_.insert(t.denominator.word);
    if (fresh) inverses_.push_back(field_.inverse(field_.from_word(t.denominator.word)));
    c = field_.multiply(c, inverses_[id]);
  }
  return t.negative ? field_.negate(c) : c;
}

u32 Terms::letter(const std::string& name) {
  auto found = std::find(names.begin(), names.end(), name);
  u32 letter = static_cast<u32>(found - names.begin());
  if (found == names.end()) names.push_back(name);
  return letter;
}

std::vector<u32> Terms::inverses() const {
  std::vector<u8> used(qs.size());
  for (const Entry& t : entries) used[t.q] = true;
  Index<u64> seen;
  std::vector<u32> letters;
  for (u32 q = 0; q < qs.size(); q++)
    if (used[q])
      for (Factor f : qs[q])
        if (seen.insert(f.letter).fresh) letters.push_back(f.letter);
  return letters;
}

std::vector<std::pair<std::map<std::string, u32>, Terms>> Terms::collect(const std::vector<std::string>& labels) const {
  std::set<std::string> is_label(labels.begin(), labels.end());
  std::vector<std::string> others;
  std::vector<u32> renamed(names.size(), none);
  for (u32 i = 0; i < names.size(); i++)
    if (!is_label.contains(names[i])) renamed[i] = static_cast<u32>(others.size()), others.push_back(names[i]);

  Monomials found;
  Projection label_of(xs, found, [&](u32 letter) { return renamed[letter] == none ? letter : none; });
  std::vector<std::pair<std::map<std::string, u32>, Terms>> out;
  Pace pace;
  for (const Entry& t : entries) {
    u32 label = label_of(t.x);
    while (out.size() <= label) out.push_back({{}, Terms(field, others)});
    Terms& part = out[label].second;
    const u32 rest = part.xs.renamed(xs[t.x], [&](u32 letter) { return renamed[letter]; });
    part.entries.push_back({part.qs.intern(qs[t.q]), rest, t.c});
    pace.tick(32);
  }
  for (u32 label = 0; label < out.size(); label++)
    for (Factor f : found[label]) out[label].first[names[f.letter]] = f.exponent;
  std::erase_if(out, [](const auto& part) { return part.second.entries.empty(); });
  return out;
}

std::pair<u32, u32> Terms::branches() const {
  std::vector<u8> used(qs.size());
  u32 fractions = 0, factors = 0;
  for (const Entry& t : entries) fractions += !std::exchange(used[t.q], true), factors += u32(xs[t.x].size());
  return {fractions, factors};
}

bool Terms::has_monomials_of(const Terms& o) const {
  return names == o.names && std::ranges::equal(entries, o.entries, [&](const Entry& a, const Entry& b) {
           return qs.fingerprint(a.q) == o.qs.fingerprint(b.q) && xs.fingerprint(a.x) == o.xs.fingerprint(b.x);
         });
}

std::vector<Terms> Terms::partition(size_t size) const {
  std::vector<Terms> out;
  for (std::span rest(entries); !rest.empty(); rest = rest.subspan(std::min(size, rest.size()))) {
    out.emplace_back(field, names).fixed = fixed;
    copy_entries(*this, rest.first(std::min(size, rest.size())), out.back());
  }
  return out;
}

void Terms::add(const Terms& other) {
  std::vector<u32> letters;
  for (const std::string& name : other.names) letters.push_back(letter(name));
  Projection q_of(other.qs, qs, same_letter);
  Projection x_of(other.xs, xs, [&](u32 i) { return letters[i]; });
  for (const Entry& t : other.entries) entries.push_back({q_of(t.q), x_of(t.x), t.c});
}

void Terms::fold_imaginary() {
  auto found = std::find(names.begin(), names.end(), "I");
  if (found == names.end()) return;
  u32 letter = static_cast<u32>(found - names.begin()), square = xs.letter(letter, 2);
  for (Entry& t : entries)
    while (xs.divides(square, t.x)) t.x = xs.divide(t.x, square), t.c = field.negate(t.c);
  combine();
}

void Terms::specialise(const std::map<std::string, Residue>& values, const std::map<u32, Residue>& inverse_values) {
  std::map<u32, Residue> of_x;
  for (const auto& [name, value] : values) of_x[letter(name)] = fixed[name] = value;
  for (Entry& t : entries) {
    t.x = evaluate_partly(xs, t.x, of_x, field, t.c);
    t.q = evaluate_partly(qs, t.q, inverse_values, field, t.c);
  }
  combine();
}

void Terms::combine() {
  Index<u64> places;
  Pace pace;
  for (size_t i = 0; i < entries.size(); i++, pace.tick(8)) {
    Entry t = entries[i];
    auto [place, fresh] = places.insert(pair_of(t.q, t.x));
    if (!fresh) t.c = field.add(t.c, entries[place].c);
    entries[place] = t;
  }
  entries.resize(places.size());
  erase_if(entries, [](const Entry& t) { return t.c.is_zero(); });
}

}  // namespace multiapart
