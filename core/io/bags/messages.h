#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/io/bags/bag.h"
#include "core/io/poses/geodetic.h"
#include "core/io/scans/point_records.h"

namespace loopscope {

// ROS messages in either encoding. `place` names the message in errors, which are InputError.

/// LaserScan or MultiEchoLaserScan, which 2-D LiDARs publish.
bool is_laser_scan_type(std::string_view type);

/// One of those, PointCloud2, or Livox's CustomMsg.
bool is_cloud_type(std::string_view type);

/// Odometry, PoseStamped, PoseWithCovarianceStamped or TransformStamped.
bool is_pose_type(std::string_view type);
bool is_tf_type(std::string_view type);
bool is_fix_type(std::string_view type);

struct MessageHeader {
    std::int64_t stamp_ns = 0;
    std::string frame;  // without a leading slash
};

/// The first bytes of a message hold its header.
constexpr std::size_t kHeaderBytes = 512;

struct StampedPose {
    MessageHeader header;
    std::string child_frame;  // empty if the type has none
    Pose T_frame_child;
};

struct StampedFix {
    MessageHeader header;
    GnssFix fix;
    double deviation_m = 0;  // This is of east and of north, or 0 if it is not stated.
};

/// Gives nothing for a NavSatFix that has no fix.
std::optional<StampedFix> decode_fix(std::string_view message, Encoding encoding,
                                     const std::filesystem::path& place);

MessageHeader decode_header(std::string_view message, Encoding encoding,
                            const std::filesystem::path& place);

Cloud decode_cloud(std::string_view message, std::string_view type, Encoding encoding,
                   const ScanFile& place);

/// One pose, or each of a tf message's. Those that are not finite are left out.
std::vector<StampedPose> decode_poses(std::string_view message, std::string_view type,
                                      Encoding encoding, const std::filesystem::path& place);

}  // namespace loopscope
