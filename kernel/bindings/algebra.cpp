#include "algebraic/relations.hpp"
#include "bindings/bindings.hpp"
#include "modular/component.hpp"
#include "modular/expand.hpp"
#include "modular/lift.hpp"
#include "modular/poles.hpp"
#include "text/flint.hpp"

namespace multiapart {

namespace {

using Powers = std::vector<std::pair<u32, u32>>;
using Exponents = std::pair<Powers, std::vector<u32>>;

std::vector<Factor> factors_of(const Powers& pairs) {
  std::vector<Factor> out;
  for (auto [letter, exponent] : pairs) out.push_back({letter, exponent});
  normalise(out);
  return out;
}

Powers pairs_of(Factors factors) {
  Powers out;
  for (Factor f : factors) out.push_back({f.letter, f.exponent});
  return out;
}

template <class Key>
std::map<Key, Residue> residues_of(const std::map<Key, Lanes>& values, const Field& field) {
  std::map<Key, Residue> out;
  for (const auto& [key, value] : values) out[key] = field.from_lanes(value);
  return out;
}

Terms specialised(Terms t, const std::map<std::string, Lanes>& values, const std::map<u32, Lanes>& inverses) {
  t.specialise(residues_of(values, t.field), residues_of(inverses, t.field));
  return t;
}

std::vector<std::tuple<Powers, Powers, Lanes>> items(const Terms& t) {
  std::vector<std::tuple<Powers, Powers, Lanes>> out;
  for (const Terms::Entry& e : t.entries)
    out.push_back({pairs_of(t.qs[e.q]), pairs_of(t.xs[e.x]), t.field.to_lanes(e.c)});
  return out;
}

Reciprocal relettered(Reciprocal r, const std::map<u32, u32>& letters) {
  for (Factor& f : r.inverses) f.letter = letters.at(f.letter);
  normalise(r.inverses);
  return r;
}

Terms over(Terms t, const Powers& inverses) {
  if (!t.inverses().empty()) throw std::invalid_argument("not a polynomial");
  const u32 q = t.qs.intern(factors_of(inverses));
  for (Terms::Entry& e : t.entries) e.q = q;
  return t;
}

Terms total(const std::vector<Terms*>& summands) {
  Terms out(summands.at(0)->field, summands[0]->names);
  out.fixed = summands[0]->fixed;
  for (Terms* t : summands) out.add(*t), out.operations += t->operations;
  out.combine();
  return out;
}

std::vector<Exponents> leading_monomials(Component& c, const Lanes& primes) {
  std::vector<Exponents> out;
  for (auto& [q, x] : c.leading_monomials(Field(primes))) out.push_back({pairs_of(q), std::move(x)});
  return out;
}

std::vector<bool> irreducible(Component& c, const std::vector<Exponents>& monomials, const Lanes& primes) {
  std::vector<Component::Exponents> asked;
  for (const auto& [q, x] : monomials) asked.push_back({factors_of(q), x});
  return c.irreducible(asked, Field(primes));
}

nb::object picked(const nb::tuple& all, std::span<const u32> places) {
  if (!places.empty() && places.back() >= all.size()) throw std::invalid_argument("not the inverses of these blocks");
  nb::object out = nb::steal(PyTuple_New(Py_ssize_t(places.size())));
  if (!out) throw nb::python_error();
  for (Py_ssize_t i = 0; const u32 place : places)
    PyTuple_SET_ITEM(out.ptr(), i++, nb::object(all[place]).release().ptr());
  return out;
}

// With the inverses and the names that occur; or the list of the names that it needs.
nb::object lift(Lifter& lifter, const Blocks& blocks, const nb::tuple& inverses, const nb::tuple& names) {
  PlainVector<std::string_view> texts;
  for (nb::handle name : names) texts.push_back(nb::cast<std::string_view>(name));
  const std::optional<Lifted> lifted = without_gil([&] { return lifter.lift(blocks, texts); });
  if (!lifted) return nb::none();
  if (!lifted->needed_names.empty()) return nb::cast(lifted->needed_names);
  return nb::make_tuple(picked(inverses, lifted->inverses), picked(names, lifted->names),
                        nb::bytes(lifted->lines.data(), lifted->lines.size()));
}

}  // namespace

void bind_algebra(nb::module_& m) {
  nb::class_<Denominator>(m, "Denominator").def("__init__", [](Denominator* self, u32 letter, const Expression& e) {
    new (self) Denominator{letter, e};
  });
  nb::class_<Reciprocal>(m, "Reciprocal")
      .def("__init__",
           [](Reciprocal* self, const Expression& e, const Powers& qs) { new (self) Reciprocal{e, factors_of(qs)}; })
      .def("relettered", relettered);
  nb::class_<Terms>(m, "Terms")
      .def_ro("names", &Terms::names)
      .def_ro("operations", &Terms::operations)
      .def_rw("has_all_poles", &Terms::has_all_poles)
      .def("__len__", [](const Terms& t) { return t.entries.size(); })
      .def("inverses", &Terms::inverses)
      .def("copy", [](const Terms& t) { return t; })
      .def("over", over)
      .def("branches", &Terms::branches)
      .def("collect", &Terms::collect, WithoutGil())
      .def("partition", &Terms::partition, WithoutGil())
      .def("fold_imaginary", &Terms::fold_imaginary)
      .def("true_poles", true_poles, WithoutGil())
      .def("specialised", specialised, WithoutGil())
      .def("items", items);
  nb::class_<ZeroDivisors>(m, "ZeroDivisors").def(nb::init<>());
  nb::class_<Recording>(m, "Recording").def(nb::init<size_t>()).def_prop_ro("has_failed", &Recording::has_failed);
  nb::class_<Component>(m, "Component")
      .def(nb::init<const std::vector<Denominators>&, std::vector<std::string>, bool>())
      .def(nb::init<const std::vector<Denominators>&, std::vector<std::string>, bool, std::shared_ptr<ZeroDivisors>>())
      .def_prop_ro("takes_guests", &Component::takes_guests)
      .def("share_strata", &Component::share_strata)
      .def("reduce_together", &Component::reduce_together, WithoutGil())
      .def("replay", &Component::replay, WithoutGil())
      .def("share", &Component::share, WithoutGil())
      .def("leading_monomials", leading_monomials, WithoutGil())
      .def("irreducible", irreducible, WithoutGil());
  nb::class_<Blocks>(m, "Blocks").def(nb::init<const std::vector<std::vector<u32>>&, const std::vector<u32>&>());
  nb::class_<Lifter>(m, "Lifter")
      .def(nb::init<>())
      .def(
          "add", [](Lifter& l, Terms& t) { l.add(std::exchange(t, Terms(t.field, {}))); }, WithoutGil())
      .def("inverses", &Lifter::inverses)
      .def("variables", &Lifter::variables)
      .def("lift", lift);
  m.def(
      "expand",
      [](const Expression& e, const Reciprocals& r, const Lanes& primes) { return expand(e, r, Field(primes)); },
      WithoutGil());
  m.def(
      "reduce",
      [](const std::vector<Component*>& components, Terms& terms, bool greatest_first) {
        Component::reduce_in_turn(components, terms, greatest_first);
      },
      WithoutGil());
  m.attr("TOGETHER") = several::batches;
  m.def("flint_polynomial", flint_polynomial);
  m.def("total", total, WithoutGil());
  m.def("replace_power", replace_power, WithoutGil());
  m.def("highest_degrees", highest_degrees, WithoutGil());
  m.def("in_coordinates", in_coordinates, WithoutGil());
}

}  // namespace multiapart
