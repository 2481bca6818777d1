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
// Version 2 added a block with the check's record after the header. Version 3 added one with the
// best matches, and its record may be empty. Version 4 is version 2 with the exact steps of
// a merged cloud. Version 5 is version 3, whose best matches may be empty too, and a block with the
// stamps and the sessions' starts. A block has its length before it and a CRC-32 after it.
constexpr std::uint32_t kFormatVersion = 5;
constexpr std::uint8_t kHasStamp = 1;
constexpr std::uint8_t kStartsSession = 2;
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

void put_block(std::string_view block, std::string& bytes) {
    put<std::uint64_t>(block.size(), bytes);
    bytes += block;
    put(checksum_of(block), bytes);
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

std::string notes_block(std::span<const KeyframeNote> notes) {
    std::string bytes;
    for (const KeyframeNote& note : notes) {
        put(note.stamp_ns.value_or(0), bytes);
        put<std::uint8_t>(
            (note.stamp_ns ? kHasStamp : 0) | (note.starts_session ? kStartsSession : 0), bytes);
    }
    return bytes;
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

void KeyframeFile::save(const fs::path& file, std::int64_t scans,
                        const std::optional<CheckRecord>& check,
                        std::span<const std::int32_t> best_entries,
                        std::span<const KeyframeNote> notes) const {
    const bool has_notes = std::ranges::count(notes, KeyframeNote()) < std::ssize(notes);
    const std::uint32_t version = has_notes                  ? 5
                                  : check && check->is_cloud ? 4
                                  : !best_entries.empty()    ? 3
                                  : check                    ? 2
                                                             : 1;
    std::string header(kMagic);
    put(version, header);
    put(scans, header);
    put<std::uint64_t>(offsets_.size() - 1, header);
    if (version >= 2) put_block(check ? to_bytes(*check) : "", header);
    if (version == 3 || version == 5)
        put_block({reinterpret_cast<const char*>(best_entries.data()), best_entries.size_bytes()},
                  header);
    if (version == 5) put_block(notes_block(notes), header);
    write_atomically(file, offsets_.size(),
                     [&](std::size_t piece) { return piece == 0 ? header : record(piece - 1); });
}

MapFile::MapFile(const fs::path& file) : file_(file), source_(file), offset_(kHeaderBytes) {
    const std::string header = source_.read(0, kHeaderBytes);
    if (!header.starts_with(kMagic))
        throw InputError(file, "is not a Detector's map. Give a file that save_map wrote.");
    ByteReader reader(std::string_view(header).substr(kMagic.size()), file);
    const auto version = reader.number<std::uint32_t>();
    if (version > kFormatVersion)
        throw InputError(file, fmt::format("is in format version {}, and this Loopscope reads up "
                                           "to version {}. Update Loopscope.",
                                           version, kFormatVersion));
    scans_ = reader.number<std::int64_t>();
    keyframes_ = reader.number<std::uint64_t>();
    if (scans_ < 0 || scans_ > INT32_MAX) throw reader.damaged();
    if (version < 2) return;
    if (const std::string record = next_block("loops"); version == 2 || !record.empty())
        check_ = parse_check_record(record, keyframes_, file);
    if (version != 3 && version != 5) return;
    if (const std::string entries = next_block("best matches"); version == 3 || !entries.empty())
        read_best_entries(entries);
    if (version == 5) read_notes(next_block("stamps"));
}

void MapFile::read_notes(std::string_view bytes) {
    ByteReader reader(bytes, file_);
    while (notes_.size() < keyframes_) {
        const auto stamp_ns = reader.number<std::int64_t>();
        const auto flags = reader.number<std::uint8_t>();
        notes_.push_back({(flags & kHasStamp) != 0 ? std::optional(stamp_ns) : std::nullopt,
                          (flags & kStartsSession) != 0});
    }
}

std::string MapFile::next_block(std::string_view content) {
    const auto length = ByteReader(source_.read(offset_, 8), file_).number<std::uint64_t>();
    if (length > source_.size()) throw ByteReader({}, file_).damaged();
    const std::string stored = source_.read(offset_ + 8, length + 4);
    ByteReader block(stored, file_);
    const std::string_view bytes = block.take(length);
    if (block.number<std::uint32_t>() != checksum_of(bytes))
        throw InputError(file_,
                         fmt::format("its {} fail their checksum. Copy the map again.", content));
    offset_ += 8 + stored.size();
    return std::string(bytes);
}

void MapFile::read_best_entries(std::string_view bytes) {
    ByteReader reader(bytes, file_);
    while (best_entries_.size() < keyframes_) {
        const auto entry = reader.number<std::int32_t>();
        if (entry < -1 || entry >= std::ssize(best_entries_)) throw reader.damaged();
        best_entries_.push_back(entry);
    }
}

std::optional<StoredKeyframe> MapFile::next() {
    const auto damaged = [&] { return ByteReader({}, file_).damaged(); };
    if (read_ == keyframes_) {
        if (offset_ != source_.size()) throw damaged();
        return std::nullopt;
    }
    const auto points = ByteReader(source_.read(offset_, 8), file_).number<std::uint64_t>();
    check_point_count(points, file_);
    const std::string record = source_.read(offset_, kRecordHeadBytes + points * sizeof(Point) + 4);
    StoredKeyframe keyframe = from_record(record, file_);
    if (keyframe.scan <= std::exchange(last_scan_, keyframe.scan) || last_scan_ >= scans_)
        throw damaged();
    offset_ += record.size();
    ++read_;
    return keyframe;
}

}  // namespace loopscope
