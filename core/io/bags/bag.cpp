#include "core/io/bags/bag.h"

#include <fmt/format.h>
#include <algorithm>
#include <utility>

#include "core/base/byte_file.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/bags/compression.h"
#include "core/io/bags/messages.h"

namespace loopscope {
namespace {

std::unique_ptr<BagFile> open_file(const fs::path& file, Job& job) {
    const std::string start = ByteFile(file).read(0, 16);
    if (start.starts_with("#ROSBAG V2.0\n")) return open_ros1_bag(file, job);
    if (start.starts_with("\x89MCAP0\r\n")) return open_mcap(file, job);
    if (start.starts_with("SQLite format 3")) return open_sqlite_bag(file, job);
    throw InputError(file, compression_of(start) == Compression::zstd
                               ? "is compressed as a whole, which allows no random "
                                 "access. Decompress it with unzstd, and open the result."
                               : "does not begin as a ROS 1 bag of version 2, a ROS 2 "
                                 "database or an MCAP file does. Copy it again.");
}

/// sensor_msgs/msg/PointCloud2 is sensor_msgs/PointCloud2.
std::string plain_type(std::string type) {
    if (const std::size_t at = type.find("/msg/"); at != std::string::npos) type.erase(at, 4);
    return type;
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

Bag::Bag(const std::vector<fs::path>& files, Job& job) : paths_(files) {
    for (const fs::path& path : files) {
        BagFile& file = *files_.emplace_back(open_file(path, job));

        for (auto& [id, channel] : std::exchange(file.channels, {})) {
            const std::string type = plain_type(channel.type);
            Topic& topic = topics_.try_emplace(channel.name, channel.name, type, channel.encoding)
                               .first->second;
            if (topic.type != type || topic.encoding != channel.encoding) {
                if (is_cloud_type(type) && !channel.messages.empty())
                    file.warnings.push_back(fmt::format(
                        "{}: its {} is of another type or ROS version than elsewhere in the bag, "
                        "as in a converted copy, so it is left out.",
                        path.string(), channel.name));
                continue;
            }
            for (MessagePlace place : channel.messages) {
                place.file = static_cast<std::uint32_t>(files_.size() - 1);

                topic.messages.push_back(place);
            }
        }

        warnings_.insert(warnings_.end(), file.warnings.begin(), file.warnings.end());
    }

    for (auto& [name, topic] : topics_)
        std::ranges::stable_sort(topic.messages, {}, &MessagePlace::time_ns);
}

void Bag::leave_out(std::size_t file) {
    for (auto& [name, topic] : topics_)
        std::erase_if(topic.messages,
                      [&](const MessagePlace& place) { return place.file == file; });
}

std::string Bag::read(const MessagePlace& place, std::size_t most) const {
    const BagFile& file = *files_[place.file];
    std::string bytes = file.read(place, most);
    if (compression_of(bytes) != Compression::zstd) return bytes;
    if (most < kLargestBlock) bytes = file.read(place, kLargestBlock);
    Unpacked message = decompress(bytes, Compression::zstd, std::min(most, kLargestBlock));
    if (message.is_whole || (most < kLargestBlock && message.bytes.size() >= most))
        return std::move(message.bytes);
    throw InputError(paths_[place.file],
                     fmt::format("the message recorded at {:.3f} s cannot be decompressed into 1 "
                                 "GiB. Copy the file again.",
                                 static_cast<double>(place.time_ns) / 1e9));
}

}  // namespace loopscope
