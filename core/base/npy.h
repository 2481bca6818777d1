#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace loopscope {

/// The content of a NumPy file, as float in row order.
struct NumberArray {
    std::vector<std::size_t> shape;
    std::vector<float> values;
};

/// "(1141, 256)", as NumPy writes it.
std::string shape_text(const std::vector<std::size_t>& shape);

/// Reads floats and integers of any width, in either order. `expected` says what shape the caller
/// wants, for the message about a wrong type. `origin` is taken off the first columns before they
/// become float. Throws InputError.
NumberArray read_npy(const std::filesystem::path& file, const std::string& expected,
                     const std::vector<double>& origin = {});

}  // namespace loopscope
