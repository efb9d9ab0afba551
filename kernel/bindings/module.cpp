#include <signal.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "bindings/bindings.hpp"
#include "common/support.hpp"

namespace multiapart {

namespace {

PyObject* hook = nullptr;  // never released, since threads may outlive the module
PyObject* text_error = nullptr;

void call_hook() {
  nb::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
  if (hook) nb::handle{hook}();
}

// Python handles a signal between bytecodes, which FLINT can put off for minutes. This ends the process regardless.
// Both Ctrl-C and a batch system's SIGTERM reach Python's handler for SIGTERM, which has that long to tidy up.
void exit_soon_after_interrupt() {
  struct sigaction action{};
  action.sa_handler = [](int) {
    signal(SIGALRM, [](int) { _exit(130); });
    itimerval timer{{0, 0}, {0, 800'000}};
    setitimer(ITIMER_REAL, &timer, nullptr);
    PyErr_SetInterruptEx(SIGTERM);
  };
  sigaction(SIGTERM, &action, nullptr);
  struct sigaction before{};
  sigaction(SIGINT, nullptr, &before);
  if (before.sa_handler != SIG_IGN) sigaction(SIGINT, &action, nullptr);
}

// For a process that is ours alone. Page faults take a fifth of a short job, so the heap keeps what it has had. Its
// next part comes in huge pages; for the first they cost more than they save, since they are seldom warm.
void prepare_heap() {
#ifdef __GLIBC__
  rlimit limit;
  if (checked_build || getrlimit(RLIMIT_AS, &limit) || limit.rlim_cur != RLIM_INFINITY) return;
  mallopt(M_MMAP_THRESHOLD, 16 << 20), mallopt(M_TRIM_THRESHOLD, 192 << 20), mallopt(M_TOP_PAD, 128 << 20);
  char* const start = static_cast<char*>(sbrk(0));
  void* volatile block = malloc(4 << 20);
  constexpr std::ptrdiff_t first = 32 << 20;
  if (const std::ptrdiff_t grown = static_cast<char*>(sbrk(0)) - start; grown > first)
    prefer_large_pages(start + first, size_t(grown - first));
  free(block), mallopt(M_TOP_PAD, 1 << 20);
#endif
}

}  // namespace

void bind(nb::module_& m) {
  nb::set_leak_warnings(false);
  interrupt_hook = call_hook;
  nb::exception<LimitError>(m, "LimitError");
  nb::exception<UnluckyPrime>(m, "UnluckyPrime");
  nb::exception<OutOfWork>(m, "OutOfWork");
  m.def("allow_work", allow_work);
  text_error = PyErr_NewException("multiapart._kernel.TextError", nullptr, nullptr);
  m.attr("TextError") = nb::handle(text_error);
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const TextError& fault) {
      PyErr_SetObject(text_error, nb::make_tuple(nb::bytes(fault.what()), fault.offset).ptr());
    }
  });
  m.def("take_gauge", [] {
    const Gauge own = std::exchange(gauge(), {});
    return std::pair(own.terms, own.in_relations);
  });
  m.def("prepare_heap", prepare_heap);
  m.def("set_hook", [](nb::object callable) { hook = callable.release().ptr(); });
  m.def("exit_soon_after_interrupt", exit_soon_after_interrupt);
  bind_text(m);
  bind_algebra(m);
  bind_shrink(m);
}

}  // namespace multiapart
