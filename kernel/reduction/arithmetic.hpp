// The solver is compiled over three kinds of arithmetic, each in a namespace of its own: the field of four primes,
// several of those side by side, and one that writes down what is done with it.
#pragma once

#if defined(MULTIAPART_RECORDING)
#define ARITHMETIC recording
#include "recording/field.hpp"
#elif defined(MULTIAPART_SEVERAL)
#define ARITHMETIC several
#include "common/several_fields.hpp"
#else
#define ARITHMETIC plain
#include "common/field.hpp"
namespace multiapart::inline plain {}
#ifdef __clang__
#pragma clang diagnostic ignored "-Winline-namespace-reopened-noninline"
#endif
#endif
