#include "modular/lift.hpp"

#include "common/lines.hpp"

namespace multiapart {

namespace {

struct Keyed {
  u64 key;
  u32 id;
};

// The monomials of a table that some entries use, with their letters renamed, and their places in ascending order.
class Ranked {
 public:
  template <class F>
  Ranked(const Monomials& table, const Terms& terms, u32 Terms::Entry::* which, F rename, const BlockOrder& order)
      : occurs(order.letters()), starts_{0}, places_(table.size(), none) {
    for (const Terms::Entry& t : terms.entries) places_[t.*which] = 0;
    PlainVector<Keyed> sorted;
    Pace pace;
    sorted.reserve(table.size()), starts_.reserve(table.size() + 1), pool_.reserve(4 * table.size());
    for (u32 id = 0; id < table.size(); id++, pace.tick(16), starts_.push_back(pool_.size())) {
      if (places_[id] == none) continue;
      Factor *const first = pool_.room(table[id].size()), *end = first;
      for (Factor f : table[id]) f.letter = rename(f.letter), occurs[f.letter] = true, *end++ = f;
      pool_.end_at(first + normalised({first, end}));
      sorted.push_back({order.rank({first, pool_.end()}), id});
    }
    merge_sort(sorted, [&](const Keyed& a, const Keyed& b) {
      if (a.key == b.key) [[unlikely]]
        return pace.tick(), order.greater((*this)[b.id], (*this)[a.id]);
      return a.key < b.key;
    });
    for (u32 place = 0; place < sorted.size(); place++) places_[sorted[place].id] = place;
  }

  Factors operator[](u32 id) const { return {pool_.data() + starts_[id], starts_[id + 1] - starts_[id]}; }
  u32 place(u32 id) const { return places_[id]; }

  std::vector<u32> occurs;  // by new letter

 private:
  PlainVector<Factor> pool_;
  PlainVector<size_t> starts_;
  std::vector<u32> places_;
};

}  // namespace

Blocks::Blocks(const std::vector<std::vector<u32>>& letters, const std::vector<u32>& numbered)
    : order(BlockOrder::of(letters)) {
  for (const auto& block : letters)
    for (u32 letter : block) positions_.insert(letter);
  for (u32 letter : numbered) sequence.push_back(position(letter));
  if (sequence.size() != order.letters()) throw std::invalid_argument("an inverse has no number");
}

void Lifter::add(Terms image) {
  rationals_.add_batch(image.field);
  if (!first_) return void(first_.emplace(std::move(image)));
  PlainVector<Terms::Entry>& entries = first_->entries;
  if (image.has_monomials_of(*first_))
    return void(std::ranges::transform(image.entries, later_.emplace_back(size()).begin(), &Terms::Entry::c));
  for (size_t i = places_.size(); i < entries.size(); i++) places_.insert(pair_of(entries[i].q, entries[i].x));
  size_t known = entries.size();
  first_->add(image);
  std::vector<Residue>& residues = later_.emplace_back(known);
  for (size_t i = known; i < entries.size(); i++) {
    Terms::Entry t = entries[i];
    auto [place, fresh] = places_.insert(pair_of(t.q, t.x));
    if (fresh) entries[place] = {t.q, t.x, {}}, residues.emplace_back();
    residues[place] = t.c;
  }
  entries.resize(places_.size());
}

std::vector<std::string> Lifter::variables() const {
  std::vector<bool> seen(first_->xs.size()), used(first_->names.size());
  for (const Terms::Entry& t : first_->entries) seen[t.x] = true;
  for (u32 x = 0; x < seen.size(); x++)
    if (seen[x])
      for (Factor f : first_->xs[x]) used[f.letter] = true;
  std::vector<std::string> out;
  for (size_t letter = 0; letter < used.size(); letter++)
    if (used[letter]) out.push_back(first_->names[letter]);
  return out;
}

bool Lifter::append(u32 entry, std::string& out) {
  INVARIANT(later_.size() + 1 == rationals_.batches() && entry < size());
  residues_.assign(1, first_->entries[entry].c);
  for (const std::vector<Residue>& batch : later_) residues_.push_back(entry < batch.size() ? batch[entry] : Residue{});
  if (rationals_.append(residues_, out)) return true;
  hardest_ = entry;
  return false;
}

std::optional<Lifted> Lifter::lift(const Blocks& blocks, const std::vector<std::string>& variables) {
  const Terms& terms = *first_;
  Lifted lifted;
  std::string& out = lifted.lines;
  if (terms.entries.empty()) return lifted;
  // A few witnesses spare the sorting when the primes are plainly too few.
  for (size_t i = 0; i < std::min<size_t>(8, size() / 16 + 1); i++)
    if (!append(i ? static_cast<u32>(mix(i + later_.size()) % size()) : hardest_, out)) return {};
  out.clear();

  std::vector<u32> number_of_name;
  for (const std::string& name : terms.names)
    number_of_name.push_back(u32(std::find(variables.begin(), variables.end(), name) - variables.begin()));
  auto position = [&](u32 letter) { return blocks.position(letter); };
  auto number = [&](u32 letter) { return number_of_name[letter]; };
  const Ranked qs(terms.qs, terms, &Terms::Entry::q, position, blocks.order);
  const Ranked xs(terms.xs, terms, &Terms::Entry::x, number, BlockOrder({u32(variables.size())}));
  PlainVector<Keyed> sorted;
  sorted.reserve(size());
  for (const Terms::Entry& t : terms.entries)
    sorted.push_back({pair_of(qs.place(t.q), ~xs.place(t.x)), u32(sorted.size())});
  merge_sort(sorted, [](const Keyed& a, const Keyed& b) { return a.key < b.key; });

  std::string x_texts;
  std::vector<size_t> x_starts{0, 0};
  for (u32 x = 1; x < terms.xs.size(); x++)
    x_texts += ' ', append_factors(x_texts, xs[x]), x_starts.push_back(x_texts.size());
  out.reserve((8 + 20 * rationals_.batches()) * size());
  std::vector<u32> number_at(blocks.order.letters());
  for (u32 i = 0; i < blocks.sequence.size(); i++)
    if (const u32 at = blocks.sequence[i]; qs.occurs[at])
      number_at[at] = u32(lifted.inverses.size()), lifted.inverses.push_back(i);
  PlainVector<Factor> factors;
  Pace pace;
  u32 q = none;
  for (auto [key, entry] : sorted) {
    const Terms::Entry& t = terms.entries[entry];
    if (t.q != q) {
      if (q != none) out += '\n';
      Factor *const first = factors.room(qs[q = t.q].size()), *end = first;
      for (Factor f : qs[q]) *end++ = {number_at[f.letter], f.exponent};
      append_factors(out, {first, normalised({first, end})});
    }
    out += '|';
    if (!append(entry, out)) return {};
    out.append(x_texts, x_starts[t.x], x_starts[t.x + 1] - x_starts[t.x]);
    pace.tick(32 * rationals_.batches());
  }
  out += '\n';
  return lifted;
}

}  // namespace multiapart
