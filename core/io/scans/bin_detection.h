#pragma once

#include <filesystem>
#include <string>

namespace loopscope {

/// The name of the scan format that a .bin file's content shows. A size alone shows nothing, since
/// most formats divide many sizes. Throws InputError if the content fits none, or two.
std::string detect_bin_format(const std::filesystem::path& file);

}  // namespace loopscope
