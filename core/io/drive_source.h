#pragma once

#include <filesystem>
#include <string>

#include "core/base/parameter.h"

namespace loopscope {

/// What the user asked to open. Empty members are found from the data.
struct DriveSource {
    std::filesystem::path path;
    std::filesystem::path poses;
    std::string format;  // a layout or a scan format
    std::filesystem::path odometry;
    std::string topic;  // of a bag's clouds, or one of a data set's sensors
    std::string pose_topic;
    std::string odometry_topic;
    ParameterValues reading;  // of core/io/reading.h

    bool operator==(const DriveSource&) const = default;
};

/// Given as the pose or odometry topic, this says that there is none.
constexpr std::string_view kNoTopic = "none";

}  // namespace loopscope
