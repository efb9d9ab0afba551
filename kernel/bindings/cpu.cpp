// A module of its own that tells which build of the kernel this processor can run, so that only that one is loaded.
#include <Python.h>

PyMODINIT_FUNC PyInit__cpu() {
  static PyModuleDef definition = {
      PyModuleDef_HEAD_INIT, "_cpu", nullptr, 0, nullptr, nullptr, nullptr, nullptr, nullptr};
#ifdef __x86_64__
  bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");  // those have BMI1 and LZCNT too
#else
  bool avx2 = false;
#endif
  PyObject* module = PyModule_Create(&definition);
  if (module && PyModule_AddObjectRef(module, "HAS_AVX2", avx2 ? Py_True : Py_False) < 0) Py_CLEAR(module);
  return module;
}
