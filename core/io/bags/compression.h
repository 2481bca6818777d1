#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include "core/base/error.h"

namespace loopscope {

enum class Compression { none, bz2, lz4, zstd, gzip };

class UnknownCompression : public InputError {
public:
    using InputError::InputError;
};

/// Throws UnknownCompression.
Compression compression_named(std::string_view name, const std::filesystem::path& file);

/// What the first bytes show.
Compression compression_of(std::string_view bytes);

struct Unpacked {
    std::string bytes;
    bool is_whole = false;  // else the stream is cut off or damaged after these
};

/// Grows with what the stream really holds, and stops once that is over `most` bytes.
Unpacked decompress(std::string_view packed, Compression compression, std::size_t most);

}  // namespace loopscope
