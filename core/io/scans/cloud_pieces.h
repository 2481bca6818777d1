#pragma once

#include <functional>
#include <optional>

#include "core/base/byte_file.h"
#include "core/io/scans/point_records.h"

// A merged cloud may be far larger than the memory, so it is read a piece at a time.

namespace loopscope {

/// Takes the next points, and the share of the file that has been read. Returns whether to go on.
using PieceSink = std::function<bool(Cloud piece, double share)>;

constexpr std::size_t kPieceBytes = std::size_t{8} << 20;
constexpr std::size_t kLongestCloudHeader = std::size_t{1} << 20;

/// Where a file's points stand, one after the other.
struct CloudRecords {
    PointLayout layout;
    std::size_t points = 0;
    std::size_t first_byte = 0;
    std::optional<std::size_t> lines_before;  // This is set if the points are text.
};

// These two return nothing if the file can only be read whole.
std::optional<CloudRecords> records_of_pcd(const ByteFile& file);
std::optional<CloudRecords> records_of_ply(const ByteFile& file);

void read_las_pieces(const ScanFile& file, const PieceSink& sink);

/// Gives all points as stored, invalid ones too. Throws InputError.
void read_cloud_pieces(const ScanFile& file, std::string_view format, const PieceSink& sink);

}  // namespace loopscope
