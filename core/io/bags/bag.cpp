#include "core/io/bags/bag.h"

#include <fmt/format.h>
#include <algorithm>
#include <utility>

#include "core/base/byte_file.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/bags/compression.h"

namespace loopscope {
namespace {

constexpr std::int64_t kWidestSplitNs = 60'000'000'000;

std::unique_ptr<BagFile> open_file(const fs::path& file, Job& job) {
    const std::string start = ByteFile(file).read(0, 16);
    if (start.starts_with("#ROSBAG V2.0\n")) return open_ros1_bag(file, job);
    if (start.starts_with("\x89MCAP0\r\n")) return open_mcap(file, job);
    if (start.starts_with("SQLite format 3")) return open_sqlite_bag(file, job);
    throw InputError(file, is_zstd(start) ? "is compressed as a whole, which allows no random "
                                            "access. Decompress it first, with unzstd."
                                          : "does not begin as a ROS 1 bag of version 2, a ROS 2 "
                                            "database or an MCAP file does. Copy it again.");
}

/// sensor_msgs/msg/PointCloud2 is sensor_msgs/PointCloud2.
std::string plain_type(std::string type) {
    if (const std::size_t at = type.find("/msg/"); at != std::string::npos) type.erase(at, 4);
    return type;
}

/// The parts of a split recording follow each other closely.
void check_is_one_recording(std::vector<std::pair<std::int64_t, std::int64_t>> spans,
                            const std::vector<fs::path>& files) {
    std::ranges::sort(spans);
    for (std::size_t i = 1; i < spans.size(); ++i) {
        spans[i].second = std::max(spans[i].second, spans[i - 1].second);
        if (spans[i].first - spans[i - 1].second <= kWidestSplitNs) continue;
        throw InputError(
            files[0].parent_path(),
            fmt::format("holds bags that were recorded at different times. Open one, such as {}.",
                        files[0].string()));
    }
}

}  // namespace

bool is_bag_file(const fs::path& file) {
    const std::string extension = extension_of(file);
    if (extension == ".active" || extension == ".zstd") return is_bag_file(file.stem());
    return extension == ".bag" || extension == ".mcap" || extension == ".db3";
}

std::string cut_short_warning(const fs::path& file) {
    return file.string() + ": the recording is cut short, and is read up to the cut.";
}

std::int64_t bounded_stamp(std::uint64_t nanoseconds) {
    return static_cast<std::int64_t>(
        std::min<std::uint64_t>(nanoseconds, 4'400'000'000'000'000'000));
}

Bag::Bag(const std::vector<fs::path>& files, Job& job) {
    std::vector<std::pair<std::int64_t, std::int64_t>> spans;
    for (const fs::path& path : files) {
        BagFile& file = *files_.emplace_back(open_file(path, job));
        std::pair<std::int64_t, std::int64_t> span(INT64_MAX, 0);
        for (auto& [id, channel] : std::exchange(file.channels, {})) {
            const std::string type = plain_type(channel.type);
            Topic& topic = topics_.try_emplace(channel.name, channel.name, type, channel.encoding)
                               .first->second;
            if (topic.type != type || topic.encoding != channel.encoding) continue;
            for (MessagePlace place : channel.messages) {
                place.file = static_cast<std::uint32_t>(files_.size() - 1);
                span = {std::min(span.first, place.time_ns), std::max(span.second, place.time_ns)};
                topic.messages.push_back(place);
            }
        }
        if (span.first <= span.second) spans.push_back(span);
        warnings_.insert(warnings_.end(), file.warnings.begin(), file.warnings.end());
    }
    check_is_one_recording(std::move(spans), files);
    for (auto& [name, topic] : topics_)
        std::ranges::stable_sort(topic.messages, {}, &MessagePlace::time_ns);
}

}  // namespace loopscope
