#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "core/base/byte_file.h"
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
    void save(const std::filesystem::path& file, std::int64_t scans) const;

private:
    std::string record(std::size_t number) const;

    std::filesystem::path folder_ = std::filesystem::temp_directory_path();
    int descriptor_;
    std::vector<std::uint64_t> offsets_ = {0};
};

/// Visits a map file's keyframes in order, and gives its number of scans. Throws InputError.
std::int64_t read_map_file(const std::filesystem::path& file,
                           const std::function<void(StoredKeyframe)>& visit);

}  // namespace loopscope
