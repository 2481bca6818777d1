#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "core/geometry/cloud.h"

namespace loopscope::test {

// Bags and their messages, written from the formats' descriptions and sharing no code with the
// readers.

struct BagMessage {
    std::string topic;
    std::string type;  // as ROS 1 names it
    std::int64_t time_ns = 0;
    std::string data;
};

struct Transform {
    std::string parent;
    std::string child;
    Pose T_parent_child;
};

/// Makes messages for ROS 1, or in CDR for ROS 2.
struct Messages {
    bool cdr = false;

    BagMessage cloud(const std::string& topic, std::int64_t stamp_ns, const std::string& frame,
                     const Cloud& points) const;

    /// Big-endian doubles in the order z, y, x, a 16-bit intensity, and two padded rows.
    BagMessage odd_cloud(const std::string& topic, std::int64_t stamp_ns,
                         const Cloud& points) const;

    /// A cloud with the field `t`, which counts nanoseconds.
    BagMessage sweep(const std::string& topic, std::int64_t stamp_ns, const std::string& frame,
                     const Cloud& points, const std::vector<std::uint32_t>& times_ns) const;

    /// A NavSatFix of latitude, longitude and altitude. A negative status is no fix.
    BagMessage fix(const std::string& topic, std::int64_t stamp_ns, const Eigen::Vector3d& place,
                   std::int8_t status = 0, double variance_m2 = 0) const;

    BagMessage livox(const std::string& topic, std::int64_t stamp_ns, const Cloud& points) const;

    /// Rays from −90°, 1° and 1 ms apart, with ranges from 0.1 to 30 m. With `echoes` above 0 it is
    /// a MultiEchoLaserScan whose further echoes lie 1 m behind each other.
    BagMessage laser(const std::string& topic, std::int64_t stamp_ns, const std::string& frame,
                     const std::vector<float>& ranges_m, int echoes = 0) const;

    /// Odometry, or PoseStamped if there is no child frame.
    BagMessage pose(const std::string& topic, std::int64_t stamp_ns,
                    const Transform& transform) const;

    BagMessage tf(const std::string& topic, std::int64_t stamp_ns,
                  const std::vector<Transform>& transforms) const;
};

/// `compression` is bz2, gzip, lz4 or zstd. Any other leaves the bytes as they are.
std::string compress(std::string raw, const std::string& compression);

/// `compression` is none, bz2 or lz4. Early writers declared 16 bytes for each entry of an index.
std::string ros1_bag(const std::vector<BagMessage>& messages, const std::string& compression,
                     std::size_t declared_entry_bytes = 12);

/// In CDR. `compression` is empty, lz4 or zstd, or "unchunked", or "message" for
/// zstd of each message. `later_fields` ends each chunk and index record, as a later version's may.
std::string mcap(const std::vector<BagMessage>& messages, const std::string& compression,
                 const std::string& later_fields = "");

void write_sqlite_bag(const std::filesystem::path& file, const std::vector<BagMessage>& messages,
                      bool compressed = false);

}  // namespace loopscope::test
