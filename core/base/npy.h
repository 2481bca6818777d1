#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace loopscope {

/// The content of a NumPy file, in row order.
template <typename Number>
struct ArrayOf {
    std::vector<std::size_t> shape;
    std::vector<Number> values;
};

using NumberArray = ArrayOf<float>;

/// "(1141, 256)", as NumPy writes it.
std::string shape_text(const std::vector<std::size_t>& shape);

/// Reads floats and integers of any width, in either order. `expected` says what shape the caller
/// wants, for the message about a wrong type. `origin` is taken off the first columns before they
/// become float. Throws InputError.
template <typename Number = float>
ArrayOf<Number> read_npy(const std::filesystem::path& file, const std::string& expected,
                         const std::vector<double>& origin = {});

/// Reads only the header. Throws InputError.
std::vector<std::size_t> read_npy_shape(const std::filesystem::path& file);

}  // namespace loopscope
