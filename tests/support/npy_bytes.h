#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

namespace loopscope::test {

/// A .npy file of version 1 with these raw values. `type` is such as '<f4', with its quotes.
template <typename Number>
std::string npy_bytes(std::string_view type, std::string_view shape,
                      const std::vector<Number>& values, bool by_columns = false) {
    std::string header = fmt::format("{{'descr': {}, 'fortran_order': {}, 'shape': {}, }}", type,
                                     by_columns ? "True" : "False", shape);
    header.resize(117, ' ');
    return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + header + '\n' +
           std::string(reinterpret_cast<const char*>(values.data()),
                       values.size() * sizeof(Number));
}

}  // namespace loopscope::test
