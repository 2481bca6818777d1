#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace loopscope {

/// The name of the wide encoding that the first bytes show, or null for 8-bit text.
const char* wide_encoding(std::string_view bytes);

/// Throws InputError, naming the file and the byte, if the bytes are not in that encoding.
std::string to_utf8(std::string bytes, const char* encoding, const std::filesystem::path& file);

}  // namespace loopscope
