#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/imaging/image.h"
#include "core/imaging/palette.h"

namespace loopscope {

/// Grey levels 0 … 255. Colour is converted to grey.
Image read_grey_png(const std::filesystem::path& file);

/// `pixels` run row by row from the top.
std::string to_png(const std::vector<Rgb>& pixels, int width);
void write_png(const std::filesystem::path& file, const std::vector<Rgb>& pixels, int width);

}  // namespace loopscope
