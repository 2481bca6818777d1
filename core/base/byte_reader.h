#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <filesystem>

#include "core/base/error.h"

namespace loopscope {

/// Reads little-endian values one after another, and throws InputError where they run out.
class ByteReader {
public:
    /// `place` names the bytes in messages, and must outlive the reader.
    ByteReader(std::string_view bytes, const std::filesystem::path& place)
        : bytes_(bytes), place_(place) {}

    std::size_t offset() const { return offset_; }
    std::size_t left() const { return bytes_.size() - offset_; }

    InputError damaged() const {
        return {place_,
                "a record is shorter than its content says. It is cut off or damaged; copy the "
                "file again."};
    }

    std::string_view take(std::uint64_t count) {
        if (count > left()) throw damaged();
        offset_ += count;
        return bytes_.substr(offset_ - count, count);
    }

    template <typename Number>
    Number number(bool big_endian = false) {
        std::array<char, sizeof(Number)> bytes;
        std::ranges::copy(take(sizeof(Number)), bytes.begin());
        if (big_endian) std::ranges::reverse(bytes);
        return std::bit_cast<Number>(bytes);
    }

    /// Bytes behind their 32-bit length.
    std::string_view counted() { return take(number<std::uint32_t>()); }

private:
    std::string_view bytes_;
    const std::filesystem::path& place_;
    std::size_t offset_ = 0;
};

}  // namespace loopscope
