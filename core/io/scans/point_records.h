#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/geometry/cloud.h"
#include "core/geometry/valid_points.h"

namespace loopscope {

/// A scan to be read.
struct ScanFile {
    std::filesystem::path path;

    /// Taken off each point before it becomes float, so that UTM coordinates keep their precision.
    Eigen::Vector3d origin = Eigen::Vector3d::Zero();

    double pixel_m = 0;  // of a bird's-eye image

    /// If this is set and the points have times, each one's is appended, in the file's own unit.
    std::vector<double>* point_times = nullptr;
};

struct PointField {
    std::string name;        // in lower case
    char type = 'f';         // f, i or u
    std::size_t size = 4;    // bytes a value
    std::size_t count = 1;   // values a point
    std::size_t offset = 0;  // bytes before it in a point
    std::size_t column = 0;  // values before it in a point
};

/// How one point is stored.
struct PointLayout {
    std::vector<PointField> fields;
    std::size_t bytes = 0;
    std::size_t values = 0;
    bool big_endian = false;
    bool by_field = false;  // all x values come first, then all y, and so on

    bool has(std::string_view name) const;

    /// Puts a field behind the others.
    PointLayout& add(std::string name, char type, std::size_t size, std::size_t count = 1);

    /// x, y and z as floats of this size, and then these floats.
    static PointLayout of_floats(std::size_t size, const std::vector<std::string>& more = {});
};

InputError cut_off(const std::filesystem::path& file, std::size_t promised, std::size_t found);

// All of these throw InputError.

/// x, y, z and any intensity of `count` binary records.
Cloud decode_points(std::string_view data, std::size_t count, const PointLayout& layout,
                    const ScanFile& file);

/// One field of records that decode_points has accepted.
std::vector<double> decode_field(std::string_view data, std::size_t count,
                                 const PointLayout& layout, const PointField& field);

/// The same for a file that holds nothing but records.
Cloud read_point_records(const ScanFile& file, const PointLayout& layout);

/// Parses text with one point a line. What follows the last point is left alone if `more_follows`,
/// and is else read as further points.
Cloud parse_points(std::string_view text, std::size_t lines_before, std::size_t count,
                   bool more_follows, const PointLayout& layout, const ScanFile& file);

}  // namespace loopscope
