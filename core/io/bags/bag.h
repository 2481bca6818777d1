#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/base/job.h"

namespace loopscope {

enum class Encoding { ros1, cdr, other };

/// Where a message is, so that it can be read on its own.
struct MessagePlace {
    std::int64_t time_ns = 0;  // when it was recorded
    std::uint64_t offset = 0;  // in its chunk, or its row
    std::uint32_t chunk = 0;
    std::uint32_t file = 0;
};

struct Topic {
    std::string name;
    std::string type;  // such as sensor_msgs/PointCloud2
    Encoding encoding = Encoding::ros1;
    std::vector<MessagePlace> messages;
};

/// One file of a bag, of which only the index is held in memory.
class BagFile {
public:
    virtual ~BagFile() = default;

    /// The message's first bytes, up to `most`. May be called from several threads. Throws
    /// InputError.
    virtual std::string read(const MessagePlace& place, std::size_t most) const = 0;

    std::map<std::int64_t, Topic> channels;  // several may carry one topic
    std::vector<std::string> warnings;
};

std::unique_ptr<BagFile> open_ros1_bag(const std::filesystem::path& file, Job& job);
std::unique_ptr<BagFile> open_mcap(const std::filesystem::path& file, Job& job);
std::unique_ptr<BagFile> open_sqlite_bag(const std::filesystem::path& file, Job& job);

/// Only the extension decides.
bool is_bag_file(const std::filesystem::path& file);

std::string cut_short_warning(const std::filesystem::path& file);

/// The files of one recording.
class Bag {
public:
    /// Throws InputError.
    Bag(const std::vector<std::filesystem::path>& files, Job& job);

    const std::vector<std::filesystem::path>& paths() const { return paths_; }

    /// Forgets the messages of one file.
    void leave_out(std::size_t file);

    /// Their messages are in the order in which they were recorded.
    const std::map<std::string, Topic>& topics() const { return topics_; }
    const std::vector<std::string>& warnings() const { return warnings_; }

    /// The message's first bytes, up to `most`, decompressed if it was compressed on its own.
    std::string read(const MessagePlace& place, std::size_t most = SIZE_MAX) const;

private:
    std::vector<std::filesystem::path> paths_;
    std::vector<std::unique_ptr<BagFile>> files_;
    std::map<std::string, Topic> topics_;
    std::vector<std::string> warnings_;
};

/// A stamp in nanoseconds that is safe to subtract from any other.
std::int64_t bounded_stamp(std::uint64_t nanoseconds);

}  // namespace loopscope
