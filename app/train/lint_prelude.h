#pragma once

// For clang-tidy alone. LibTorch 1.13 holds vectors of a type that is still incomplete, which Clang
// takes only while std::vector is not constexpr.

#include <memory>
#include <string>

#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR  // NOLINT
#define __fill_a1 fill_bits   // NOLINT: <memory> has declared this one constexpr already
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
