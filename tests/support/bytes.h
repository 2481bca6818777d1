#pragma once

#include <string>

namespace loopscope::test {

/// The numbers as they lie in memory, one after another.
template <typename... Numbers>
std::string bytes_of(Numbers... numbers) {
    std::string bytes;
    (bytes.append(reinterpret_cast<const char*>(&numbers), sizeof numbers), ...);
    return bytes;
}

/// Behind its length, as 32 bits.
inline std::string with_length(const std::string& bytes) {
    return bytes_of(static_cast<std::uint32_t>(bytes.size())) + bytes;
}

}  // namespace loopscope::test
