#include <unordered_map>

#include "bindings/bindings.hpp"
#include "text/assembly.hpp"
#include "text/evaluate.hpp"
#include "text/printer.hpp"
#include "text/scanner.hpp"
#include "text/spelling.hpp"
#include "text/survey.hpp"

namespace multiapart {

namespace {

using Strings = std::vector<std::string>;

// The bytes of anything with the buffer protocol, such as a mapped file.
class Buffer {
 public:
  explicit Buffer(nb::handle object) {
    if (PyObject_GetBuffer(object.ptr(), &buffer_, PyBUF_SIMPLE) != 0) throw nb::python_error();
  }
  Buffer(const Buffer&) = delete;
  ~Buffer() { PyBuffer_Release(&buffer_); }
  std::string_view text() const { return {static_cast<const char*>(buffer_.buf), static_cast<size_t>(buffer_.len)}; }

 private:
  Py_buffer buffer_;
};

void make_dialect(Dialect* self, int syntax, std::array<u64, 3> limits, bool ascii_names, bool prefactors, bool unwraps,
                  const std::map<std::string, int>& wrappers,
                  const std::array<std::map<std::string, std::string>, 4>& tables, const Strings& factors,
                  const Strings& twofold, const std::vector<std::pair<std::string, std::string>>& substitutions,
                  u32 definitions) {
  Dialect& d = *new (self) Dialect;
  d.syntax = static_cast<Syntax>(syntax);
  d.limits = {limits[0], limits[1], limits[2]};
  d.ascii_names = ascii_names;
  for (const auto& [name, kind] : wrappers) d.wrappers[name] = static_cast<Wrapper>(kind);
  d.prefactors = prefactors;
  d.unwraps = unwraps;
  d.definitions = definitions;
  size_t next = 0;
  for (auto* table : {&d.characters, &d.letters, &d.aliases, &d.shapes})
    table->insert(tables[next].begin(), tables[next].end()), next++;
  d.twofold.insert(twofold.begin(), twofold.end());
  d.factors.insert(factors.begin(), factors.end());
  for (const auto& [name, text] : substitutions) {
    d.substitutions_of[name].push_back(static_cast<u32>(d.substitutions.size()));
    d.substitutions.push_back({name, text});
    d.substitutes_functions |= name.ends_with(']');
  }
}

std::string written(const Expression& e, NodeId n, const Strings& spelling) {
  if (e.nodes.at(n).divides || spelling.size() != e.names.size()) throw std::invalid_argument("not a polynomial");
  std::string out;
  e.write(n, spelling, out);
  return out;
}

// Those with the same text together. One that has a division in it has none, and stands alone.
auto divisors(const Expression& e, const Strings& spelling) {
  std::vector<std::pair<std::vector<NodeId>, std::string>> out;
  std::unordered_map<std::string, size_t> places;
  for (NodeId n : e.divisors()) {
    std::string text = e.nodes[n].divides ? "" : written(e, n, spelling);
    const size_t place = text.empty() ? out.size() : places.try_emplace(text, out.size()).first->second;
    if (place == out.size()) out.push_back({{}, std::move(text)});
    out[place].first.push_back(n);
  }
  return out;
}

void bind_expression(nb::module_& m) {
  nb::class_<Expression>(m, "Expression")
      .def_ro("names", &Expression::names)
      .def_ro("root", &Expression::root)
      .def_prop_ro("first_decimal",
                   [](const Expression& e) { return e.first_decimal == std::string::npos ? -1 : i64(e.first_decimal); })
      .def("node",
           [](const Expression& e, NodeId n) {
             const Node& node = e.nodes.at(n);
             std::vector<NodeId> children;
             if (node.kind != Node::polynomial) children.assign(e.children(n).begin(), e.children(n).end());
             return std::tuple(int{node.kind}, node.divides, children, node.exponent, node.offset);
           })
      .def_prop_ro("digits",
                   [](const Expression& e) {
                     size_t most = 1;
                     for (const auto& n : e.long_integers) most = std::max(most, n.size());
                     return 18 * most;
                   })
      .def("letters", [](const Expression& e, NodeId n) { return e.nodes.at(n), e.letters(n); })
      .def("__len__", [](const Expression& e) { return e.terms.size(); })
      .def("text", written)
      .def("divisors", divisors)
      .def("on_curve", on_curve)
      .def("evaluate", evaluate, WithoutGil());
  m.def("polynomial", make_polynomial);
  using Nodes = std::vector<NodeId>;
  nb::class_<Assembly>(m, "Assembly")
      .def(nb::init<>())
      .def("polynomial", &Assembly::polynomial)
      .def("lines", [](Assembly& a, nb::bytes lines, const Nodes& denominators,
                       const Nodes& letters) { return a.lines(view(lines), denominators, letters); })
      .def("include", &Assembly::include)
      .def("sum", &Assembly::sum)
      .def("product", &Assembly::product)
      .def("power", &Assembly::power)
      .def("derivative", &Assembly::derivative)
      .def("finish", [](Assembly& a, NodeId root, std::array<u64, 3> limits) {
        return a.finish(root, {limits[0], limits[1], limits[2]});
      });
}

void bind_survey(nb::module_& m) {
  m.def("skip_blank", [](nb::handle text, int syntax, size_t start) {
    Buffer buffer(text);
    Cursor c(buffer.text(), static_cast<Syntax>(syntax), start);
    c.skip_blank();
    return c.at;
  });
  m.def("delimit", [](nb::handle text, int syntax, size_t start, std::string_view stops) {
    Buffer buffer(text);
    Extent extent = delimit(Cursor(buffer.text(), static_cast<Syntax>(syntax), start), stops);
    return std::tuple(extent.end, extent.stop, extent.joined == std::string::npos ? -1 : i64(extent.joined));
  });
  m.def("squeezed", [](nb::bytes text, int syntax) {
    std::string out = squeezed(Cursor(view(text), static_cast<Syntax>(syntax)));
    return nb::bytes(out.data(), out.size());
  });
  m.def("plain_members", [](nb::handle text, int syntax, size_t start) {
    Buffer buffer(text);
    Cursor c(buffer.text(), static_cast<Syntax>(syntax), start);
    auto members = plain_members(c);
    return std::pair(std::move(members), c.at);
  });
  m.def("unbroken", [](nb::bytes text, i64 origin) {
    std::vector<i64> breaks;
    std::string out = unbroken(view(text), origin, breaks);
    return std::tuple(nb::bytes(out.data(), out.size()), nb::bytes(breaks.data(), breaks.size() * sizeof(i64)));
  });
  m.def("has_round_call", [](nb::bytes text) { return has_round_call(view(text)); });
  m.def("names_in", [](nb::bytes text, int syntax) {
    Names names;
    collect_names(Cursor(view(text), static_cast<Syntax>(syntax)), names);
    auto listed = [](const auto& set) { return Strings(set.begin(), set.end()); };
    return std::tuple(listed(names.bare), listed(names.called), listed(names.indexed), names.chained);
  });
  m.def("canonical", [](nb::bytes text, const Dialect& dialect) {
    Tokens tokens(Cursor(view(text), dialect.syntax), dialect);
    return Speller(tokens).rest();
  });
}

std::vector<Spelling> spellings(const std::vector<std::pair<std::string, std::string>>& pairs) {
  std::vector<Spelling> out;
  for (const auto& [alone, base] : pairs) out.push_back({alone, base});
  return out;
}

}  // namespace

void bind_text(nb::module_& m) {
  using Pairs = std::vector<std::pair<std::string, std::string>>;
  nb::class_<Dialect>(m, "Dialect").def("__init__", make_dialect);
  nb::class_<Style>(m, "Style")
      .def("__init__", [](Style* self, int layout, bool latex, bool spaces, bool sign_first,
                          const std::array<std::string, 4>& texts) {
        new (self)
            Style{static_cast<Layout>(layout), latex, spaces, sign_first, texts[0], texts[1], texts[2], texts[3]};
      });
  bind_expression(m);
  bind_survey(m);
  m.def("scan", [](nb::bytes text, const Dialect& dialect) {
    return without_gil([&, whole = view(text)] { return scan(whole, dialect); });
  });
  m.def("evaluate_lines", [](nb::bytes lines, const std::vector<u64>& qs, const std::vector<u64>& xs, u64 prime) {
    return without_gil([&, text = view(lines)] { return evaluate_lines(text, qs, xs, prime); });
  });
  m.def("print_lines", [](nb::bytes lines, const Pairs& qs, const Pairs& xs, const Style& style) {
    return without_gil([&, text = view(lines)] { return print(text, spellings(qs), spellings(xs), style); });
  });
}

}  // namespace multiapart
