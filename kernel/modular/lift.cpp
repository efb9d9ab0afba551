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
  Ranked(const Monomials& table, const Terms& terms, u32 Terms::Entry::* which, F rename, const BlockOrder& order) {
    highest.resize(order.letters()), places_.resize(table.size(), none), starts_.resize(table.size() + 1);
    for (const Terms::Entry& t : terms.entries) places_[t.*which] = 0;
    PlainVector<Keyed> sorted;
    Pace pace;
    u32 degree = 0;
    sorted.reserve(table.size()), pool_.reserve(4 * table.size());
    for (u32 id = 0; id < table.size(); starts_[++id] = pool_.size(), pace.tick(16)) {
      if (places_[id] == none) continue;
      Factor* end = pool_.room(table[id].size());
      for (Factor f : table[id]) {
        f.letter = rename(f.letter), *end++ = f;
        highest[f.letter] = std::max(highest[f.letter], f.exponent);
      }
      pool_.end_at(end), sorted.push_back({0, id}), degree = std::max(degree, table.degree(id));
    }
    const PlainVector<u64> weights = order.weights(highest, degree);
    for (auto& [key, id] : sorted) {
      if (weights.empty())
        normalised(factors(id)), key = order.rank(factors(id));
      else
        for (Factor f : factors(id)) key += weights[f.letter] * f.exponent;
    }
    merge_sort(sorted, [&](const Keyed& a, const Keyed& b) {
      if (a.key == b.key) [[unlikely]]
        return pace.tick(), order.greater(factors(b.id), factors(a.id));
      return a.key < b.key;
    });
    for (u32 place = 0; place < sorted.size(); place++) places_[sorted[place].id] = place;
  }

  u32 place(u32 id) const { return places_[id]; }

  // Numbers the letters that occur, in this sequence, and returns their places in it.
  PlainVector<u32> renumber(std::span<const u32> sequence) {
    PlainVector<u32> found;
    numbers_.resize(highest.size());
    for (u32 place = 0; const u32 letter : sequence) {
      if (highest[letter]) numbers_[letter] = u32(found.size()), found.push_back(place);
      place++;
    }
    return found;
  }

  // With those numbers; only once for each monomial.
  void append(u32 id, PlainVector<char>& out) {
    for (Factor& f : factors(id)) f.letter = numbers_[f.letter];
    normalised(factors(id)), append_factors(out, factors(id));
  }

  PlainVector<u32> highest;  // exponent, by new letter

 private:
  std::span<Factor> factors(u32 id) { return {pool_.data() + starts_[id], starts_[id + 1] - starts_[id]}; }

  PlainVector<Factor> pool_;
  PlainVector<size_t> starts_;
  PlainVector<u32> places_, numbers_;
};

// Mostly as one vector, so the text must be followed by that much room.
constexpr size_t short_text = 16;
void append_text(PlainVector<char>& out, const char* text, size_t size) {
  char* const end = out.room(size + short_text);
  size <= short_text ? std::memcpy(end, text, short_text) : std::memcpy(end, text, size);
  out.end_at(end + size);
}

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
  PlainVector<u8> seen, used;
  seen.resize(first_->xs.size()), used.resize(first_->names.size());
  for (const Terms::Entry& t : first_->entries) seen[t.x] = true;
  for (u32 x = 0; x < seen.size(); x++)
    if (seen[x])
      for (Factor f : first_->xs[x]) used[f.letter] = true;
  std::vector<std::string> out;
  out.reserve(used.size());
  for (size_t letter = 0; letter < used.size(); letter++)
    if (used[letter]) out.push_back(first_->names[letter]);
  return out;
}

bool Lifter::append(u32 entry, PlainVector<char>& out) {
  INVARIANT(later_.size() + 1 == rationals_.batches() && entry < size());
  std::span<const Residue> residues(&first_->entries[entry].c, 1);
  if (!later_.empty()) {
    residues_.clear(), residues_.push_back(residues[0]);
    for (const std::vector<Residue>& batch : later_)
      residues_.push_back(entry < batch.size() ? batch[entry] : Residue{});
    residues = residues_;
  }
  if (rationals_.append(residues, out)) return true;
  hardest_ = entry;
  return false;
}

std::optional<Lifted> Lifter::lift(const Blocks& blocks, std::span<const std::string_view> names) {
  const Terms& terms = *first_;
  Lifted lifted;
  PlainVector<char>& out = lifted.lines;
  if (terms.entries.empty()) return lifted;
  PlainVector<u32> number_of_name, all_numbers;
  for (const std::string& name : terms.names)
    number_of_name.push_back(u32(std::ranges::find(names, name) - names.begin()));
  auto is_lacking = [&](const std::string& name) { return std::ranges::find(names, name) == names.end(); };
  if (std::ranges::count(number_of_name, names.size()))
    if (auto all = variables(); std::ranges::any_of(all, is_lacking))
      return lifted.needed_names = std::move(all), lifted;
  // A few witnesses spare the sorting when the primes are plainly too few.
  for (size_t i = 0; i < std::min<size_t>(8, size() / 16 + 1); i++)
    if (!append(i ? static_cast<u32>(mix(i + later_.size()) % size()) : hardest_, out)) return {};
  out.clear();

  auto position = [&](u32 letter) { return blocks.position(letter); };
  auto number = [&](u32 letter) { return number_of_name[letter]; };
  Ranked xs(terms.xs, terms, &Terms::Entry::x, number, BlockOrder({u32(names.size())}));
  Ranked qs(terms.qs, terms, &Terms::Entry::q, position, blocks.order);
  PlainVector<Keyed> sorted;
  sorted.reserve(size());
  for (const Terms::Entry& t : terms.entries)
    sorted.push_back({pair_of(qs.place(t.q), ~xs.place(t.x)), u32(sorted.size())});
  merge_sort(sorted, [](const Keyed& a, const Keyed& b) { return a.key < b.key; });

  for (u32 name = 0; name < names.size(); name++) all_numbers.push_back(name);
  lifted.inverses = qs.renumber(blocks.sequence), lifted.names = xs.renumber(all_numbers);
  PlainVector<char> x_texts;
  PlainVector<size_t> x_starts;
  x_starts.resize(terms.xs.size() + 1), x_texts.reserve(12 * terms.xs.size());
  for (u32 x = 1; x < terms.xs.size(); x_starts[++x] = x_texts.size())
    if (xs.place(x) != none) x_texts.push_back(' '), xs.append(x, x_texts);
  x_texts.resize(x_texts.size() + short_text);
  out.reserve(32 * size());
  Pace pace;
  u32 q = none;
  for (auto [key, entry] : sorted) {
    const Terms::Entry& t = terms.entries[entry];
    if (t.q != q) {
      if (q != none) out.push_back('\n');
      qs.append(q = t.q, out);
    }
    out.push_back('|');
    if (!append(entry, out)) return {};
    append_text(out, &x_texts[x_starts[t.x]], x_starts[t.x + 1] - x_starts[t.x]);
    pace.tick(32 * rationals_.batches());
  }
  out.push_back('\n');
  return lifted;
}

}  // namespace multiapart
