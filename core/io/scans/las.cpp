#include <fmt/format.h>
#include <array>
#include <cstring>

#include "core/base/byte_reader.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/io/scans/cloud_pieces.h"
#include "core/io/scans/readers.h"

namespace loopscope {
namespace {

/// The least length of a record in each point format of LAS 1.4.
constexpr std::array<std::size_t, 11> kLasRecordBytes = {20, 28, 26, 34, 57, 63,
                                                         30, 36, 38, 59, 67};

struct LasHeader {
    std::size_t first_record = 0;
    std::size_t record_bytes = 0;
    std::size_t points = 0;
    std::size_t time_offset = 0;  // This is 0 if the records have no time.
    Eigen::Vector3d scale;
    Eigen::Vector3d offset;
};

/// Some of a file's points.
struct LasRecords : LasHeader {
    LasRecords(const LasHeader& header, const ByteFile& file, std::size_t first, std::size_t count)
        : LasHeader(header) {
        points = count;
        bytes = file.read(first_record + first * record_bytes, count * record_bytes);
    }

    std::string bytes;

    template <typename Number>
    Number value_at(std::size_t point, std::size_t byte) const {
        Number value;
        std::memcpy(&value, &bytes[point * record_bytes + byte], sizeof value);
        return value;
    }

    Eigen::Vector3d place_of(std::size_t point) const {
        const Eigen::Vector3d steps(value_at<std::int32_t>(point, 0),
                                    value_at<std::int32_t>(point, 4),
                                    value_at<std::int32_t>(point, 8));
        return offset + scale.cwiseProduct(steps);
    }
};

/// The offsets are those of the public header block in the ASPRS specification.
LasHeader read_las_header(const ByteFile& source) {
    constexpr std::size_t kHeaderBytes = 375;
    const fs::path& file = source.path();
    const std::string bytes = source.read(0, kHeaderBytes);
    LasHeader las;
    if (!bytes.starts_with("LASF"))
        throw InputError(file, "does not begin as a LAS file does. Export the scan again.");
    const auto header_from = [&](std::size_t byte) {
        ByteReader reader(bytes, file);
        reader.take(byte);
        return reader;
    };
    const auto minor_version = header_from(25).number<std::uint8_t>();
    las.first_record = header_from(96).number<std::uint32_t>();
    const auto format = header_from(104).number<std::uint8_t>();
    las.record_bytes = header_from(105).number<std::uint16_t>();
    las.points = header_from(107).number<std::uint32_t>();
    if (minor_version >= 4 && las.points == 0)
        las.points = header_from(247).number<std::uint64_t>();
    ByteReader factors = header_from(131);
    for (double& scale : las.scale) scale = factors.number<double>();
    for (double& offset : las.offset) offset = factors.number<double>();

    if (format >= 128)
        throw InputError(file,
                         "is compressed as LAZ, which is not read. Convert it to .las, as with "
                         "laszip or pdal translate.");
    if (format >= kLasRecordBytes.size() || las.record_bytes < kLasRecordBytes[format] ||
        !las.scale.allFinite() || !las.offset.allFinite())
        throw InputError(file, "its LAS header is damaged. Export the scan again.");
    const std::size_t held =
        (source.size() - std::min(las.first_record, source.size())) / las.record_bytes;
    if (held < las.points) throw cut_off(file, las.points, held);
    las.time_offset = format >= 6 ? 22 : format == 0 || format == 2 ? 0 : 20;
    return las;
}

LasRecords read_all_records(const fs::path& file) {
    const ByteFile source(file);
    const LasHeader header = read_las_header(source);
    check_point_count(header.points, file);
    return {header, source, 0, header.points};
}

Cloud cloud_of(const LasRecords& las, const ScanFile& file) {
    Cloud cloud(las.points);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
        const Eigen::Vector3f place = (las.place_of(i) - file.origin).cast<float>();
        cloud[i] = {place.x(), place.y(), place.z(),
                    static_cast<float>(las.value_at<std::uint16_t>(i, 12))};
        if (file.point_times != nullptr && las.time_offset > 0)
            file.point_times->push_back(las.value_at<double>(i, las.time_offset));
    }
    return cloud;
}

}  // namespace

Cloud read_las(const ScanFile& file) {
    return cloud_of(read_all_records(file.path), file);
}

void read_las_pieces(const ScanFile& file, const PieceSink& sink) {
    const ByteFile source(file.path);
    const LasHeader header = read_las_header(source);
    const std::size_t step = kPieceBytes / header.record_bytes;
    for (std::size_t first = 0; first < header.points; first += step) {
        const std::size_t count = std::min(step, header.points - first);
        if (!sink(cloud_of({header, source, first, count}, file),
                  static_cast<double>(first + count) / static_cast<double>(header.points)))
            return;
    }
}

Eigen::Vector3d middle_of_las(const fs::path& file) {
    const LasRecords las = read_all_records(file);
    Eigen::Vector3d middle;
    std::vector<double> values(las.points);
    for (int axis = 0; axis < 3; ++axis) {
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = las.place_of(i)[axis];
        middle[axis] = median(values);
    }
    return middle;
}

}  // namespace loopscope
