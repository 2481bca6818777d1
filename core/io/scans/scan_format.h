#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/io/scans/point_records.h"

namespace loopscope {

/// A way of storing one scan in a file.
struct ScanFormat {
    std::string name;  // for --format
    std::string extension;
    std::string description;
    std::function<Cloud(const ScanFile&)> read;
};

constexpr std::string_view kBevFormat = "bev";

const std::vector<ScanFormat>& scan_formats();

/// Returns null if no format has this name.
const ScanFormat* find_scan_format(std::string_view name);

/// The extension decides. Text files count only if they are named .xyz or .asc, or by a number.
bool is_scan_file(const std::filesystem::path& file);
bool is_image_file(const std::filesystem::path& file);
bool is_text_file(const std::filesystem::path& file);

/// The format that most of a few of the files have, by their names and content. Throws InputError
/// if it is not clear for any.
const ScanFormat& detect_scan_format(const std::vector<std::filesystem::path>& files);

}  // namespace loopscope
