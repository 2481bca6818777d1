#include "core/io/kitti_bin.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <optional>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace loopscope {

static_assert(sizeof(Point) == 16 && std::endian::native == std::endian::little);

namespace {

/// The points, if every value makes sense as a float64 coordinate. The low halves of such values
/// are mostly absurd as float32, which tells them from pairs of float32 coordinates.
std::optional<Cloud> as_float64_points(const std::string& bytes) {
    if (bytes.size() % (3 * sizeof(double)) != 0) return std::nullopt;
    Cloud cloud(bytes.size() / (3 * sizeof(double)));
    std::size_t odd_halves = 0;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        std::array<double, 3> place{};
        std::array<float, 6> halves{};
        std::memcpy(place.data(), &bytes[i * sizeof place], sizeof place);
        std::memcpy(halves.data(), place.data(), sizeof place);
        if (std::ranges::any_of(place, [](double value) { return std::abs(value) > 1e5; }))
            return std::nullopt;
        for (const float low : {halves[0], halves[2], halves[4]})
            odd_halves +=
                !(std::abs(low) > 1e-6F && std::abs(low) < 1e5F) && !std::isnan(low) && low != 0;
        cloud[i] = {static_cast<float>(place[0]), static_cast<float>(place[1]),
                    static_cast<float>(place[2])};
    }
    return odd_halves > cloud.size() / 2 ? std::optional(std::move(cloud)) : std::nullopt;
}

/// Points of three floats, when read as four, put the same mix of x, y and z into every column:
/// the columns are then alike in size, and the supposed intensity is often negative.
bool holds_triples(const std::string& bytes) {
    constexpr std::size_t kFewest = 48;
    constexpr std::size_t kSampled = 3000;
    const std::size_t count = std::min(bytes.size() / sizeof(Point), kSampled);
    if (bytes.size() % (3 * sizeof(float)) != 0 || count < kFewest) return false;
    std::array<double, 4> sizes{};
    std::array<std::size_t, 4> negatives{};
    for (std::size_t i = 0; i < 4 * count; ++i) {
        float value = 0;
        std::memcpy(&value, &bytes[i * sizeof value], sizeof value);
        if (std::isfinite(value)) sizes[i % 4] += std::abs(value);
        negatives[i % 4] += value < 0 ? 1 : 0;
    }
    return negatives[3] > count / 20 && std::ranges::max(sizes) < 1.5 * std::ranges::min(sizes);
}

}  // namespace

Cloud read_kitti_bin(const fs::path& file) {
    const std::string bytes = read_file(file);
    if (auto cloud = as_float64_points(bytes)) return std::move(*cloud);
    const std::size_t record = lower_case(file.string()).ends_with(".pcd.bin") ? 20
                               : holds_triples(bytes)                          ? 12
                                                                               : sizeof(Point);
    if (bytes.size() % record != 0) {
        throw InputError(file, fmt::format("ends in the middle of point {}: its {} are not a whole "
                                           "number of {}-byte points. The file is cut off, or is "
                                           "not float32 x, y, z, intensity. Copy it again.",
                                           with_commas(bytes.size() / record + 1),
                                           counted(bytes.size(), "byte"), record));
    }
    Cloud cloud(bytes.size() / record);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        std::memcpy(static_cast<void*>(&cloud[i]), &bytes[i * record],
                    std::min(record, sizeof(Point)));
    }
    return cloud;
}

std::string_view as_kitti_bin(const Cloud& cloud) {
    return {reinterpret_cast<const char*>(cloud.data()), cloud.size() * sizeof(Point)};
}

}  // namespace loopscope
