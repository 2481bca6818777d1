#pragma once

#include <cstdint>
#include <map>

#include "core/base/job.h"
#include "core/io/scans/laser_rays.h"

namespace loopscope {

/// The lines of one kind, such as FLASER, in the order of the log.
struct CarmenStream {
    std::vector<LaserRays> scans;  // A ray without a return has an infinite range.
    std::vector<Pose> odometry;    // These are the laser's own poses.
    std::vector<std::int64_t> stamps_ns;
    std::vector<std::string> failures;  // These tell of the lines that were left out.
    bool has_guessed_angles = false;
};

/// The laser lines of a CARMEN log by their kind. `file` names the text in messages.
std::map<std::string, CarmenStream> parse_carmen_log(std::string_view text,
                                                     const std::filesystem::path& file, Job& job);

}  // namespace loopscope
