#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/base/byte_file.h"
#include "core/detector/check_record.h"
#include "core/detector/keyframe_note.h"
#include "core/geometry/cloud.h"

namespace loopscope {

struct StoredKeyframe {
    std::int64_t scan = 0;
    Pose odometry;
    Cloud cloud;
};

/// Keyframes in a temporary file, so that a long drive does not fill the memory. All functions
/// throw InputError.
class KeyframeFile {
public:
    KeyframeFile();
    ~KeyframeFile();
    KeyframeFile(const KeyframeFile&) = delete;
    KeyframeFile& operator=(const KeyframeFile&) = delete;

    void add(const StoredKeyframe& keyframe);
    StoredKeyframe read(std::size_t number) const;

    /// Saves the keyframes as a map file. `scans` is the number of scans that the drive has had.
    /// `best_entries` has each keyframe's best match, or is empty. The file is of the oldest
    /// version that holds all this, so that earlier releases open it.
    void save(const std::filesystem::path& file, std::int64_t scans,
              const std::optional<CheckRecord>& check,
              std::span<const std::int32_t> best_entries = {},
              std::span<const KeyframeNote> notes = {}) const;

private:
    std::string record(std::size_t number) const;

    std::filesystem::path folder_ = std::filesystem::temp_directory_path();
    int descriptor_;
    std::vector<std::uint64_t> offsets_ = {0};
};

/// A map file that is being read. All functions throw InputError.
class MapFile {
public:
    explicit MapFile(const std::filesystem::path& file);

    std::int64_t scans() const { return scans_; }
    std::size_t keyframes() const { return keyframes_; }

    /// This is empty if the map was saved with no consistency check.
    const std::optional<CheckRecord>& check() const { return check_; }

    /// Each keyframe's best match, or −1. This is empty if the map was saved under a raw threshold.
    const std::vector<std::int32_t>& best_entries() const { return best_entries_; }

    KeyframeNote note(std::size_t keyframe) const {
        return notes_.empty() ? KeyframeNote() : notes_.at(keyframe);
    }

    /// Returns nothing after the last keyframe.
    std::optional<StoredKeyframe> next();

private:
    std::string next_block(std::string_view content);
    void read_best_entries(std::string_view bytes);
    void read_notes(std::string_view bytes);

    std::filesystem::path file_;
    ByteFile source_;
    std::int64_t scans_ = 0;
    std::size_t keyframes_ = 0;
    std::optional<CheckRecord> check_;
    std::vector<std::int32_t> best_entries_;
    std::vector<KeyframeNote> notes_;
    std::size_t read_ = 0;
    std::uint64_t offset_ = 0;
    std::int64_t last_scan_ = -1;
};

}  // namespace loopscope
