#include "core/detector/keyframe_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "core/base/byte_reader.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/geometry/valid_points.h"

namespace loopscope {
namespace {

constexpr std::string_view kMagic = "loopscope map\n";
constexpr std::uint32_t kFormatVersion = 1;
constexpr std::size_t kHeaderBytes = kMagic.size() + 4 + 8 + 8;
constexpr std::size_t kRecordHeadBytes = 8 + 8 + std::size_t{12} * 8;

template <typename Number>
void put(Number number, std::string& bytes) {
    bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

std::uint32_t checksum_of(std::string_view bytes) {
    return static_cast<std::uint32_t>(
        crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

/// The number of points, the scan, the odometry's 3×4 matrix by rows, the points, and a CRC-32 of
/// those.
std::string to_record(const StoredKeyframe& keyframe) {
    std::string bytes;
    put<std::uint64_t>(keyframe.cloud.size(), bytes);
    put(keyframe.scan, bytes);
    for (int i = 0; i < 12; ++i) put(keyframe.odometry(i / 4, i % 4), bytes);
    bytes.append(reinterpret_cast<const char*>(keyframe.cloud.data()),
                 keyframe.cloud.size() * sizeof(Point));
    put(checksum_of(bytes), bytes);
    return bytes;
}

StoredKeyframe from_record(std::string_view bytes, const fs::path& file) {
    ByteReader reader(bytes, file);
    const auto points = reader.number<std::uint64_t>();
    StoredKeyframe keyframe{reader.number<std::int64_t>(), Pose::Identity()};
    for (int i = 0; i < 12; ++i) keyframe.odometry(i / 4, i % 4) = reader.number<double>();
    const std::string_view stored = reader.take(points * sizeof(Point));
    const std::uint32_t checksum = checksum_of(bytes.substr(0, reader.offset()));
    if (reader.number<std::uint32_t>() != checksum || points == 0)
        throw InputError(file, "a keyframe fails its checksum. Copy the map again.");
    keyframe.cloud.resize(points);
    std::memcpy(static_cast<void*>(keyframe.cloud.data()), stored.data(), stored.size());
    return keyframe;
}

InputError no_room(const fs::path& folder) {
    return {folder,
            fmt::format(
                "cannot hold the keyframes ({}). Free some space, or set TMPDIR to another folder.",
                std::generic_category().message(errno))};
}

}  // namespace

KeyframeFile::KeyframeFile() {
    std::string name = folder_ / "loopscope-keyframes-XXXXXX";
    descriptor_ = mkostemp(name.data(), O_CLOEXEC);
    if (descriptor_ < 0) throw no_room(folder_);
    unlink(name.c_str());  // so that it goes with the process
}

KeyframeFile::~KeyframeFile() {
    close(descriptor_);
}

void KeyframeFile::add(const StoredKeyframe& keyframe) {
    const std::string bytes = to_record(keyframe);
    for (std::size_t done = 0; done < bytes.size();) {
        const ssize_t written = pwrite(descriptor_, &bytes[done], bytes.size() - done,
                                       static_cast<off_t>(offsets_.back() + done));
        if (written < 0 && errno != EINTR) throw no_room(folder_);
        done += std::max<ssize_t>(written, 0);
    }
    offsets_.push_back(offsets_.back() + bytes.size());
}

std::string KeyframeFile::record(std::size_t number) const {
    std::string bytes(offsets_.at(number + 1) - offsets_[number], '\0');
    if (pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offsets_[number])) !=
        std::ssize(bytes))
        throw no_room(folder_);
    return bytes;
}

StoredKeyframe KeyframeFile::read(std::size_t number) const {
    return from_record(record(number), folder_);
}

void KeyframeFile::save(const fs::path& file, std::int64_t scans) const {
    std::string header(kMagic);
    put(kFormatVersion, header);
    put(scans, header);
    put<std::uint64_t>(offsets_.size() - 1, header);
    write_atomically(file, offsets_.size(),
                     [&](std::size_t piece) { return piece == 0 ? header : record(piece - 1); });
}

std::int64_t read_map_file(const fs::path& file, const std::function<void(StoredKeyframe)>& visit) {
    const ByteFile source(file);
    const std::string header = source.read(0, kHeaderBytes);
    if (!header.starts_with(kMagic))
        throw InputError(file, "is not a Detector's map. Give a file that save_map wrote.");
    ByteReader reader(std::string_view(header).substr(kMagic.size()), file);
    if (const auto version = reader.number<std::uint32_t>(); version > kFormatVersion)
        throw InputError(file, fmt::format("is in format version {}, and this Loopscope reads up "
                                           "to version {}. Update Loopscope.",
                                           version, kFormatVersion));
    const auto scans = reader.number<std::int64_t>();
    std::uint64_t offset = kHeaderBytes;
    std::int64_t last_scan = -1;
    for (auto left = reader.number<std::uint64_t>(); left > 0; --left) {
        const auto points = ByteReader(source.read(offset, 8), file).number<std::uint64_t>();
        check_point_count(points, file);
        const std::string record =
            source.read(offset, kRecordHeadBytes + points * sizeof(Point) + 4);
        StoredKeyframe keyframe = from_record(record, file);
        if (keyframe.scan <= std::exchange(last_scan, keyframe.scan) || last_scan >= scans)
            throw reader.damaged();
        visit(std::move(keyframe));
        offset += record.size();
    }
    if (offset != source.size() || scans < 0 || scans > INT32_MAX) throw reader.damaged();
    return scans;
}

}  // namespace loopscope
