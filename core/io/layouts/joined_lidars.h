#pragma once

#include "core/io/layouts/bag_content.h"

namespace loopscope {

/// One sensor's part of a scan.
struct ScanPart {
    CloudMessage message;
    Pose T_scan_part = Pose::Identity();
    double delay_s = 0;  // This is how much later it is stamped than the scan.
};

/// The first part is the leading sensor's, and gives the scan its frame and its time.
using JoinedScan = std::vector<ScanPart>;

/// A sensor is a topic, or one of the frames that alternate on it. Each sweep of the first sensor
/// is joined with the others' that are nearest in time. Throws InputError if tf does not link two
/// topics.
std::vector<JoinedScan> join_lidars(const BagContent& content, const std::filesystem::path& bag,
                                    std::vector<std::string>& warnings);

/// `number` counts the scans from 0. Throws InputError.
Cloud read_joined_scan(const Bag& bag, const JoinedScan& scan, std::size_t number,
                       const ScanFile& file);

}  // namespace loopscope
